import { invalidArgument, quote } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  cast,
  compare,
  float,
  int,
  listItem,
  literal,
  minus,
  nanToNull,
  or,
  plus,
  when,
} from "../../plan/build.js";
import { FLOAT64, INT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { floats } from "./moments.js";

export const INTERPOLATIONS = ["linear", "lower", "higher", "midpoint", "nearest"] as const;

/** What a quantile is when it falls between two values. */
export type Interpolation = (typeof INTERPOLATIONS)[number];

/** Whether the quantile is always one of the values, and so keeps their dtype. */
export const picksValue = (interpolation: Interpolation): boolean => interpolation !== "linear" && interpolation !== "midpoint";

export function quantileLevel(name: string, value: unknown): number {
  if (typeof value === "number" && value >= 0 && value <= 1) return value;
  throw invalidArgument(`${name} must be between 0 and 1, not ${quote(value)}.`);
}

/** The quantile of `count` values. `item` gives the one at a position, from 0, in ascending order. */
export function quantileOfOrdered(count: Expr, item: (position: Expr) => Expr, q: number, interpolation: Interpolation): Expr {
  const { add, sub, mul, div } = floats;
  const place = mul(cast(minus(count, int(1)), FLOAT64), float(q));
  const below = call("truncate_finite", [place], INT64);
  const fraction = sub(place, below);
  const between = compare("gt", fraction, float(0));
  const stepUp = (condition: Expr): Expr => item(plus(below, cast(condition, INT64)));
  if (interpolation === "lower") return item(below);
  if (interpolation === "higher") return stepUp(between);
  if (interpolation === "nearest") {
    // A tie goes to the even position.
    const odd = compare("eq", call("bit_and", [below, int(1)], INT64), int(1));
    return stepUp(or(compare("gt", fraction, float(0.5)), and(compare("eq", fraction, float(0.5)), odd)));
  }
  const [low, high] = [item(below), stepUp(between)].map((value) => cast(value, FLOAT64));
  const mixed =
    interpolation === "midpoint" ? div(add(low, high), float(2)) : add(mul(low, sub(float(1), fraction)), mul(high, fraction));
  return nanToNull(when(compare("eq", low, high), low, mixed));
}

/** The quantile of an ascending list that has no null. */
export function quantileOfSorted(sorted: Expr, q: number, interpolation: Interpolation): Expr {
  return quantileOfOrdered(call("list_length", [sorted], INT64), (position) => listItem(sorted, position), q, interpolation);
}

/** One expression over aggregates for each level. Together they order the values once. */
export function quantilesOf(x: Expr, levels: readonly number[], interpolation: Interpolation): Expr[] {
  if (interpolation !== "linear") {
    const sorted = aggregate("sorted_values", [x], listOf(x.dtype));
    return levels.map((q) => quantileOfSorted(sorted, q, interpolation));
  }
  const numbers = x.dtype.kind === "int" ? x : cast(x, FLOAT64);
  const guard = (value: Expr): Expr => (x.finite ? value : nanToNull(value));
  if (levels.length === 1)
    return [guard(aggregate("linear_quantile", [float(levels[0]), numbers], FLOAT64, { finite: x.finite }))];
  const all = aggregate("linear_quantiles", [literal(levels, listOf(FLOAT64)), numbers], listOf(FLOAT64));
  return levels.map((_, i) => guard(listItem(all, int(i))));
}
