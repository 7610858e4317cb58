import { types } from "node:util";
import { invalidArgument, quote } from "../../errors.js";
import { scalarOf } from "../../plan/rows.js";
import { isDTypeHint, parseHint } from "../../udf/hints.js";
import type { Job } from "../../udf/job.js";
import type { RowInput } from "../../udf/per-row.js";
import { attachOperands } from "../../verbs/align/operand.js";
import { isSeries, scalarFrom } from "../instances.js";
import { tableOf, toOperand } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { DTypeName, Holds, NoLevels, Row, Value, Widen } from "../types.js";
import { reducedBy } from "./columns.js";
import { jobFor } from "./exchange.js";
import { batchSizeOf, ENGINE_BATCH, type Request, readRequest } from "./request.js";
import { sameRows } from "./same-rows.js";
import type { BatchFunctionOptions, FunctionOptions, Hint, Hinted, HintedResult, HintedValue, Item, Unhinted } from "./types.js";

// Vectorised functions, which are called on Series as built-in ones are.

/** The arguments on one set of rows. A constant is repeated in every row. */
function inputOf({ callback }: Request, args: readonly unknown[]): RowInput {
  const first = args.find((arg) => isSeries(arg));
  if (!first)
    throw invalidArgument(`A ${callback.method} is called on at least one Series, such as df.col("x"), not on ${quote(args)}.`);
  const { table, exprs } = attachOperands(tableOf(first), args.map(toOperand), "outer");
  return { table, args: exprs };
}

function arraysJob(request: Request, width: number, size?: number): Job {
  const { remote, fn } = request.callback;
  const mayRunInQuery = size === ENGINE_BATCH && !remote && !types.isAsyncFunction(fn);
  return { ...jobFor(request, { kind: "arrays" }, { keysFrom: width, size }), mayRunInQuery };
}

/** A Series, a Scalar, a list or a constant for each array that the function takes. */
type Arguments<A extends readonly unknown[]> = { [K in keyof A]: Holds<unknown> | readonly unknown[] | Value };
type LevelsOf<G> = G extends readonly [{ readonly "~levels": infer I }, ...unknown[]] ? I : NoLevels;

/**
 * A vectorised function. `fn` gets one array for each argument, a batch at a time, and returns an array as long.
 * Call the result on Series: it gives a Series on the same rows, or without `returns` a promise of one.
 *
 * @example
 * const ratio = pt.udf((a: number[], b: number[]) => a.map((x, i) => x / b[i]), { returns: "float64" });
 * const df = new pt.DataFrame({ a: [1, 3], b: [2, 4] });
 * await ratio(df.col("a"), df.col("b")).toList(); // => [0.5, 0.75]
 */
export function udf<const H extends Hint, U, A extends readonly unknown[] = number[][]>(
  fn: (...arrays: A) => U,
  options: BatchFunctionOptions & Hinted<H>,
): <G extends Arguments<A>>(...args: G) => HintedResult<H, Row, U, LevelsOf<G>>;
export function udf<U, A extends readonly unknown[] = number[][]>(
  fn: (...arrays: A) => U,
  options?: BatchFunctionOptions & Unhinted,
): <G extends Arguments<A>>(...args: G) => Promise<Series<Widen<Item<Awaited<U>>>, LevelsOf<G>>>;
export function udf(fn: unknown, options?: unknown): unknown {
  const request = readRequest({ method: "udf", extra: ["batchSize"] }, fn, options);
  const size = batchSizeOf(request, ENGINE_BATCH);
  const call = (...args: unknown[]): unknown => {
    const input = inputOf(request, args);
    const names = new Set(args.flatMap((arg) => (isSeries(arg) ? [arg.name] : [])));
    const label = names.size === 1 ? [...names][0] : null;
    const columns = input.args.map((expr, i) => ({ label: (isSeries(args[i]) && args[i].name) || String(i), expr }));
    return sameRows(request, { input, job: arraysJob(request, args.length, size), columns, label, whole: false });
  };
  if (isDTypeHint(request.hint)) parseHint("returns", request.hint, []);
  return request.hint === undefined ? async (...args: unknown[]) => call(...args) : call;
}

/**
 * A vectorised aggregate. `fn` gets one array for each argument, with all of a group's values, and returns one value.
 * Call the result on Series for a Scalar, also in the callbacks of `agg` and `filter` on a groupby.
 *
 * @example
 * const span = pt.udaf((xs: number[]) => Math.max(...xs) - Math.min(...xs), { returns: "int64" });
 * const df = new pt.DataFrame({ k: ["a", "a", "b"], x: [1, 4, 9] });
 * await df.groupby("k").agg({ span: (g) => span(g.col("x")) }).toRecords(); // => [{ span: 3 }, { span: 0 }]
 */
export function udaf<const D extends DTypeName, U, A extends readonly unknown[] = number[][]>(
  fn: (...arrays: A) => U,
  options: FunctionOptions & Hinted<D>,
): (...args: Arguments<A>) => Scalar<HintedValue<D, U>>;
export function udaf(fn: unknown, options?: unknown): unknown {
  const request = readRequest({ method: "udaf" }, fn, options);
  if (!isDTypeHint(request.hint))
    throw invalidArgument(`udaf needs the dtype of its result, as in { returns: "float64" }, not ${quote(request.hint)}.`);
  const layout = parseHint("returns", request.hint, []);
  return (...args: unknown[]) => {
    const input = inputOf(request, args);
    return scalarFrom(scalarOf(input.table.rows, reducedBy(input, arraysJob(request, args.length), layout)));
  };
}
