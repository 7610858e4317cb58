import { invalidArgument } from "../errors.js";
import { aggregate, and, notNull, when } from "../plan/build.js";
import type { Expr } from "../plan/expr.js";
import { Lifter, scopeRows } from "../plan/lift.js";
import { rowPosition, sortKey } from "../plan/order.js";
import { filterRows, groupRows, named } from "../plan/rows.js";
import { exprsOf, type Field, field, getColumnOrLevel, levelPosition, type Table, withColumns } from "../plan/table.js";
import { withDefaultIndex } from "./construct.js";
import { attach, type Operand } from "./operand.js";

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
}

export type GroupSettings = Pick<Groups, "asIndex" | "sort" | "observed" | "dropna">;

/** `by` holds labels, as values, and Series or lists. `levels` name index levels. */
export function makeGroups(given: Table, by: readonly Operand[], levels: readonly unknown[], settings: GroupSettings): Groups {
  if (!by.length && !levels.length)
    throw invalidArgument("groupby needs at least one key: pass a column, a Series or { level }.");
  const { table, exprs } = attach(given, by);
  const keys = [
    ...by.map((key, i) =>
      key.kind === "value"
        ? getColumnOrLevel(table, key.value)
        : field("table" in key ? key.table.columns[0].label : null, exprs[i]),
    ),
    ...levels.map((level) => table.index[levelPosition(table, level)]),
  ];
  const values = table.columns.filter((column) => !keys.some((key) => key.label === column.label && key.expr === column.expr));
  return { table, keys, values, selected: false, ...settings };
}

/** True for the rows that are in some group. */
export function inGroup({ keys, dropna }: Groups): Expr {
  return and(...(dropna ? keys.map(({ expr }) => notNull(expr)) : []));
}

/** One row for each group, indexed by the keys. Each column's expression is over aggregates. */
export function aggregateGroups(groups: Groups, columns: readonly Field[]): Table {
  const { table, keys, sort } = groups;
  const position = rowPosition(table);
  const appearance = named(aggregate("min", [position], position.dtype, { nullable: false }), "first_row");
  const grouped = groupRows(filterRows(table.rows, inGroup(groups)), exprsOf(keys), [appearance, ...exprsOf(columns)]);
  const order = (sort ? grouped.keys : [grouped.values[0]]).map((key) => sortKey(key));
  const index = keys.map(({ label }, i) => field(label, grouped.keys[i]));
  return {
    rows: grouped.rows,
    order,
    index,
    uniqueIndex: true,
    columns: columns.map(({ label }, i) => field(label, grouped.values[i + 1])),
  };
}

/** An aggregation's result as `asIndex` asks: with the keys as its index, or as its first columns. */
export function placeKeys({ asIndex }: Groups, result: Table): Table {
  if (asIndex) return result;
  const keys = result.index.map(({ label, expr }, i) =>
    field(label ?? (result.index.length === 1 ? "index" : `level_${i}`), expr),
  );
  const fresh = keys.filter(({ label }) => !result.columns.some((column) => column.label === label));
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

export function groupScope({ table, keys }: Groups): GroupScope {
  const scoped = { ...table, rows: scopeRows(table.rows) };
  const lifter = new Lifter(table.rows, exprsOf(keys));
  return {
    table: scoped,
    aggregated: (scalar) => lifter.liftScalar(scalar),
    perRow: (expr, of = scoped) => when(lifter.mask(of.rows), lifter.lift(expr, of.rows)),
  };
}
