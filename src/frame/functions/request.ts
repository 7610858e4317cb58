import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, integer } from "../../options/arguments.js";
import type { Query } from "../../plan/relation.js";
import type { ValueOptions } from "../../plan/value.js";
import type { Callback, UserFunction } from "../../udf/callback.js";
import { type FinishedCall, failure, type Job } from "../../udf/job.js";
import type { OutputLayout } from "../../udf/layout.js";
import { Misfit } from "../../udf/outputs.js";
import { runOnSample, type Sampling } from "../../udf/sample.js";
import { RUN_OPTIONS, runOptions, valueOptions } from "../run.js";
import { callbackOf } from "./worker.js";

/** One call of a method that takes a user's function, such as `map`, with its arguments checked. */
export interface Request {
  readonly callback: Callback;
  /** The dtypes of the function's results, if the user gave them. Without a hint they are inferred from a sample. */
  readonly hint: unknown;
  /** The name of the hint's option. */
  readonly option: string;
  /** What the hint says of the one column at hand, when a frame is taken column by column. */
  readonly layout?: OutputLayout;
  readonly given: Readonly<Record<string, unknown>>;
  readonly conversion: ValueOptions;
  readonly run: RunOptions;
}

export interface Signature {
  readonly method: string;
  /** Options beyond the common ones. */
  readonly extra?: readonly string[];
  /** Default: `returns`. */
  readonly option?: string;
}

export function readRequest({ method, extra = [], option = "returns" }: Signature, fn: unknown, options: unknown): Request {
  if (typeof fn !== "function") throw invalidArgument(`${method} takes a function, not ${quote(fn)}.`);
  const known = [option, ...extra, "concurrency", "int64", "decimal", ...RUN_OPTIONS];
  const given: Record<string, unknown> = checkOptions(method, options as Record<string, unknown>, known);
  const hint = given[option];
  const early = RUN_OPTIONS.find((name) => hint !== undefined && given[name] !== undefined);
  if (early) throw invalidArgument(`With ${option}, ${method} runs nothing. Pass ${early} to the call that fetches the result.`);
  const most = given.concurrency ?? undefined;
  const callback = callbackOf(
    method,
    fn as UserFunction,
    most === undefined || most === Infinity ? most : integer("concurrency", most, 1),
  );
  return { callback, hint, option, given, conversion: valueOptions(given), run: runOptions(given) };
}

/**
 * Checks the arguments and passes them to `work`. A call with a hint is lazy, so it returns or throws at once.
 * A call without one must run a sample, so it returns a promise, which also rejects for a bad argument.
 */
export function withRequest(signature: Signature, fn: unknown, options: unknown, work: (request: Request) => unknown): never {
  const start = (): unknown => work(readRequest(signature, fn, options));
  const hinted = (options as Record<string, unknown> | null | undefined)?.[signature.option ?? "returns"] != null;
  return (hinted ? start() : (async () => start())()) as never;
}

/** The number of rows in one of DuckDB's chunks. A batch of this size needs no copying. */
export const ENGINE_BATCH = 2048;

export function batchSizeOf({ given }: Request, usual = 10_000): number {
  return integer("batchSize", given.batchSize ?? usual, 1);
}

/** How a method learns the shape of a function's results (from the hint or from sampled calls) and builds its own from it. */
export interface Recipe<Shape> extends Sampling {
  readonly job: Job;
  readonly query: Query;
  hinted(): Shape;
  inferred(calls: readonly FinishedCall[]): Shape;
  build(shape: Shape, job: Job): unknown;
}

/** Runs `work`. If it finds that a function's result has the wrong shape, throws the public error, which names the method. */
export function reportingMisfits<T>(job: Pick<Job, "method">, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw error instanceof Misfit ? failure(job, error) : error;
  }
}

/** Builds a method's result: at once if there is a hint, and otherwise as a promise, after calling the function on a sample. */
export function buildResult<Shape>(request: Request, recipe: Recipe<Shape>): unknown {
  if (request.hint !== undefined) return recipe.build(recipe.hinted(), recipe.job);
  return runOnSample(recipe.job, recipe.query, recipe, request.run).then(({ job, calls }) =>
    recipe.build(
      reportingMisfits(job, () => recipe.inferred(calls)),
      job,
    ),
  );
}

/**
 * Calls `make` for each item and joins the results. Without a hint each call runs a sample, so the calls are awaited
 * one after another, to keep within the `concurrency` option.
 */
export function inTurn<T>(
  request: Request,
  items: readonly T[],
  make: (item: T) => unknown,
  join: (results: unknown[]) => unknown,
): unknown {
  if (request.hint !== undefined) return join(items.map(make));
  return (async () => {
    const results: unknown[] = [];
    for (const item of items) results.push(await make(item));
    return join(results);
  })();
}
