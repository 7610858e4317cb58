import { PintailError } from "../../errors.js";
import {
  and,
  bool,
  call,
  cast,
  check,
  coalesce,
  compare,
  FALSE,
  float,
  int,
  isLiteral,
  nanToNull,
  notNull,
  nullOf,
  or,
  retype,
  when,
  withNan,
} from "../../plan/build.js";
import {
  commonType,
  DATETIME,
  type DType,
  dtypeName,
  FLOAT64,
  INT64,
  isNumber,
  isNumeric,
  STR,
  TIMEDELTA,
} from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { FunctionTaking } from "../../plan/functions.js";
import { comparable, convert, fromMicros, narrowFloat, toMicros } from "../convert.js";
import { periodArithmetic } from "../time/periods.js";
import { keepingNanos } from "../time/ticks.js";
import { wideProduct } from "./decimal-product.js";

// pandas' arithmetic on two expressions of the same rows. `subject` names the column in messages.

export type Arithmetic = "add" | "sub" | "mul" | "div" | "floordiv" | "mod" | "pow";

const TEMPLATES = { add: "add", sub: "subtract", mul: "multiply" } as const;

export function mismatch(op: string, a: Expr, b: Expr, subject: string, advice = "Convert one with astype first."): PintailError {
  return new PintailError(
    "WRONG_DTYPE",
    `${op} does not work between ${dtypeName(a.dtype)} and ${dtypeName(b.dtype)}, in ${subject}. ${advice}`,
  );
}

const isNonZero = (expr: Expr): boolean =>
  expr.kind === "literal" && expr.finite && expr.value !== null && Number(expr.value) !== 0;
const isPositive = (expr: Expr): boolean => expr.kind === "literal" && Number(expr.value) > 0;

/** A constant far below the last digit of the largest float, so that adding it cannot overflow. */
const isModest = (expr: Expr): boolean => expr.kind === "literal" && Math.abs(Number(expr.value)) < 1e20;

/** Booleans count as numbers of the other side's dtype. */
export function asNumbers(a: Expr, b: Expr): Expr[] {
  const widen = (expr: Expr, other: Expr): Expr =>
    expr.dtype.kind === "bool" ? convert(expr, isNumber(other.dtype) ? other.dtype : INT64) : expr;
  return [widen(a, b), widen(b, a)];
}

/** NaN passes through float arithmetic, so a whole formula needs one guard, and none if it cannot make NaN. */
function floatCall(fn: FunctionTaking<2>, a: Expr, b: Expr, dtype: DType, makesNan: boolean, finite = false): Expr {
  const [x, y] = [withNan(a), withNan(b)];
  const result = call(fn, [x, y], dtype, { finite });
  return makesNan || x !== a || y !== b ? nanToNull(result) : result;
}

function floatArithmetic(op: Arithmetic, a: Expr, b: Expr): Expr {
  const { dtype } = a;
  switch (op) {
    case "add":
    case "sub":
      return floatCall(TEMPLATES[op], a, b, dtype, !a.finite && !b.finite, a.finite && b.finite && [a, b].some(isModest));
    case "mul":
      return floatCall("multiply", a, b, dtype, !(a.finite && b.finite) && !isNonZero(a) && !isNonZero(b));
    case "div":
      return floatCall("divide", a, b, dtype, !isNonZero(b));
    case "floordiv":
      return floatCall("float_floor_divide", a, b, dtype, true);
    case "mod":
      return floatCall("float_mod", a, b, dtype, true);
    case "pow": {
      // NumPy takes the square root here, which differs for an infinity.
      if (isLiteral(b, 0.5))
        return cast(call("square_root", [when(compare("ge", a, float(0)), convert(a, FLOAT64))], FLOAT64), dtype);
      const power = nanToNull(call("power", [convert(a, FLOAT64), convert(b, FLOAT64)], FLOAT64));
      const bare = dtype.kind === "float" && dtype.bits === 32 ? narrowFloat(power) : power;
      // As in NumPy, 1 ** NaN and NaN ** 0 are 1.
      const is = (expr: Expr, value: number): Expr =>
        expr.kind === "literal" ? bool(expr.value === value) : compare("eq", expr, float(value));
      const isOne = or(b.nullable ? is(a, 1) : FALSE, a.nullable ? is(b, 0) : FALSE);
      return when(isOne, convert(float(1), dtype), bare);
    }
  }
}

function intArithmetic(op: Arithmetic, a: Expr, b: Expr, subject: string): Expr {
  const { dtype } = a;
  const asFloats = (): Expr => floatArithmetic(op, convert(a, FLOAT64), convert(b, FLOAT64));
  const byZero = b.kind === "literal" && !isNonZero(b);
  switch (op) {
    case "div": {
      const quotient = call("divide", [a, b], FLOAT64, { finite: isNonZero(b) });
      return isNonZero(b) || isNonZero(a) ? quotient : nanToNull(quotient);
    }
    case "floordiv": {
      if (byZero) return asFloats();
      const quotient = call("int_floor_divide", [a, b], dtype, { nullable: a.nullable || !isNonZero(b) });
      if (b.kind === "literal") return quotient;
      // pandas gives floats if any divisor is zero. A lazy frame cannot know, so it always does.
      const inexact = compare("gt", call("abs", [cast(quotient, FLOAT64)], FLOAT64), float(2 ** 53));
      const exact = check(
        cast(quotient, FLOAT64),
        inexact,
        "OUT_OF_RANGE",
        `floordiv by a column gives float64, which cannot hold `,
        quotient,
        ` in ${subject}.`,
      );
      return when(compare("eq", b, int(0)), intArithmetic("div", a, b, subject), exact);
    }
    case "mod":
      return byZero ? nullOf(FLOAT64) : call("floor_mod", [a, b], dtype, { nullable: a.nullable || !isNonZero(b) });
    case "pow": {
      const negative = b.kind === "literal" ? bool(Number(b.value) < 0) : compare("lt", b, int(0));
      const exponent = check(
        b,
        negative,
        "INVALID_VALUE",
        `Integers cannot be raised to negative integer powers, in ${subject}. Use astype("float64") first.`,
      );
      // Past 64 only 0, 1 and -1 do not overflow. They need just the parity, which a float would lose.
      const isSmall = b.kind === "literal" && Number(b.value) <= 64;
      const parity = call("add", [call("floor_mod", [b, convert(int(2), dtype)], dtype), convert(int(64), dtype)], dtype);
      const power = call("int_power", [a, isSmall ? exponent : when(compare("gt", b, int(64)), parity, exponent)], dtype, {
        fallible: true,
      });
      const isOne = or(
        b.nullable ? compare("eq", a, int(1)) : FALSE,
        a.nullable && !isPositive(b) ? compare("eq", b, int(0)) : FALSE,
      );
      return when(isOne, convert(int(1), dtype), power);
    }
    default:
      return call(TEMPLATES[op], [a, b], dtype, { fallible: true });
  }
}

// Past this, a product in 38 digits has too few left for its whole part.
const MOST_PLAIN_PLACES = 28;
const MOST_CONSTANT_PLACES = 10;

/** Exact, except for quotients and powers, which are floats. */
function decimalArithmetic(op: Arithmetic, a: Expr, b: Expr, subject: string): Expr {
  const shape = ({ dtype }: Expr): { precision: number; scale: number } =>
    dtype.kind === "decimal" ? dtype : { precision: 20, scale: 0 };
  const [x, y] = [shape(a), shape(b)];
  const scale = op === "mul" ? x.scale + y.scale : Math.max(x.scale, y.scale);
  const inFloats = (left: Expr, how = op): Expr => floatArithmetic(how, convert(left, FLOAT64), convert(b, FLOAT64));
  if (op === "div" || op === "pow") return inFloats(a);
  if (op === "mul" && scale > MOST_PLAIN_PLACES && x.scale && y.scale) {
    // A constant such as 1 / 3 was a float to begin with.
    const isFloat = (factor: Expr): boolean => factor.kind === "literal" && shape(factor).scale > MOST_CONSTANT_PLACES;
    return isFloat(a) || isFloat(b) ? inFloats(a) : wideProduct(a, b, subject);
  }
  const digits = op === "mul" ? x.precision + y.precision : Math.max(x.precision - x.scale, y.precision - y.scale) + scale + 1;
  const dtype: DType = { kind: "decimal", precision: Math.min(38, digits), scale };
  // An engine would rather overflow than leave the width of its operands.
  const wide = cast(a, { ...dtype, scale: x.scale });
  if (op !== "mod" && op !== "floordiv")
    return call("narrow", [call(TEMPLATES[op], [wide, b], dtype, { fallible: true })], dtype);
  const rest = call("narrow", [call("floor_mod", [cast(a, dtype), cast(b, dtype)], dtype, { nullable: true })], dtype);
  if (op === "mod") return rest;
  const quotient = call(
    "math_round_even",
    [inFloats(call("subtract", [wide, coalesce(rest, convert(int(0), dtype))], dtype), "div")],
    FLOAT64,
  );
  // Three roundings lead to it, so it is sure to be exact only some way below 2^53.
  const isInexact = and(notNull(rest), compare("gt", call("abs", [quotient], FLOAT64), float(2 ** 50)));
  const problem = `floordiv of decimals gives float64, which cannot hold a quotient in ${subject}. Use astype("int64") first.`;
  return check(quotient, isInexact, "OUT_OF_RANGE", problem);
}

function numberArithmetic(op: Arithmetic, left: Expr, right: Expr, subject: string): Expr {
  if (left.dtype.kind === "bool" && right.dtype.kind === "bool") {
    if (op === "sub") throw mismatch(op, left, right, subject, 'Use xor, or astype("int64") first.');
    if (op === "add" || op === "mul") return when(and(notNull(left), notNull(right)), (op === "add" ? or : and)(left, right));
  }
  const [a, b] = asNumbers(left, right);
  const dtype = commonType(a.dtype, b.dtype);
  if (dtype.kind === "decimal") return decimalArithmetic(op, a, b, subject);
  const [x, y] = [convert(a, dtype), convert(b, dtype)];
  return dtype.kind === "int" ? intArithmetic(op, x, y, subject) : floatArithmetic(op, x, y);
}

/** Microseconds times or over a number, cut towards zero as NumPy does. Only `floordiv` by an integer rounds down. */
function scaledTimedelta(op: Arithmetic, micros: Expr, factor: Expr, subject: string): Expr {
  if (factor.dtype.kind !== "int") {
    const count = floatArithmetic(op === "mul" ? op : "div", convert(micros, FLOAT64), convert(factor, FLOAT64));
    return retype(call("truncate_finite", [count], INT64, { nullable: true, fallible: true }), TIMEDELTA);
  }
  const whole = convert(factor, INT64);
  if (op === "mul") return retype(intArithmetic(op, micros, whole, subject), TIMEDELTA);
  const nullable = micros.nullable || !isNonZero(whole);
  return retype(call(op === "div" ? "int_quotient" : "int_floor_divide", [micros, whole], INT64, { nullable }), TIMEDELTA);
}

function timeArithmetic(op: Arithmetic, left: Expr, right: Expr, subject: string): Expr | null {
  const [a, b] = [left, right].map((expr) => (expr.dtype.kind === "date" ? convert(expr, DATETIME) : expr));
  const micros = (): Expr => intArithmetic(op, toMicros(a), toMicros(b), subject);
  const kinds = `${isNumber(a.dtype) ? "number" : a.dtype.kind} ${op} ${isNumber(b.dtype) ? "number" : b.dtype.kind}`;
  switch (kinds) {
    case "datetime sub datetime":
      return comparable(a.dtype, b.dtype) ? retype(micros(), TIMEDELTA) : null;
    case "datetime add timedelta":
    case "datetime sub timedelta":
      return keepingNanos(a, (time) => fromMicros(intArithmetic(op, toMicros(time), toMicros(b), subject), time.dtype));
    case "timedelta add datetime":
      return timeArithmetic(op, b, a, subject);
    case "timedelta add timedelta":
    case "timedelta sub timedelta":
      return retype(micros(), TIMEDELTA);
    case "timedelta mod timedelta":
      return retype(convert(micros(), INT64), TIMEDELTA);
    case "timedelta div timedelta":
    case "timedelta floordiv timedelta":
      return micros();
    case "number mul timedelta":
      return timeArithmetic(op, b, a, subject);
    case "timedelta mul number":
    case "timedelta div number":
    case "timedelta floordiv number":
      return scaledTimedelta(op, toMicros(a), b, subject);
    case "timedelta mod number":
      return timeArithmetic("sub", a, arithmetic("mul", arithmetic("floordiv", a, b, subject), b, subject), subject);
    default:
      return null;
  }
}

export function arithmetic(op: Arithmetic, a: Expr, b: Expr, subject: string): Expr {
  if (isNumeric(a.dtype) && isNumeric(b.dtype)) return numberArithmetic(op, a, b, subject);
  const kinds = `${a.dtype.kind} ${op} ${b.dtype.kind}`;
  const isText = ["str add str", "str mul int", "int mul str"].includes(kinds);
  if (isText && (isLiteral(a, null) || isLiteral(b, null))) return nullOf(STR);
  if (kinds === "str add str") return call("concat", [a, b], STR);
  if (isText) return call("repeat_text", a.dtype.kind === "str" ? [a, convert(b, INT64)] : [b, convert(a, INT64)], STR);
  const result = periodArithmetic(op, a, b, subject) ?? timeArithmetic(op, a, b, subject);
  if (result) return result;
  // A column with no values has no dtype, and neither has what is made from it.
  if (a.dtype.kind === "null" || b.dtype.kind === "null") return nullOf(a.dtype.kind === "null" ? a.dtype : b.dtype);
  throw mismatch(op, a, b, subject);
}
