import type { RunOptions } from "../../engine/engine.js";
import { PintailError, quote } from "../../errors.js";
import {
  and,
  call,
  cases,
  check,
  compare,
  countWhere,
  FALSE,
  isNull,
  isTrue,
  not,
  notNull,
  or,
  TRUE,
  when,
} from "../../plan/build.js";
import { commonType, type DType, dtypeName, FLOAT64, isNumber, STR, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { parseDType } from "../../plan/parse-dtype.js";
import { scalarOf } from "../../plan/rows.js";
import { type Field, field, type Table } from "../../plan/table.js";
import { plain } from "../../verbs/convert.js";
import { isWritten, spellsMissing, tryAstype } from "../../verbs/elementwise/astype.js";
import { firstRows, keepRows } from "../../verbs/project.js";
import { scalarQuery, tableQuery } from "../../verbs/queries.js";
import { fetchArrays } from "../run.js";

// Converts columns to the dtypes that a schema declares. It is stricter than `astype`, which cuts 2.5 to 2 and takes "no" for true.

export interface Conversion {
  /** The converted column. It raises an error in a row where `lost` holds. */
  readonly field: Field;
  /** True where a present value does not fit the dtype. */
  readonly lost: Expr;
}

function exactBool(column: Field): Expr {
  const written = tryAstype(column, STR);
  return cases([
    [isWritten(written, String.raw`(?i)true|1(\.0*)?`), TRUE],
    [isWritten(written, String.raw`(?i)false|0(\.0*)?`), FALSE],
  ]);
}

/** The column as `dtype`, with null for each value that does not fit. */
function attempt(column: Field, name: string, dtype: DType, table: Table): Expr {
  if (dtype.kind === "bool") return exactBool(column);
  const converted = tryAstype(column, name, table);
  if (dtype.kind !== "int" || !["float", "decimal", "object"].includes(plain(column.expr).dtype.kind)) return converted;
  const number = isNumber(column.expr.dtype) ? column.expr : tryAstype(column, FLOAT64);
  return when(compare("eq", number, call("cast_trunc", [number], number.dtype)), converted);
}

/** Throws if no value of the column's dtype could be converted. */
export function conversionTo(name: string, column: Field, table: Table): Conversion {
  const own = dtypeName(column.expr.dtype);
  if (name === "category")
    return { field: own === name ? column : field(column.label, tryAstype(column, name, table)), lost: FALSE };
  const dtype = parseDType(name);
  if (own === dtypeName(dtype) && column.expr.dtype.kind !== "null") return { field: column, lost: FALSE };
  const x = plain(column.expr);
  const declared = `The schema has ${dtypeName(dtype)} for the column ${quote(column.label)}`;
  let value: Expr;
  try {
    value = attempt(column, name, dtype, table);
  } catch (cause) {
    if (!(cause instanceof PintailError) || cause.code !== "WRONG_DTYPE") throw cause;
    throw new PintailError("WRONG_DTYPE", `${declared}, which is ${own} and cannot be converted.`, { cause });
  }
  const widens = sameType(commonType(x.dtype, dtype), dtype);
  const lost = widens ? FALSE : and(notNull(x), isNull(value), not(isTrue(spellsMissing(x, dtype))));
  const shown = x.dtype.kind === "object" ? tryAstype(column, STR) : x;
  return { field: field(column.label, check(value, lost, "INVALID_VALUE", `${declared}, which holds "`, shown, '".')), lost };
}

const canLose = ({ lost }: Conversion): boolean => lost !== FALSE;

/** Raises the error of the first value that does not fit. If every value must fit, nothing runs. */
export async function requireLossless(conversions: readonly Conversion[], table: Table, run: RunOptions): Promise<void> {
  const risky = conversions.filter(canLose);
  if (!risky.length) return;
  const first = firstRows(keepRows(table, or(...risky.map(({ lost }) => lost))), 1);
  await fetchArrays(
    tableQuery(
      first,
      risky.map((conversion) => conversion.field),
    ),
    run,
  );
}

/** The conversions that every value survives. */
export async function losslessAmong(conversions: readonly Conversion[], table: Table, run: RunOptions): Promise<Conversion[]> {
  const risky = conversions.filter(canLose);
  if (!risky.length) return [...conversions];
  const { arrays } = await fetchArrays(scalarQuery(risky.map(({ lost }) => scalarOf(table.rows, countWhere(lost)))), run);
  const lossy = new Set(risky.filter((_, i) => arrays[i][0]));
  return conversions.filter((conversion) => !lossy.has(conversion));
}
