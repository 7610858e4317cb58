import { aggregate, int, listItem } from "../../plan/build.js";
import { dtypeKey, isNumber, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { LONG, scanLength } from "../../plan/long-scans.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { lineage, type Plan } from "../../plan/relation.js";
import { Carrier, groupRows, lookUp, repeatRows, scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, field, type Table } from "../../plan/table.js";
import { carryOptions } from "../construct/labelled-rows.js";
import { onComputedRows } from "./computed.js";

// An engine is slow to plan thousands of aggregates or windows. The same work on many columns is therefore done once, on
// their values stacked into one column, with the column's position as a key.

/** Whether `count` columns are too many to be worked on side by side. That runs faster, so long rows allow more. */
export function areMany({ rows }: Table, count: number, most: number): boolean {
  // The rows of one group, in a callback, cannot be repeated.
  const inGroup = (): boolean => lineage(rows).some((step) => step.kind === "filter" && step.scope);
  return count > (scanLength(rows) >= LONG ? 3 * most : most) && !inGroup();
}

/** The numeric columns of each dtype that has too many. */
export function largeFamilies(table: Table, most: number): Field[][] {
  if (table.columns.length <= most) return [];
  const families = new Map<string, Field[]>();
  for (const column of table.columns.filter(({ expr }) => isNumber(expr.dtype))) {
    const key = dtypeKey(column.expr.dtype);
    if (!families.get(key)?.push(column)) families.set(key, [column]);
  }
  return [...families.values()].filter((family) => areMany(table, family.length, most));
}

export interface Stack {
  /** A row for each cell, ordered within a column. It has a column for each list of values, and then the others. */
  readonly table: Table;
  /** The cell's column, from 0, and the `rowPosition` of its row. */
  readonly column: Expr;
  readonly row: Expr;
}

/** Each list of `values` has one dtype, and all have one length. `others` are repeated beside them. */
export function stackValues(input: Table, values: readonly (readonly Expr[])[], others: readonly Expr[] = []): Stack {
  const carrier = new Carrier(input.rows);
  const valuesAt = carryOptions(carrier, values);
  const [position, ...carried] = [rowPosition(input), ...others].map(carrier.carry);
  const rows = repeatRows(carrier, int(values[0].length));
  const columns = [rows.position, ...valuesAt(rows.position), ...carried].map((expr) => field(null, expr));
  const table = onComputedRows({ rows, order: [sortKey(position)], index: [], uniqueIndex: false, columns });
  return { table: { ...table, columns: table.columns.slice(1) }, column: exprsOf(table.columns)[0], row: table.order[0].expr };
}

const listOver = (value: Expr, position: Expr): Expr => aggregate("collect", [value, position], listOf(value.dtype));
const itemsOf = (list: Expr, count: number): Expr[] => Array.from({ length: count }, (_, i) => listItem(list, int(i)));

/** A scalar for each of `count` columns. `value` is over the aggregates of a column's rows; with no row it is null. */
export function columnTotals(rows: Plan, column: Expr, value: Expr, count: number): Expr[] {
  const groups = groupRows(rows, [column], [value]);
  return itemsOf(scalarOf(groups.rows, listOver(groups.values[0], groups.keys[0])), count);
}

/** A `value` of each cell, as `count` columns on the rows that were stacked. */
export function unstackValue(input: Table, { table, column, row }: Stack, value: Expr, count: number): Expr[] {
  const lines = groupRows(table.rows, [row], [listOver(value, column)]);
  return itemsOf(lookUp(rowPosition(input), lines.rows, lines.keys[0], lines.values[0]), count);
}
