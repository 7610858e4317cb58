import {
  and,
  bool,
  type Comparison,
  call,
  cases,
  cast,
  coalesce,
  compare,
  FALSE,
  int,
  isLiteral,
  isTrue,
  literal,
  not,
  notNull,
  nullOf,
  or,
  retype,
  text,
  when,
} from "../../plan/build.js";
import { BOOL, commonType, type DType, FLOAT64, INT64, isNumber, isNumeric, NULL, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { isMissing } from "../../plan/value.js";
import { comparable, convert, literalFor, objectParts, plain, tryCast, unify } from "../convert.js";
import { constantValue } from "../time/constant.js";
import { parseTimedeltas } from "../time/parse-timedelta.js";
import { parsePeriods } from "../time/periods.js";
import { type Arithmetic, arithmetic, asNumbers, mismatch } from "./arithmetic.js";
import { orderedCodes, requireSameCategories } from "./category-order.js";

// pandas' operators on two expressions of the same rows. `subject` names the column in messages.

export type { Arithmetic };
export type Logical = "and" | "or" | "xor";
export type Operator = Arithmetic | Comparison | Logical;

export function isArithmetic(op: Operator): op is Arithmetic {
  return ["add", "sub", "mul", "div", "floordiv", "mod", "pow"].includes(op);
}

/** Equal for equal values. Only an `object` needs work: there 1, 1.0 and true are written differently. */
export function equalityKey(expr: Expr): Expr {
  if (expr.dtype.kind !== "object" || (expr.kind === "literal" && !/^[fb]/.test(String(expr.value)))) return expr;
  const [, real, truth] = objectParts(expr);
  const whole = tryCast(real.value, INT64);
  const isWhole = compare("eq", cast(whole, FLOAT64), real.value);
  const keys = [whole, real.value, convert(truth.value, INT64)].map((value) => convert(value, expr.dtype));
  return cases(
    [
      [isWhole, keys[0]],
      [real.holds, keys[1]],
      [truth.holds, keys[2]],
    ],
    expr,
  );
}

/** Both sides in one dtype, ready for SQL's comparison. */
export function comparands(left: Expr, right: Expr): Expr[] {
  const [a, b] = [plain(left), plain(right)];
  if (!isNumeric(a.dtype) || !isNumeric(b.dtype) || (a.dtype.kind === "bool" && b.dtype.kind === "bool"))
    return unify([a, b]).map(equalityKey);
  const numbers = asNumbers(a, b);
  // Engines compare integers and decimals of any widths exactly.
  return numbers.some(({ dtype }) => dtype.kind === "float") ? unify(numbers) : numbers;
}

function comparison(op: Comparison, a: Expr, b: Expr, subject: string): Expr {
  if (a.dtype.kind === "period" && b.dtype.kind === "str") return comparison(op, a, parsePeriods(b, a.dtype), subject);
  if (a.dtype.kind === "str" && b.dtype.kind === "period") return comparison(op, parsePeriods(a, b.dtype), b, subject);
  if (op === "ne") return not(comparison("eq", a, b, subject));
  if (isLiteral(a, null) || isLiteral(b, null)) return FALSE;
  if (op === "eq" && !comparable(a.dtype, b.dtype)) return FALSE;
  const kinds = [a.dtype.kind, b.dtype.kind];
  if (!comparable(a.dtype, b.dtype) || (op !== "eq" && kinds.includes("object"))) throw mismatch(op, a, b, subject);
  const [x, y] =
    op !== "eq" && kinds.includes("category") ? orderedCodes(a, b, subject) : comparands(requireSameCategories(a, b, subject), b);
  return isTrue(compare(op, x, y));
}

/** Python's truth of each value; null where it is missing. */
export function truthy(expr: Expr): Expr {
  const value = plain(expr);
  switch (value.dtype.kind) {
    case "bool":
      return value;
    case "str":
      return compare("ne", value, text(""));
    case "list":
      return compare("ne", call("list_length", [value], INT64), int(0));
    case "object":
      return not(call("in", [retype(value, STR), ...["s", "i0", "f0.0", "f0", "bfalse"].map(text)], BOOL));
    default:
      return isNumber(value.dtype) || value.dtype.kind === "timedelta"
        ? compare("ne", value, int(0))
        : when(call("is_not_null", [value], BOOL), bool(true));
  }
}

/** Beside booleans, pandas counts a gap on the right as false, while one on the left makes the result false. */
function logical(op: Logical, a: Expr, b: Expr, subject: string): Expr {
  const kinds = [a, b].map(({ dtype }) => dtype.kind);
  if (!kinds.every((kind) => kind === "bool" || kind === "int"))
    throw mismatch(op, a, b, subject, "Compare first, to get booleans.");
  if (kinds.includes("int")) {
    const common = commonType(a.dtype, b.dtype);
    const dtype = common.kind === "int" ? common : INT64;
    const bits = (right: Expr): Expr => call(`bit_${op}`, [convert(a, dtype), right], dtype);
    if (!kinds.includes("bool")) return bits(convert(b, dtype));
    return isTrue(truthy(bits(coalesce(convert(b, dtype), literalFor(0, dtype)))));
  }
  if (op === "and") return and(isTrue(a), isTrue(b));
  return and(notNull(a), op === "or" ? or(isTrue(a), isTrue(b)) : compare("ne", isTrue(a), isTrue(b)));
}

export function operate(op: Operator, a: Expr, b: Expr, subject = "the Series"): Expr {
  switch (op) {
    case "and":
    case "or":
    case "xor":
      return logical(op, a, b, subject);
    case "eq":
    case "ne":
    case "lt":
    case "le":
    case "gt":
    case "ge":
      return comparison(op, a, b, subject);
    default:
      return arithmetic(op, a, b, subject);
  }
}

/** Text for a length of time, as `toTimedelta` reads it; null if `value` is no such text. */
function timedeltaOperand(value: unknown, beside: DType): Expr | null {
  const isSpelt = beside.kind === "timedelta" && typeof value === "string" && /\d/.test(value);
  return isSpelt ? literal(constantValue(parseTimedeltas(text(value))), beside) : null;
}

/** `literalFor`, for a value that is compared with a column or put into it: text may also spell a length of time. */
export function valueBeside(value: unknown, beside: DType): Expr {
  const isVast = typeof value === "bigint" && beside.kind === "int" && (value >= 2n ** 64n || value < -(2n ** 63n));
  return timedeltaOperand(value, beside) ?? literalFor(isVast ? Number(value) : value, beside);
}

/** A user's value as the other operand of `op`. A number that scales a timedelta is not itself one. */
export function operandFor(op: Operator, value: unknown, beside: DType): Expr {
  const scales = beside.kind === "timedelta" && ["mul", "div", "floordiv"].includes(op);
  if (isMissing(value) && isArithmetic(op) && (scales || beside.kind === "int" || beside.kind === "bool")) return nullOf(FLOAT64);
  return valueBeside(value, scales && typeof value === "number" ? NULL : beside);
}
