import { invalidArgument, quote } from "../../errors.js";
import { camelCase, mappedOrListed } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { aggregateBySpec, type Invoke } from "../../verbs/statistics/agg-spec.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isScalar, isSeriesGroupBy, seriesOf } from "../instances.js";
import { groupsOf } from "../operands.js";
import type { Series } from "../series.js";
import { stateOf } from "../state.js";
import type { Ohlc } from "../time/resampler-types.js";
import type { Row } from "../types.js";
import type {
  AggEntry,
  AggFunc,
  Aggregated,
  AggregatedEach,
  AggregatedOne,
  Applied,
  GroupedFrame,
  GroupedSeries,
} from "./results.js";

/** Calls an expression callback with the lazy group. */
export const invokeCallback: Invoke = (callback, table, kind) => {
  const result = callback((kind === "series" ? seriesOf(table) : frameOf(table)) as never);
  if (isScalar(result)) return stateOf(result);
  // Nobody will await it, so its failure must not end the process.
  if (result instanceof Promise) result.catch(() => {});
  const example =
    kind === "series"
      ? "Series, as in (s) => s.max()"
      : 'frame, as in (g) => g.col("x").max(). For one column, use { column, aggfunc }';
  throw invalidArgument(`The callback must return a Scalar, not ${quote(result)}. It is called once, with a lazy ${example}.`);
};

/** A table as a Series or as a frame. */
export function seriesOrFrame<F>(table: Table, series: boolean): F {
  return (series ? seriesOf(table) : frameOf(table)) as F;
}

/** The method of `self` that a name such as "cumsum" or "value_counts" stands for, if it is one of `methods`. */
export function methodNamed(self: object, name: unknown, methods: readonly string[]): (() => unknown) | null {
  const method = typeof name === "string" ? camelCase(name) : "";
  const found: unknown = methods.includes(method) && Reflect.get(self, method);
  return typeof found === "function" ? () => found.call(self) : null;
}

/** The methods that give a value for each row, and that `transform` and `agg` take by name. */
export const TRANSFORMS = [
  "cumsum",
  "cumprod",
  "cummin",
  "cummax",
  "cumcount",
  "ngroup",
  "rank",
  "shift",
  "diff",
  "pctChange",
  "ffill",
  "bfill",
] as const;

/** Those of them that keep the columns. */
export type ColumnTransform = Exclude<(typeof TRANSFORMS)[number], "cumcount" | "ngroup">;

/** The methods that `agg` takes by name, though they give more than one value. */
export const OTHER_METHODS = [
  ...TRANSFORMS,
  "describe",
  "valueCounts",
  "mode",
  "corr",
  "cov",
  "head",
  "tail",
  "nlargest",
  "nsmallest",
  "ohlc",
];

export function aggregateGroupBy<F>(groupby: object, spec: unknown, rest: readonly unknown[] = []): F {
  const extra = rest.find((arg) => arg !== undefined);
  if (extra !== undefined)
    throw invalidArgument(
      `agg takes one argument, not also ${quote(isPlainObject(extra) ? Object.keys(extra) : extra)}. For options, use a callback: (s) => s.std({ ddof: 0 }).`,
    );
  const method = methodNamed(groupby, spec, OTHER_METHODS);
  if (method) return method() as F;
  const { table, series } = aggregateBySpec(groupsOf(groupby), mappedOrListed(spec), isSeriesGroupBy(groupby), invokeCallback);
  return seriesOrFrame(table, series);
}

export class FrameGroupAggregation<S, K, I, AsIndex extends boolean, R> {
  /** @internal Left out of the published types, which name this class. */
  static readonly variadic = ["agg"];

  /**
   * Computes one row for each group. `func` is a name or a callback for every column, a list of those (giving
   * columns such as `x_min`), or an object. In an object, a column's label takes a name or a list, and a new label
   * takes `{ column, aggfunc }` or a callback, which gets the group as a lazy frame and returns a Scalar.
   *
   * @example
   * const df = new pt.DataFrame({ k: ["a", "a"], x: [1, 3] });
   * const out = df.groupby("k").agg({ total: { column: "x", aggfunc: "sum" }, top: (g) => g.col("x").max() });
   * await out.toRecords(); // => [{ total: 4, top: 3 }]
   */
  agg(func: "size"): [AsIndex] extends [false] ? GroupedFrame<{ size: number }, K, false> : Series<number, K>;
  agg(func: "ohlc"): GroupedFrame<Ohlc<S, null>, K, AsIndex>;
  agg(func: ColumnTransform): DataFrame<{ [P in keyof S]: unknown }, I>;
  agg<const F extends AggFunc<unknown, I>>(func: F): GroupedFrame<{ [P in keyof S]: Applied<F, S[P]> }, K, AsIndex>;
  agg<const F extends AggFunc<unknown, I>>(func: readonly F[]): GroupedFrame<AggregatedEach<S, F>, K, AsIndex>;
  agg(func: ReadonlyMap<string | number, AggEntry<Row, I, string>>): GroupedFrame<Row, K, AsIndex>;
  agg<P extends string, const A extends { readonly [Q in P]: AggEntry<R, I, Q> }>(
    func: A & Record<P, unknown>,
  ): GroupedFrame<Aggregated<R, A>, K, AsIndex>;
  agg(func: unknown, ...rest: unknown[]): unknown {
    return aggregateGroupBy(this, func, rest);
  }

  /**
   * The same as `agg`.
   *
   * @example
   * new pt.DataFrame({ k: ["a"], x: [1] }).groupby("k").aggregate(["min", "max"]).columns; // => ["x_min", "x_max"]
   */
  get aggregate(): FrameGroupAggregation<S, K, I, AsIndex, R>["agg"] {
    return this.agg;
  }
}

export class SeriesGroupAggregation<T, K, I, N extends string, AsIndex extends boolean> {
  /** @internal Left out of the published types, which name this class. */
  static readonly variadic = ["agg"];

  /**
   * Computes one value for each group, from a name or from a callback that gets the group as a lazy Series and
   * returns a Scalar. A list gives a column for each, and an object gives columns under its keys.
   *
   * @example
   * const groups = new pt.Series([1, 3, 5]).groupby(["a", "a", "b"]);
   * await groups.agg({ total: "sum" }).toRecords(); // => [{ total: 4 }, { total: 5 }]
   */
  agg(func: "size"): [AsIndex] extends [false] ? GroupedFrame<{ size: number }, K, false> : Series<number, K, N>;
  agg(func: "ohlc"): DataFrame<Ohlc<T, N>, K>;
  agg(func: ColumnTransform): Series<unknown, I, N>;
  agg<const F extends AggFunc<T, I>>(func: F): GroupedSeries<Applied<F, T>, K, N, AsIndex>;
  agg<const F extends AggFunc<T, I>>(func: readonly F[]): GroupedFrame<AggregatedOne<T, F>, K, AsIndex>;
  agg(func: ReadonlyMap<string | number, AggFunc<T, I>>): GroupedFrame<Row, K, AsIndex>;
  agg<const A extends Readonly<Record<string, AggFunc<T, I>>>>(
    func: A,
  ): GroupedFrame<{ -readonly [P in keyof A]: Applied<A[P], T> }, K, AsIndex>;
  agg(func: unknown, ...rest: unknown[]): unknown {
    return aggregateGroupBy(this, func, rest);
  }

  /**
   * The same as `agg`.
   *
   * @example
   * await new pt.Series([1, 3]).groupby(["a", "a"]).aggregate("sum").toList(); // => [4]
   */
  get aggregate(): SeriesGroupAggregation<T, K, I, N, AsIndex>["agg"] {
    return this.agg;
  }
}
