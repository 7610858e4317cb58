import { invalidArgument, PintailError, quote } from "../../errors.js";
import { integer } from "../../options/arguments.js";
import {
  and,
  call,
  compare,
  countRows,
  countWhere,
  FALSE,
  int,
  isTrue,
  matches,
  minus,
  notNull,
  or,
  over,
  when,
  windowCall,
} from "../../plan/build.js";
import { dtypeName, INT64, isNumeric, isTime, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { countAlong, rowPosition, sortKey } from "../../plan/order.js";
import { exprsOf, mapColumns, seriesOn, type Table } from "../../plan/table.js";
import { comparable, literalFor, wrongType } from "../convert.js";
import { comparands } from "../elementwise/operators.js";
import { everyBinOf, type Groups, groupScope, groupWindow, inGroup, selection, withinGroups } from "../groups.js";
import { keepRows } from "../project.js";
import { alarm, eagerly, keepWithAlarm } from "../selection/alarms.js";
import { Slice } from "../selection/keys.js";
import { combinationNumbers } from "./counts.js";
import { sortByGroup, underKeys } from "./group-order.js";
import { contextOf, type ReductionName, reduce } from "./reductions.js";

// Group operations that give the frame's own rows, or some of them.

/** The rows at these positions in their group. A negative position counts from the group's end. */
export function nthRows(groups: Groups, positions: readonly unknown[]): Table {
  const { table, keys } = groups;
  const position = countAlong(table.rows, table.order, exprsOf(keys));
  const size = over(countRows(), groupWindow(groups));
  const resolve = (given: unknown): Expr => {
    const n = integer("A position", given);
    return n < 0 ? minus(size, int(-n)) : int(n);
  };
  const within = ({ start, stop, step }: Slice): Expr => {
    if (step < 1) throw invalidArgument(`The step of a slice of each group must be positive, not ${step}.`);
    const first = resolve(start ?? 0);
    const offset = minus(position, first.kind === "literal" ? first : call("greatest", [first, int(0)], INT64));
    return and(
      ...(start ? [compare("ge", position, first)] : []),
      ...(stop === null ? [] : [compare("lt", position, resolve(stop))]),
      ...(step > 1 ? [compare("eq", call("selection_remainder", [offset, int(step)], INT64), int(0))] : []),
    );
  };
  const tests = positions.map((one) => (one instanceof Slice ? within(one) : compare("eq", position, resolve(one))));
  return keepRows(selection(groups), and(inGroup(groups), or(...tests)));
}

export const groupHead = (groups: Groups, n: number): Table => nthRows(groups, [new Slice(null, n, 1)]);
export const groupTail = (groups: Groups, n: number): Table => nthRows(groups, n ? [new Slice(-n, null, 1)] : []);

export function groupNumbers(groups: Groups, ascending: boolean): Table {
  const { table, keys, sort } = groups;
  return seriesOn(
    table,
    null,
    everyBinOf(groups)?.number(ascending) ?? combinationNumbers(table, exprsOf(keys), sort, inGroup(groups), !ascending),
  );
}

/** The rows of the group that has one value of `name` for each key. */
export function oneGroup(groups: Groups, name: readonly unknown[]): Table {
  const { table, keys } = groups;
  if (name.length !== keys.length)
    throw invalidArgument(`getGroup needs ${keys.length} values, one for each key, not ${quote(name)}.`);
  const tests = keys.map(({ expr }, i) => {
    const value = literalFor(name[i], valueType(expr.dtype));
    if (!comparable(expr.dtype, value.dtype)) return FALSE;
    const [a, b] = comparands(expr, value);
    return matches(a, b);
  });
  const member = and(...tests, ...(name.some((value) => literalFor(value).nullable) ? [inGroup(groups)] : []));
  const problem = `There is no group ${quote(name.length > 1 ? name : name[0])}.`;
  const absent = eagerly(() => alarm(table.rows, compare("eq", countWhere(member), int(0)), "UNKNOWN_LABEL", problem));
  return keepWithAlarm(selection(groups), member, absent);
}

/** Keeps the groups for which `test`, given the lazy group, gives a true scalar. The others are dropped or blanked. */
export function filterGroups(groups: Groups, test: (group: Table) => Expr, dropna: boolean): Table {
  const scope = groupScope(groups);
  const rows = selection(groups);
  const verdict = test({ ...scope.table, columns: rows.columns });
  if (verdict.dtype.kind !== "bool")
    throw new PintailError(
      "WRONG_DTYPE",
      `The callback of filter must give a boolean, not ${dtypeName(verdict.dtype)}. Compare first, as in gt(0).`,
    );
  const kept = and(inGroup(groups), isTrue(scope.perRow(verdict)));
  return dropna ? keepRows(rows, kept) : mapColumns(rows, (expr) => when(kept, expr));
}

/** Each group's reduction, in each of its rows. */
export function broadcastReduction(groups: Groups, name: ReductionName): Table {
  const context = { ...contextOf(groups.table, {}, groups.keys), wanted: inGroup(groups) };
  const window = groupWindow(groups);
  return mapColumns({ ...groups.table, columns: groups.values }, (_expr, column) =>
    withinGroups(groups, over(reduce(name, column, context), window)),
  );
}

export type Keep = "first" | "last" | "all";

/** The `n` largest or smallest values of each group, under the keys and their own labels. */
export function groupExtremes(groups: Groups, method: "nlargest" | "nsmallest", n: number, keep: Keep): Table {
  const { table, keys, values } = groups;
  const x = values[0].expr;
  if (!isNumeric(x.dtype) && !isTime(x.dtype) && x.dtype.kind !== "period") throw wrongType(method, values[0]);
  const window = groupWindow(groups);
  const position = rowPosition(table);
  const byValue = [sortKey(x, method === "nlargest")];
  // As in pandas, later rows come first only when there is something to choose.
  if (keep === "last")
    byValue.push(sortKey(when(and(notNull(x), compare("gt", over(countRows(), window), int(n))), position), true));
  const orderBy = keep === "all" ? byValue : [...byValue, ...table.order];
  const rank = windowCall(keep === "all" ? "window_rank" : "row_number", [], INT64, { ...window, orderBy }, { nullable: false });
  const sorted = sortByGroup(groups, byValue);
  const kept = keepRows({ ...sorted, columns: values }, and(inGroup(groups), compare("le", rank, int(n))));
  return underKeys(groups, kept, keys);
}
