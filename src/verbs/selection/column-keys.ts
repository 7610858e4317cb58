import { invalidArgument } from "../../errors.js";
import { type Field, getColumn, type Table, withColumns } from "../../plan/table.js";
import { comparePhysical } from "../../plan/value.js";
import type { Operand } from "../align/operand.js";
import { knownLabels } from "../construct/labelled-rows.js";
import { localArray } from "../construct/tables.js";
import { selectColumns } from "../project.js";
import { isLocal, type Labels, type SelectionKey, Slice } from "./keys.js";
import { resolvePosition, sliceItems } from "./positions.js";

// Columns by label and by position. They must be known at the call, since they decide the result's shape.

const NEEDS_DATA = "Columns must be known before anything runs. Await toList() on the lazy values, and pass that.";

/** Column labels or positions as values in JavaScript. */
export function knownValues(labels: Labels): readonly unknown[] {
  const values = isLocal(labels) ? labels : knownLabels(labels);
  if (!values) throw invalidArgument(NEEDS_DATA);
  return values;
}

function byMask({ columns }: Table, mask: Operand): Field[] {
  const flags = "table" in mask ? localArray(mask.table, mask.table.columns[0].expr) : null;
  if (!flags || !("table" in mask)) throw invalidArgument(NEEDS_DATA);
  if (flags.length !== columns.length)
    throw invalidArgument(`The mask has ${flags.length} values, but there are ${columns.length} columns.`);
  if (mask.kind === "list") return columns.filter((_, i) => flags[i]);
  const labels = knownValues(mask.table).map(String);
  if (columns.some(({ label }) => !labels.includes(label as string)))
    throw invalidArgument("A Series that masks columns must be labelled by them.");
  return columns.filter(({ label }) => flags[labels.indexOf(label as string)]);
}

/** 1 if the column labels ascend, -1 if they descend, else 0. */
export function columnDirection({ columns }: Table): number {
  const steps = columns.slice(1).map(({ label }, i) => comparePhysical(label, columns[i].label));
  return steps.every((step) => step > 0) ? 1 : steps.every((step) => step < 0) ? -1 : 0;
}

function byLabelSlice(table: Table, { start, stop, step }: Slice): Field[] {
  const { columns } = table;
  const direction = columnDirection(table);
  const edge = (bound: unknown, side: 0 | 1): number => {
    if (bound === null) return side * columns.length;
    if (!direction || typeof bound !== "string") return columns.indexOf(getColumn(table, bound)) + side;
    return columns.filter(({ label }) => Math.sign(comparePhysical(label, bound)) * direction < side).length;
  };
  const [from, to] = step < 0 ? [stop, start] : [start, stop];
  return sliceItems(columns.slice(edge(from, 0), edge(to, 1)), new Slice(null, null, step));
}

/** The table with only the columns that `key` names by label, or by position. */
export function pickColumns(table: Table, key: SelectionKey, by: "label" | "position"): Table {
  if (key.kind === "tuple") throw invalidArgument('Column labels have one level. Levels are joined with "_", as in "x_min".');
  if (key.kind === "mask") return { ...table, columns: byMask(table, key.mask) };
  if (key.kind === "slice")
    return { ...table, columns: by === "label" ? byLabelSlice(table, key.slice) : sliceItems(table.columns, key.slice) };
  const values = key.kind === "one" ? [key.value] : knownValues(key.labels);
  if (by === "label") return selectColumns(table, values);
  return withColumns(
    table,
    values.map((value) => table.columns[resolvePosition(value, table.columns.length, "columns")]),
  );
}
