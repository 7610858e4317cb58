import {
  aggregate,
  and,
  call,
  cases,
  cast,
  compare,
  countOf,
  float,
  int,
  isLiteral,
  minus,
  nanToNull,
  notNull,
  TRUE,
  when,
} from "../../plan/build.js";
import { BOOL, FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { FunctionTaking } from "../../plan/functions.js";

// Moments of numbers, as float64 expressions over aggregates. NaN is turned into null only at the end of each.

const arithmetic =
  (fn: FunctionTaking<2>) =>
  (...terms: Expr[]): Expr =>
    terms.reduce((a, b) => call(fn, [a, b], FLOAT64));

/** Bare float arithmetic, which may give NaN. */
export const floats = {
  add: arithmetic("add"),
  sub: arithmetic("subtract"),
  mul: arithmetic("multiply"),
  div: arithmetic("divide"),
  abs: (x: Expr): Expr => call("abs", [x], FLOAT64),
  sqrt: (x: Expr): Expr => call("square_root", [x], FLOAT64),
};
const { add, sub, mul, div, sqrt } = floats;

export const isFiniteNumber = (x: Expr): Expr => (x.finite ? TRUE : call("is_finite", [x], BOOL));

/** A moment over n as one over n - ddof; null when that is not positive. */
function corrected(overAll: Expr, count: Expr, ddof: Expr): Expr {
  return when(compare("gt", count, ddof), div(mul(overAll, count), minus(count, ddof)));
}

/**
 * Gives a float64 near the values of `x`, the same in all rows that are reduced together. Moments are then taken of
 * the distances from it, so that a large offset cannot cancel their digits.
 */
export type CenterOf = (x: Expr) => Expr;

const distances = (x: Expr, centerOf?: CenterOf): Expr => (centerOf ? sub(cast(x, FLOAT64), centerOf(x)) : x);

export function variance(x: Expr, ddof = 1, centerOf?: CenterOf): Expr {
  const values = distances(x, centerOf);
  const prefix = values.dtype.kind === "float" ? "float_" : "";
  const plain = aggregate(`${prefix}var_${ddof === 1 ? "samp" : "pop"}`, [values], FLOAT64, { finite: !prefix });
  const result = ddof === 0 || ddof === 1 ? plain : corrected(plain, countOf(x), int(ddof));
  return prefix ? nanToNull(result) : result;
}

export const deviation = (x: Expr, ddof?: number, centerOf?: CenterOf): Expr => sqrt(variance(x, ddof, centerOf));

export const standardError = (x: Expr, ddof?: number, centerOf?: CenterOf): Expr =>
  sqrt(div(variance(x, ddof, centerOf), countOf(x)));

/** Whether the values differ. A sum of squares cannot tell: rounding leaves a residue for a constant. */
export function varies(x: Expr): Expr {
  return compare("lt", aggregate("min", [x], x.dtype), aggregate("max", [x], x.dtype));
}

interface Moments {
  readonly n: Expr;
  readonly second: Expr;
  readonly third: Expr;
  readonly fourth: Expr;
}

/** Central moments from the powers of the distances from the mean. It nests an aggregate, which a moving window cannot. */
function momentsAboutMean(x: Expr): Moments {
  const [mean, least, most] = (["mean", "min", "max"] as const).map((fn) => aggregate(fn, [x], FLOAT64));
  // The rounding of a long sum can put the mean of close values far outside their range.
  const distance = sub(x, call("least", [call("greatest", [mean, least], FLOAT64), most], FLOAT64));
  const square = mul(distance, distance);
  const [a, b, c, d] = [distance, square, mul(square, distance), mul(square, square)].map((power) =>
    aggregate("mean", [power], FLOAT64),
  );
  const aa = mul(a, a);
  const second = sub(b, aa);
  const third = sub(c, mul(a, add(mul(float(3), second), aa)));
  const fourth = sub(d, mul(a, add(mul(float(4), third), mul(a, add(mul(float(6), second), aa)))));
  return { n: cast(countOf(x), FLOAT64), second, third, fourth };
}

/**
 * Central moments from the distances from one of the values, which may be an outlier. Means of powers would then
 * lose as many digits as the count has; covariances of powers lose half as many.
 */
function momentsAboutValue(x: Expr, centerOf: CenterOf): Moments {
  const distance = distances(x, centerOf);
  const square = mul(distance, distance);
  const a = aggregate("mean", [distance], FLOAT64);
  const [second, ofSquares] = [distance, square].map((power) => aggregate("float_var_pop", [power], FLOAT64));
  const third = sub(aggregate("covar_pop", [square, distance], FLOAT64), mul(float(2), a, second));
  const fourth = sub(add(ofSquares, mul(second, second)), mul(float(4), a, add(third, mul(a, second))));
  return { n: cast(countOf(x), FLOAT64), second, third, fourth };
}

function shape(numbers: Expr, least: number, centerOf: CenterOf | undefined, formula: (moments: Moments) => Expr): Expr {
  const x = cast(numbers, FLOAT64);
  const moments = centerOf ? momentsAboutValue(x, centerOf) : momentsAboutMean(x);
  const usable = and(compare("ge", countOf(x), int(least)), isFiniteNumber(moments.second));
  return nanToNull(when(usable, cases([[and(varies(x), compare("gt", moments.second, float(0))), formula(moments)]], float(0))));
}

/** The unbiased skewness. */
export function skewness(x: Expr, centerOf?: CenterOf): Expr {
  return shape(x, 3, centerOf, ({ n, second, third }) =>
    div(mul(sqrt(mul(n, sub(n, float(1)))), third), mul(sub(n, float(2)), second, sqrt(floats.abs(second)))),
  );
}

/** The unbiased excess kurtosis. */
export function kurtosis(x: Expr, centerOf?: CenterOf): Expr {
  return shape(x, 4, centerOf, ({ n, second, fourth }) => {
    const less = (amount: number): Expr => sub(n, float(amount));
    const excess = sub(mul(add(n, float(1)), div(fourth, mul(second, second))), mul(float(3), less(1)));
    return div(mul(less(1), excess), mul(less(2), less(3)));
  });
}

/** Each of the two, null where the other is. */
export function completePairs(x: Expr, y: Expr): [Expr, Expr] {
  return x === y ? [x, y] : [when(notNull(y), x), when(notNull(x), y)];
}

export function atLeast(count: Expr, least: number): Expr {
  return least > 0 ? compare("ge", count, int(least)) : TRUE;
}

/** The covariance of the rows that have both numbers. `ddof` may be an expression over aggregates. */
export function covariance(x: Expr, y: Expr, ddof: Expr, minPeriods = 0, centerOf?: CenterOf): Expr {
  const pairs = completePairs(x, y);
  const count = countOf(pairs[0]);
  const [a, b] = centerOf ? pairs.map((values) => distances(values, centerOf)) : [x, y];
  const overAll = aggregate("covar_pop", [a, b], FLOAT64);
  return nanToNull(when(atLeast(count, minPeriods), isLiteral(ddof, 0n) ? overAll : corrected(overAll, count, ddof)));
}

/** Rounding can take a correlation just past 1 or -1. */
export function clipped(ratio: Expr): Expr {
  return cases(
    [
      [compare("gt", ratio, float(1)), float(1)],
      [compare("lt", ratio, float(-1)), float(-1)],
    ],
    ratio,
  );
}

const hasEnoughPairs = (x: Expr, y: Expr, minPeriods: number): Expr =>
  atLeast(countOf(completePairs(x, y)[0]), minPeriods > 2 ? minPeriods : 0);

// DuckDB's own aggregate throws if a sum of squares overflows, which values below this cannot bring about.
const LARGEST_CORRELATED = 1e148;

function correlatable(x: Expr): Expr {
  const facts = { nullable: true, finite: true };
  return x.dtype.kind === "float" ? call("bounded", [cast(x, FLOAT64), float(LARGEST_CORRELATED)], FLOAT64, facts) : x;
}

/** Pearson's correlation of the rows that have both numbers; null if either is constant, or has a value too large to square. */
export function pearson(left: Expr, right: Expr, minPeriods = 0): Expr {
  // An infinity counts only where the other side has a value.
  const given = left.finite && right.finite ? [left, right] : completePairs(left, right);
  const numbers = given.map(correlatable);
  const allKept = numbers.map((x, i) => (x === given[i] ? TRUE : compare("eq", countOf(x), countOf(given[i]))));
  const ratio = nanToNull(aggregate("correlation", [numbers[0], numbers[1]], FLOAT64));
  return when(and(...allKept, hasEnoughPairs(left, right, minPeriods)), clipped(ratio));
}

/** The same for a moving window, from each value's distance to a center. */
export function centredPearson(left: Expr, right: Expr, minPeriods: number, centerOf?: CenterOf): Expr {
  const pairs = completePairs(left, right);
  const [x, y] = pairs.map((values) => distances(values, centerOf));
  if (x.dtype.kind === "int" && y.dtype.kind === "int") return pearson(x, y, minPeriods);
  const spread = (values: Expr): Expr => sqrt(aggregate("float_var_pop", [values], FLOAT64));
  const ratio = nanToNull(div(aggregate("covar_pop", [x, y], FLOAT64), mul(spread(x), spread(y))));
  return when(and(...pairs.map(varies), hasEnoughPairs(left, right, minPeriods)), clipped(ratio));
}
