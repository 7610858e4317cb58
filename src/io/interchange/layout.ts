import { isCall, nullOf, retype } from "../../plan/build.js";
import { settleAxis } from "../../plan/column-axis.js";
import { type DType, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { isRowNumber } from "../../plan/order.js";
import { baseOf } from "../../plan/relation.js";
import { field, getColumn, mapColumns, type Table, withColumns } from "../../plan/table.js";
import { resolvedTypes } from "../../verbs/construct/local.js";
import type { Fetch } from "../../verbs/queries.js";
import type { StoredColumn, StoredName } from "./metadata.js";
import { objectsAsText } from "./objects.js";

// A frame as the flat table of columns that a file or a database holds.

/** A frame's columns and then its index levels, each under its field's name. */
export interface StoredLayout {
  readonly table: Table;
  readonly levels: readonly StoredName[];
}

/** As in pandas, a level is stored under its name unless it has none or that is taken. */
export function levelFields(levels: readonly (string | null)[], columns: readonly (string | null)[]): StoredName[] {
  const taken = new Set(columns);
  return levels.map((label, i) => {
    let name = label;
    for (let n = i; name === null || taken.has(name); n++) name = `__index_level_${n}__`;
    taken.add(name);
    return { field: name, label };
  });
}

/** Whether the index is unnamed and known to run 0…n-1. */
export function isNumbered(table: Table): boolean {
  return table.index.length === 1 && table.index[0].label === null && isRowNumber(table.index[0].expr, table);
}

/** Whether the index is one that pintail attached, though rows may since have been filtered or sorted. */
export function hasAttachedIndex({ index, rows }: Table): boolean {
  if (index.length !== 1 || index[0].label !== null) return false;
  const [{ expr }, base] = [index[0], baseOf(rows)];
  if (base.kind === "scan" && (expr === base.rowNumber || expr === base.position)) return true;
  const counted = isCall(expr, "subtract") ? expr.args[0] : null;
  return counted?.kind === "window" && counted.fn === "row_number" && !counted.partitionBy.length;
}

/** A Series with no name is the column `0`, as in pandas. */
export function storedLayout(table: Table, withIndex: boolean): StoredLayout {
  const columns = table.columns.map(({ label, expr }) => field(label ?? "0", expr));
  const index = withIndex ? table.index : [];
  const levels = levelFields(
    index.map(({ label }) => label),
    columns.map(({ label }) => label),
  );
  return { table: withColumns(table, [...columns, ...levels.map((level, i) => field(level.field, index[i].expr))]), levels };
}

/** The table with every column's categories fetched, so that metadata can list them. */
export async function withKnownCategories(table: Table, fetch: Fetch): Promise<Table> {
  const dtypes = await resolvedTypes(table.columns, fetch);
  return mapColumns(table, (expr, _field, i) => retype(expr, dtypes[i]));
}

/** `fields` are the stored names, where those differ from the layout's. */
export function storedColumns({ table, levels }: StoredLayout, fields?: readonly string[]): StoredColumn[] {
  const labels = new Map<string | null, string | null>(levels.map(({ field: name, label }) => [name, label]));
  const { columnAxis } = settleAxis({ ...table, columns: table.columns.filter(({ label }) => !labels.has(label)) });
  return table.columns.map(({ label, expr }, i) => ({
    field: fields?.[i] ?? (label as string),
    label: labels.has(label) ? (labels.get(label) as string | null) : label,
    dtype: expr.dtype,
    axis: labels.has(label) ? undefined : columnAxis,
  }));
}

/** The stored names of the index levels. */
export function indexFields({ table, levels }: StoredLayout, columns: readonly StoredColumn[]): string[] {
  return levels.map((level) => columns[table.columns.findIndex(({ label }) => label === level.field)].field);
}

/** A part has its partition columns only if it has no rows, and then as the text of folder names. They get their dtypes back. */
export function typedPart(part: Table, { table }: StoredLayout, partitionCols: readonly string[]): Table {
  return mapColumns(part, (expr, { label }) =>
    partitionCols.includes(label as string) ? nullOf(getColumn(table, label).expr.dtype) : expr,
  );
}

/** The dtype that others see. */
export const exportedType = (dtype: DType): DType => (dtype.kind === "object" ? STR : dtype);

export const exportedExpr = (expr: Expr): Expr => (expr.dtype.kind === "object" ? objectsAsText(expr) : expr);
