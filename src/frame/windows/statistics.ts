import { checkOptions, flag, integer, oneOf, parseArguments } from "../../options/arguments.js";
import { refuseStrayOptions } from "../../options/stray.js";
import { INTERPOLATIONS, quantileLevel } from "../../verbs/statistics/quantiles.js";
import { aggregateMoving } from "../../verbs/windows/moving.js";
import { pairStatistic } from "../../verbs/windows/pairwise.js";
import {
  WINDOW_STATISTICS,
  type Windowed,
  type WindowSettings,
  type WindowStatistic,
  windowStatistic,
} from "../../verbs/windows/statistics.js";
import type { FunctionOptions, Hinted, Unhinted } from "../functions/types.js";
import { stateOf } from "../state.js";
import type { NumericOnly } from "../statistics/results.js";
import type { HasRows, Holds } from "../types.js";
import { applyToWindows } from "./apply.js";
import type { Narrowed, OfPairs } from "./moving.js";
import {
  type Aggregated,
  eachColumn,
  eachPair,
  type PairOptions,
  type WindowAggregations,
  type WindowOptions,
} from "./moving.js";
import { resultOf } from "./receiver.js";

export interface WindowSpreadOptions extends WindowOptions {
  /** The divisor is the number of values minus this. Default: 1. */
  readonly ddof?: number | null;
}

export interface WindowQuantileOptions extends WindowOptions {
  /** What to give between two values. Default: "linear". */
  readonly interpolation?: "linear" | "lower" | "higher" | "midpoint" | "nearest" | null;
}

export interface WindowPairOptions extends WindowSpreadOptions, PairOptions {}

export interface WindowRankOptions extends WindowOptions {
  /** The rank that equal values share. Default: "average". */
  readonly method?: "average" | "min" | "max" | null;
  /** Default: true. */
  readonly ascending?: boolean | null;
  /** Divide by the number of present values in the window. Default: false. */
  readonly pct?: boolean | null;
}

/** A function of a window's values, oldest first. A missing value is null. */
type WindowFunction = (values: (number | null)[]) => Awaitable<number | boolean | null | undefined>;
type Awaitable<T> = T | PromiseLike<T>;

type StatisticName = (typeof WINDOW_STATISTICS)[number];

function compute<Out>(self: object, name: WindowStatistic, given: WindowOptions, options?: WindowSettings): Out {
  const window = stateOf<Windowed>(self);
  return eachColumn(window, given, (column) => windowStatistic(window, name, column, options));
}

function statistic<Out>(self: object, name: WindowStatistic, options?: WindowOptions): Out {
  return compute(self, name, checkOptions(name, options, ["numericOnly"]));
}

function spread<Out>(self: object, name: WindowStatistic, options?: WindowSpreadOptions): Out {
  const given = checkOptions(name, options, ["ddof", "numericOnly"]);
  return compute(self, name, given, { ddof: integer("ddof", given.ddof ?? 1) });
}

function paired(self: object, name: "corr" | "cov", args: readonly unknown[]): unknown {
  const given = parseArguments<WindowPairOptions & { other: unknown }>(
    name,
    args,
    ["other"],
    ["ddof", "numericOnly", "pairwise"],
  );
  const ddof = integer("ddof", given.ddof ?? 1);
  return eachPair(stateOf<Windowed>(self), name, given, (window, a, b) => pairStatistic(window, name, a, b, ddof));
}

/** What rolling and expanding windows compute. Every result is `float64`, and an infinity counts as missing. */
export class WindowStatistics<Out, S, I> {
  /**
   * The number of present values in each window. Here, `minPeriods` counts rows.
   *
   * @example
   * await new pt.Series([1, null, 3, 4]).rolling(2).count().toList(); // => [null, 1, 1, 2]
   */
  count<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "count", options);
  }

  /**
   * The total of each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).sum().toList(); // => [null, 3, 6]
   */
  sum<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "sum", options);
  }

  /**
   * The mean of each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).mean().toList(); // => [null, 1.5, 3]
   */
  mean<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "mean", options);
  }

  /**
   * The smallest value in each window.
   *
   * @example
   * await new pt.Series([3, 1, 4]).rolling(2).min().toList(); // => [null, 1, 1]
   */
  min<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "min", options);
  }

  /**
   * The largest value in each window.
   *
   * @example
   * await new pt.Series([3, 1, 4]).rolling(2).max().toList(); // => [null, 3, 4]
   */
  max<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "max", options);
  }

  /**
   * The first present value in each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).first().toList(); // => [null, 1, 2]
   */
  first<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "first", options);
  }

  /**
   * The last present value in each window.
   *
   * @example
   * await new pt.Series([1, null, 4]).rolling(2, { minPeriods: 1 }).last().toList(); // => [1, 1, 4]
   */
  last<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "last", options);
  }

  /**
   * The median of each window.
   *
   * @example
   * await new pt.Series([1, 9, 4]).expanding().median().toList(); // => [1, 5, 4]
   */
  median<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "median", options);
  }

  /**
   * The variance of each window.
   *
   * @example
   * await new pt.Series([1, 3, 7]).rolling(2).var().toList(); // => [null, 2, 8]
   */
  var<Only extends boolean = false>(options?: WindowSpreadOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return spread(this, "var", options);
  }

  /**
   * The standard deviation of each window.
   *
   * @example
   * await new pt.Series([1, 3, 7]).rolling(2).std({ ddof: 0 }).toList(); // => [null, 1, 2]
   */
  std<Only extends boolean = false>(options?: WindowSpreadOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return spread(this, "std", options);
  }

  /**
   * The standard error of the mean of each window.
   *
   * @example
   * await new pt.Series([1, 3, 7]).rolling(2).sem().toList(); // => [null, 1, 2]
   */
  sem<Only extends boolean = false>(options?: WindowSpreadOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return spread(this, "sem", options);
  }

  /**
   * The unbiased skewness of each window. It takes three values.
   *
   * @example
   * await new pt.Series([1, 2, 3]).expanding().skew().toList(); // => [null, null, 0]
   */
  skew<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "skew", options);
  }

  /**
   * The unbiased excess kurtosis of each window. It takes four values.
   *
   * @example
   * await new pt.Series([1, 1, 3, 3]).expanding().kurt().round(9).toList(); // => [null, null, null, -6]
   */
  kurt<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "kurt", options);
  }

  /**
   * The quantile `q`, from 0 to 1, of each window.
   *
   * @example
   * await new pt.Series([0, 4, 12]).rolling(2).quantile(0.25).toList(); // => [null, 1, 6]
   */
  quantile<Only extends boolean = false>(q: number, options?: WindowQuantileOptions & NumericOnly<Only>): Narrowed<Out, S, Only>;
  quantile(options: WindowQuantileOptions & { readonly q: number }): Out;
  quantile(...args: unknown[]): unknown {
    const given = parseArguments<WindowQuantileOptions & { q: number }>(
      "quantile",
      args,
      ["q"],
      ["interpolation", "numericOnly"],
    );
    const interpolation = oneOf("interpolation", given.interpolation ?? "linear", INTERPOLATIONS);
    return compute(this, "quantile", given, { q: quantileLevel("q", given.q), interpolation });
  }

  /**
   * The number of different present values in each window.
   *
   * @example
   * await new pt.Series([1, 1, 4]).rolling(2).nunique().toList(); // => [null, 1, 2]
   */
  nunique<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return statistic(this, "nunique", options);
  }

  /**
   * The rank of each window's last value among its values, from 1.
   *
   * @example
   * await new pt.Series([5, 1, 5]).expanding().rank().toList(); // => [1, 1, 2.5]
   */
  rank<Only extends boolean = false>(options?: WindowRankOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    const given = checkOptions("rank", options, ["method", "ascending", "pct", "numericOnly"]);
    const method = oneOf("method", given.method ?? "average", ["average", "min", "max"] as const);
    const [ascending, pct] = [flag("ascending", given.ascending ?? true), flag("pct", given.pct ?? false)];
    return compute(this, "rank", given, { rank: { name: "rank", method, ascending, pct } });
  }

  /**
   * Calls a function on each window that has `minPeriods` present values. It gets them as an array, and gives a number.
   * It may be called more than once for a window. With `returns` the result is lazy; without, it is a promise.
   * `apply` also takes the name of a statistic.
   *
   * @example
   * const change = (xs: (number | null)[]) => Number(xs.at(-1)) - Number(xs[0]);
   * await new pt.Series([1, 2, 4, 9]).rolling(3).apply(change, { returns: "float64" }).toList(); // => [null, null, 3, 7]
   */
  apply(func: WindowFunction, options: FunctionOptions & Hinted<"float64">): Out;
  apply(func: WindowFunction, options?: FunctionOptions & Unhinted): Promise<Out>;
  apply(func: StatisticName): Out;
  apply(func: unknown, options?: unknown): unknown {
    if (typeof func !== "string") return applyToWindows(stateOf<Windowed>(this), func, options);
    checkOptions("apply", options as object, []);
    return this.agg(func as StatisticName);
  }

  /**
   * The correlation with `other` in each window, of the rows that have both values.
   * With no `other`, a frame gives one row for each of its rows and columns.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 3, 7], b: [2, 4, 0] });
   * await df.col("a").rolling(2).corr(df.col("b")).toList(); // => [null, 1, -1]
   */
  corr(other: HasRows<unknown, unknown>, options?: WindowPairOptions): OfPairs<Aggregated<I>>;
  corr<Only extends boolean = false>(
    options: WindowPairOptions & NumericOnly<Only> & { readonly other?: Holds<unknown> | null },
  ): OfPairs<Narrowed<Out, S, Only>>;
  corr<Only extends boolean = false>(
    other?: Holds<unknown>,
    options?: WindowPairOptions & NumericOnly<Only>,
  ): OfPairs<Narrowed<Out, S, Only>>;
  corr(...args: unknown[]): unknown {
    return paired(this, "corr", args);
  }

  /**
   * The covariance with `other` in each window, of the rows that have both values.
   * With no `other`, a frame gives one row for each of its rows and columns.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 3, 7], b: [2, 4, 0] });
   * await df.col("a").rolling(2).cov(df.col("b")).toList(); // => [null, 2, -8]
   */
  cov(other: HasRows<unknown, unknown>, options?: WindowPairOptions): OfPairs<Aggregated<I>>;
  cov<Only extends boolean = false>(
    options: WindowPairOptions & NumericOnly<Only> & { readonly other?: Holds<unknown> | null },
  ): OfPairs<Narrowed<Out, S, Only>>;
  cov<Only extends boolean = false>(
    other?: Holds<unknown>,
    options?: WindowPairOptions & NumericOnly<Only>,
  ): OfPairs<Narrowed<Out, S, Only>>;
  cov(...args: unknown[]): unknown {
    return paired(this, "cov", args);
  }

  /**
   * Statistics by name: one, a list, or an object with some for each column.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2] }).rolling(2).agg(["min", "max"]).columns; // => ["a_min", "a_max"]
   */
  agg(func: StatisticName): Out;
  agg(func: WindowAggregations<S, StatisticName>): Aggregated<I>;
  agg(func: unknown): unknown {
    const result = aggregateMoving(stateOf<Windowed>(this), func, WINDOW_STATISTICS, windowStatistic);
    return resultOf(result, result.table);
  }
}

refuseStrayOptions(WindowStatistics, ["quantile", "corr", "cov"]);
