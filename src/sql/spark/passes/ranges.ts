import { and, call, compare, literal, notNull, when } from "../../../plan/build.js";
import { type DType, INT64, type IntType, intRange, valueType } from "../../../plan/dtype.js";
import type { Expr } from "../../../plan/expr.js";
import { attempt, sparkCall } from "./rule.js";
import { isTimeField } from "./time-text.js";

// Without ANSI mode Spark wraps integers round, and it has no unsigned ones. So ranges are checked in the statement.

export const WIDEST: DType = { kind: "decimal", precision: 38, scale: 0 };

/** The integer dtype that `dtype` is held as, if it is one. */
export function integerType(dtype: DType): IntType | null {
  const held = valueType(dtype);
  return held.kind === "int" ? held : held.kind === "timedelta" || held.kind === "period" ? (INT64 as IntType) : null;
}

export function isLong(dtype: DType): boolean {
  const held = integerType(dtype);
  return held?.bits === 64 && held.signed;
}

/** Decimals, and `uint64`. */
export function heldAsDecimal(dtype: DType): boolean {
  return valueType(dtype).kind === "decimal" || (integerType(dtype)?.bits === 64 && !isLong(dtype));
}

/** Spark's own cast, also where the plan's dtypes agree but Spark's types may not. For values that surely fit. */
export function exactly(value: Expr, dtype = value.dtype): Expr {
  return call("cast", [value], dtype, { finite: value.finite });
}

/** `value`, which has the Spark type of `dtype`; null where it is outside an unsigned range. */
export function inRange(value: Expr, dtype: DType): Expr {
  const held = integerType(dtype);
  if (!held || held.signed) return value;
  const [least, most] = intRange(held).map((bound) => literal(bound, held));
  return when(and(compare("ge", value, least), compare("le", value, most)), value);
}

/** `value` as `dtype`; null where it does not fit. */
export function fitted(value: Expr, dtype: DType): Expr {
  return inRange(attempt("try_cast", [value], dtype), dtype);
}

/** `result`, or an error where it is null although the `operands` are present. */
export function orOverflow(result: Expr, operands: readonly Expr[]): Expr {
  const facts = { nullable: operands.some((operand) => operand.nullable), fallible: true };
  return sparkCall("spark_or_overflow", [result, and(...operands.map(notNull))], result.dtype, facts);
}

// Positions, counts and the microseconds of any real time stay far below this.
const USUAL_SIZE = 2 ** 60;
const LARGEST_TIME_FIELD = 1e9;
const SMALL = /^(count|row_number|window_(dense_)?rank|\w+_length|\w+_position|time_part)/;
const sizes = new WeakMap<Expr, number>();

/** How large an integer can get in arithmetic that a verb does for itself. */
export function magnitudeOf(expr: Expr): number {
  if (expr.kind === "literal") return Math.abs(Number(expr.value));
  const held = integerType(expr.dtype);
  return sizes.get(expr) ?? (held && held.bits < 64 ? 2 ** held.bits : USUAL_SIZE);
}

/** The size of `node`'s values, from those of its arguments. */
export function sizeAfter(node: Expr): number {
  if (!("fn" in node)) return magnitudeOf(node);
  const parts = node.args.filter(({ dtype }) => integerType(dtype)).map(magnitudeOf);
  const [a, b] = parts;
  if (node.fn === "add" || node.fn === "subtract") return a + b;
  if (node.fn === "multiply") return a * b;
  if (/_(floor_divide|quotient)$/.test(node.fn) && node.args[1].kind === "literal") return a / Math.max(b, 1) + 1;
  if (node.fn.endsWith("floor_mod")) return b;
  if (/^(case|coalesce|greatest|least|cast|identity|negate|abs)$/.test(node.fn) && parts.length) return Math.max(...parts);
  if (node.fn === "try_cast" && isTimeField(node.args[0])) return LARGEST_TIME_FIELD;
  return SMALL.test(node.fn) ? 2 ** 40 : magnitudeOf(node);
}

/** Remembers for `restated` the size of `node`, which it stands for. */
export function noteSize(restated: Expr, node: Expr): void {
  if (integerType(node.dtype)) sizes.set(restated, Math.min(sizeAfter(node), magnitudeOf(node)));
}
