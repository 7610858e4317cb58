import type { Table } from "../../plan/table.js";
import { wrongType } from "../../verbs/convert.js";
import { aggregateGroups, placeKeys } from "../../verbs/groups.js";
import { reducedColumns } from "../../verbs/statistics/agg-spec.js";
import { numericColumns, type ReductionName } from "../../verbs/statistics/reductions.js";
import { isSeriesGroupBy } from "../instances.js";
import { groupsOf } from "../operands.js";
import type { Series } from "../series.js";
import type { NoLevels } from "../types.js";
import { aggregateGroupBy, seriesOrFrame } from "./group-agg.js";
import {
  type DropnaOptions,
  type NumericOnlyOptions,
  type SkipnaOptions,
  type SpreadOptions,
  type StatisticOptions,
  type SumOptions,
  statisticOptions,
} from "./options.js";
import type { GroupedFrame, GroupResult } from "./results.js";

/** A table indexed by the keys, in the form that the groupby's aggregations take. */
export function groupResult<R>(groupby: object, table: Table): R {
  const groups = groupsOf(groupby);
  return seriesOrFrame(placeKeys(groups, table), isSeriesGroupBy(groupby) && groups.asIndex);
}

/** A frame can lose its other columns to `numericOnly`, but a Series cannot lose its only one. */
export function checkNumericOnly(groupby: object, method: string, numericOnly = false): void {
  const { values } = groupsOf(groupby);
  if (isSeriesGroupBy(groupby) && !numericColumns(values, numericOnly).length)
    throw wrongType(`${method} with numericOnly`, values[0]);
}

function reduced<R>(
  groupby: object,
  name: ReductionName,
  given: StatisticOptions | undefined,
  known: readonly (keyof StatisticOptions)[],
): R {
  const options = statisticOptions(name, given, known);
  checkNumericOnly(groupby, name, options.numericOnly);
  const groups = groupsOf(groupby);
  return groupResult(groupby, aggregateGroups(groups, reducedColumns(groups, name, options)));
}

export class GroupReductions<K, N extends string, AsIndex extends boolean> {
  /**
   * The number of rows in each group.
   *
   * @example
   * await new pt.DataFrame({ k: ["a", "b", "a"] }).groupby("k").size().toList(); // => [2, 1]
   */
  size(): [AsIndex] extends [false] ? GroupedFrame<{ size: number }, K, false> : Series<number, K, N>;
  size(options?: object): unknown {
    statisticOptions("size", options, []);
    return aggregateGroupBy(this, "size");
  }

  /**
   * The number of values that are not missing, in each group.
   *
   * @example
   * await new pt.Series([1, null, 3]).groupby(["a", "a", "a"]).count().toList(); // => [2]
   */
  count(): GroupResult<this, "count">;
  count(options?: object): unknown {
    return reduced(this, "count", options, []);
  }

  /**
   * The sum, in each group.
   *
   * @example
   * await new pt.Series([1, null, 3]).groupby(["a", "a", "a"]).sum().toList(); // => [4]
   */
  sum<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "sum", O> {
    return reduced(this, "sum", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The product, in each group.
   *
   * @example
   * await new pt.Series([2, null, 3]).groupby(["a", "a", "a"]).prod().toList(); // => [6]
   */
  prod<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "prod", O> {
    return reduced(this, "prod", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The mean, in each group.
   *
   * @example
   * await new pt.Series([1, null, 3]).groupby(["a", "a", "a"]).mean().toList(); // => [2]
   */
  mean<const O extends SkipnaOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "mean", O> {
    return reduced(this, "mean", options, ["skipna", "numericOnly"]);
  }

  /**
   * The median, in each group.
   *
   * @example
   * await new pt.Series([1, 2, 9]).groupby(["a", "a", "a"]).median().toList(); // => [2]
   */
  median<const O extends SkipnaOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "median", O> {
    return reduced(this, "median", options, ["skipna", "numericOnly"]);
  }

  /**
   * The smallest value, in each group.
   *
   * @example
   * await new pt.Series([4, 1, 3]).groupby(["a", "a", "a"]).min().toList(); // => [1]
   */
  min<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "min", O> {
    return reduced(this, "min", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The largest value, in each group.
   *
   * @example
   * await new pt.Series([4, 1, 3]).groupby(["a", "a", "a"]).max().toList(); // => [4]
   */
  max<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "max", O> {
    return reduced(this, "max", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The standard deviation, in each group.
   *
   * @example
   * await new pt.Series([1, 3, 5]).groupby(["a", "a", "a"]).std().toList(); // => [2]
   */
  std<const O extends SpreadOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "std", O> {
    return reduced(this, "std", options, ["skipna", "ddof", "numericOnly"]);
  }

  /**
   * The variance, in each group.
   *
   * @example
   * await new pt.Series([1, 3, 5]).groupby(["a", "a", "a"]).var().toList(); // => [4]
   */
  var<const O extends SpreadOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "var", O> {
    return reduced(this, "var", options, ["skipna", "ddof", "numericOnly"]);
  }

  /**
   * The standard error of the mean, in each group.
   *
   * @example
   * await new pt.Series([1, 3]).groupby(["a", "a"]).sem().toList(); // => [1]
   */
  sem<const O extends SpreadOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "sem", O> {
    return reduced(this, "sem", options, ["skipna", "ddof", "numericOnly"]);
  }

  /**
   * The unbiased skewness, in each group.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "a"]).skew().toList(); // => [0]
   */
  skew<const O extends SkipnaOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "skew", O> {
    return reduced(this, "skew", options, ["skipna", "numericOnly"]);
  }

  /**
   * The unbiased excess kurtosis, in each group.
   *
   * @example
   * await new pt.Series([0, 0, 2, 2]).groupby(["a", "a", "a", "a"]).kurt().toList(); // => [-6]
   */
  kurt<const O extends SkipnaOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "kurt", O> {
    return reduced(this, "kurt", options, ["skipna", "numericOnly"]);
  }

  /**
   * The number of different values, in each group.
   *
   * @example
   * await new pt.Series([1, 1, 3]).groupby(["a", "a", "a"]).nunique().toList(); // => [2]
   */
  nunique(options?: DropnaOptions): GroupResult<this, "nunique"> {
    return reduced(this, "nunique", options, ["dropna"]);
  }

  /**
   * Whether some value is true, in each group.
   *
   * @example
   * await new pt.Series([false, true]).groupby(["a", "a"]).any().toList(); // => [true]
   */
  any(options?: SkipnaOptions): GroupResult<this, "any"> {
    return reduced(this, "any", options, ["skipna"]);
  }

  /**
   * Whether every value is true, in each group.
   *
   * @example
   * await new pt.Series([false, true]).groupby(["a", "a"]).all().toList(); // => [false]
   */
  all(options?: SkipnaOptions): GroupResult<this, "all"> {
    return reduced(this, "all", options, ["skipna"]);
  }

  /**
   * The label of the first smallest value, in each group. It is an error if there is none.
   *
   * @example
   * await new pt.Series([4, 1, 1]).groupby(["a", "a", "a"]).idxmin().toList(); // => [1]
   */
  idxmin<const O extends SkipnaOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "idxmin", O> {
    return reduced(this, "idxmin", options, ["skipna", "numericOnly"]);
  }

  /**
   * The label of the first largest value, in each group. It is an error if there is none.
   *
   * @example
   * await new pt.Series([4, 1, 4]).groupby(["a", "a", "a"]).idxmax().toList(); // => [0]
   */
  idxmax<const O extends SkipnaOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "idxmax", O> {
    return reduced(this, "idxmax", options, ["skipna", "numericOnly"]);
  }

  /**
   * The first value that is not missing, in each group.
   *
   * @example
   * await new pt.Series([null, 1, 3]).groupby(["a", "a", "a"]).first().toList(); // => [1]
   */
  first<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "first", O> {
    return reduced(this, "first", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The last value that is not missing, in each group.
   *
   * @example
   * await new pt.Series([1, 3, null]).groupby(["a", "a", "a"]).last().toList(); // => [3]
   */
  last<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): GroupResult<this, "last", O> {
    return reduced(this, "last", options, ["skipna", "minCount", "numericOnly"]);
  }
}
