import { PintailError } from "../errors.js";
import {
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  concatText,
  isTrue,
  literal,
  not,
  notNull,
  nullOf,
  retype,
  text,
  when,
} from "../plan/build.js";
import { valueBehindText } from "../plan/column-axis.js";
import {
  commonType,
  DATETIME,
  type DType,
  dtypeName,
  FLOAT32,
  FLOAT64,
  INT64,
  isNumber,
  mapLeaves,
  NULL,
  OBJECT,
  STR,
  sameType,
  signsClash,
  TIMEDELTA,
  UINT64,
  valueType,
} from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { fieldsOf, mapItems, withFields } from "../plan/nested.js";
import { OBJECT_TAG } from "../plan/object.js";
import { describeField, type Field } from "../plan/table.js";
import { Timedelta } from "../plan/time.js";
import { fitsInt, fromPhysical, inferType, isMissing, storable, toPhysical } from "../plan/value.js";
import { jsonText } from "./text/json.js";

// The conversions that pandas makes unasked, when values of two dtypes meet. `astype` is the one that users ask for.

/** SQL's own conversion, with null where it fails. */
export const tryCast = (x: Expr, dtype: DType): Expr => call("try_cast", [x], dtype, { nullable: true });

export function wrongType(operation: string, { label, expr }: Field, advice = "Convert it with astype first."): PintailError {
  return new PintailError(
    "WRONG_DTYPE",
    `${operation} does not work on ${describeField({ label })}, whose dtype is ${dtypeName(expr.dtype)}. ${advice}`.trim(),
  );
}

/** A column with no values to give it a dtype, as in a file of only a header, takes the one that an operation needs. */
export function assuming(dtype: DType, column: Field): Field {
  return column.expr.dtype.kind === "null" ? { ...column, expr: nullOf(dtype) } : column;
}

/** A category as its plain values; anything else as it is. */
export function plain(expr: Expr): Expr {
  return retype(expr, valueType(expr.dtype));
}

/** A datetime (in UTC, if it has a zone), a date or a timedelta as a count of microseconds. */
export function toMicros(expr: Expr): Expr {
  return expr.dtype.kind === "timedelta" ? retype(expr, INT64) : call("to_micros", [expr], INT64);
}

/** The inverse, for a datetime or timedelta dtype. */
export function fromMicros(count: Expr, dtype: DType): Expr {
  return dtype.kind === "datetime" ? call("from_micros", [count], { kind: "datetime", zone: dtype.zone }) : retype(count, dtype);
}

function toObject(expr: Expr): Expr {
  const tagged = (tag: string, value: Expr): Expr => retype(concatText(tag, value), OBJECT);
  const { kind } = expr.dtype;
  switch (kind) {
    case "int":
    case "bool":
    case "str":
      return tagged(OBJECT_TAG[kind], expr);
    case "period":
      return tagged(OBJECT_TAG.str, expr);
    case "float":
    case "decimal":
      if (expr.dtype.kind === "decimal" && !expr.dtype.scale) return tagged(OBJECT_TAG.int, expr);
      return tagged(OBJECT_TAG.float, call("float_text", [cast(expr, FLOAT64)], STR));
    case "date":
    case "datetime":
      return tagged(OBJECT_TAG.datetime, toMicros(expr));
    case "timedelta":
      return tagged(OBJECT_TAG.timedelta, toMicros(expr));
    case "list":
    case "struct":
      return tagged(OBJECT_TAG.json, jsonText(expr, true));
    default:
      throw new PintailError(
        "WRONG_DTYPE",
        `Values of dtype ${dtypeName(expr.dtype)} cannot share a column with values of another kind.`,
      );
  }
}

/** One kind of value in an `object` column: the rows that hold it, and what they hold. */
export interface ObjectPart {
  readonly holds: Expr;
  readonly value: Expr;
}

/** The inverse of `toObject`. Lists and structs come out as their JSON text. */
export function objectParts(expr: Expr): ObjectPart[] {
  const [tag, body] = (["object_tag", "object_body"] as const).map((fn) => call(fn, [retype(expr, STR)], STR));
  const part = (kind: keyof typeof OBJECT_TAG, read: (dtype: (as: DType) => Expr, own: Expr) => Expr): ObjectPart => {
    const holds = compare("eq", tag, text(OBJECT_TAG[kind]));
    const own = when(holds, body);
    return { holds, value: read((dtype) => call("try_cast", [own], dtype), own) };
  };
  return [
    part("int", (as) => as({ kind: "decimal", precision: 38, scale: 0 })),
    part("float", (as) => as(FLOAT64)),
    part("bool", (_, own) => compare("eq", own, text("true"))),
    part("str", (_, own) => own),
    part("datetime", (as) => fromMicros(as(INT64), DATETIME)),
    part("timedelta", (as) => fromMicros(as(INT64), TIMEDELTA)),
    part("json", (_, own) => own),
  ];
}

/** A `float64` as a `float32`. One that is too large becomes infinite, where the engine would throw. */
export function narrowFloat(expr: Expr): Expr {
  if (expr.kind === "literal") return convert(expr, FLOAT32);
  const infinity = call("multiply", [call("math_sign", [expr], FLOAT32), literal(Infinity, FLOAT32)], FLOAT32);
  return coalesce(tryCast(expr, FLOAT32), infinity);
}

/** A list item by item, or a struct field by field. SQL's cast would pair fields its own way, and knows nothing of `object`. */
function convertParts(expr: Expr, dtype: DType): Expr {
  if (dtype.kind === "list") {
    const isPlain = isNumber(dtype.item) && expr.dtype.kind === "list" && isNumber(expr.dtype.item);
    return isPlain ? cast(expr, dtype) : mapItems(expr, (item) => convert(item, dtype.item));
  }
  const values = new Map(fieldsOf(expr).map(({ name, value }) => [name, value]));
  const fields = dtype.kind === "struct" ? dtype.fields : [];
  return withFields(
    expr,
    fields.map((field) => ({ name: field.name, value: convert(values.get(field.name) as Expr, field.dtype) })),
  );
}

/** `expr` as a dtype that holds all of its values, such as `commonType` gives. Booleans also widen to numbers. */
export function convert(expr: Expr, dtype: DType): Expr {
  if (sameType(expr.dtype, dtype)) return expr;
  if (expr.dtype.kind === "null" || (expr.kind === "literal" && expr.value === null)) return nullOf(dtype);
  if (expr.dtype.kind === "category") return convert(plain(expr), dtype);
  if (dtype.kind === "category") return retype(convert(expr, dtype.value), dtype);
  if (expr.kind === "literal" && ["int", "float", "bool"].includes(expr.dtype.kind) && ["int", "float"].includes(dtype.kind)) {
    return literal(toPhysical(fromPhysical(expr.value, expr.dtype), dtype), dtype);
  }
  if (dtype.kind === "object") return toObject(expr);
  if (dtype.kind === "list" || dtype.kind === "struct") return convertParts(expr, dtype);
  if (expr.dtype.kind === "datetime" && dtype.kind === "datetime" && !expr.dtype.nanos === !dtype.nanos)
    return retype(expr, dtype);
  return cast(expr, dtype);
}

/** The values with every period as its text, also inside lists and structs. */
export function periodsAsText(expr: Expr): Expr {
  return convert(
    expr,
    mapLeaves(valueType(expr.dtype), (leaf) => (leaf.kind === "period" ? STR : leaf)),
  );
}

/** Integers as `float64`, or an error for one that it would round. */
function unrounded(expr: Expr): Expr {
  const [whole, real] = [plain(expr), convert(expr, FLOAT64)];
  if (whole.dtype.kind !== "int" || whole.dtype.bits < 64) return real;
  const isRounded = and(notNull(whole), not(isTrue(compare("eq", tryCast(real, whole.dtype), whole))));
  const problem = "uint64 and signed integers share only the dtype float64, which would round ";
  return check(real, isRounded, "OUT_OF_RANGE", problem, whole, '. Give both one dtype first, as with astype("uint64").');
}

const mixesSigns = (exprs: readonly Expr[]): boolean => {
  const unsigned = exprs.find(({ dtype }) => sameType(valueType(dtype), UINT64));
  const isWhole = ({ dtype }: Expr): boolean => ["int", "null"].includes(valueType(dtype).kind);
  return !!unsigned && exprs.every(isWhole) && exprs.some(({ dtype }) => signsClash(dtype, unsigned.dtype));
};

/** The expressions, all in their common dtype. */
export function unify(exprs: readonly Expr[]): Expr[] {
  if (mixesSigns(exprs)) return exprs.map(unrounded);
  const dtype = storable(exprs.reduce((common, expr) => commonType(common, expr.dtype), NULL));
  return exprs.map((expr) => convert(expr, dtype));
}

/** `unify` for keys and labels. As in pandas' indexes, `uint64` and signed integers meet as `object`, which holds both exactly. */
export function unifyKeys(exprs: readonly Expr[]): Expr[] {
  return mixesSigns(exprs) ? exprs.map((expr) => convert(expr, OBJECT)) : unify(exprs);
}

/** `unify` for values that are only ordered and subtracted, where a decimal holds `uint64` and signed integers exactly. */
export function unifyOrdered(exprs: readonly Expr[]): Expr[] {
  return mixesSigns(exprs) ? exprs.map((expr) => convert(expr, { kind: "decimal", precision: 20, scale: 0 })) : unify(exprs);
}

/** Text with no digit is plainly not a time. Other text must read as one, so that a misspelt date is an error. */
const looksLikeTime = (value: unknown): boolean => value instanceof Date || (typeof value === "string" && /\d/.test(value));

function adaptedType(value: unknown, beside: DType): DType | null {
  const numeric = typeof value === "number" || typeof value === "bigint";
  switch (beside.kind) {
    case "int":
      return numeric && fitsInt(value, beside) ? beside : null;
    case "float":
      return numeric ? beside : null;
    case "decimal": {
      const digits = numeric ? /^-?(\d{1,38})(?:\.(\d{1,18}))?$/.exec(String(value)) : null;
      return digits && { kind: "decimal", precision: digits[1].length + (digits[2]?.length ?? 0), scale: digits[2]?.length ?? 0 };
    }
    case "datetime":
      return looksLikeTime(value) ? beside : null;
    case "period":
      return typeof value === "string" && looksLikeTime(value) ? beside : null;
    case "date": {
      if (!looksLikeTime(value)) return null;
      return (toPhysical(value, DATETIME) as bigint) % 86_400_000_000n === 0n ? beside : DATETIME;
    }
    case "timedelta":
      return typeof value === "number" || value instanceof Timedelta ? beside : null;
    case "category":
      return adaptedType(value, beside.value);
    case "object":
      return beside;
    default:
      return null;
  }
}

/**
 * A user's value as a literal. Like a Python scalar in NumPy, it takes the dtype `beside` it when it fits:
 * 1 beside `int8` is an `int8`, and ISO text beside a datetime is a datetime.
 */
export function literalFor(given: unknown, beside: DType = NULL): Expr {
  const value = valueBehindText(given, beside);
  if (isMissing(value)) return nullOf(beside);
  const dtype = adaptedType(value, beside) ?? inferType([value]);
  return literal(toPhysical(value, dtype), dtype);
}

/** Whether values of the two dtypes can be equal. */
export function comparable(a: DType, b: DType): boolean {
  const [x, y] = [valueType(a), valueType(b)];
  const numeric = (dtype: DType): boolean => isNumber(dtype) || dtype.kind === "bool";
  return (numeric(x) && numeric(y)) || x.kind === "object" || y.kind === "object" || commonType(x, y).kind !== "object";
}
