import { call, cast, check, compare, or } from "../../plan/build.js";
import { type DType, dtypeName } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";

const MOST_DIGITS = 38;

type Decimal = DType & { readonly kind: "decimal" };

const decimal = (scale: number, precision = MOST_DIGITS): Decimal => ({ kind: "decimal", precision, scale });
const scaleOf = ({ dtype }: Expr): number => (dtype as Decimal).scale;

function exact(fn: "add" | "subtract" | "multiply", a: Expr, b: Expr): Expr {
  const dtype = decimal(fn === "multiply" ? scaleOf(a) + scaleOf(b) : Math.max(scaleOf(a), scaleOf(b)));
  return call("narrow", [call(fn, [a, b], dtype, { fallible: true })], dtype);
}

/**
 * The product of two decimals with so many places between them that an engine's own would leave no room for the whole part.
 * Whole parts and fractions are multiplied apart. A product that needs more places than the result has is an error.
 */
export function wideProduct(a: Expr, b: Expr, subject: string): Expr {
  const [x, y] = [a.dtype as Decimal, b.dtype as Decimal];
  const wholeDigits = x.precision - x.scale + y.precision - y.scale;
  const result = decimal(Math.min(x.scale + y.scale, Math.max(x.scale, y.scale, MOST_DIGITS - wholeDigits)));
  const [[wholeA, fractionA], [wholeB, fractionB]] = [a, b].map((value) => {
    const whole = cast(call("cast_trunc", [value], decimal(0, (value.dtype as Decimal).precision)), decimal(0));
    return [whole, exact("subtract", cast(value, decimal(scaleOf(value))), whole)];
  });
  // The fractions' product must itself fit in 38 places.
  const placesA = Math.min(x.scale, Math.max(MOST_DIGITS / 2, MOST_DIGITS - y.scale));
  const [shortA, shortB] = [
    cast(fractionA, decimal(placesA)),
    cast(fractionB, decimal(Math.min(y.scale, MOST_DIGITS - placesA))),
  ];
  const finest = exact("multiply", shortA, shortB);
  const kept = cast(finest, result);
  const changed = (before: Expr, after: Expr): Expr => compare("ne", before, cast(after, before.dtype));
  const fractions = check(
    kept,
    or(changed(finest, kept), changed(fractionA, shortA), changed(fractionB, shortB)),
    "OUT_OF_RANGE",
    `A product in ${subject} has more places than ${dtypeName(result)} holds. Round the factors, or use astype("float64") first.`,
  );
  const rest = [exact("multiply", wholeA, fractionB), exact("multiply", fractionA, wholeB), exact("multiply", wholeA, wholeB)];
  return rest.reduce((sum, part) => exact("add", sum, cast(part, result)), fractions);
}
