import type { StandardSchemaV1 } from "@standard-schema/spec";
import { unlessAborted } from "../engine/interrupt/abort.js";
import { pacedCalls } from "../engine/interrupt/call-pace.js";
import { throwIfAborted } from "../engine/interrupt/raised.js";
import { PintailError, quote } from "../errors.js";
import { isThenable } from "./callback.js";

// Asks a user's check or Standard Schema about values, for validation and for the readers' `schema`.

/** The values in a batch, and so the most calls of an async check that are pending at once. */
export const JUDGED_AT_ONCE = 2048;

export function isStandardSchema(value: unknown): value is StandardSchemaV1 {
  return typeof (value as Partial<StandardSchemaV1> | null)?.["~standard"]?.validate === "function";
}

/** One step of an issue's path. */
export const pathKey = (step: PropertyKey | StandardSchemaV1.PathSegment): string =>
  String(typeof step === "object" ? step.key : step);

/** The issues as text, or null if there are none. */
export function complaintOf({ issues }: StandardSchemaV1.Result<unknown>): string | null {
  if (!issues) return null;
  const spelt = issues.map(({ path = [], message }) => {
    const place = Array.from(path, pathKey).join(".");
    return place ? `${place}: ${message}` : message;
  });
  return spelt.join("; ");
}

function handled(result: unknown): Promise<unknown> {
  const promise = Promise.resolve(result);
  promise.catch(() => {});
  return promise;
}

export function checkFailed(description: string, cause: unknown): PintailError {
  const said = cause instanceof Error ? cause.message : quote(cause);
  return new PintailError("CALLBACK_FAILED", `${description} threw: ${said}`, { cause });
}

/** Calls `judge` on all the values before waiting for any. `description` names it if it throws. */
export async function judgeAll(
  values: readonly unknown[],
  judge: (value: unknown) => unknown,
  description: string,
  signal?: AbortSignal,
): Promise<unknown[]> {
  const results: unknown[] = [];
  try {
    await pacedCalls(values.length, signal, (i) => {
      const result = judge(values[i]);
      // It may reject during a turn of the event loop, or after an abort, when nobody awaits it.
      results.push(isThenable(result) ? handled(result) : result);
    }).catch(async (error) => {
      if (!signal?.aborted) await Promise.allSettled(results);
      throw error;
    });
    return results.some(isThenable) ? await unlessAborted(Promise.all(results), signal) : results;
  } catch (cause) {
    throwIfAborted(signal);
    throw checkFailed(description, cause);
  }
}
