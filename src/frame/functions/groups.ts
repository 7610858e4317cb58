import { oneOf } from "../../options/arguments.js";
import { aggregate, and, matches, over, TRUE } from "../../plan/build.js";
import { rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { filterRows, joinRows, joinSides } from "../../plan/rows.js";
import { exprsOf, field, mapTable, type Table } from "../../plan/table.js";
import { repeated } from "../../udf/per-row.js";
import { aggregateGroups, type Groups, groupWindow, inGroup, placeKeys } from "../../verbs/groups.js";
import { markUnsorted } from "../../verbs/reshape/level-order.js";
import { type AnyRows, anyRows, type ResultShape } from "./any-rows.js";
import { handedExprs, pieceJob } from "./exchange.js";
import type { Request } from "./request.js";
import { labelledResult, sameRows } from "./same-rows.js";

// Runs a user's function on each group. The rows are sorted by group and read once.

type Sorted = Pick<AnyRows, "rows" | "order" | "handed" | "present">;

function sortedByGroup(groups: Groups): Sorted {
  const { table, keys, values, sort } = groups;
  const position = rowPosition(table);
  const leading = sort ? exprsOf(keys) : [over(aggregate("min", [position], position.dtype), groupWindow(groups))];
  const { order } = sortBy(
    table,
    leading.map((expr) => sortKey(expr)),
  );
  return { rows: filterRows(table.rows, inGroup(groups)), order, handed: { index: table.index, columns: values, keys } };
}

/** Like `sortedByGroup`, but adds one row of nulls for each combination of categories that has no rows. */
function withUnobserved(groups: Groups): Sorted {
  const grid = aggregateGroups(groups, []);
  const [left, right] = joinSides("left", grid.rows, groups.table.rows);
  const all = mapTable(grid, left.carry);
  const own = mapTable({ ...groups.table, columns: groups.values }, right.carry);
  const on = and(...groups.keys.map(({ expr }, i) => matches(all.index[i].expr, right.carry(expr))));
  const present = right.carry(TRUE);
  const handed = { index: own.index, columns: own.columns, keys: all.index };
  return { rows: joinRows("left", left, right, on), order: [...all.order, ...own.order], handed, present };
}

function placed(groups: Groups, result: Table, { layout, reduces }: ResultShape): unknown {
  if (!groups.sort) for (const { expr } of result.index.slice(0, groups.keys.length)) markUnsorted(expr);
  if (groups.asIndex) return labelledResult(result, result.columns, layout);
  if (!reduces) return labelledResult({ ...result, index: result.index.slice(groups.keys.length) }, result.columns, layout);
  const flat = placeKeys(groups, { ...result, columns: result.columns.map(({ label, expr }) => field(label ?? "None", expr)) });
  return labelledResult(flat, flat.columns, { series: false });
}

export function applyToGroups(groups: Groups, series: boolean, request: Request): unknown {
  const gridded = !groups.observed && groups.keys.some(({ expr }) => expr.dtype.kind === "category");
  const sorted = gridded ? withUnobserved(groups) : sortedByGroup(groups);
  return anyRows(request, {
    ...sorted,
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
    spread: repeated,
  });
}
