import { reductionNamed } from "../../verbs/statistics/reductions.js";
import { positionOfExtreme, reduceSeries } from "../../verbs/statistics/totals.js";
import { scalarFrom } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { RowLabel } from "../selection/level-types.js";
import type { NoLevels } from "../types.js";
import {
  type DropnaOptions,
  type SkipnaOptions,
  type SpreadOptions,
  type StatisticOptions,
  type SumOptions,
  statisticOptions,
} from "./options.js";
import type { MissingBy, Total } from "./results.js";

function reduced<V>(
  series: object,
  method: string,
  options: StatisticOptions | undefined,
  known: readonly (keyof StatisticOptions)[],
): Scalar<V> {
  return scalarFrom(reduceSeries(tableOf(series), reductionNamed(method), statisticOptions(method, options, known)));
}

export class SeriesReductions<T> {
  /**
   * The number of values that are not missing.
   *
   * @example
   * await new pt.Series([1, null, 3]).count(); // => 2
   */
  count(): Scalar<number>;
  count(options?: object): unknown {
    return reduced(this, "count", options, []);
  }

  /**
   * The sum.
   *
   * @example
   * await new pt.Series([1, null, 3]).sum(); // => 4
   */
  sum<const O extends SumOptions = NoLevels>(options?: O): Scalar<Total<"sum", T> | MissingBy<O>> {
    return reduced(this, "sum", options, ["skipna", "minCount"]);
  }

  /**
   * The product.
   *
   * @example
   * await new pt.Series([2, null, 3]).prod(); // => 6
   */
  prod<const O extends SumOptions = NoLevels>(options?: O): Scalar<Total<"prod", T> | MissingBy<O>> {
    return reduced(this, "prod", options, ["skipna", "minCount"]);
  }

  /**
   * The same as `prod`.
   *
   * @example
   * await new pt.Series([2, null, 3]).product(); // => 6
   */
  product<const O extends SumOptions = NoLevels>(options?: O): Scalar<Total<"prod", T> | MissingBy<O>> {
    return reduced(this, "product", options, ["skipna", "minCount"]);
  }

  /**
   * The mean.
   *
   * @example
   * await new pt.Series([1, null, 3]).mean(); // => 2
   */
  mean(options?: SkipnaOptions): Scalar<Total<"mean", T>> {
    return reduced(this, "mean", options, ["skipna"]);
  }

  /**
   * The median.
   *
   * @example
   * await new pt.Series([1, 2, 9]).median(); // => 2
   */
  median(options?: SkipnaOptions): Scalar<Total<"median", T>> {
    return reduced(this, "median", options, ["skipna"]);
  }

  /**
   * The smallest value.
   *
   * @example
   * await new pt.Series([4, 1, 3]).min(); // => 1
   */
  min(options?: SkipnaOptions): Scalar<Total<"min", T>> {
    return reduced(this, "min", options, ["skipna"]);
  }

  /**
   * The largest value.
   *
   * @example
   * await new pt.Series([4, 1, 3]).max(); // => 4
   */
  max(options?: SkipnaOptions): Scalar<Total<"max", T>> {
    return reduced(this, "max", options, ["skipna"]);
  }

  /**
   * The standard deviation.
   *
   * @example
   * await new pt.Series([1, 3, 5]).std(); // => 2
   */
  std(options?: SpreadOptions): Scalar<Total<"std", T>> {
    return reduced(this, "std", options, ["skipna", "ddof"]);
  }

  /**
   * The variance.
   *
   * @example
   * await new pt.Series([1, 3, 5]).var(); // => 4
   */
  var(options?: SpreadOptions): Scalar<Total<"var", T>> {
    return reduced(this, "var", options, ["skipna", "ddof"]);
  }

  /**
   * The standard error of the mean.
   *
   * @example
   * await new pt.Series([1, 3]).sem(); // => 1
   */
  sem(options?: SpreadOptions): Scalar<Total<"sem", T>> {
    return reduced(this, "sem", options, ["skipna", "ddof"]);
  }

  /**
   * The unbiased skewness.
   *
   * @example
   * await new pt.Series([1, 2, 3]).skew(); // => 0
   */
  skew(options?: SkipnaOptions): Scalar<Total<"skew", T>> {
    return reduced(this, "skew", options, ["skipna"]);
  }

  /**
   * The unbiased excess kurtosis.
   *
   * @example
   * await new pt.Series([0, 0, 2, 2]).kurt(); // => -6
   */
  kurt(options?: SkipnaOptions): Scalar<Total<"kurt", T>> {
    return reduced(this, "kurt", options, ["skipna"]);
  }

  /**
   * The same as `kurt`.
   *
   * @example
   * await new pt.Series([0, 0, 2, 2]).kurtosis(); // => -6
   */
  kurtosis(options?: SkipnaOptions): Scalar<Total<"kurt", T>> {
    return reduced(this, "kurtosis", options, ["skipna"]);
  }

  /**
   * The number of different values.
   *
   * @example
   * await new pt.Series([1, 1, 3]).nunique(); // => 2
   */
  nunique(options?: DropnaOptions): Scalar<Total<"nunique", T>> {
    return reduced(this, "nunique", options, ["dropna"]);
  }

  /**
   * Whether some value is true.
   *
   * @example
   * await new pt.Series([false, true]).any(); // => true
   */
  any(options?: SkipnaOptions): Scalar<Total<"any", T>> {
    return reduced(this, "any", options, ["skipna"]);
  }

  /**
   * Whether every value is true.
   *
   * @example
   * await new pt.Series([false, true]).all(); // => false
   */
  all(options?: SkipnaOptions): Scalar<Total<"all", T>> {
    return reduced(this, "all", options, ["skipna"]);
  }

  /**
   * The label of the first smallest value. It is an error if there is none.
   *
   * @example
   * await new pt.Series([4, 1, 1]).idxmin(); // => 1
   */
  idxmin<I>(this: { readonly "~levels": I }, options?: SkipnaOptions): Scalar<RowLabel<I>> {
    return reduced(this, "idxmin", options, ["skipna"]);
  }

  /**
   * The label of the first largest value. It is an error if there is none.
   *
   * @example
   * await new pt.Series([4, 1, 4]).idxmax(); // => 0
   */
  idxmax<I>(this: { readonly "~levels": I }, options?: SkipnaOptions): Scalar<RowLabel<I>> {
    return reduced(this, "idxmax", options, ["skipna"]);
  }

  /**
   * The position, from 0, of the first smallest value. It is an error if there is none.
   *
   * @example
   * await new pt.Series([4, 1, 3]).argmin(); // => 1
   */
  argmin(options?: SkipnaOptions): Scalar<number> {
    return scalarFrom(positionOfExtreme(tableOf(this), "idxmin", statisticOptions("argmin", options, ["skipna"])));
  }

  /**
   * The position, from 0, of the first largest value. It is an error if there is none.
   *
   * @example
   * await new pt.Series([4, 1, 3]).argmax(); // => 0
   */
  argmax(options?: SkipnaOptions): Scalar<number> {
    return scalarFrom(positionOfExtreme(tableOf(this), "idxmax", statisticOptions("argmax", options, ["skipna"])));
  }
}
