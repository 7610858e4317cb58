import { invalidArgument, PintailError } from "../errors.js";
import { integer } from "../options/arguments.js";
import { getOption } from "../options/options.js";
import { dtypeName } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import { isScanOrder } from "../plan/order.js";
import { filterRows, sliceRows } from "../plan/rows.js";
import { type Field, field, getColumns, type Table, withColumns } from "../plan/table.js";
import { attachOperands, type Operand } from "./align/operand.js";
import { knownLength, withDefaultIndex } from "./construct/tables.js";
import { unify } from "./convert.js";

// The basic steps on columns and rows that the other verbs build on.

export function selectColumns(table: Table, labels: readonly unknown[]): Table {
  return withColumns(
    table,
    labels.flatMap((label) => getColumns(table, label)),
  );
}

/** Replaces the column of that label in place, or appends it. */
export function putColumn(table: Table, label: string, expr: Expr): Table {
  const columns: Field[] = table.columns.slice();
  const position = columns.findIndex((column) => column.label === label);
  columns[position < 0 ? columns.length : position] = field(label, unify([expr])[0]);
  return { ...table, columns };
}

/** A frame of one column stands for that column. */
const asColumn = (operand: Operand): Operand =>
  operand.kind === "frame" && operand.table.columns.length === 1 ? { ...operand, kind: "series" } : operand;

/** As in pandas, a frame with no rows and no columns takes the rows of the first Series or list that it is given. */
function withRowsFor(table: Table, operands: readonly Operand[]): Table {
  const first = operands.find((operand) => "table" in operand);
  if (!first || table.columns.length || knownLength(table) !== 0 || knownLength(first.table) === 0) return table;
  return { ...(first.kind === "list" ? withDefaultIndex(first.table) : first.table), columns: [], columnAxis: table.columnAxis };
}

/** A function is called with the table as the earlier entries left it. */
export function assign(given: Table, entries: readonly (readonly [string, Operand | ((table: Table) => Operand)])[]): Table {
  let table = given;
  for (let start = 0; start < entries.length; ) {
    // Operands that are ready together are attached together, so that one's join does not cut off the others.
    const ready: [string, Operand][] = [];
    do {
      const [label, value] = entries[start++];
      ready.push([label, asColumn(typeof value === "function" ? value(table) : value)]);
    } while (start < entries.length && typeof entries[start][1] !== "function");
    const operands = ready.map(([, operand]) => operand);
    const attached = attachOperands(withRowsFor(table, operands), operands);
    table = ready.reduce((current, [label], i) => putColumn(current, label, attached.exprs[i]), attached.table);
  }
  return table;
}

export function insertColumn(given: Table, loc: unknown, label: string, value: Operand): Table {
  const position = integer("loc", loc);
  const width = given.columns.length;
  if (position < 0 || position > width)
    throw new PintailError("OUT_OF_RANGE", `loc must be from 0 to ${width}, not ${position}.`);
  const { table, exprs } = attachOperands(given, [value]);
  return withColumns(table, table.columns.toSpliced(position, 0, field(label, unify(exprs)[0])));
}

/** The rows where a boolean Series, list or scalar is true. */
export function filterByMask(given: Table, mask: Operand): Table {
  if (mask.kind === "value" || mask.kind === "frame")
    throw invalidArgument("A mask is a boolean Series or an array of booleans.");
  const { table, exprs } = attachOperands(given, [mask]);
  const { dtype } = exprs[0];
  if (dtype.kind !== "bool")
    throw new PintailError("WRONG_DTYPE", `A mask must have dtype bool, not ${dtypeName(dtype)}. Compare first, as in gt(0).`);
  return keepRows(table, exprs[0]);
}

export function keepRows(table: Table, condition: Expr): Table {
  return { ...table, rows: filterRows(table.rows, condition) };
}

/** The first `count` rows, for a count that is not negative. */
export function firstRows(table: Table, count: number): Table {
  const ordering = getOption("compute.ordered_head") ? "sorted" : isScanOrder(table) ? "any" : "exact";
  return { ...table, rows: sliceRows(table.rows, table.order, 0, count, ordering) };
}
