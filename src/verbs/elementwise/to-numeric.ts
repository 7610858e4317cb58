import { and, call, check, compare, FALSE, float, isNull, not, notNull, when } from "../../plan/build.js";
import { type DType, dtypeName, FLOAT64, INT64, isNumeric, sameType, UINT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, type Table } from "../../plan/table.js";
import { localArray } from "../construct/tables.js";
import { convert, plain } from "../convert.js";
import { includes } from "../text/primitives.js";
import { isWritten, tryAstype } from "./astype.js";

const WHOLE = /^\s*[+-]?\d+\s*$/;

/** An integer dtype if the values are at hand and all whole; else `float64`. */
function numberType(x: Expr, table: Table | undefined): DType {
  const values = x.kind === "literal" && x.dtype.kind === "str" ? [x.value] : table && localArray(table, x);
  const present = values?.filter((value) => value !== null);
  const isWhole = (value: unknown): boolean => ["string", "number", "bigint"].includes(typeof value) && WHOLE.test(String(value));
  if (!present || (values?.length && !present.length) || !present.every(isWhole)) return FLOAT64;
  const numbers = present.map((value) => BigInt(String(value).trim()));
  if (numbers.every((number) => number === BigInt.asIntN(64, number))) return INT64;
  return numbers.every((number) => number === BigInt.asUintN(64, number)) ? UINT64 : FLOAT64;
}

/** Text or mixed values as `float64`. With `coerce`, what is no number becomes missing. */
function readFloats(column: Field, coerce: boolean): Expr {
  const written = tryAstype(column, "str");
  // Unlike Python's float(), pandas reads no underscores here.
  const number = when(not(includes(written, "_")), tryAstype(column, FLOAT64));
  // Patterns are slow, so each sees only the few values in doubt.
  const failed = coerce ? FALSE : not(isWritten(when(isNull(number), written), "(?i)[+-]?nan|"));
  const advice = `" in ${describeField(column)} as a number. Pass { errors: "coerce" } to make it missing.`;
  return check(number, failed, "INVALID_VALUE", 'Cannot read "', written, advice);
}

/** Whether a float is too large to stand for one integer. */
const isRounded = (number: Expr): Expr => compare("gt", call("abs", [number], FLOAT64), float(Number.MAX_SAFE_INTEGER));

function refuseRounding(column: Field, number: Expr): Expr {
  const written = tryAstype(column, "str");
  const rounded = isWritten(when(isRounded(number), written), "[+-]?[0-9]{1,19}");
  const advice = `" in ${describeField(column)}. Pass { downcast: "integer" }.`;
  return check(number, rounded, "OUT_OF_RANGE", 'toNumeric gives float64 here, which would round "', written, advice);
}

/** The column's values, which are `numbers`, as integers. One that is not whole or does not fit is an error. */
function toIntegers(column: Field, numbers: Expr, dtype: DType): Expr {
  const written = tryAstype(column, "str");
  const isText = !isNumeric(plain(column.expr).dtype);
  const near = tryAstype({ ...column, expr: numbers }, dtype);
  const whole = numbers.dtype.kind === "int" ? near : when(compare("eq", convert(near, numbers.dtype), numbers), near);
  // Long integers are read again from their digits, which a float has lost.
  const digits = (): Expr => tryAstype({ ...column, expr: when(isRounded(numbers), written) }, dtype);
  const result = isText ? when(isRounded(numbers), digits(), whole) : whole;
  const problem = `" in ${describeField(column)} is not a whole number that ${dtypeName(dtype)} holds. Pass { downcast: "float" }.`;
  return check(result, and(isNull(result), notNull(numbers)), "INVALID_VALUE", 'The value "', written, problem);
}

/** The dtype that each `downcast` gives. The narrowest one that pandas picks would depend on the values. */
export const DOWNCASTS = { integer: INT64, signed: INT64, unsigned: UINT64, float: FLOAT64 } as const;

export interface NumberSettings {
  /** What is no number becomes missing. */
  readonly coerce: boolean;
  /** The dtype of the result, if the values are not to decide it. */
  readonly dtype?: DType;
}

function fromNumbers(column: Field, dtype: DType | undefined): Expr {
  const { expr } = column;
  if (!dtype || expr.dtype.kind === "bool" || sameType(expr.dtype, dtype)) return expr;
  return dtype.kind === "int" ? toIntegers(column, expr, dtype) : convert(expr, dtype);
}

/** pandas' `to_numeric`. */
export function toNumbers(column: Field, { coerce, dtype }: NumberSettings, table?: Table): Expr {
  const x = plain(column.expr);
  if (isNumeric(x.dtype)) return fromNumbers({ ...column, expr: x }, dtype);
  if (x.dtype.kind === "null") return tryAstype(column, dtype ?? FLOAT64);
  if (x.dtype.kind === "datetime" || x.dtype.kind === "timedelta")
    return fromNumbers({ ...column, expr: tryAstype(column, INT64) }, dtype);
  if (dtype) return dtype.kind === "int" ? toIntegers(column, readFloats(column, coerce), dtype) : readFloats(column, coerce);
  const found = numberType(x, table);
  return found.kind === "int" ? tryAstype(column, found) : refuseRounding(column, readFloats(column, coerce));
}
