import { invalidArgument } from "../../errors.js";
import { columnAxisOf, levelsOf } from "../../plan/column-axis.js";
import { isNumber } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { valueOfPart } from "../../plan/label-parts.js";
import {
  columnsNamed,
  columnsWith,
  type Field,
  getColumn,
  labelIn,
  labelsOf,
  type Table,
  unknownColumn,
  withColumns,
} from "../../plan/table.js";
import { physicalOrder } from "../../plan/value.js";
import type { Operand } from "../align/operand.js";
import { knownLabels, knownParts } from "../construct/labelled-rows.js";
import { localArray } from "../construct/tables.js";
import { selectColumns } from "../project.js";
import { noSuchColumns } from "./column-levels.js";
import { isLocal, type Labels, type SelectionKey, Slice, selectsAll } from "./keys.js";
import { labelComparer } from "./label-order.js";
import { labelExpr } from "./labels.js";
import { periodOf } from "./periods.js";
import { resolvePosition, sliceItems } from "./positions.js";

// Columns by label and by position. They must be known at the call, since they decide the result's shape.

export const NEEDS_DATA = "Columns must be known before anything runs. Await toList() on the lazy values, and pass that.";

/** Column labels or positions as values in JavaScript. */
export function knownValues(labels: Labels): readonly unknown[] {
  const byLevel = (table: Table): unknown[] | undefined => knownParts(table)?.labels.map((parts) => parts.map(valueOfPart));
  const values = isLocal(labels) ? labels : labels.index.length > 1 ? byLevel(labels) : knownLabels(labels);
  if (!values) throw invalidArgument(NEEDS_DATA);
  return values;
}

function byMask(table: Table, mask: Operand): Field[] {
  const { columns } = table;
  const flags = "table" in mask ? localArray(mask.table, mask.table.columns[0].expr) : null;
  if (!flags || !("table" in mask)) throw invalidArgument(NEEDS_DATA);
  if (flags.length !== columns.length)
    throw invalidArgument(`The mask has ${flags.length} values, but there are ${columns.length} columns.`);
  if (mask.kind === "list") return columns.filter((_, i) => flags[i]);
  const labels = knownValues(mask.table).map((label) => labelIn(table, label));
  if (columns.some(({ label }) => !labels.includes(label as string)))
    throw invalidArgument("A Series that masks columns must be labelled by them.");
  return columns.filter(({ label }) => flags[labels.indexOf(label as string)]);
}

/** 1 if the column labels ascend, -1 if they descend, else 0. */
export function columnDirection(table: Table): number {
  const [labels, compare] = [labelsOf(table), labelComparer(columnAxisOf(table))];
  const steps = labels.slice(1).map((label, i) => compare(label, labels[i]));
  return steps.every((step) => step > 0) ? 1 : steps.every((step) => step < 0) ? -1 : 0;
}

/** How many of the sorted columns come before a bound that is no label, or with `side` 1 do not come after it. */
function countBefore(table: Table, bound: unknown, direction: number, side: 0 | 1): number {
  const [{ dtype, values }, ...inner] = levelsOf(columnAxisOf(table));
  const limit = inner.length ? null : labelExpr(bound, dtype);
  if (limit?.kind !== "literal" || dtype.kind === "category") throw unknownColumn(labelIn(table, bound), labelsOf(table));
  // Text such as "2024-03" is a span of time, of which the far end counts.
  const span = side === Number(direction > 0) && dtype.kind === "datetime" && !dtype.nanos ? periodOf(bound, dtype) : null;
  const edge = span ? (limit.value as bigint) + span.length - 1n : limit.value;
  const place = (value: Physical): number =>
    isNumber(dtype) ? Number(value) - Number(bound) : physicalOrder(dtype)(value, edge);
  return values.filter((value) => Math.sign(place(value)) * direction < side).length;
}

/** A key with a label, a list or a slice for each of the outer levels. Lists give the columns their order. */
function byLevels(table: Table, keys: readonly SelectionKey[]): Field[] {
  const depth = columnAxisOf(table).names.length;
  if (keys.length > depth) throw invalidArgument(`The key has ${keys.length} parts, but the column labels have ${depth}.`);
  return keys.reduceRight(
    (columns, key, level) => {
      if (selectsAll(key)) return columns;
      if (key.kind !== "one" && key.kind !== "many")
        throw invalidArgument("Each part of a key for the columns is a label, a list of labels or slice().");
      return (key.kind === "one" ? [key.value] : knownValues(key.labels)).flatMap((value) => {
        const found = new Set(columnsWith(table, [level], [value]));
        if (!found.size) throw noSuchColumns([value]);
        return columns.filter((column) => found.has(column));
      });
    },
    [...table.columns],
  );
}

function byLabelSlice(table: Table, { start, stop, step }: Slice): Field[] {
  const { columns } = table;
  const direction = columnDirection(table);
  const edge = (bound: unknown, side: 0 | 1): number => {
    if (bound === null) return side * columns.length;
    const named = columnsNamed(table, bound);
    if (named.length) return columns.indexOf(named[side * (named.length - 1)]) + side;
    return direction ? countBefore(table, bound, direction, side) : columns.indexOf(getColumn(table, bound));
  };
  const [from, to] = step < 0 ? [stop, start] : [start, stop];
  return sliceItems(columns.slice(edge(from, 0), edge(to, 1)), new Slice(null, null, step));
}

/** The table with only the columns that `key` names by label, or by position. */
export function pickColumns(table: Table, key: SelectionKey, by: "label" | "position"): Table {
  if (key.kind === "tuple" && by === "position") throw invalidArgument("iloc takes positions of columns. For labels, use loc.");
  if (key.kind === "tuple") return withColumns(table, byLevels(table, key.parts));
  if (key.kind === "mask") return { ...table, columns: byMask(table, key.mask) };
  if (key.kind === "slice")
    return { ...table, columns: by === "label" ? byLabelSlice(table, key.slice) : sliceItems(table.columns, key.slice) };
  const values = key.kind === "one" ? [key.value] : knownValues(key.labels);
  if (by === "label")
    return key.kind === "one" ? { ...table, columns: [getColumn(table, key.value)] } : selectColumns(table, values);
  return withColumns(
    table,
    values.map((value) => table.columns[resolvePosition(value, table.columns.length, "columns")]),
  );
}
