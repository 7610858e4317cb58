import type { Expr } from "../../plan/expr.js";
import { unionRows } from "../../plan/rows.js";
import { exprsOf, mapTable, type Table } from "../../plan/table.js";

/**
 * The same table on new rows, with every expression computed. After a repeat, this keeps a later window or sort
 * from holding a whole list, or all of the melted columns, once for each copy.
 */
export function onComputedRows(table: Table): Table {
  const exprs = [...new Set([...exprsOf(table.index), ...exprsOf(table.columns), ...table.order.map(({ expr }) => expr)])];
  const rows = unionRows([{ rows: table.rows, exprs }]);
  const computed = new Map(exprs.map((expr, i) => [expr, rows.columns[i]]));
  return { ...mapTable(table, (expr) => computed.get(expr) as Expr), rows };
}
