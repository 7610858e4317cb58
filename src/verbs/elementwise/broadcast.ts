import { invalidArgument, PintailError, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  aggregate,
  call,
  check,
  compare,
  countRows,
  countWhere,
  FALSE,
  int,
  isTrue,
  listFrom,
  listItem,
  literal,
  not,
  text,
  when,
} from "../../plan/build.js";
import type { HasColumns } from "../../plan/column-axis.js";
import { BOOL, INT64, listOf, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { scalarOf } from "../../plan/rows.js";
import { type Field, labelIn, labelsOf, type Table } from "../../plan/table.js";
import { physicalAt } from "../../plan/vector.js";
import { type AlignHow, align } from "../align/align.js";
import type { Constant } from "../align/operand.js";
import { attachOperands, type Operand } from "../align/operand.js";
import { asColumnLabels, columnLabelOfRow } from "../align/to-columns.js";
import { knownLength, localValues } from "../construct/tables.js";

// How an argument of an element-wise method is spread over the cells of a frame or a Series.

/** An object or a Map. An object's keys are always text, whatever the user meant by them. */
export interface Mapping {
  readonly kind: "mapping";
  readonly entries: readonly (readonly [unknown, Operand])[];
  readonly textKeys: boolean;
}

export type Input = Operand | Mapping;

export interface Spread {
  /** The column labels that the input brings; null if it has none of its own, or they are not known. */
  readonly labels: readonly string[] | null;
  /** Their axis, if they may have one. */
  readonly source?: HasColumns;
  /** Undefined for a column that the input lacks. */
  at(label: string | null, position: number): Constant | undefined;
}

export const scalarOperand = (expr: Expr): Constant => ({ kind: "scalar", expr });

const everywhere = (cell: Constant): Spread => ({ labels: null, at: () => cell });

function byLabel(entries: readonly (readonly [string, Constant])[], source?: HasColumns): Spread {
  const cells = new Map<string | null, Constant>();
  for (const [label, cell] of entries) {
    if (cells.has(label))
      throw new PintailError("DUPLICATE_LABEL", `The label ${quote(label)} repeats, so it cannot be matched to one column.`);
    cells.set(label, cell);
  }
  return { labels: entries.map(([label]) => label), source, at: (label) => cells.get(label) };
}

/** The value of a Series in the one row where `condition` holds. */
function valueWhere({ columns: [{ expr }] }: Table, condition: Expr): Expr {
  return aggregate("max", [when(condition, expr)], expr.dtype, { finite: expr.finite });
}

// Engines plan each subquery as a join of its own, and cannot nest a thousand of those.
const MOST_SUBQUERIES = 16;

/** Aggregates of `series` as scalars. Many travel together, as one list. */
function scalarsOf({ rows }: Table, values: readonly Expr[]): Expr[] {
  if (values.length <= MOST_SUBQUERIES) return values.map((value) => scalarOf(rows, value));
  const list = scalarOf(rows, listFrom(values, values[0].dtype));
  return values.map((_, i) => listItem(list, int(i)));
}

/** The first `count` values of a Series: literals if they are in memory. */
function firstValues(series: Table, count: number): Expr[] {
  const local = localValues(series, series.columns[0].expr);
  if (local) return Array.from({ length: count }, (_, i) => literal(physicalAt(local, i), local.dtype));
  const position = rowNumber(series);
  if (count <= MOST_SUBQUERIES)
    return Array.from({ length: count }, (_, i) => scalarOf(series.rows, valueWhere(series, compare("eq", position, int(i)))));
  const [{ expr }] = series.columns;
  const list = scalarOf(
    series.rows,
    aggregate("collect", [expr, when(compare("lt", position, int(count)), position)], listOf(expr.dtype)),
  );
  return Array.from({ length: count }, (_, i) => listItem(list, int(i)));
}

/** Looks each column's value up when the query runs. `strict`: a label that names no column is an error. */
function byUnknownLabels(table: Table, series: Table, strict: boolean): Spread {
  const key = columnLabelOfRow(table, series);
  const isColumn = table.columns.length ? isTrue(call("in", [key, ...labelsOf(table).map(text)], BOOL)) : FALSE;
  const stray = strict ? compare("gt", countWhere(not(isColumn)), int(0)) : FALSE;
  const strayLabel = aggregate("min", [when(not(isColumn), key)], STR);
  const advice = ", which is not a column. Pass { axis: 0 } to match rows, or keep only the labels that are columns.";
  const values = labelsOf(table).map((label, i) => {
    const here = compare("eq", key, text(label));
    const repeats = compare("gt", countWhere(here), int(1));
    const once = check(valueWhere(series, here), repeats, "DUPLICATE_LABEL", `The label ${quote(label)} repeats in the Series.`);
    const carriesCheck = i === 0 || table.columns.length <= MOST_SUBQUERIES;
    return check(once, carriesCheck ? stray : FALSE, "UNKNOWN_LABEL", "The Series has the label ", strayLabel, advice);
  });
  const scalars = scalarsOf(series, values);
  return { labels: null, at: (_, i) => scalarOperand(scalars[i]) };
}

function acrossColumns(table: Table, input: Input, strict: boolean): Spread {
  if (input.kind === "value" || input.kind === "scalar") return everywhere(input);
  if (input.kind === "mapping") {
    return byLabel(
      input.entries.map(([label, cell]) => {
        if ("table" in cell) throw invalidArgument(`The entry ${quote(label)} must be one value.`);
        return [labelIn(table, label), cell];
      }),
    );
  }
  const given = input.table;
  if (input.kind === "series") {
    const isMatchable = given.index.length === 1 || given.index.length === table.columnAxis?.names.length;
    const source = isMatchable && asColumnLabels(table, given);
    if (!source) return byUnknownLabels(table, given, strict);
    const labels = source.texts;
    const most = getOption("compute.max_rows") ?? Infinity;
    if (strict && labels.length > Math.max(most, table.columns.length)) {
      const advice = 'Pass { axis: 0 } to match rows, or raise the option "compute.max_rows".';
      throw new PintailError("LIMIT_EXCEEDED", `The ${labels.length} labels of the Series would become columns. ${advice}`);
    }
    const values = firstValues(given, labels.length);
    return byLabel(
      labels.map((label, i) => [label, scalarOperand(values[i])]),
      source,
    );
  }
  const [length, width] = [knownLength(given), table.columns.length];
  const advice = ` values, but there are ${width} columns. Pass { axis: 0 } to match rows.`;
  if (length !== null && length !== width) throw invalidArgument(`The list has ${length}${advice}`);
  const count = length === null ? scalarOf(given.rows, countRows()) : int(length);
  const values = firstValues(given, width);
  const uneven = length === null ? compare("ne", count, int(width)) : FALSE;
  return {
    labels: null,
    at: (_, i) => scalarOperand(check(values[i], uneven, "INVALID_ARGUMENT", "The list has ", count, advice)),
  };
}

/** An array of rows: each column takes its own item. */
function byItem(row: Expr, width: number): Spread {
  const length = call("list_length", [row], INT64);
  const checked = check(
    row,
    compare("ne", length, int(width)),
    "INVALID_ARGUMENT",
    `Each row of the array needs ${width} values.`,
  );
  return { labels: null, at: (_, i) => scalarOperand(listItem(checked, int(i))) };
}

export interface AxisInput {
  readonly input: Input;
  /** What a Series or a flat list is matched to: 0 the rows, 1 the columns, and null the rows of a Series. */
  readonly axis: 0 | 1 | null;
}

/** Brings the inputs onto the rows of `given`, which a join may replace. */
export function broadcast(given: Table, inputs: readonly AxisInput[], how: AlignHow): { table: Table; spreads: Spread[] } {
  const width = given.columns.length;
  const isGrid = ({ input, axis }: AxisInput): boolean =>
    axis !== null && input.kind === "list" && input.table.columns[0].expr.dtype.kind === "list";
  const onRows = inputs.filter(
    (one) => (one.input.kind === "series" || one.input.kind === "list") && (one.axis !== 1 || isGrid(one)),
  );
  const attached = attachOperands(
    given,
    onRows.map(({ input }) => input as Operand),
    how,
  );
  const starts = new Map<AxisInput, number>(onRows.map((one, i) => [one, width + i]));
  let wide: Table = {
    ...attached.table,
    columns: [...attached.table.columns, ...attached.exprs.map((expr): Field => ({ label: null, expr }))],
  };
  for (const one of inputs) {
    if (one.axis === null && (one.input.kind === "frame" || one.input.kind === "mapping"))
      throw invalidArgument(
        `Expected a value, a list or a Series, not a ${one.input.kind === "frame" ? "DataFrame" : "mapping"}.`,
      );
    if (one.input.kind !== "frame") continue;
    const [left, right] = align(wide, one.input.table, how);
    starts.set(one, left.columns.length);
    wide = { ...left, columns: [...left.columns, ...right.columns] };
  }
  const table = { ...wide, columns: wide.columns.slice(0, width), columnAxis: given.columnAxis };
  const spreads = inputs.map((one): Spread => {
    const start = starts.get(one);
    if (start === undefined) return acrossColumns(table, one.input, how === "outer");
    if (one.input.kind === "frame")
      return byLabel(
        labelsOf(one.input.table).map((label, i) => [label, scalarOperand(wide.columns[start + i].expr)]),
        one.input.table,
      );
    return isGrid(one) ? byItem(wide.columns[start].expr, width) : everywhere(scalarOperand(wide.columns[start].expr));
  });
  return { table, spreads };
}
