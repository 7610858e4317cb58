import type { StandardSchemaV1 } from "@standard-schema/spec";
import { unlessAborted } from "../engine/interrupt/abort.js";
import { pacedCalls } from "../engine/interrupt/call-pace.js";
import { throwIfAborted } from "../engine/interrupt/raised.js";
import type { RowFunction } from "../engine/stages/row-functions.js";
import { rebatch } from "../engine/streams/rebatch.js";
import { PintailError, quote } from "../errors.js";
import { zipRecords } from "../frame/records.js";
import { externalCall } from "../plan/build.js";
import { STR } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { exprsOf, labelsOf, type Table } from "../plan/table.js";
import { vectorToArray } from "../plan/vector-values.js";
import { toVector } from "../verbs/construct/tables.js";
import { plain } from "../verbs/convert.js";
import type { CheckBody } from "./check-spec.js";

// Checks that run in JavaScript. Each gives a row null if it passes, and else what is wrong with it, which may be "".

type Complaint = string | null;

// Also the most calls of an async check that are pending at once.
const BATCH_SIZE = 2048;

function complaintOf({ issues }: StandardSchemaV1.Result<unknown>): Complaint {
  if (!issues) return null;
  const spelt = issues.map(({ path = [], message }) => {
    const place = Array.from(path, (step) => String(typeof step === "object" ? step.key : step)).join(".");
    return place ? `${place}: ${message}` : message;
  });
  return spelt.join("; ");
}

const isThenable = (value: unknown): boolean => typeof (value as PromiseLike<unknown> | null)?.then === "function";

function handled(result: unknown): Promise<unknown> {
  const promise = Promise.resolve(result);
  promise.catch(() => {});
  return promise;
}

export function checkFailed(description: string, cause: unknown): PintailError {
  const said = cause instanceof Error ? cause.message : quote(cause);
  return new PintailError("CALLBACK_FAILED", `${description} threw: ${said}`, { cause });
}

/** Calls `judge` on all the values before waiting for any. */
async function judgeAll(
  values: readonly unknown[],
  judge: (value: unknown) => unknown,
  signal?: AbortSignal,
): Promise<unknown[]> {
  const results: unknown[] = [];
  try {
    await pacedCalls(values.length, signal, (i) => {
      const result = judge(values[i]);
      // It may reject during a turn of the event loop, or after an abort, when nobody awaits it.
      results.push(isThenable(result) ? handled(result) : result);
    });
  } catch (error) {
    if (!signal?.aborted) await Promise.allSettled(results);
    throw error;
  }
  return results.some(isThenable) ? unlessAborted(Promise.all(results), signal) : results;
}

/** The complaint about each row of `table`: about its one value, or with `records` about the row as an object. */
export function complaints(
  body: Exclude<CheckBody, { kind: "builtin" }>,
  table: Table,
  records: boolean,
  description: string,
): Expr {
  const judge = body.kind === "standard" ? (value: unknown) => body.schema["~standard"].validate(value) : body.fn;
  const read = (result: unknown): Complaint =>
    body.kind === "standard" ? complaintOf(result as StandardSchemaV1.Result<unknown>) : result ? null : "";
  const external: RowFunction = {
    description,
    async *evaluate(input, { signal }) {
      for await (const { length, vectors } of rebatch(input, BATCH_SIZE)) {
        const arrays = vectors.map((vector) => vectorToArray(vector));
        const results = await judgeAll(records ? zipRecords(labelsOf(table), arrays, length) : arrays[0], judge, signal).catch(
          (cause) => {
            throwIfAborted(signal);
            throw checkFailed(description, cause);
          },
        );
        yield toVector(results.map(read), STR);
      }
    },
  };
  return externalCall(external, exprsOf(table.columns).map(plain), STR, { rows: table.rows, orderBy: table.order });
}
