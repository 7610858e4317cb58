import { over } from "../../plan/build.js";
import type { SortKey } from "../../plan/expr.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { exprsOf, type Field, type Table } from "../../plan/table.js";
import { type Groups, groupWindow } from "../groups.js";
import { firstSeen, withGroupLevels } from "../reshape/level-order.js";

// The order and the labels of results that have several rows for each group.

/** The order in which aggregations list the groups. */
export function groupOrder(groups: Groups): SortKey[] {
  const { table, keys, sort } = groups;
  return (sort ? exprsOf(keys) : [over(firstSeen(table), groupWindow(groups))]).map((key) => sortKey(key));
}

/** The rows group by group, in that order. Each group is sorted by `within`. */
export function sortByGroup(groups: Groups, within: readonly SortKey[] = []): Table {
  return sortBy(groups.table, [...groupOrder(groups), ...within]);
}

/** Whether such a result has the keys in its index. */
export const showsKeys = (groups: Groups): boolean => groups.asIndex && groups.groupKeys !== false;

/** The result with `keys` before its own labels, if the groups ask for that. */
export function underKeys(groups: Groups, result: Table, keys: readonly Field[]): Table {
  return showsKeys(groups) ? withGroupLevels(result, keys, groups.sort) : result;
}
