import type { RunOptions } from "../engine/engine.js";
import { fetchBatch } from "../engine/execute.js";
import { pacedArray } from "../engine/interrupt/pace.js";
import { currentRuntime, type Runtime } from "../engine/session/runtime.js";
import { invalidArgument, quote } from "../errors.js";
import { checkOptions, oneOf } from "../options/arguments.js";
import type { Expr } from "../plan/expr.js";
import type { Query } from "../plan/relation.js";
import type { ValueOptions } from "../plan/value.js";
import { type Batch, sliceVector } from "../plan/vector.js";
import { vectorToArray } from "../plan/vector-values.js";
import { type Fetch, scalarQuery } from "../verbs/queries.js";
import { isSession } from "./instances.js";
import { stateOf } from "./state.js";

// Runs queries for the public classes, and checks the options that control a run.

/** What methods that give values accept. */
export interface CollectOptions extends RunOptions, ValueOptions {}

export const RUN_OPTIONS = ["signal", "onProgress"] as const;
export const COLLECT_OPTIONS = [...RUN_OPTIONS, "int64", "decimal"] as const;

/** The part of a method's options that the engine takes. */
export function runOptions({ signal, onProgress }: RunOptions): RunOptions {
  if (signal !== undefined && typeof signal?.addEventListener !== "function")
    throw invalidArgument(`signal must be an AbortSignal, not ${quote(signal)}.`);
  if (onProgress !== undefined && typeof onProgress !== "function")
    throw invalidArgument(`onProgress must be a function, not ${quote(onProgress)}.`);
  return { signal, onProgress };
}

/** The options of a method that takes only `signal` and `onProgress`. */
export function onlyRunOptions(method: string, options: RunOptions | undefined): RunOptions {
  return runOptions(checkOptions(method, options, RUN_OPTIONS));
}

export function valueOptions({ int64 = "number", decimal = "number" }: ValueOptions): ValueOptions {
  return { int64: oneOf("int64", int64, ["number", "bigint"]), decimal: oneOf("decimal", decimal, ["number", "string"]) };
}

/** A function that runs queries with these options, to hand to a verb that must see data before it can build its plan. */
export function fetcher(options: RunOptions = {}): Fetch {
  return (query) => fetchBatch(query, runOptions(options));
}

/** The number of rows, and each output's values. */
export async function fetchArrays(query: Query, options: CollectOptions = {}): Promise<{ length: number; arrays: unknown[][] }> {
  const conversion = valueOptions(options);
  const batch = await fetchBatch(query, runOptions(options));
  return { length: batch.length, arrays: await batchToArrays(batch, { ...options, ...conversion }) };
}

export async function batchToArrays({ length, vectors }: Batch, options: CollectOptions): Promise<unknown[][]> {
  const conversion = valueOptions(options);
  const arrays: unknown[][] = [];
  for (const vector of vectors)
    arrays.push(await pacedArray(length, options, (start, end) => vectorToArray(sliceVector(vector, start, end), conversion)));
  return arrays;
}

/** The value of a scalar expression. */
export async function fetchValue<T>(expr: Expr, options?: CollectOptions): Promise<T> {
  return (await fetchArrays(scalarQuery([expr]), options)).arrays[0][0] as T;
}

/** The runtime of a session, or the default one. */
export function runtimeFor(session?: unknown): Runtime {
  if (session === undefined) return currentRuntime();
  if (isSession(session)) return stateOf(session);
  throw invalidArgument(`Expected a session from connect, not ${quote(session)}.`);
}
