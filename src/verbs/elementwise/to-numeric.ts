import { call, check, compare, FALSE, float, isNull, not, when } from "../../plan/build.js";
import { type DType, FLOAT64, INT64, isNumeric, UINT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, type Table } from "../../plan/table.js";
import { localArray } from "../construct.js";
import { plain } from "../convert.js";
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

/** pandas' `to_numeric`. With `coerce`, what is no number becomes missing. */
export function toNumbers(column: Field, coerce: boolean, table?: Table): Expr {
  const x = plain(column.expr);
  if (isNumeric(x.dtype)) return x;
  if (x.dtype.kind === "null") return tryAstype(column, FLOAT64);
  if (x.dtype.kind === "datetime" || x.dtype.kind === "timedelta") return tryAstype(column, INT64);
  const dtype = numberType(x, table);
  if (dtype.kind === "int") return tryAstype(column, dtype);
  const written = tryAstype(column, "str");
  // Unlike Python's float(), pandas reads no underscores here.
  const number = when(not(includes(written, "_")), tryAstype(column, dtype));
  // Patterns are slow, so each sees only the few values in doubt.
  const writtenAs = (inDoubt: Expr, pattern: string): Expr => isWritten(when(inDoubt, written), pattern);
  const place = `" in ${describeField(column)}`;
  const rounded = writtenAs(compare("gt", call("abs", [number], FLOAT64), float(Number.MAX_SAFE_INTEGER)), "[+-]?[0-9]{1,19}");
  const exact = check(
    number,
    rounded,
    "OUT_OF_RANGE",
    'toNumeric gives float64 here, which would round "',
    written,
    `${place}. Use astype("int64").`,
  );
  const failed = coerce ? FALSE : not(writtenAs(isNull(number), "(?i)[+-]?nan|"));
  return check(
    exact,
    failed,
    "INVALID_VALUE",
    'Cannot read "',
    written,
    `${place} as a number. Pass { errors: "coerce" } to make it missing.`,
  );
}
