import type { RunOptions } from "../engine/engine.js";
import { streamBatches } from "../engine/execute.js";
import type { Runtime } from "../engine/session/runtime.js";
import { withQueryScope } from "../engine/stages/query-scope.js";
import { runtimeOf } from "../engine/stages/stage.js";
import { getOption } from "../options/options.js";
import type { Query } from "../plan/relation.js";
import { sliceRows } from "../plan/rows.js";
import { type Batch, sliceBatch } from "../plan/vector.js";
import { type FinishedCall, type Job, runJob } from "./job.js";
import { snapshot } from "./outputs.js";
import { pieces } from "./pieces.js";

// Calls a function that has no hint on the first rows, whose results then decide its dtypes.

export interface Sampling {
  /** Cuts a piece short only if the function may get any run of rows. */
  readonly whole: boolean;
  /** Never repeat a call, even if the sample was only a part of the rows. */
  readonly once?: boolean;
  readonly runtime?: Runtime;
}

/** Runs the function on the first `compute.shortcut_limit` rows. If those are all, the job that it gives will not call it again. */
export async function runOnSample(
  job: Job,
  query: Query,
  { whole, once, runtime }: Sampling,
  options: RunOptions,
): Promise<{ job: Job; calls: FinishedCall[]; complete: boolean }> {
  const limit = Math.max(1, getOption("compute.shortcut_limit"));
  const rows = whole ? query.rows : sliceRows(query.rows, query.order, 0, limit + 1);
  const taken: Batch[] = [];
  let [count, complete] = [0, true];
  reading: for await (const ready of pieces(streamBatches({ ...query, rows }, { ...options, runtime }), job.cut)) {
    for (const piece of ready) {
      const room = limit - count;
      if (room > 0) taken.push(whole || piece.length <= room ? piece : sliceBatch(piece, 0, room));
      count += piece.length;
      complete = room > 0 && (whole || piece.length <= room);
      if (!complete) break reading;
    }
  }
  const calls = await callAll(job, taken, withQueryScope(options, (runtime ?? runtimeOf(query)).closing));
  return { job: complete || once ? { ...job, made: calls } : job, calls, complete };
}

/** The calls for pieces that are in memory. */
export async function callAll(job: Job, given: readonly Batch[], options: RunOptions): Promise<FinishedCall[]> {
  async function* input(): AsyncGenerator<readonly Batch[]> {
    yield given;
  }
  const calls: FinishedCall[] = [];
  for await (const done of runJob(job, input(), options, (output, piece) => ({ piece, output: snapshot(output) })))
    for (const call of done) calls.push(call);
  return calls;
}
