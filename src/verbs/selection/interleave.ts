import { FALSE, nullOf, over, TRUE } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, unionRows } from "../../plan/rows.js";
import { exprsOf, mapTable, type Table } from "../../plan/table.js";
import { plain, unifyOrdered } from "../convert.js";

export interface Interleaved {
  /** The table that asked, on the merged rows. */
  readonly asked: Table;
  /** The key, on the merged rows. */
  readonly key: Expr;
  /** True for the rows that are being searched. */
  readonly isSource: Expr;
  /** An aggregate over the merged rows from one end up to a row's key, with or without the equal keys. */
  running(measure: Expr, descending: boolean, inclusive: boolean): Expr;
}

/** Searches for many keys with one sort, where a join on an inequality would take quadratic time. */
export function interleave(source: Plan, sourceKey: Expr, asking: Table, askedKey: Expr): Interleaved {
  const keys = unifyOrdered([plain(sourceKey), plain(askedKey)]);
  const carried = [...new Set([...asking.order.map(({ expr }) => expr), ...exprsOf([...asking.index, ...asking.columns])])];
  const rows = unionRows([
    { rows: asking.rows, exprs: [keys[1], FALSE, TRUE, ...carried] },
    { rows: source, exprs: [keys[0], TRUE, FALSE, ...carried.map(({ dtype }) => nullOf(dtype))] },
  ]);
  const [key, isSource, isAsked, ...rest] = rows.columns;
  return {
    asked: { ...mapTable(asking, (expr) => rest[carried.indexOf(expr)]), rows: filterRows(rows, isAsked) },
    key,
    isSource,
    running: (measure, descending, inclusive) =>
      over(measure, {
        rows,
        orderBy: [sortKey(key, descending), sortKey(isSource, inclusive)],
        frame: { unit: "rows", start: null, end: 0 },
      }),
  };
}
