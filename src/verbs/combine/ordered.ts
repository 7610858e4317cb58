import { aggregate, and, coalesce, countWhere, notNull, over } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { groupRows, joinRows, joinSides } from "../../plan/rows.js";
import { exprsOf, findColumn, getColumn, mapFields, mapTable, type Table } from "../../plan/table.js";
import { carriedMatch } from "../align/by-index.js";
import { keepRows, putColumn } from "../project.js";
import { firstSeen } from "../reshape/level-order.js";
import { SO_FAR } from "../windows/partitions.js";
import { type KeySpec, type MergeKey, type MergeSide, requireMergeable, resolveSides } from "./keys.js";
import { assemble, type Suffixes } from "./merge.js";
import { type PairedRows, type PairedSide, pairRows } from "./pair-rows.js";

// `mergeOrdered`: a sorted merge, made within each group of one side, in which a side's last row can stand in where it has none.

export interface OrderedSpec extends KeySpec {
  readonly how: "outer" | "inner" | "left" | "right";
  readonly suffixes: Suffixes;
  readonly fills: boolean;
  /** The side that is grouped, 0 for the left, and the labels of its columns to group by. */
  readonly by: { readonly side: 0 | 1; readonly labels: readonly unknown[] } | null;
}

const hiddenKey = (expr: Expr): MergeKey => ({ expr, label: null, isLevel: false });

/**
 * Both sides with keys in front that make them meet group by group: where the group first appears, and then its values.
 * Each group meets all of `other`, or only the rows with its own values if `other` has those columns too.
 */
function withinGroups(grouped: MergeSide, other: MergeSide, labels: readonly unknown[]): [MergeSide, MergeSide] {
  const by = labels.map((label) => getColumn(grouped.table, label));
  const table = keepRows(grouped.table, and(...exprsOf(by).map(notNull)));
  const first = firstSeen(table, rowPosition(table));
  const place = over(first, { rows: table.rows, partitionBy: exprsOf(by) });
  const groups = groupRows(table.rows, exprsOf(by), [first]);

  const shared = by.flatMap(({ label }) => findColumn(other.table, label as string) ?? []);
  const how = shared.length === by.length ? "inner" : "cross";
  const [rows, each] = joinSides(how, other.table.rows, groups.rows);
  const on = how === "inner" ? carriedMatch(rows, each, exprsOf(shared), groups.keys) : null;
  const own = [groups.values[0], ...groups.keys].map(each.carry);
  const keys = [...own.map(hiddenKey), ...other.keys.map((key) => ({ ...key, expr: rows.carry(key.expr) }))];
  const carried = mapTable(other.table, rows.carry);
  const repeated = {
    ...carried,
    rows: joinRows(how, rows, each, on),
    order: [sortKey(own[0]), ...carried.order],
    uniqueIndex: false,
  };
  return [
    { table, keys: [...[place, ...exprsOf(by)].map(hiddenKey), ...grouped.keys] },
    { table: repeated, keys },
  ];
}

/** Where the side has no row, its columns repeat its last one, missing values included. */
function filledSide({ rows, order }: PairedRows, side: PairedSide, group: readonly Expr[]): PairedSide {
  if (side.present.kind === "literal") return side;
  const run = over(countWhere(side.present), { rows, partitionBy: group, orderBy: order, frame: SO_FAR });
  // Only the first row of a run has values.
  const repeated = (expr: Expr): Expr =>
    over(aggregate("max", [expr], expr.dtype, { finite: expr.finite }), { rows, partitionBy: [...group, run] });
  return { ...side, columns: mapFields(side.columns, repeated) };
}

export function mergeInOrder(left: Table, right: Table, spec: OrderedSpec): Table {
  const { by } = spec;
  const sides = resolveSides(left, right, spec);
  requireMergeable(...sides);
  const grouped = by && withinGroups(sides[by.side], sides[1 - by.side], by.labels);
  const [a, b] = !grouped ? sides : by.side ? grouped.toReversed() : grouped;
  const paired = pairRows(a, b, { how: spec.how, sort: true, mustBeUnique: [false, false] });

  const hidden = by ? by.labels.length + 1 : 0;
  const groupKeys = paired.left.keys.slice(0, hidden).map((key, i) => coalesce(key, paired.right.keys[i]));
  const shown = (side: PairedSide): PairedSide => ({
    ...(spec.fills ? filledSide(paired, side, groupKeys.slice(0, 1)) : side),
    keys: side.keys.slice(hidden),
  });
  const labels = { index: [{ label: null, expr: paired.position }], uniqueIndex: true };
  const table = assemble({ ...paired, left: shown(paired.left), right: shown(paired.right) }, sides, labels, spec.suffixes);
  const names = by?.labels.map((label) => getColumn(sides[by.side].table, label).label as string) ?? [];
  return names.reduce((result, label, i) => putColumn(result, label, groupKeys[i + 1]), table);
}
