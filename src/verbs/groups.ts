import { invalidArgument, quote } from "../errors.js";
import { aggregate, and, notNull, type PartialWindowSpec, when } from "../plan/build.js";
import { labelledAs } from "../plan/column-axis.js";
import type { Expr } from "../plan/expr.js";
import { Lifter, scopeRows } from "../plan/lift.js";
import { rowPosition, sortKey } from "../plan/order.js";
import { filterRows, groupRows, lookUp, named } from "../plan/rows.js";
import { exprsOf, type Field, field, getColumnOrLevel, levelPosition, type Table, withColumns } from "../plan/table.js";
import { attachOperands, type Operand } from "./align/operand.js";
import { seriesFromValues } from "./construct/from-values.js";
import { withDefaultIndex } from "./construct/tables.js";
import { plain, unifyKeys } from "./convert.js";
import { selectColumns } from "./project.js";
import { namedLevels } from "./queries.js";
import { markUnsorted } from "./reshape/level-order.js";
import { type GridKey, groupOnto, keyGrid } from "./statistics/unobserved.js";

/** The state of a groupby. */
export interface Groups {
  /** The rows, with every column of the frame. */
  readonly table: Table;
  readonly keys: readonly Field[];
  /** The columns that aggregations and transforms work on: the selection, or all but the keys. */
  readonly values: readonly Field[];
  /** Whether `values` was chosen with `col` or `select`. */
  readonly selected: boolean;
  readonly asIndex: boolean;
  readonly sort: boolean;
  readonly observed: boolean;
  readonly dropna: boolean;
  /** Set where the last key is a bin of time, and bins with no rows are groups too. Read it with `everyBinOf`. */
  readonly everyBin?: EveryBin;
  /** False keeps the keys out of the index of results that have several rows for a group. */
  readonly groupKeys?: boolean;
}

export interface EveryBin {
  /** The keys that it holds for. */
  readonly keys: Groups["keys"];
  /** `aggregateGroups`, with a row for every bin. */
  aggregate(table: Table, columns: readonly Field[]): Table;
  /** The number of each row's bin, from the first or from the last. */
  number(ascending: boolean): Expr;
}

/** Undefined if the groups are not bins, or have since been given other keys. */
export const everyBinOf = ({ everyBin, keys }: Groups): EveryBin | undefined => (everyBin?.keys === keys ? everyBin : undefined);

export type GroupSettings = Pick<Groups, "asIndex" | "sort" | "observed" | "dropna" | "groupKeys">;

function keyNamed(table: Table, label: unknown): Field {
  const key = getColumnOrLevel(table, label);
  if (table.columns.includes(key) && table.index.some((level) => level.label === key.label))
    throw invalidArgument(
      `${quote(key.label)} is both a column and an index level. Pass the column as a Series, or use { level }.`,
    );
  return key;
}

/** The group of each row, from a Map of index labels to groups. */
function keyMapped(index: readonly Field[], mapping: ReadonlyMap<unknown, unknown>): Field {
  if (index.length > 1) throw invalidArgument("A Map takes the labels of one level of the index. Name it with { level }.");
  const { label, expr } = index[0];
  const pairs = seriesFromValues(mapping, null, undefined);
  const [probe, key] = unifyKeys([plain(expr), pairs.index[0].expr]);
  return field(label, lookUp(probe, pairs.rows, key, pairs.columns[0].expr));
}

/** `by` holds labels and Maps, as values, and Series or lists. `levels` name index levels: keys, or what a Map maps. */
export function makeGroups(
  given: Table,
  by: readonly Operand[],
  levels: readonly unknown[],
  settings: GroupSettings,
  series = false,
): Groups {
  if (!by.length && !levels.length)
    throw invalidArgument("groupby needs at least one key: pass a column, a Series or { level }.");
  if (by.some((key) => key.kind === "scalar")) throw invalidArgument("A key has a value for each row, so it cannot be a Scalar.");
  const columnar = by.filter((key) => key.kind !== "value");
  const { table, exprs } = attachOperands(given, columnar);
  const chosen = levels.map((level) => table.index[levelPosition(table, level)]);
  const keyFor = (key: Operand): Field => {
    if (key.kind !== "value") return field("table" in key ? key.table.columns[0].label : null, exprs[columnar.indexOf(key)]);
    if (key.value instanceof Map) return keyMapped(chosen.length ? chosen : table.index, key.value);
    return series ? table.index[levelPosition(table, String(key.value))] : keyNamed(table, key.value);
  };
  const keys = by.length ? by.map(keyFor) : chosen;
  // As in pandas, a Series stands for the frame's own column only if it has the same rows.
  const own = by.flatMap((key, i) =>
    "table" in key && (key.table.rows !== given.rows || key.table.order !== given.order) ? [] : [keys[i]],
  );
  const isKey = (column: Field): boolean => own.some((key) => key.label === column.label && key.expr === column.expr);
  return {
    table,
    keys,
    values: series ? table.columns : table.columns.filter((column) => !isKey(column)),
    selected: series,
    ...settings,
  };
}

/** The groups with only these columns to work on. */
export function selectInGroups(groups: Groups, labels: readonly unknown[]): Groups {
  return { ...groups, values: selectColumns(selection(groups), labels).columns, selected: true };
}

/** The rows with the selected columns, or else with all of them, keys included. */
export function selection({ table, values, selected }: Groups): Table {
  return selected ? { ...table, columns: values } : table;
}

/** The window of each row's own group. */
export function groupWindow({ table, keys }: Groups): PartialWindowSpec {
  return { rows: table.rows, partitionBy: exprsOf(keys) };
}

/** True for the rows that are in some group. */
export function inGroup({ keys, dropna }: Groups): Expr {
  return and(...(dropna ? keys.map(({ expr }) => notNull(expr)) : []));
}

/** A key with settings of its own. */
export interface GroupKeySpec extends GridKey {
  readonly label: string | null;
  readonly sort: boolean;
}

export function groupKeys(keys: readonly Field[], { sort, dropna, observed }: Omit<GroupSettings, "asIndex">): GroupKeySpec[] {
  return keys.map(({ label, expr }) => ({ label, expr, sort, dropna, complete: !observed && expr.dtype.kind === "category" }));
}

/** One row for each combination of keys, in pandas' order: by the keys that sort, then as they first appear. */
export function aggregateByKeys(table: Table, keys: readonly GroupKeySpec[], columns: readonly Field[]): Table {
  const position = rowPosition(table);
  const gridded = keys.some((key) => key.complete);
  const appearance = named(aggregate("min", [position], position.dtype, { nullable: gridded }), "first_row");
  const input = filterRows(table.rows, and(...keys.filter((key) => key.dropna).map(({ expr }) => notNull(expr))));
  const [exprs, values] = [exprsOf(keys), [appearance, ...exprsOf(columns)]];
  const grouped = gridded
    ? groupOnto(keyGrid(table.rows, keys, position), input, exprs, values)
    : groupRows(input, exprs, values);
  const start = grouped.values.length - columns.length;
  const [gridOrder, firstRow] = [grouped.values.slice(0, start - 1), grouped.values[start - 1]];
  // As index levels, complete keys keep their categories' order, and a sort by the outer key sorts every level.
  for (const [i, key] of keys.entries())
    if (!key.sort && !key.complete && !keys[0].sort) markUnsorted(grouped.keys[i], gridded ? gridOrder[0] : firstRow);
  const sorted = grouped.keys.filter((_, i) => keys[i].sort);
  const byGridAlone = gridded && (sorted.length > 0 || keys.every((key) => key.complete));
  const ties = sorted.length === keys.length ? [] : byGridAlone ? gridOrder : [firstRow, ...gridOrder];
  return {
    rows: grouped.rows,
    order: [...sorted, ...ties].map((key) => sortKey(key)),
    index: keys.map(({ label }, i) => field(label, grouped.keys[i])),
    uniqueIndex: true,
    columns: columns.map(({ label }, i) => field(label, grouped.values[start + i])),
  };
}

/** One row for each group, indexed by the keys. Each column's expression is over aggregates. */
export function aggregateGroups(groups: Groups, columns: readonly Field[]): Table {
  const binned = everyBinOf(groups)?.aggregate(groups.table, columns);
  return binned ?? labelledAs(aggregateByKeys(groups.table, groupKeys(groups.keys, groups), columns), groups.table);
}

/** An aggregation's result as `asIndex` asks: with the keys as its index, or as its first columns. */
export function placeKeys({ asIndex }: Groups, result: Table): Table {
  if (asIndex) return result;
  const keys = namedLevels(result);
  const taken = (label: string | null, after: number): boolean =>
    [...keys.slice(after), ...result.columns].some((other) => other.label === label);
  const fresh = keys.filter(({ label }, i) => !taken(label, i + 1));
  return withDefaultIndex(withColumns(result, [...fresh, ...result.columns]));
}

/** A per-row result of a group operation: null in the rows that belong to no group. */
export function withinGroups(groups: Groups, expr: Expr): Expr {
  return when(inGroup(groups), expr);
}

/** What a group callback works on, and how to bring its result back. */
export interface GroupScope {
  /** Stands for any one group. */
  readonly table: Table;
  /** A scalar built on `table`, as an expression over aggregates for `aggregateGroups`. */
  aggregated(scalar: Expr): Expr;
  /** A scalar built on `table`, or a column of a table that descends from it, on the groups' own rows. */
  perRow(expr: Expr, of?: Table): Expr;
}

export function groupScope(groups: Groups): GroupScope {
  const { table, keys } = groups;
  const scoped = { ...table, rows: scopeRows(table.rows) };
  const lifter = new Lifter(table.rows, exprsOf(keys), inGroup(groups));
  return {
    table: scoped,
    aggregated: (scalar) => lifter.liftScalar(scalar),
    perRow: (expr, of = scoped) => when(lifter.mask(of.rows), lifter.lift(expr, of.rows)),
  };
}
