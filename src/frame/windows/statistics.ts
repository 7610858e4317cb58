import { checkOptions, flag, integer, oneOf, parseArguments } from "../../options/arguments.js";
import { refuseStrayOptions } from "../../options/stray.js";
import { INTERPOLATIONS, quantileLevel } from "../../verbs/statistics/quantiles.js";
import type { ReductionOptions } from "../../verbs/statistics/reductions.js";
import { aggregateMoving } from "../../verbs/windows/moving.js";
import { pairUp } from "../../verbs/windows/pairwise.js";
import { WINDOW_STATISTICS, type Windowed, type WindowStatistic, windowStatistic } from "../../verbs/windows/statistics.js";
import { toOperand } from "../operands.js";
import { stateOf } from "../state.js";
import type { HasRows, Holds } from "../types.js";
import { type Aggregated, eachColumn, type WindowAggregations, type WindowOptions } from "./moving.js";
import { resultOf } from "./receiver.js";

export interface WindowSpreadOptions extends WindowOptions {
  /** The divisor is the number of values minus this. Default: 1. */
  readonly ddof?: number;
}

export interface WindowQuantileOptions extends WindowOptions {
  /** What to give between two values. Default: "linear". */
  readonly interpolation?: "linear" | "lower" | "higher" | "midpoint" | "nearest";
}

export interface WindowPairOptions extends WindowSpreadOptions {
  /** Between frames: every pair of columns, not only those of one label. Default: true if there is no `other`. */
  readonly pairwise?: boolean | null;
}

type StatisticName = (typeof WINDOW_STATISTICS)[number];

function compute<Out>(self: object, name: WindowStatistic, given: WindowOptions, options?: ReductionOptions): Out {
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
  const { other = null, ddof = 1, numericOnly = false } = given;
  const result = pairUp(stateOf(self), other === null ? null : toOperand(other), {
    name,
    ddof: integer("ddof", ddof),
    numericOnly: flag("numericOnly", numericOnly),
    pairwise: flag("pairwise", given.pairwise ?? other === null),
  });
  return resultOf(result, result.table);
}

/** What rolling and expanding windows compute. Every result is `float64`, and an infinity counts as missing. */
export class WindowStatistics<Out, S, I> {
  /**
   * The number of present values in each window. Here, `minPeriods` counts rows.
   *
   * @example
   * await new pt.Series([1, null, 3, 4]).rolling(2).count().toList(); // => [null, 1, 1, 2]
   */
  count(options?: WindowOptions): Out {
    return statistic(this, "count", options);
  }

  /**
   * The total of each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).sum().toList(); // => [null, 3, 6]
   */
  sum(options?: WindowOptions): Out {
    return statistic(this, "sum", options);
  }

  /**
   * The mean of each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).mean().toList(); // => [null, 1.5, 3]
   */
  mean(options?: WindowOptions): Out {
    return statistic(this, "mean", options);
  }

  /**
   * The smallest value in each window.
   *
   * @example
   * await new pt.Series([3, 1, 4]).rolling(2).min().toList(); // => [null, 1, 1]
   */
  min(options?: WindowOptions): Out {
    return statistic(this, "min", options);
  }

  /**
   * The largest value in each window.
   *
   * @example
   * await new pt.Series([3, 1, 4]).rolling(2).max().toList(); // => [null, 3, 4]
   */
  max(options?: WindowOptions): Out {
    return statistic(this, "max", options);
  }

  /**
   * The first present value in each window.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).first().toList(); // => [null, 1, 2]
   */
  first(options?: WindowOptions): Out {
    return statistic(this, "first", options);
  }

  /**
   * The last present value in each window.
   *
   * @example
   * await new pt.Series([1, null, 4]).rolling(2, { minPeriods: 1 }).last().toList(); // => [1, 1, 4]
   */
  last(options?: WindowOptions): Out {
    return statistic(this, "last", options);
  }

  /**
   * The median of each window.
   *
   * @example
   * await new pt.Series([1, 9, 4]).expanding().median().toList(); // => [1, 5, 4]
   */
  median(options?: WindowOptions): Out {
    return statistic(this, "median", options);
  }

  /**
   * The variance of each window.
   *
   * @example
   * await new pt.Series([1, 3, 7]).rolling(2).var().toList(); // => [null, 2, 8]
   */
  var(options?: WindowSpreadOptions): Out {
    return spread(this, "var", options);
  }

  /**
   * The standard deviation of each window.
   *
   * @example
   * await new pt.Series([1, 3, 7]).rolling(2).std({ ddof: 0 }).toList(); // => [null, 1, 2]
   */
  std(options?: WindowSpreadOptions): Out {
    return spread(this, "std", options);
  }

  /**
   * The standard error of the mean of each window.
   *
   * @example
   * await new pt.Series([1, 3, 7]).rolling(2).sem().toList(); // => [null, 1, 2]
   */
  sem(options?: WindowSpreadOptions): Out {
    return spread(this, "sem", options);
  }

  /**
   * The unbiased skewness of each window. It takes three values.
   *
   * @example
   * await new pt.Series([1, 2, 3]).expanding().skew().toList(); // => [null, null, 0]
   */
  skew(options?: WindowOptions): Out {
    return statistic(this, "skew", options);
  }

  /**
   * The unbiased excess kurtosis of each window. It takes four values.
   *
   * @example
   * await new pt.Series([1, 1, 3, 3]).expanding().kurt().round(9).toList(); // => [null, null, null, -6]
   */
  kurt(options?: WindowOptions): Out {
    return statistic(this, "kurt", options);
  }

  /**
   * The quantile `q`, from 0 to 1, of each window.
   *
   * @example
   * await new pt.Series([0, 4, 12]).rolling(2).quantile(0.25).toList(); // => [null, 1, 6]
   */
  quantile(q: number, options?: WindowQuantileOptions): Out;
  quantile(options: WindowQuantileOptions & { readonly q: number }): Out;
  quantile(...args: unknown[]): Out {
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
   * The correlation with `other` in each window, of the rows that have both values.
   * With no `other`, a frame gives one row for each of its rows and columns.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 3, 7], b: [2, 4, 0] });
   * await df.col("a").rolling(2).corr(df.col("b")).toList(); // => [null, 1, -1]
   */
  corr(other: HasRows<unknown, unknown>, options?: WindowPairOptions): Aggregated<I>;
  corr(options: WindowPairOptions & { readonly other?: Holds<unknown> }): Out;
  corr(other?: Holds<unknown>, options?: WindowPairOptions): Out;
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
  cov(other: HasRows<unknown, unknown>, options?: WindowPairOptions): Aggregated<I>;
  cov(options: WindowPairOptions & { readonly other?: Holds<unknown> }): Out;
  cov(other?: Holds<unknown>, options?: WindowPairOptions): Out;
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
