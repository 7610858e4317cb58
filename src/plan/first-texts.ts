import { codesOf } from "./build.js";
import type { ColumnRef, Expr } from "./expr.js";
import { isScanOrder } from "./order.js";
import type { Table } from "./table.js";

// The first row's text in a long kept table. `toDatetime` takes a column's spelling from it, and so needs no subquery.

const firstTexts = new WeakMap<Expr, string>();

export function noteFirstText(column: ColumnRef, value: string): void {
  firstTexts.set(column, value);
}

/** The text of `expr` in the table's first row, if that is known. */
export function firstText(table: Table, expr: Expr): string | undefined {
  return table.rows.kind === "scan" && isScanOrder(table) ? firstTexts.get(codesOf(expr)) : undefined;
}
