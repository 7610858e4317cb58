import { coalesce, compare, int, isLiteral, literal, text, uncheckedCall, when } from "../../../plan/build.js";
import { type DType, FLOAT64, INT64, intRange, valueType } from "../../../plan/dtype.js";
import type { Call, Expr } from "../../../plan/expr.js";
import type { FunctionTaking, SparkFunction } from "../../../plan/functions.js";
import { exactly, fitted, heldAsDecimal, inRange, integerType, isLong, orOverflow, sizeAfter, WIDEST } from "./ranges.js";
import { attempt, changed, type SparkRule, type SparkRules, sparkCall } from "./rule.js";

// Past 38 digits Spark rounds a result, but keeps at least this many after the point.
const SAFE_SCALE = 6;

const scaleOf = ({ dtype }: Expr): number => (dtype.kind === "decimal" ? dtype.scale : 0);
/** The digits of a number's type if it had `scale` places. Spark counts up to 20 before the point for an integer. */
const digitsAt = ({ dtype }: Expr, scale: number): number =>
  scale + (dtype.kind === "decimal" ? dtype.precision - dtype.scale : 20);
const isPositive = (x: Expr): boolean => x.kind === "literal" && Number(x.value) > 0;
const isDouble = (dtype: DType): boolean => dtype.kind === "float" && dtype.bits === 64;

/** Spark would compute in decimals if an operand is one. */
export const asDouble = (x: Expr): Expr => (heldAsDecimal(x.dtype) ? exactly(x, FLOAT64) : x);

/** For a template that gives an int64 or a float64, whatever it is given. */
const typed = (node: Call): Expr => (isLong(node.dtype) || isDouble(node.dtype) ? node : exactly(node));

type Operator = "add" | "subtract" | "multiply";

function checked(fn: Operator, a: Expr, b: Expr, dtype: DType): Expr {
  const args = [a, b] as const;
  const result = attempt(`spark_try_${fn}`, args, dtype);
  const alike = args.every((arg) => integerType(arg.dtype)?.bits === integerType(dtype)?.bits);
  return orOverflow(isLong(dtype) || (alike && !heldAsDecimal(dtype)) ? inRange(result, dtype) : fitted(result, dtype), args);
}

/**
 * An operand of a sum, a difference or a remainder that has `scale` places. Spark rounds such a result unless the type of each
 * operand leaves room, in 38 digits, for those places and a carry.
 */
function withRoom(x: Expr, scale: number): Expr {
  const full = scale > SAFE_SCALE && scale < 38 && digitsAt(x, scale) >= 38;
  return full ? orOverflow(fitted(x, { kind: "decimal", precision: 37, scale }), [x]) : x;
}

function decimalProduct({ args, dtype }: Call): Expr {
  const shift = (x: Expr, places: number, type: DType): Expr => attempt("spark_shift_point", [x, text(String(places))], type);
  const [a, b] = args.map((arg) => shift(arg, scaleOf(arg), WIDEST));
  return orOverflow(shift(attempt("spark_try_multiply", [a, b], WIDEST), -scaleOf(args[0]) - scaleOf(args[1]), dtype), args);
}

function combine(fn: Operator, node: Call): Expr {
  const { dtype, fallible } = node;
  const [a, b] = node.args;
  if (dtype.kind === "decimal") {
    if (dtype.scale <= SAFE_SCALE) return checked(fn, a, b, dtype);
    return fn === "multiply" ? decimalProduct(node) : checked(fn, withRoom(a, dtype.scale), withRoom(b, dtype.scale), dtype);
  }
  const held = integerType(dtype);
  if (!held) return node;
  if (fallible || (held.bits === 64 && sizeAfter(node) >= Number(intRange(held)[1]))) return checked(fn, a, b, dtype);
  return typed(node);
}

const opposite = (x: Expr): Expr => checked("subtract", literal(0n, x.dtype), x, x.dtype);

function divide(node: Call): Expr {
  const [, divisor] = node.args;
  const safe = divisor.kind === "literal" && Number(divisor.value) !== 0;
  // Beside an integer, Spark may keep a float32's own precision.
  const args = node.args.map((arg) =>
    arg.dtype.kind === "float" && !isDouble(arg.dtype) ? exactly(arg, FLOAT64) : asDouble(arg),
  );
  return typed(changed(node, { fn: safe ? "spark_divide" : "divide", args }));
}

function quotient(node: Call): Expr {
  const [a, b] = node.args;
  if (heldAsDecimal(node.dtype)) return exactly(changed(node, { fn: "spark_unsigned_quotient" }));
  if (isPositive(b)) return typed(node.fn === "int_floor_divide" ? changed(node, { fn: "time_floor_divide" }) : node);
  // Only the lowest value over -1 overflows.
  const flips = compare("eq", b, int(-1));
  return when(flips, opposite(when(flips, a)), typed(changed(node, { args: [a, when(compare("ne", b, int(-1)), b)] })));
}

function remainder(node: Call): Expr {
  const simple = isLong(node.dtype) && isPositive(node.args[1]);
  return typed(
    changed(node, simple ? { fn: "spark_positive_mod" } : { args: node.args.map((arg) => withRoom(arg, scaleOf(node))) }),
  );
}

/** Where two types need more than 38 digits between them, Spark compares without the last places. */
function comparison(node: Call): Expr {
  const scale = Math.max(...node.args.map(scaleOf));
  const isTooWide = (x: Expr): boolean => (heldAsDecimal(x.dtype) || !!integerType(x.dtype)) && digitsAt(x, scale) > 38;
  if (!node.args.some(isTooWide)) return node;
  const args = node.args.map((x) => (isTooWide(x) ? fitted(x, { kind: "decimal", precision: 38, scale }) : x));
  // A value that does not fit is beyond the other's range, so the places do not matter.
  return coalesce(changed(node, { args, nullable: true }), node);
}

function bitwise(node: Call): Expr {
  if (!heldAsDecimal(node.dtype)) return node;
  const signed = node.args.map((arg) => sparkCall("spark_signed_bits", [arg], INT64));
  return sparkCall("spark_unsigned_bits", [uncheckedCall(node.fn, signed, INT64)], node.dtype);
}

/** For a template that gives a decimal of 38 digits, or null past those. */
const narrowed: SparkRule = (node) =>
  orOverflow(fitted(uncheckedCall(node.fn, node.args, WIDEST, { nullable: true }), node.dtype), node.args);

const forDecimals =
  (fn: FunctionTaking<1, SparkFunction>): SparkRule =>
  (node) =>
    valueType(node.dtype).kind === "decimal" ? changed(node, { fn }) : node;

export const ARITHMETIC = {
  add: (node) => combine("add", node),
  subtract: (node) => combine("subtract", node),
  multiply: (node) => combine("multiply", node),
  negate: (node) => (node.fallible && integerType(node.dtype) ? opposite(node.args[0]) : node),
  abs(node) {
    const [x] = node.args;
    const negative = compare("lt", x, int(0));
    return node.fallible && integerType(node.dtype) ? when(negative, opposite(when(negative, x)), x) : node;
  },
  eq: comparison,
  ne: comparison,
  lt: comparison,
  le: comparison,
  gt: comparison,
  ge: comparison,
  divide,
  int_floor_divide: quotient,
  int_quotient: quotient,
  time_floor_divide: typed,
  floor_mod: remainder,
  time_floor_mod: typed,
  float_floor_divide: typed,
  power: (node) => (node.args[1].finite || isLiteral(node.args[1], null) ? changed(node, { fn: "spark_finite_power" }) : node),
  int_power: narrowed,
  exact_product: narrowed,
  bit_and: bitwise,
  bit_or: bitwise,
  bit_xor: bitwise,
  math_round_even: typed,
  math_floor: forDecimals("spark_floor_decimal"),
  math_ceil: forDecimals("spark_ceil_decimal"),
  cast_trunc: forDecimals("spark_whole_decimal"),
  count_distinct_items(node) {
    const [{ dtype }] = node.args;
    const floats = dtype.kind === "list" && dtype.item.kind === "float";
    return floats ? changed(node, { args: [sparkCall("spark_unsigned_zeros", [node.args[0]], dtype)] }) : node;
  },
  // Spark wants two at least.
  greatest: (node) => (node.args.length > 1 ? node : node.args[0]),
  least: (node) => (node.args.length > 1 ? node : node.args[0]),
} satisfies SparkRules;
