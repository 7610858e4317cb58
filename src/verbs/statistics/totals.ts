import { int, listFrom, listItem, nullOf, plus, times } from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { Carrier, groupRows, named, repeatRows, scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, field, seriesOn, type Table } from "../../plan/table.js";
import { columnLabels, countLabels, type LabelledColumn, labelledRows, type RowLabels } from "../construct/labelled-rows.js";
import { columnTotals, largeFamilies, stackValues } from "../reshape/stacked.js";
import { pooled, reduceAcross } from "./across.js";
import { contextOf, type ReductionName, type ReductionOptions, reduce } from "./reductions.js";

// Reductions of a whole Series or frame.

/** A Series reduced to a scalar. */
export function reduceSeries(table: Table, name: ReductionName, options: ReductionOptions = {}): Expr {
  return scalarOf(table.rows, reduce(name, table.columns[0], contextOf(table, options)));
}

/** The position, from 0, of the first smallest or largest value. */
export function positionOfExtreme(table: Table, name: "idxmin" | "idxmax", options: ReductionOptions = {}): Expr {
  const position = rowNumber(table);
  return scalarOf(table.rows, reduce(name, table.columns[0], { ...options, position: () => position }));
}

/** A table with a row for each label, whose cells are expressions over aggregates of all of `table`. */
export function summary(table: Table, labels: RowLabels, columns: readonly LabelledColumn[], emptyType = FLOAT64): Table {
  const { rows, values } = groupRows(
    table.rows,
    [],
    columns.flatMap((column) => column.values),
  );
  const count = countLabels(labels);
  const filled = columns.map(({ label }, i) => ({ label, values: values.slice(i * count, (i + 1) * count) }));
  return labelledAs(labelledRows(rows, labels, filled, emptyType), table);
}

// These take much SQL for each column, and are missing for a column with no rows.
const STACKED = new Set<ReductionName>(["skew", "kurt"]);
const MOST_SIDE_BY_SIDE = 32;

/** One value for each column, as a Series labelled by the columns. */
export function reduceColumns(
  table: Table,
  name: ReductionName,
  options: ReductionOptions = {},
  label: string | null = null,
): Table {
  const context = contextOf(table, options);
  const stacked = new Map<Field, Expr>();
  for (const family of STACKED.has(name) ? largeFamilies(table, MOST_SIDE_BY_SIDE) : []) {
    const { table: long, column } = stackValues(table, [exprsOf(family)]);
    const value = reduce(name, long.columns[0], contextOf(long, options));
    for (const [i, total] of columnTotals(long.rows, column, value, family.length).entries()) stacked.set(family[i], total);
  }
  const values = table.columns.map((column) => stacked.get(column) ?? named(reduce(name, column, context), column.label));
  const { dtype } = reduce(name, field(null, nullOf(FLOAT64)), context);
  return summary(table, columnLabels(table), [{ label, values }], dtype);
}

/** One value for each row. */
export function reduceRows(
  table: Table,
  name: ReductionName,
  options: ReductionOptions = {},
  label: string | null = null,
): Table {
  return seriesOn(table, label, reduceAcross(name, table.columns, options, columnLabels(table)));
}

/** One value from every cell of a frame. */
export function reduceCells(table: Table, name: ReductionName, options: ReductionOptions = {}): Expr {
  if (!table.columns.length) return reduceAcross(name, [], options);
  const values = pooled(name, table.columns, options);
  const carrier = new Carrier(table.rows);
  const [list, row] = [listFrom(values, values[0].dtype), rowNumber(table)].map(carrier.carry);
  const cells = repeatRows(carrier, int(values.length));
  const position = (): Expr => plus(times(row, int(values.length)), cells.position);
  return scalarOf(cells, reduce(name, field(null, listItem(list, cells.position)), { ...options, position }));
}
