import { invalidArgument, PintailError, quote } from "../../errors.js";
import { type ColumnAxis, columnAxisOf } from "../../plan/column-axis.js";
import type { LabelParts } from "../../plan/label-parts.js";
import { columnsWith, exprsOf, findColumn, labelIn, type Table } from "../../plan/table.js";
import { axisAsIndex, axisOfParts, columnsUnder } from "../construct/column-labels.js";
import { levelPositions } from "./levels.js";

// The levels of the column axis: arranging them, and choosing and sorting columns by them.

/** The column axis as an Index's table. */
export const columnIndexOf = (table: Table): Table => axisAsIndex(columnAxisOf(table));

/** The positions of the column levels that a `level` option names; all of them without one. */
export const columnLevelPositions = (table: Table, level: unknown): number[] => levelPositions(columnIndexOf(table), level);

/** The same columns under other labels. */
export function relabelColumns(table: Table, names: ColumnAxis["names"], labels: readonly LabelParts[]): Table {
  return { ...table, ...columnsUnder(axisOfParts(names, labels), exprsOf(table.columns)) };
}

/** The columns under more levels, in which all have the labels `outer`. */
export function withOuterLevels(table: Table, outer: LabelParts, outerNames: ColumnAxis["names"] = []): Table {
  const { names, labels } = columnAxisOf(table);
  const deeper = [...labels.values()].map((parts) => [...outer, ...parts]);
  return relabelColumns(table, [...outer.map((_, level) => outerNames[level] ?? null), ...names], deeper);
}

/** Does to the column axis what `arrange` does to an index: it may drop, reorder and name the levels. */
export function arrangeColumnLevels(table: Table, arrange: (index: Table) => Table): Table {
  const axis = columnAxisOf(table);
  const before = axisAsIndex(axis);
  const { index } = arrange(before);
  const positions = index.map(({ expr }) => exprsOf(before.index).indexOf(expr));
  const names = index.map(({ label }) => label);
  if (positions.length === axis.names.length && positions.every((position, i) => position === i))
    return { ...table, columnAxis: { ...axis, names } };
  const labels = [...axis.labels.values()].map((parts) => positions.map((position) => parts[position]));
  return relabelColumns(table, names, labels);
}

export function noSuchColumns(values: readonly unknown[]): PintailError {
  const label = quote(values.length === 1 ? values[0] : values);
  return new PintailError("UNKNOWN_LABEL", `No column has the label ${label} there. columnIndex lists the labels by level.`);
}

/** `xs` along the columns. With no `level`, the values belong to the outer levels, and a whole label gives a Series. */
export function columnSection(
  table: Table,
  values: readonly unknown[],
  level: unknown,
  dropLevel: boolean,
): { readonly kind: "frame" | "series"; readonly table: Table } {
  const depth = columnAxisOf(table).names.length;
  const isOuter = level === undefined || level === null;
  const positions = isOuter ? [...values.keys()] : columnLevelPositions(table, level);
  if (!values.length || values.length > depth || values.length !== positions.length)
    throw invalidArgument(`xs needs one label for each column level that it looks in, not ${quote(values)}.`);
  const columns = columnsWith(table, positions, values);
  // As in pandas, a label whose inner levels are blank is whole.
  const whole = isOuter && (dropLevel || depth === 1) && findColumn(table, labelIn(table, values));
  if (whole && columns.length <= 1) return { kind: "series", table: { ...table, columns: [whole] } };
  if (!columns.length) throw noSuchColumns(values);
  const section = { ...table, columns };
  if (!dropLevel || positions.length === depth) return { kind: "frame", table: section };
  const others = (index: Table): Table => ({ ...index, index: index.index.filter((_, i) => !positions.includes(i)) });
  return { kind: "frame", table: arrangeColumnLevels(section, others) };
}
