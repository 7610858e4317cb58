import { prepare, streamPrepared } from "../engine/execute.js";
import type { PieceInput } from "../engine/executors.js";
import type { Runtime } from "../engine/session/runtime.js";
import { storedByStages } from "../engine/stages/query-scope.js";
import { type Placement, runtimeOf, type Stage, type StageRequest } from "../engine/stages/stage.js";
import { readAhead } from "../engine/streams/read-ahead.js";
import { withOwner } from "../options/owner.js";
import { column } from "../plan/build.js";
import type { ColumnRef } from "../plan/expr.js";
import { storageNames } from "../plan/names.js";
import type { Query, Scan } from "../plan/relation.js";
import { scanRows } from "../plan/rows.js";
import type { Batch } from "../plan/vector.js";
import { concatBatches } from "../plan/vector-concat.js";
import { type AnyLength, storedRows } from "./any-length.js";
import { placeOnExecutors } from "./executor/place.js";
import { shipped } from "./executor/ship.js";
import { type Job, runJob } from "./job.js";
import { heldType, type ResultColumn } from "./layout.js";
import { pieces } from "./pieces.js";

// Functions that give any number of rows. Their results are a source of their own.

export interface RowsWork extends PieceInput {
  readonly job: Job;
  readonly results: AnyLength;
  /** Where the results go. Default: where the input is. */
  readonly runtime?: Runtime;
}

/** The session that runs the input: `runtime`, unless the input is tied to another. */
export function inputRuntime(query: Query, runtime: Runtime | undefined): Runtime | undefined {
  return runtime && withOwner(runtime, () => runtimeOf(query));
}

class FunctionStage implements Stage {
  readonly inputs: readonly Query[];
  readonly #work: RowsWork;
  readonly #columns: readonly ColumnRef[];
  /** Set if the rows cross from one session to another. */
  readonly #from: Runtime | undefined;

  constructor(work: RowsWork, columns: readonly ColumnRef[]) {
    const from = inputRuntime(work.query, work.runtime);
    this.#from = from === work.runtime ? undefined : from;
    this.inputs = this.#from ? [] : [work.query];
    this.#work = work;
    this.#columns = columns;
  }

  async place(request: StageRequest): Promise<Placement> {
    const { job, results } = this.#work;
    const fn = shipped(job, { anyLength: results });
    const placement =
      fn && (await placeOnExecutors({ fn, input: this.#work, stage: this, columns: this.#columns, from: this.#from }, request));
    return placement ?? this.#placeFromHere(request);
  }

  async #placeFromHere(request: StageRequest): Promise<Placement> {
    const { options } = request;
    const placed = storedByStages<Stage, Placement["source"]>(options);
    const earlier = placed.get(this);
    if (earlier) return { source: earlier };

    const { query, job, results } = this.#work;
    const convert = (output: unknown, piece: Batch): Batch => storedRows(results, output, piece);
    const dtypes = this.#columns.map(({ dtype }) => dtype);
    const reading = this.#from ? { signal: options.signal, runtime: this.#from } : { ...options, runtime: request.runtime };
    const input = await prepare(query, reading);
    async function* batches(): AsyncGenerator<Batch> {
      const rows = readAhead(streamPrepared(input, query, { ...reading, onProgress: options.onProgress }));
      for await (const done of runJob(job, pieces(rows, job.cut), options, convert)) yield concatBatches(dtypes, done);
    }
    try {
      const { source, drop } = await (await request.runtime.engine()).store(this.#columns, batches(), options);
      placed.set(this, source);
      // The input's own stages stay in place, as the rest of the query may read them too.
      const release = async (): Promise<void> => {
        placed.delete(this);
        await Promise.all([drop(), input.release()]);
      };
      return { source, release };
    } catch (error) {
      await input.release();
      throw error;
    }
  }
}

/** The scan of a function's results, in the order of its calls. */
export function newRows(work: RowsWork, stored: readonly ResultColumn[]): Scan {
  const names = storageNames(stored.map(({ label }) => label ?? "value"));
  const columns = stored.map((result, i) => column(names[i], heldType(result)));
  const description = `${work.job.method}, in JavaScript`;
  const stage = new FunctionStage(work, columns);
  return scanRows({ kind: "deferred", name: "computed", owner: work.runtime ?? null, description, stage }, columns);
}
