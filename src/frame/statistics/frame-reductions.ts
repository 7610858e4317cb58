import { type Axis, axisNumber } from "../../options/arguments.js";
import { numericColumns, reductionNamed } from "../../verbs/statistics/reductions.js";
import { reduceCells, reduceColumns, reduceRows } from "../../verbs/statistics/totals.js";
import { scalarFrom, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import {
  type DropnaOptions,
  type NumericOnlyOptions,
  type SkipnaOptions,
  type SpreadOptions,
  type StatisticOptions,
  type SumOptions,
  statisticOptions,
} from "./options.js";
import type { Reduced } from "./results.js";

export interface Along<A> {
  /** `0` gives a value for each column, and `1` for each row. Where `null` is allowed, it gives one for all cells. */
  readonly axis?: A;
}

export interface BoolOnlyOptions {
  /** Leaves out the columns that are not booleans. Default: false. */
  readonly boolOnly?: boolean | null;
}

type Cell<F, S> = F extends "count" | "nunique" | "any" | "all"
  ? Reduced<F, unknown>
  : [NonNullable<S[keyof S]>] extends [number]
    ? Reduced<F, number> | null
    : Reduced<F, unknown>;

/** What the reduction `F` of a frame gives along the axis `A`. */
export type FrameResult<F, S, I, A> = A extends null
  ? Scalar<Cell<F, S>>
  : A extends 1 | "columns"
    ? Series<F extends "idxmin" | "idxmax" ? string : Cell<F, S>, I>
    : Series<Cell<F, S>>;

const NEED_AN_AXIS = ["count", "nunique", "idxmin", "idxmax"];

function reduced<R>(
  frame: object,
  method: string,
  given: StatisticOptions | undefined,
  known: readonly (keyof StatisticOptions)[],
): R {
  const { axis, numericOnly = false, boolOnly = false, ...options } = statisticOptions(method, given, ["axis", ...known]);
  const name = reductionNamed(method);
  const whole = tableOf(frame);
  const columns = numericColumns(whole.columns, numericOnly).filter(({ expr }) => !boolOnly || expr.dtype.kind === "bool");
  const table = { ...whole, columns };
  if (axis === null && !NEED_AN_AXIS.includes(name)) return scalarFrom(reduceCells(table, name, options)) as R;
  return seriesOf((axisNumber(axis) ? reduceRows : reduceColumns)(table, name, options)) as R;
}

export class FrameReductions<S, I> {
  /**
   * The number of values that are not missing, for each column or row.
   *
   * @example
   * await new pt.DataFrame({ x: [1, null, 3] }).count().toList(); // => [2]
   */
  count<A extends Axis = 0>(options?: NumericOnlyOptions & Along<A>): FrameResult<"count", S, I, A> {
    return reduced(this, "count", options, ["numericOnly"]);
  }

  /**
   * The sum, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, null, 3] }).sum().toList(); // => [4]
   */
  sum<A extends Axis | null = 0>(options?: SumOptions & NumericOnlyOptions & Along<A>): FrameResult<"sum", S, I, A> {
    return reduced(this, "sum", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The product, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [2, null, 3] }).prod().toList(); // => [6]
   */
  prod<A extends Axis | null = 0>(options?: SumOptions & NumericOnlyOptions & Along<A>): FrameResult<"prod", S, I, A> {
    return reduced(this, "prod", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The same as `prod`.
   *
   * @example
   * await new pt.DataFrame({ x: [2, null, 3] }).product().toList(); // => [6]
   */
  product<A extends Axis | null = 0>(options?: SumOptions & NumericOnlyOptions & Along<A>): FrameResult<"prod", S, I, A> {
    return reduced(this, "product", options, ["skipna", "minCount", "numericOnly"]);
  }

  /**
   * The mean, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, null, 3] }).mean().toList(); // => [2]
   */
  mean<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"mean", S, I, A> {
    return reduced(this, "mean", options, ["skipna", "numericOnly"]);
  }

  /**
   * The median, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 2, 9] }).median().toList(); // => [2]
   */
  median<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"median", S, I, A> {
    return reduced(this, "median", options, ["skipna", "numericOnly"]);
  }

  /**
   * The smallest value, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [4, 1, 3] }).min().toList(); // => [1]
   */
  min<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"min", S, I, A> {
    return reduced(this, "min", options, ["skipna", "numericOnly"]);
  }

  /**
   * The largest value, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [4, 1, 3] }).max().toList(); // => [4]
   */
  max<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"max", S, I, A> {
    return reduced(this, "max", options, ["skipna", "numericOnly"]);
  }

  /**
   * The standard deviation, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3, 5] }).std().toList(); // => [2]
   */
  std<A extends Axis | null = 0>(options?: SpreadOptions & NumericOnlyOptions & Along<A>): FrameResult<"std", S, I, A> {
    return reduced(this, "std", options, ["skipna", "ddof", "numericOnly"]);
  }

  /**
   * The variance, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3, 5] }).var().toList(); // => [4]
   */
  var<A extends Axis | null = 0>(options?: SpreadOptions & NumericOnlyOptions & Along<A>): FrameResult<"var", S, I, A> {
    return reduced(this, "var", options, ["skipna", "ddof", "numericOnly"]);
  }

  /**
   * The standard error of the mean, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3] }).sem().toList(); // => [1]
   */
  sem<A extends Axis | null = 0>(options?: SpreadOptions & NumericOnlyOptions & Along<A>): FrameResult<"sem", S, I, A> {
    return reduced(this, "sem", options, ["skipna", "ddof", "numericOnly"]);
  }

  /**
   * The unbiased skewness, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 2, 3] }).skew().toList(); // => [0]
   */
  skew<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"skew", S, I, A> {
    return reduced(this, "skew", options, ["skipna", "numericOnly"]);
  }

  /**
   * The unbiased excess kurtosis, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [0, 0, 2, 2] }).kurt().toList(); // => [-6]
   */
  kurt<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"kurt", S, I, A> {
    return reduced(this, "kurt", options, ["skipna", "numericOnly"]);
  }

  /**
   * The same as `kurt`.
   *
   * @example
   * await new pt.DataFrame({ x: [0, 0, 2, 2] }).kurtosis().toList(); // => [-6]
   */
  kurtosis<A extends Axis | null = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"kurt", S, I, A> {
    return reduced(this, "kurtosis", options, ["skipna", "numericOnly"]);
  }

  /**
   * The number of different values, for each column or row.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 1, 3] }).nunique().toList(); // => [2]
   */
  nunique<A extends Axis = 0>(options?: DropnaOptions & Along<A>): FrameResult<"nunique", S, I, A> {
    return reduced(this, "nunique", options, ["dropna"]);
  }

  /**
   * Whether some value is true, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [false, true] }).any().toList(); // => [true]
   */
  any<A extends Axis | null = 0>(options?: SkipnaOptions & BoolOnlyOptions & Along<A>): FrameResult<"any", S, I, A> {
    return reduced(this, "any", options, ["skipna", "boolOnly"]);
  }

  /**
   * Whether every value is true, for each column or row, or for all cells.
   *
   * @example
   * await new pt.DataFrame({ x: [false, true] }).all().toList(); // => [false]
   */
  all<A extends Axis | null = 0>(options?: SkipnaOptions & BoolOnlyOptions & Along<A>): FrameResult<"all", S, I, A> {
    return reduced(this, "all", options, ["skipna", "boolOnly"]);
  }

  /**
   * The label of the first smallest value, for each column or row. It is an error if there is none.
   *
   * @example
   * await new pt.DataFrame({ x: [4, 1, 1] }).idxmin().toList(); // => [1]
   */
  idxmin<A extends Axis = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"idxmin", S, I, A> {
    return reduced(this, "idxmin", options, ["skipna", "numericOnly"]);
  }

  /**
   * The label of the first largest value, for each column or row. It is an error if there is none.
   *
   * @example
   * await new pt.DataFrame({ x: [4, 1, 4] }).idxmax().toList(); // => [0]
   */
  idxmax<A extends Axis = 0>(options?: SkipnaOptions & NumericOnlyOptions & Along<A>): FrameResult<"idxmax", S, I, A> {
    return reduced(this, "idxmax", options, ["skipna", "numericOnly"]);
  }
}
