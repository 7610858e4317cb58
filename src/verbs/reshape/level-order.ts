import { aggregate, call, codesOf, int, over, when } from "../../plan/build.js";
import type { ColumnAxis } from "../../plan/column-axis.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { isSortedByIndex, rowPosition, sortKey } from "../../plan/order.js";
import { baseOf } from "../../plan/relation.js";
import { type Field, field, type Table } from "../../plan/table.js";

// pandas keeps the distinct labels of each level in an order of their own, and `unstack` follows it.
// That order is ascending, except in the levels that `stack`, `concat` and an unsorted groupby make.

const unsorted = new WeakMap<Expr, Expr | undefined>();

/** Says that the labels of an index level are ordered by first appearance: by `place`, which later sorts do not change. */
export function markUnsorted(level: Expr, place?: Expr): void {
  unsorted.set(level, place);
}

/** Says that the labels of the innermost level keep the order that they now have. */
export function markInnermostUnsorted(table: Table): void {
  markUnsorted(table.index[table.index.length - 1].expr, rowPosition(table));
}

/**
 * Marks the index levels that were the levels `positions` of a column axis. pandas keeps the outermost labels of columns in their
 * own order, and the inner ones too if every outer label has the same.
 */
export function markColumnOrder(levels: readonly Field[], { names, labels }: ColumnAxis, positions = [...names.keys()]): void {
  const sizes = names.map((_, level) => new Set([...labels.values()].map((parts) => parts[level].text)).size);
  const isProduct = sizes.reduce((a, b) => a * b) === labels.size;
  for (const [i, { expr }] of levels.entries()) if (isProduct || !positions[i]) markUnsorted(expr);
}

const sortedKeys = new WeakSet<Field>();

/**
 * The keys of groups as the outer levels of `result`, which lists its rows group by group. Their labels are ordered as the groups
 * are. The levels are marked copies, since a key may serve elsewhere too, such as in a column.
 */
export function withGroupLevels(result: Table, keys: readonly Field[], sort: boolean): Table {
  const levels = keys.map(({ label, expr }) => {
    const level = field(label, sort ? expr : call("identity", [expr], expr.dtype, { finite: expr.finite }));
    if (sort) sortedKeys.add(level);
    else markUnsorted(level.expr, rowPosition(result));
    return level;
  });
  return { ...result, index: [...levels, ...result.index] };
}

/** What orders the labels of an index level, if they do not ascend. */
export function placeOfLabels(table: Table, level: Field): Expr | undefined {
  const isPlain = unsorted.has(level.expr) && !resorted.has(level) && !conditions.has(level.expr);
  return isPlain ? (unsorted.get(level.expr) ?? rowPosition(table)) : undefined;
}

/** Lets the levels of `table` keep the order of their labels on the far side of `carry`. */
export function carryLevelOrder(table: Table, carry: (expr: Expr) => Expr): void {
  for (const level of table.index) {
    const place = placeOfLabels(table, level);
    if (place) markUnsorted(carry(level.expr), carry(place));
  }
}

const conditions = new WeakMap<Expr, () => Expr>();

/** The same, but only if a scalar holds; otherwise the labels ascend. It is built when an order is asked for. */
export function markUnsortedIf(level: Expr, place: Expr, condition: () => Expr): void {
  markUnsorted(level, place);
  conditions.set(level, condition);
}

const resorted = new WeakSet<Field>();

/** Levels that are ascending again, after `sortIndex` or a spell as columns. They keep their expressions, so rows still align. */
export function asSorted(levels: readonly Field[]): readonly Field[] {
  if (!levels.some(({ expr }) => unsorted.has(expr))) return levels;
  const copies = levels.map(({ label, expr }) => field(label, expr));
  for (const copy of copies) resorted.add(copy);
  return copies;
}

/** Over aggregates: where a group's first row is. */
export function firstSeen(table: Table, position = rowPosition(table)): Expr {
  return aggregate("min", [position], position.dtype, { nullable: false });
}

/** In each row: where its label of `level` first appears. */
export function labelFirstSeen(table: Table, level: Expr): Expr {
  return over(firstSeen(table), { rows: table.rows, partitionBy: [level] });
}

/** The order of the groups of `levels`, as expressions over aggregates and the levels. */
export function levelOrder(table: Table, levels: readonly Expr[]): SortKey[] {
  const base = baseOf(table.rows);
  return levels.flatMap((level) => {
    // A missing label comes first, unless a groupby has made it the last of its keys.
    const grouped =
      (base.kind === "aggregate" && base.keys.some(({ column }) => column === codesOf(level))) ||
      table.index.some((one) => one.expr === level && sortedKeys.has(one));
    const isResorted = table.index.some((one) => one.expr === level && resorted.has(one));
    const ascending = sortKey(level, false, !grouped);
    if (!unsorted.has(level) || isResorted || isSortedByIndex(table)) return [ascending];
    const [place = rowPosition(table), condition] = [unsorted.get(level), conditions.get(level)?.()];
    const first = firstSeen(table, condition ? when(condition, place, int(0)) : place);
    const seen = levels.length === 1 ? null : over(first, { rows: table.rows, partitionBy: [level] });
    const byAppearance = sortKey(seen ? aggregate("min", [seen], seen.dtype, { nullable: false }) : first);
    return condition ? [byAppearance, ascending] : [byAppearance];
  });
}
