import {
  aggregate,
  call,
  cases,
  cast,
  compare,
  countOf,
  countRows,
  float,
  int,
  minus,
  notNull,
  nullOf,
  over,
  plus,
  when,
  windowCall,
} from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Field } from "../../plan/table.js";
import { contextOf, type ReductionOptions, reduce } from "../reductions.js";
import { atLeast, variance } from "../statistics/moments.js";
import { quantileOfOrdered } from "../statistics/quantiles.js";
import type { Extent } from "./extent.js";
import { type Moving, observations } from "./moving.js";
import { risingKey, throughout } from "./partitions.js";

/** The state of a rolling or an expanding window. */
export interface Windowed extends Moving {
  /** The extent is worked out anew when `corr` or `cov` changes the rows. */
  extentOn(moving: Moving): Extent;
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
] as const;

export type WindowStatistic = (typeof WINDOW_STATISTICS)[number] | "quantile";

// DuckDB's own moving quantile is the faster one for short windows, but its time grows with their length.
const LONGEST_SHORT_WINDOW = 500;

// Below this variance pandas gives no skewness or kurtosis.
const LEAST_VARIANCE = 1e-14;

function isShort({ spec: { frame } }: Extent): boolean {
  return frame?.unit === "rows" && frame.start !== null && Number(frame.end) - Number(frame.start) < LONGEST_SHORT_WINDOW;
}

function quantile({ spec }: Extent, x: Expr, { q = 0.5, interpolation = "linear" }: ReductionOptions): Expr {
  const count = over(countOf(x), spec);
  // An empty window still asks for a valid position, and gets null.
  const item = (position: Expr): Expr =>
    windowCall("window_nth_smallest", [x, plus(call("greatest", [position, int(0)], INT64), int(1))], FLOAT64, spec, {
      finite: true,
    });
  return quantileOfOrdered(count, item, q, interpolation);
}

/**
 * Applies `measure` with a centre that is one of the window's own values, so that its powers keep their digits.
 * The rows are cut into blocks as long as the window. A window lies within its last block and the one before,
 * and such a pair is centred on the value nearest to its middle. Pairs overlap, so there are two sets of them.
 */
function centred(window: Windowed, { spec, reach }: Extent, x: Expr, measure: (center: Expr) => Expr): Expr {
  const { partitions } = window;
  const whole = throughout(partitions);
  const nearest = (distance: Expr, partitionBy: readonly Expr[]): Expr =>
    over(aggregate("min_by", [x, when(notNull(x), distance)], FLOAT64), { ...whole, partitionBy });
  if (!reach) return over(measure(nearest(risingKey(partitions), partitions.keys)), spec);

  const length = reach.end - reach.start + 1n;
  const pairOf = (position: Expr, shift: bigint): Expr =>
    call("int_floor_divide", [plus(position, int(shift)), int(2n * length)], INT64);
  const within = (position: Expr, shift: bigint): Expr =>
    call("floor_mod", [plus(position, int(shift)), int(2n * length)], INT64);
  const [even, odd] = [0n, length].map((shift) => {
    const distance = call("abs", [minus(within(reach.position, shift), int(length))], INT64);
    return over(measure(nearest(distance, [...partitions.keys, pairOf(reach.position, shift)])), spec);
  });
  return when(compare("ge", within(reach.position, reach.end), int(length)), even, odd);
}

function shape(window: Windowed, extent: Extent, name: "skew" | "kurt", x: Expr): Expr {
  const column = { label: null, expr: x };
  const value = centred(window, extent, x, (center) => reduce(name, column, { ...contextOf(window.partitions.table), center }));
  const constant = over(compare("eq", aggregate("min", [x], FLOAT64), aggregate("max", [x], FLOAT64)), extent.spec);
  const spread = over(compare("gt", variance(x, 0), float(LEAST_VARIANCE)), extent.spec);
  return cases([
    [constant, name === "kurt" ? minus(value, float(3)) : value],
    [spread, value],
  ]);
}

function statistic(window: Windowed, extent: Extent, name: WindowStatistic, x: Expr, options: ReductionOptions): Expr {
  if (name === "skew" || name === "kurt") return shape(window, extent, name, x);
  const ordered = name === "median" || name === "quantile";
  if (ordered && !(isShort(extent) && (options.interpolation ?? "linear") === "linear")) return quantile(extent, x, options);
  const context = { ...options, position: () => risingKey(window.partitions) };
  return cast(over(reduce(name, { label: null, expr: x }, context), extent.spec), FLOAT64);
}

export function windowStatistic(window: Windowed, name: WindowStatistic, column: Field, options: ReductionOptions = {}): Expr {
  const { minPeriods } = window;
  const extent = window.extentOn(window);
  const x = name === "count" ? column.expr : observations(name, column);
  const startsAtZero = name === "count" || name === "sum";
  if (extent.empty) return startsAtZero && minPeriods === 0 ? float(0) : nullOf(FLOAT64);
  // The other statistics are null for an empty window anyway.
  const enough = atLeast(name === "count" ? countRows() : countOf(x), startsAtZero || minPeriods > 1 ? minPeriods : 0);
  return when(over(enough, extent.spec), statistic(window, extent, name, x, options));
}
