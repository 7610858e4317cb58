import {
  aggregate,
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  float,
  literal,
  nanToNull,
  not,
  over,
  when,
} from "../../plan/build.js";
import { BOOL, FLOAT64, type IntType, intRange } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { floats, isFiniteNumber } from "../statistics/moments.js";
import { along, type Partitions, risingKey, SO_FAR } from "./partitions.js";

const LARGEST_FLOAT32 = 3.4028235e38;

function floatProduct(partitions: Partitions, x: Expr): Expr {
  // An engine multiplies in any order, so factors after a zero may overflow before they meet it.
  const zero = when(x.finite ? isFiniteNumber(x) : aggregate("all", [isFiniteNumber(x)], BOOL), float(0));
  return over(coalesce(nanToNull(aggregate("float_product", [x], FLOAT64)), zero), along(partitions, SO_FAR));
}

/**
 * Floats multiply exactly below 2^53. So the product is split in three, at the factor that takes it past there:
 * those before it, that factor, and those after it. The three are multiplied as integers.
 */
function integerProduct(partitions: Partitions, x: Expr, dtype: IntType, subject: string): Expr {
  const factor = cast(x, FLOAT64);
  const rough = floatProduct(partitions, factor);
  const large = compare("ge", floats.abs(rough), float(2 ** 53));
  const key = risingKey(partitions);
  const crossing = over(aggregate("min_by", [x, when(large, key)], dtype), along(partitions, SO_FAR));
  const part = (condition: Expr): Expr => floatProduct(partitions, when(condition, factor, float(1)));
  const before = part(not(large));
  const after = floats.div(rough, floats.mul(before, cast(crossing, FLOAT64)));
  const overflows = compare("gt", floats.abs(rough), float(Number(intRange(dtype)[1])));
  const whole = (value: Expr): Expr => cast(when(and(large, not(overflows)), value), dtype);
  const times = (a: Expr, b: Expr): Expr => call("multiply", [a, b], dtype, { fallible: true });
  const exact = times(times(whole(before), whole(call("math_round_even", [after], FLOAT64))), crossing);
  const message = `The product of ${subject} overflows its integers. Use astype("float64") first.`;
  const product = coalesce(exact, cast(when(not(large), rough), dtype), literal(1n, dtype));
  return check(product, and(partitions.member, overflows), "OUT_OF_RANGE", message);
}

/** The product of the present values so far, for floats and 64-bit integers. */
export function runningProduct(partitions: Partitions, x: Expr, subject: string): Expr {
  const { dtype } = x;
  if (dtype.kind === "int") return integerProduct(partitions, x, dtype, subject);
  const product = floatProduct(partitions, cast(x, FLOAT64));
  if (dtype.kind === "float" && dtype.bits === 64) return product;
  const tooLarge = compare("gt", floats.abs(product), float(LARGEST_FLOAT32));
  return cast(when(tooLarge, floats.mul(product, float(Infinity)), product), dtype);
}
