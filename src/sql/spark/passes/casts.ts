import { quote } from "../../../errors.js";
import { call, compare, concatText, float, int, listFrom, notNull, text, when } from "../../../plan/build.js";
import { type DType, FLOAT64, INT64, intRange, STR, sameType, valueType } from "../../../plan/dtype.js";
import type { Call, Expr } from "../../../plan/expr.js";
import { notOnSpark } from "../refusal.js";
import { exactly, fitted, heldAsDecimal, inRange, integerType, isLong, orOverflow, WIDEST } from "./ranges.js";
import { attempt, changed, constantText, type SparkRules, sparkCall } from "./rule.js";
import { isTimeField } from "./time-text.js";
import { asNanos, asTimestamp, isHeldAsNanos } from "./times.js";

// Spark's try_cast is the same with ANSI mode and without, and its cast is not. So a cast that can fail is built on it.

// Java alone would also read "1d", "1f" and "0x1p3", and would not read "1_000".
const DIGITS = String.raw`\d+(?:_\d+)*`;
const FRACTION = String.raw`(?i)^\s*([+-]?(?:(?:${DIGITS}(?:\.(?:${DIGITS})?)?|\.${DIGITS})(?:e[+-]?${DIGITS})?|inf(?:inity)?|nan))\s*\z`;

function readNumber(x: Expr, dtype: DType): Expr {
  if (isLong(dtype) && isTimeField(x)) return fitted(x, dtype);
  if (integerType(dtype) && !heldAsDecimal(dtype)) return inRange(attempt("spark_read_integer", [x], dtype), dtype);
  const number = call("regex_first", [x, text(FRACTION), int(1)], STR);
  return fitted(call("text_replace", [number, text("_"), text("")], STR), dtype);
}

function floatText(x: Expr): Expr {
  const narrow = x.dtype.kind === "float" && x.dtype.bits === 32;
  return call("float_text", [narrow ? sparkCall("spark_float_digits", [x], FLOAT64) : x], STR);
}

/** The plan's casts round to the nearest integer, and Spark's cut the fraction off. */
function wholeNumber(x: Expr, to: DType): Expr {
  const from = valueType(x.dtype);
  if (from.kind === "decimal") return from.scale ? sparkCall("spark_round_decimal", [x], WIDEST) : x;
  const whole = x.kind === "call" && x.fn === "cast_trunc" ? x : call("math_round_even", [x], FLOAT64);
  // Spark would take 2^63 for the largest int64.
  if (isLong(to)) return when(compare("lt", whole, float(2 ** 63)), whole);
  if (!heldAsDecimal(to)) return whole;
  // It also makes a decimal from a float's shortest digits, so the two halves go separately.
  const high = call("math_floor", [sparkCall("spark_divide", [whole, float(2 ** 32)], FLOAT64)], FLOAT64);
  const low = sparkCall("spark_positive_mod", [whole, float(2 ** 32)], FLOAT64);
  const shifted = attempt("spark_try_multiply", [fitted(high, WIDEST), int(2 ** 32)], WIDEST);
  return attempt("spark_try_add", [shifted, fitted(low, INT64)], WIDEST);
}

/** Null where the value does not convert. */
function converted(x: Expr, dtype: DType): Expr {
  const [from, to] = [valueType(x.dtype), valueType(dtype)];
  if (isHeldAsNanos(to)) return isHeldAsNanos(from) ? x : asNanos(converted(x, { kind: "datetime", zone: null }), dtype);
  if (isHeldAsNanos(from)) return converted(asTimestamp(x), dtype);
  if (to.kind === "str" && from.kind === "float") return floatText(x);
  if (from.kind === "str" && (integerType(to) || to.kind === "float" || to.kind === "decimal")) return readNumber(x, dtype);
  if (from.kind === "str" && to.kind === "datetime") return fitted(call("text_replace", [x, text("/"), text("-")], STR), dtype);
  if (integerType(to) && (from.kind === "float" || from.kind === "decimal")) return fitted(wholeNumber(x, to), dtype);
  return fitted(x, dtype);
}

/** The digits before the point that every value of an integer or decimal dtype fits in. */
function wholeDigits(dtype: DType): number {
  const held = integerType(dtype);
  return dtype.kind === "decimal" ? dtype.precision - dtype.scale : held ? String(intRange(held)[1]).length : Infinity;
}

function alwaysFits(from: DType, to: DType): boolean {
  if (from.kind === "bool" || to.kind === "str") return true;
  if (to.kind === "decimal") return wholeDigits(from) <= wholeDigits(to) && (from.kind !== "decimal" || from.scale <= to.scale);
  const [inner, outer] = [integerType(from), integerType(to)];
  if (!outer) return from.kind !== "str";
  return !!inner && intRange(inner)[0] >= intRange(outer)[0] && intRange(inner)[1] <= intRange(outer)[1];
}

function cast(node: Call): Expr {
  const [x] = node.args;
  const [from, to] = [valueType(x.dtype), valueType(node.dtype)];
  // Without ANSI mode, a cast writes a small decimal with an exponent.
  const special =
    isHeldAsNanos(from) || isHeldAsNanos(to) || (to.kind === "str" && (from.kind === "float" || from.kind === "decimal"));
  if (special) return converted(x, node.dtype);
  return alwaysFits(from, to) ? node : orOverflow(converted(x, node.dtype), [x]);
}

/** Java's printf rounds a float's shortest digits, so that 2.675 goes up. Its number formats round the value, as C does. */
function formatFloat({ args: [x, format] }: Call): Expr {
  const written = constantText(format, "A format");
  const [, before, places = "6", letter, after] = /^([^%]*)%(?:\.(\d+))?([fe])([^%]*)$/.exec(written) ?? [];
  if (!letter) throw notOnSpark(`The float format ${quote(written)}, which is not like "%.2f" or "%.2e",`);
  const pattern = `0${Number(places) ? "." : ""}${"0".repeat(Number(places))}${letter === "e" ? "E00" : ""}`;
  return concatText(before, call("file_format_float", [x, text(pattern)], STR), after);
}

/** Spark finds a field by name, without regard to case, and casts a struct by position. So look-alike names are cast away. */
function structField(node: Call): Expr {
  const [struct, position] = node.args;
  const fields = struct.dtype.kind === "struct" ? struct.dtype.fields : [];
  if (position.kind !== "literal" || new Set(fields.map(({ name }) => name.toLowerCase())).size === fields.length) return node;
  const numbered = exactly(struct, { kind: "struct", fields: fields.map(({ dtype }, i) => ({ name: `f${i + 1}`, dtype })) });
  return changed(node, { args: [numbered, position, text(`f${position.value}`)] });
}

export const CASTS = {
  struct_field: structField,
  file_format_float: formatFloat,
  cast,
  try_cast: (node) => converted(node.args[0], node.dtype),
  // A sum or a product that overflows an int64 has failed already.
  narrow({ args: [x], dtype }) {
    if (sameType(x.dtype, dtype) && (isLong(dtype) || dtype.kind === "decimal")) return x;
    return orOverflow(fitted(x, dtype), [x]);
  },
  float_text: ({ args: [x] }) => floatText(heldAsDecimal(x.dtype) ? exactly(x, FLOAT64) : x),
  to_json(node) {
    const [x] = node.args;
    if (x.dtype.kind === "list" || x.dtype.kind === "struct") return node;
    const list = changed(node, { args: [listFrom([x], x.dtype)] });
    return when(notNull(x), sparkCall("spark_unbracket", [list], STR));
  },
} satisfies SparkRules;
