import { aggregate, codesOf, over } from "../../plan/build.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { baseOf } from "../../plan/relation.js";
import type { Table } from "../../plan/table.js";

// pandas keeps the distinct labels of each level in an order of their own, and `unstack` follows it.
// That order is ascending, except in the levels that `stack`, `concat` and an unsorted groupby make.

const unsorted = new WeakSet<Expr>();

/** Says that the labels of an index level are ordered by first appearance. */
export function markUnsorted(level: Expr): void {
  unsorted.add(level);
}

/** Over aggregates: where a group's first row is. */
export function firstSeen(table: Table): Expr {
  const position = rowPosition(table);
  return aggregate("min", [position], position.dtype, { nullable: false });
}

/** In each row: where its label of `level` first appears. */
export function labelFirstSeen(table: Table, level: Expr): Expr {
  return over(firstSeen(table), { rows: table.rows, partitionBy: [level] });
}

/** The order of the groups of `levels`, as expressions over aggregates and the levels. */
export function levelOrder(table: Table, levels: readonly Expr[]): SortKey[] {
  const base = baseOf(table.rows);
  return levels.map((level) => {
    // A missing label comes first, unless a groupby has made it the last of its keys.
    const grouped = base.kind === "aggregate" && base.keys.some(({ column }) => column === codesOf(level));
    if (!unsorted.has(level)) return sortKey(level, false, !grouped);
    if (levels.length === 1) return sortKey(firstSeen(table));
    const seen = labelFirstSeen(table, level);
    return sortKey(aggregate("min", [seen], seen.dtype, { nullable: false }));
  });
}
