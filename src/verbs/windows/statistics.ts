import {
  and,
  call,
  cases,
  cast,
  compare,
  countOf,
  countRows,
  float,
  int,
  minus,
  not,
  notNull,
  nullOf,
  over,
  plus,
  when,
  windowCall,
} from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { failsOnlyIfPresent, type MovingFunction, type MovingRank, type MovingStatistic } from "../../plan/kernel.js";
import type { Field } from "../../plan/table.js";
import { atLeast, type CenterOf, deviation, kurtosis, skewness, standardError, variance, varies } from "../statistics/moments.js";
import { quantileOfOrdered } from "../statistics/quantiles.js";
import { type ReductionOptions, reduce } from "../statistics/reductions.js";
import { overCentred } from "./centring.js";
import { orKernel, type WindowExtent } from "./extent.js";
import { distinctInFrame, frameValues, rankInFrame } from "./frame-values.js";
import { isOnStep, type Moving, observations } from "./moving.js";
import { risingKey } from "./partitions.js";

/** The state of a rolling or an expanding window. */
export interface Windowed extends Moving {
  /** The extent is worked out anew when `corr` or `cov` changes the rows. */
  extentOn(moving: Moving): WindowExtent;
  readonly minPeriods: number;
}

export const WINDOW_STATISTICS = [
  "count",
  "sum",
  "mean",
  "min",
  "max",
  "median",
  "std",
  "var",
  "sem",
  "skew",
  "kurt",
  "first",
  "last",
  "nunique",
] as const;

export type WindowStatistic = (typeof WINDOW_STATISTICS)[number] | "quantile" | "rank";

export type WindowSettings = ReductionOptions & { readonly rank?: MovingRank };

const USUAL_RANK: MovingRank = { name: "rank", method: "average", ascending: true, pct: false };

// DuckDB's own moving quantile is the faster one for short windows, but its time grows with their length.
const LONGEST_SHORT_WINDOW = 500;

// Below this variance pandas gives no skewness or kurtosis.
const LEAST_VARIANCE = 1e-14;

function isShort({ spec: { frame } }: WindowExtent): boolean {
  return frame?.unit === "rows" && frame.start !== null && Number(frame.end) - Number(frame.start) < LONGEST_SHORT_WINDOW;
}

function quantile({ spec }: WindowExtent, x: Expr, { q = 0.5, interpolation = "linear" }: ReductionOptions): Expr {
  const count = over(countOf(x), spec);
  // An empty window still asks for a valid position, and gets null.
  const item = (position: Expr): Expr =>
    windowCall("window_nth_smallest", [x, plus(call("greatest", [position, int(0)], INT64), int(1))], FLOAT64, spec, {
      finite: true,
    });
  return quantileOfOrdered(count, item, q, interpolation);
}

function shape(x: Expr, name: "skew" | "kurt", centerOf: CenterOf): Expr {
  const value = (name === "skew" ? skewness : kurtosis)(x, centerOf);
  return cases([
    [not(varies(x)), name === "kurt" ? minus(value, float(3)) : value],
    [compare("gt", variance(x, 0, centerOf), float(LEAST_VARIANCE)), value],
  ]);
}

const SPREADS = { var: variance, std: deviation, sem: standardError };

function statistic(window: Windowed, extent: WindowExtent, name: WindowStatistic, x: Expr, options: WindowSettings): Expr {
  if (name === "nunique") return distinctInFrame(extent, x);
  if (name === "rank") return rankInFrame(extent, x, options.rank ?? USUAL_RANK);
  if (name === "skew" || name === "kurt") return overCentred(window.partitions, extent, (centerOf) => shape(x, name, centerOf));
  if (name === "var" || name === "std" || name === "sem")
    return overCentred(window.partitions, extent, (centerOf) => SPREADS[name](x, options.ddof, centerOf));
  const ordered = name === "median" || name === "quantile";
  if (ordered && !(isShort(extent) && (options.interpolation ?? "linear") === "linear")) return quantile(extent, x, options);
  const context = { ...options, position: () => risingKey(window.partitions) };
  return cast(over(reduce(name, { label: null, expr: x }, context), extent.spec), FLOAT64);
}

/** A count is the sum of a 1 for each value and a 0 for each gap, since its `minPeriods` counts both. */
function kernelStatistic(
  name: WindowStatistic,
  { ddof = 1, q = 0.5, interpolation = "linear", rank = USUAL_RANK }: WindowSettings,
): MovingStatistic {
  if (name === "rank") return rank;
  if (name === "nunique") return { name };
  if (name === "median" || name === "quantile") return { name: "quantile", q, interpolation };
  if (name === "var" || name === "std" || name === "sem") return { name, ddof };
  return { name: name === "count" ? "sum" : name };
}

export function windowStatistic(window: Windowed, name: WindowStatistic, column: Field, options: WindowSettings = {}): Expr {
  const { minPeriods } = window;
  const extent = window.extentOn(window);
  const x = name === "count" ? column.expr : observations(name, column);
  const startsAtZero = name === "count" || name === "sum" || name === "nunique";
  if (extent.empty) return startsAtZero && minPeriods === 0 ? float(0) : nullOf(FLOAT64);
  // The other statistics are null for an empty window anyway.
  const enough = atLeast(name === "count" ? countRows() : countOf(x), startsAtZero || minPeriods > 1 ? minPeriods : 0);
  const sql = when(over(enough, extent.spec), statistic(window, extent, name, x, options));
  const value = name === "count" ? cast(notNull(x), FLOAT64) : x;
  return orKernel(sql, window.partitions, extent, { statistic: kernelStatistic(name, options), minPeriods }, [value]);
}

/**
 * A user's function of each window. `mapLists` applies it to a column with each window's values as a list, which is null where
 * no call is wanted. `direct` is the same function as a kernel calls it, if one can.
 */
export function windowFunction(
  window: Windowed,
  column: Field,
  mapLists: (lists: Expr) => Expr,
  direct: MovingFunction["call"] | null,
): Expr {
  const { partitions, minPeriods, step = 1 } = window;
  const extent = window.extentOn(window);
  const x = when(partitions.member, observations("apply", column));
  const count = extent.empty ? int(0) : over(countOf(x), extent.spec);
  const mapped = mapLists(when(and(partitions.member, isOnStep(window), atLeast(count, minPeriods)), frameValues(extent, x)));
  // A kernel also sees rows that the result lacks. Their values are null, so only `minPeriods` keeps the function from them.
  if (!direct || extent.empty || minPeriods === 0) return mapped;
  const statistic = { name: "apply", id: mapped.id, step, call: direct } as const;
  return orKernel(mapped, partitions, extent, { statistic, minPeriods }, [failsOnlyIfPresent(x)]);
}
