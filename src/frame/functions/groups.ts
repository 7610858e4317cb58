import { oneOf } from "../../options/arguments.js";
import { aggregate, and, compare, countRows, matches, over, TRUE, when } from "../../plan/build.js";
import { BOOL } from "../../plan/dtype.js";
import { rowNumber, rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { filterRows, joinRows, joinSides } from "../../plan/rows.js";
import { exprsOf, type Field, field, mapTable, seriesOn, type Table } from "../../plan/table.js";
import type { ResultShape } from "../../udf/any-length.js";
import { comparable } from "../../verbs/convert.js";
import { comparands } from "../../verbs/elementwise/operators.js";
import { aggregateGroups, everyBinOf, type Groups, inGroup, placeKeys } from "../../verbs/groups.js";
import { keepRows } from "../../verbs/project.js";
import { rowCountOf } from "../../verbs/queries.js";
import { markUnsorted } from "../../verbs/reshape/level-order.js";
import { matchRows } from "../../verbs/selection/match-rows.js";
import { groupOrder, showsKeys, sortByGroup } from "../../verbs/statistics/group-order.js";
import { type AnyRows, anyRows } from "./any-rows.js";
import { handedExprs, pieceJob } from "./exchange.js";
import type { Request } from "./request.js";
import { labelledResult, sameRows } from "./same-rows.js";

// Runs a user's function on each group. The rows are sorted by group and read once.

type Sorted = Pick<AnyRows, "rows" | "order" | "together" | "handed" | "present">;

function sortedByGroup(groups: Groups): Sorted {
  const { table, keys, values } = groups;
  const together = groupOrder(groups);
  const { order } = sortBy(table, together);
  return {
    rows: filterRows(table.rows, inGroup(groups)),
    order,
    together,
    handed: { index: table.index, columns: values, keys },
  };
}

/** Like `sortedByGroup`, but adds one row of nulls for each combination of categories, or each bin, that has no rows. */
function withUnobserved(groups: Groups): Sorted {
  const grid = aggregateGroups(groups, []);
  const [left, right] = joinSides("left", grid.rows, groups.table.rows);
  const all = mapTable(grid, left.carry);
  const own = mapTable({ ...groups.table, columns: groups.values }, right.carry);
  const on = and(...groups.keys.map(({ expr }, i) => matches(all.index[i].expr, right.carry(expr))));
  const present = right.carry(TRUE);
  const handed = { index: own.index, columns: own.columns, keys: all.index };
  return { rows: joinRows("left", left, right, on), order: [...all.order, ...own.order], together: all.order, handed, present };
}

/**
 * pandas' rule for `group_keys=False`: if every group came back with the labels that it had, the rows return to the frame's
 * order. Otherwise they stay group by group. `result` is still indexed by the keys and then by labels.
 */
function inOwnOrderIfAlike(groups: Groups, result: Table): Table {
  const sorted = sortByGroup(groups);
  const given = { ...keepRows(sorted, inGroup(groups)), index: [...groups.keys, ...sorted.index] };
  const isComparable = ({ expr }: Field, i: number): boolean => comparable(expr.dtype, given.index[i].expr.dtype);
  if (result.index.length !== given.index.length || !result.index.every(isComparable)) return result;
  const source = seriesOn(given, null, rowPosition(groups.table));
  const { asked, found, present } = matchRows(result, [rowNumber(result)], source, [rowNumber(source)], true);
  const sameLabels = asked.index.map(({ expr }, i) => {
    const [a, b] = comparands(expr, found.index[i].expr);
    return matches(a, b);
  });
  const everyRow = aggregate("all", [and(present, ...sameLabels)], BOOL);
  const alike = over(and(everyRow, compare("eq", countRows(), rowCountOf(source))), { rows: asked.rows });
  return sortBy(asked, [sortKey(when(alike, found.columns[0].expr))]);
}

function placed(groups: Groups, result: Table, { layout, reduces }: ResultShape): unknown {
  if (!groups.sort) for (const { expr } of result.index.slice(0, groups.keys.length)) markUnsorted(expr);
  if (reduces ? groups.asIndex : showsKeys(groups)) return labelledResult(result, result.columns, layout);
  if (!reduces) {
    const ordered = groups.groupKeys === false ? inOwnOrderIfAlike(groups, result) : result;
    return labelledResult({ ...ordered, index: ordered.index.slice(groups.keys.length) }, ordered.columns, layout);
  }
  const flat = placeKeys(groups, { ...result, columns: result.columns.map(({ label, expr }) => field(label ?? "None", expr)) });
  return labelledResult(flat, flat.columns, { series: false });
}

export function applyToGroups(groups: Groups, series: boolean, request: Request): unknown {
  const gridded = !groups.observed && groups.keys.some(({ expr }) => expr.dtype.kind === "category");
  const sorted = gridded || everyBinOf(groups) ? withUnobserved(groups) : sortedByGroup(groups);
  return anyRows(request, {
    ...sorted,
    columnAxis: groups.table.columnAxis,
    handed: { ...sorted.handed, array: series },
    whole: true,
    index: "groups",
    resultType: oneOf("resultType", request.given.resultType, [undefined, "expand", "reduce"]),
    label: series ? groups.values[0].label : null,
    finish: (result, shape) => placed(groups, result, shape),
  });
}

export function transformGroups(groups: Groups, series: boolean, request: Request): unknown {
  const { table, keys, values } = groups;
  const handed = { index: series ? [] : table.index, columns: values, keys, array: series };
  const args = handedExprs(handed);
  return sameRows(request, {
    input: { table, args, partitionBy: exprsOf(keys), active: inGroup(groups) },
    job: pieceJob(request, handed, { keysFrom: args.length }),
    columns: values,
    levels: series ? undefined : table.index,
    label: series ? values[0].label : null,
    whole: true,
    spread: "every row",
  });
}
