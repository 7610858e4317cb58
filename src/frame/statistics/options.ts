import { type Axis, axisNumber, checkOptions, flag, integer, listed, oneOf } from "../../options/arguments.js";
import type { Stated } from "../../options/nulls.js";
import { INTERPOLATIONS, type Interpolation, quantileLevel } from "../../verbs/statistics/quantiles.js";

export interface SkipnaOptions {
  /** Whether missing values are left out. Default: true. */
  readonly skipna?: boolean | null;
}

export interface SumOptions extends SkipnaOptions {
  /** With fewer values than this, the result is missing. */
  readonly minCount?: number | null;
}

export interface SpreadOptions extends SkipnaOptions {
  /** The divisor is n - ddof. Default: 1. */
  readonly ddof?: number | null;
}

export interface DropnaOptions {
  /** Whether missing values are left out. Default: true. */
  readonly dropna?: boolean | null;
}

export interface NumericOnlyOptions {
  /** Leaves out the columns that are not numbers or booleans. Default: false. */
  readonly numericOnly?: boolean | null;
}

export interface QuantileOptions {
  /** Default: `linear`. */
  readonly interpolation?: Interpolation | null;
}

/** The options of all statistics. A name means the same wherever it appears. */
export interface StatisticOptions extends SumOptions, SpreadOptions, DropnaOptions, NumericOnlyOptions, QuantileOptions {
  readonly axis?: Axis | null;
  readonly boolOnly?: boolean | null;
  readonly minPeriods?: number | null;
  readonly normalize?: boolean | null;
  readonly sort?: boolean | null;
  readonly ascending?: boolean | null;
  readonly drop?: boolean | null;
  readonly useNaSentinel?: boolean | null;
}

const FLAGS = [
  "skipna",
  "dropna",
  "numericOnly",
  "boolOnly",
  "normalize",
  "sort",
  "ascending",
  "drop",
  "useNaSentinel",
  "asIndex",
  "groupKeys",
  "observed",
];

/** Checks the value of each option that statistics share. */
export function checkValues<O extends object>(options: O): O {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined) continue;
    if (FLAGS.includes(name)) flag(name, value);
    else if (name === "minCount" || name === "ddof" || name === "minPeriods") integer(name, value);
    else if (name === "interpolation") oneOf(name, value, INTERPOLATIONS);
    else if (name === "axis") axisNumber(value);
  }
  return options;
}

/** The options of `method`, with names and values checked. */
export function statisticOptions<O extends object = StatisticOptions>(
  method: string,
  options: O | undefined,
  known: readonly (keyof O & string)[],
): Stated<O> {
  return checkValues(checkOptions(method, options, known));
}

/** One quantile level, or a list of them. */
export function quantileLevels(q: unknown = 0.5): number | number[] {
  const levels = listed(q);
  return Array.isArray(levels) ? levels.map((level) => quantileLevel("q", level)) : quantileLevel("q", q);
}
