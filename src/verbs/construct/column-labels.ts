import { invalidArgument, quote } from "../../errors.js";
import { type ColumnAxis, columnAxisOf, levelsOf, padLabel, pickLabels } from "../../plan/column-axis.js";
import type { Expr } from "../../plan/expr.js";
import { heldPart, joinParts, type LabelParts, partFor, textPart } from "../../plan/label-parts.js";
import { type Field, field, labelIn, requireUniqueLabels, type Table } from "../../plan/table.js";
import { buildVector, physicalAt } from "../../plan/vector.js";
import { localTable, localValues } from "./tables.js";

// Gives columns their labels, and moves labels between the column axis and an Index.

export interface NewColumn {
  readonly parts: LabelParts;
  readonly expr: Expr;
}

/** Columns with their axis, to be spread into a table. */
export type LabelledColumns = Required<Pick<Table, "columns" | "columnAxis">>;

/** The axis of labels whose texts are their parts, joined. The texts must be unique. */
export function axisOfParts(names: ColumnAxis["names"], labels: readonly LabelParts[]): ColumnAxis {
  const entries = labels.map((parts) => [joinParts(parts), padLabel(parts, names.length)] as const);
  requireUniqueLabels(entries.map(([label]) => ({ label })));
  return { names, labels: new Map(entries) };
}

/** One expression for each label of `columnAxis`, in order. */
export function columnsUnder(columnAxis: ColumnAxis, exprs: readonly Expr[]): LabelledColumns {
  return { columnAxis, columns: [...columnAxis.labels.keys()].map((label, i) => field(label, exprs[i])) };
}

export function newColumns(names: ColumnAxis["names"], made: readonly NewColumn[]): LabelledColumns {
  const labels = made.map(({ parts }) => parts);
  return columnsUnder(
    axisOfParts(names, labels),
    made.map(({ expr }) => expr),
  );
}

/** The axis 0…count-1. */
export function numberedAxis(count: number): ColumnAxis {
  return axisOfParts(
    [null],
    Array.from({ length: count }, (_, i) => [partFor(i)]),
  );
}

export const numberedColumns = (exprs: readonly Expr[]): LabelledColumns => columnsUnder(numberedAxis(exprs.length), exprs);

/** The axis with a new innermost level, for columns that are each made from one of `table`'s, such as `x_min` from `x`. */
export function withInnerLevel(table: Table, made: readonly (readonly [outer: Field, inner: string])[]): ColumnAxis {
  const { names, labels } = pickLabels(
    columnAxisOf(table),
    made.map(([{ label }]) => label as string),
  );
  const entry = ([{ label }, inner]: (typeof made)[number]): [string, LabelParts] => [
    `${label}_${inner}`,
    [...(labels.get(label as string) as LabelParts), textPart(inner)],
  ];
  return { names: [...names, null], labels: new Map(made.map(entry)) };
}

/** A user's label: one value, or an array with one for each level. */
export function partsFor(label: unknown): LabelParts {
  const parts = (Array.isArray(label) ? label : [label]).map(partFor);
  if (parts.length && !parts.some(({ dtype }) => ["list", "struct", "object", "binary"].includes(dtype.kind))) return parts;
  throw invalidArgument(`A column label is text, a number, a boolean or a time, or an array of those, not ${quote(label)}.`);
}

/** The axis of a user's list of labels. */
export function axisOfValues(values: readonly unknown[]): ColumnAxis {
  const labels = values.map(partsFor);
  const depth = labels.reduce((deepest, parts) => Math.max(deepest, parts.length), 1);
  return axisOfParts(new Array<null>(depth).fill(null), labels);
}

/** The table, in which the columns that a user has just named by `values` have those as their labels, where they are not text. */
export function withGivenLabels(table: Table, values: readonly unknown[]): Table {
  const typed = values.filter((value) => typeof value !== "string" && value !== null && value !== undefined);
  if (!typed.length) return table;
  const { names, labels } = columnAxisOf(table);
  const given = typed.map((value) => [labelIn(table, value), padLabel(partsFor(value), names.length)] as const);
  // A label that was no text already, such as 2.0 when 2 is given, stays as it is.
  const fresh = given.filter(
    ([text, parts]) => parts.length === names.length && labels.get(text)?.every(({ dtype }) => dtype.kind === "str"),
  );
  return { ...table, columnAxis: { names, labels: new Map([...labels, ...fresh]) } };
}

// An Index that was made of a column axis keeps the axis' own texts.
const axisBehind = new WeakMap<Table["index"], ColumnAxis>();

/** The axis as an Index's table. */
export function axisAsIndex(axis: ColumnAxis): Table {
  const levels = levelsOf(axis).map(({ dtype, values }, level) => ({
    label: axis.names[level],
    vector: buildVector(dtype, values.length, (row) => values[row]),
  }));
  const table = localTable([], levels);
  axisBehind.set(table.index, axis);
  return table;
}

/** The label of each row, if the index is in memory. */
export function localLabels(table: Table): LabelParts[] | null {
  const vectors = table.index.map(({ expr }) => localValues(table, expr));
  if (!vectors.every((vector) => vector !== null)) return null;
  const origin = axisBehind.get(table.index);
  if (origin) return [...origin.labels.values()];
  return Array.from({ length: vectors[0].length }, (_, row) =>
    vectors.map((vector) => heldPart(physicalAt(vector, row), vector.dtype)),
  );
}
