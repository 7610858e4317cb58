import { invalidArgument, quote } from "../../errors.js";
import { integer, oneOf, parseArguments } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import {
  type Association,
  associateGroups,
  associateSeries,
  autocorrelation,
  CORRELATIONS,
  type CorrelationMethod,
  correlateWith,
  correlationMatrix,
  covarianceMatrix,
} from "../../verbs/statistics/correlation.js";
import { groupMatrices } from "../../verbs/statistics/group-matrices.js";
import { numericColumns } from "../../verbs/statistics/reductions.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isSeries, scalarFrom, seriesOf } from "../instances.js";
import { groupsOf, tableOf, toOperand } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { HasRows, Holds, NoLevels } from "../types.js";
import { groupResult } from "./group-reductions.js";
import { type NumericOnlyOptions, statisticOptions } from "./options.js";
import type { GroupedSeries, Kept, NumericIf, NumericOnly } from "./results.js";

interface PairOptions {
  /** With fewer rows that have both values, the result is missing. */
  readonly minPeriods?: number | null;
}

export interface CorrOptions extends PairOptions {
  /** Default: `pearson`. `kendall` is tau-b. */
  readonly method?: CorrelationMethod | null;
}

export interface CovOptions extends PairOptions {
  /** The divisor is n - ddof. Default: 1. */
  readonly ddof?: number | null;
}

export interface CorrwithOptions extends CorrOptions, NumericOnlyOptions {
  /** Leaves out the columns that only one frame has. Default: false. */
  readonly drop?: boolean | null;
}

type Matrix<S> = DataFrame<{ [P in keyof S]: number | null }>;

function correlation({ method = "pearson", minPeriods }: CorrOptions): Association & { method: CorrelationMethod } {
  return { method: oneOf("method", method, CORRELATIONS), minPeriods: minPeriods ?? 1 };
}

function association(method: "corr" | "cov", options: (CorrOptions & CovOptions) | undefined): Association {
  const given = statisticOptions(method, options, [method === "corr" ? "method" : "ddof", "minPeriods"]);
  return method === "corr" ? correlation(given) : { method, ddof: given.ddof ?? 1, minPeriods: given.minPeriods ?? 0 };
}

function otherSeries(method: string, other: unknown): Table {
  if (isSeries(other)) return tableOf(other);
  throw invalidArgument(`${method} takes another Series, not ${quote(other)}.`);
}

function numericPart(table: Table, numericOnly = false): Table {
  return { ...table, columns: numericColumns(table.columns, numericOnly) };
}

export class SeriesCorrelation {
  static readonly variadic = ["autocorr"];

  /**
   * The correlation with another Series, over the labels at which both have a value.
   *
   * @example
   * const df = new pt.DataFrame({ x: [1, 2, 3], y: [9, 4, 1] });
   * await df.col("x").corr(df.col("y"), { method: "kendall" }); // => -1
   */
  corr(other: Holds<unknown>, options?: CorrOptions): Scalar<number | null> {
    return scalarFrom(associateSeries(tableOf(this), otherSeries("corr", other), association("corr", options)));
  }

  /**
   * The covariance with another Series, over the labels at which both have a value.
   *
   * @example
   * const df = new pt.DataFrame({ x: [1, 3], y: [2, 6] });
   * await df.col("x").cov(df.col("y")); // => 4
   */
  cov(other: Holds<unknown>, options?: CovOptions): Scalar<number | null> {
    return scalarFrom(associateSeries(tableOf(this), otherSeries("cov", other), association("cov", options)));
  }

  /**
   * Pearson's correlation of the values with those `lag` rows earlier (default: 1).
   *
   * @example
   * await new pt.Series([1, 3, 1, 3, 1]).autocorr(); // => -1
   */
  autocorr(lag?: number | null): Scalar<number | null>;
  autocorr(...args: unknown[]): unknown {
    const { lag = 1 } = parseArguments<{ lag: number }>("autocorr", args, ["lag"], []);
    return scalarFrom(autocorrelation(tableOf(this), integer("lag", lag)));
  }
}

export class FrameCorrelation<S> {
  /**
   * The correlation of each pair of columns, over the rows in which both are finite.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3], y: [4, 2] }).corr().toRecords(); // => [{ x: 1, y: -1 }, { x: -1, y: 1 }]
   */
  corr<Only extends boolean = false>(options?: CorrOptions & NumericOnly<Only>): Matrix<NumericIf<S, Only>> {
    const given = statisticOptions("corr", options, ["method", "minPeriods", "numericOnly"]);
    const { method, minPeriods } = correlation(given);
    return frameOf(correlationMatrix(numericPart(tableOf(this), given.numericOnly), method, minPeriods));
  }

  /**
   * The covariance of each pair of columns. As in pandas, `ddof` counts only if no value is missing.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3], y: [2, 6] }).cov().toRecords(); // => [{ x: 2, y: 4 }, { x: 4, y: 8 }]
   */
  cov<Only extends boolean = false>(options?: CovOptions & NumericOnly<Only>): Matrix<NumericIf<S, Only>> {
    const { ddof = 1, minPeriods, numericOnly } = statisticOptions("cov", options, ["minPeriods", "ddof", "numericOnly"]);
    return frameOf(covarianceMatrix(numericPart(tableOf(this), numericOnly), ddof, minPeriods ?? 0));
  }

  /**
   * The correlation of each column with a Series, or with another frame's column of the same label.
   *
   * @example
   * const df = new pt.DataFrame({ x: [1, 3], y: [4, 2] });
   * await df.corrwith(df.col("x")).toList(); // => [1, -1]
   */
  corrwith(other: Holds<unknown> | HasRows<unknown, unknown>, options?: CorrwithOptions): Series<number | null> {
    const given = statisticOptions("corrwith", options, ["drop", "method", "numericOnly", "minPeriods"]);
    const operand = toOperand(other);
    if (operand.kind !== "series" && operand.kind !== "frame")
      throw invalidArgument(`corrwith takes a Series or a DataFrame, not ${quote(other)}.`);
    const table = numericPart(operand.table, operand.kind === "frame" && given.numericOnly);
    return seriesOf(
      correlateWith(
        numericPart(tableOf(this), given.numericOnly),
        { ...operand, table },
        correlation(given),
        given.drop ?? false,
      ),
    );
  }
}

function matrices<R>(groupby: object, method: "corr" | "cov", options?: CorrOptions & CovOptions & NumericOnlyOptions): R {
  const known = [method === "corr" ? "method" : "ddof", "minPeriods", "numericOnly"] as const;
  const { numericOnly = false, ...rest } = statisticOptions(method, options, known);
  const groups = groupsOf(groupby);
  return frameOf(
    groupMatrices({ ...groups, values: numericColumns(groups.values, numericOnly) }, association(method, rest)),
  ) as R;
}

type GroupMatrices<S, K, O, AsIndex> = DataFrame<
  { [P in keyof Kept<S, O>]: number | null },
  [AsIndex] extends [false] ? NoLevels : NestedLevels<K, NoLevels>
>;

export class FrameGroupCorrelation<S, K, AsIndex extends boolean> {
  /**
   * The correlation of each pair of columns in each group. The index has the keys, and then a column's label.
   *
   * @example
   * await new pt.DataFrame({ k: ["a", "a"], x: [1, 3], y: [4, 2] }).groupby("k").corr().col("x").toList(); // => [1, -1]
   */
  corr<const O extends CorrOptions & NumericOnlyOptions = NoLevels>(
    options?: O & CorrOptions & NumericOnlyOptions,
  ): GroupMatrices<S, K, O, AsIndex> {
    return matrices(this, "corr", options);
  }

  /**
   * The covariance of each pair of columns in each group. As in pandas, `ddof` counts only in a group with no missing value.
   *
   * @example
   * await new pt.DataFrame({ k: ["a", "a"], x: [1, 3], y: [2, 6] }).groupby("k").cov().col("x").toList(); // => [2, 4]
   */
  cov<const O extends CovOptions & NumericOnlyOptions = NoLevels>(
    options?: O & CovOptions & NumericOnlyOptions,
  ): GroupMatrices<S, K, O, AsIndex> {
    return matrices(this, "cov", options);
  }
}

function inGroups<R>(groupby: object, method: "corr" | "cov", other: unknown, options?: CorrOptions & CovOptions): R {
  return groupResult(
    groupby,
    associateGroups(groupsOf(groupby), { kind: "series", table: otherSeries(method, other) }, association(method, options)),
  );
}

export class GroupCorrelation<K, N extends string, AsIndex extends boolean> {
  /**
   * Each group's correlation with another Series.
   *
   * @example
   * const df = new pt.DataFrame({ k: ["a", "a"], x: [1, 3], y: [4, 2] });
   * await df.groupby("k").col("x").corr(df.col("y")).toList(); // => [-1]
   */
  corr(other: Holds<unknown>, options?: CorrOptions): GroupedSeries<number | null, K, N, AsIndex> {
    return inGroups(this, "corr", other, options);
  }

  /**
   * Each group's covariance with another Series.
   *
   * @example
   * const df = new pt.DataFrame({ k: ["a", "a"], x: [1, 3], y: [2, 6] });
   * await df.groupby("k").col("x").cov(df.col("y")).toList(); // => [4]
   */
  cov(other: Holds<unknown>, options?: CovOptions): GroupedSeries<number | null, K, N, AsIndex> {
    return inGroups(this, "cov", other, options);
  }
}
