import { invalidArgument, quote } from "../../errors.js";
import { entriesOf } from "../../options/arguments.js";
import { getOption } from "../../options/options.js";
import { aggregate, check, compare, countWhere, FALSE, int, nullOf, restrict } from "../../plan/build.js";
import { settleAxis } from "../../plan/column-axis.js";
import { NULL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field, type Table, withColumns } from "../../plan/table.js";
import { columnLabels } from "../construct/labelled-rows.js";
import { literalFor } from "../convert.js";
import { operate } from "../elementwise/operators.js";
import { reduceAcross } from "./across.js";
import { type Invoke, parseAggSpec } from "./agg-spec.js";
import { contextOf, reduce, reductionNamed } from "./reductions.js";
import { summary } from "./totals.js";

// `agg` of a whole Series or frame.

export interface Aggregation {
  readonly table: Table;
  readonly series: boolean;
}

interface Cell {
  readonly row: unknown;
  readonly column: string | null;
  readonly value: Expr;
}

/** Rows and columns come as they first appear. A row label repeats if a column has it twice, and an unfilled cell is missing. */
function tabulate(table: Table, cells: readonly Cell[]): Table {
  const rows: unknown[] = [];
  const byColumn = new Map<string | null, Expr[]>();
  for (const { row, column, value } of cells) {
    const values = byColumn.get(column) ?? [];
    const free = rows.findIndex((label, i) => Object.is(label, row) && !values[i]);
    values[free < 0 ? rows.push(row) - 1 : free] = value;
    byColumn.set(column, values);
  }
  const columns = [...byColumn].map(([label, values]) => ({ label, values: rows.map((_, i) => values[i] ?? nullOf(NULL)) }));
  return summary(table, rows, columns);
}

const withoutLevelNames = (table: Table): Table => settleAxis(table, true);

export function aggregateDown(table: Table, spec: unknown, series: boolean, invoke: Invoke): Aggregation {
  const { form, measures } = parseAggSpec(spec, table, table.columns, series);
  const context = contextOf(table);
  const values = measures.map(({ column, func }) =>
    typeof func === "string"
      ? reduce(func, column as Field, context)
      : invoke(func, column ? { ...table, columns: [column] } : table, column ? "series" : "frame"),
  );
  if (series)
    return {
      series,
      table: summary(
        table,
        measures.map(({ name }) => name),
        [{ label: table.columns[0].label, values }],
      ),
    };
  // A callback of the whole frame belongs to no column, so its result can only be an item of a Series.
  if (form === "single" || form === "columns" || measures.some(({ column }) => !column))
    return {
      series: true,
      table: summary(
        table,
        columnLabels(
          // Labels that the user listed do not bring the levels' names.
          form === "named" ? { ...table, columnAxis: undefined } : form === "columns" ? withoutLevelNames(table) : table,
          measures.map(({ label }) => label as string),
        ),
        [{ label: null, values }],
      ),
    };
  return {
    series: false,
    table: tabulate(
      table,
      measures.map(({ name, column }, i) => ({ row: name, column: (column as Field).label, value: values[i] })),
    ),
  };
}

/** Names, for every row; or a mapping from row labels to names. */
export function aggregateAcross(given: Table, spec: unknown): Aggregation {
  const [table, labels] = [{ ...given, columnAxis: undefined }, columnLabels(given)];
  const across = (name: unknown): Field => {
    if (typeof name === "function")
      throw invalidArgument("Along rows, agg takes only names. For a JavaScript function, use apply.");
    return field(name as string, reduceAcross(reductionNamed(name), table.columns, {}, labels));
  };
  const entries = entriesOf(spec);
  if (entries?.length === 0 || (Array.isArray(spec) && !spec.length))
    throw invalidArgument("agg needs at least one aggregation.");
  if (Array.isArray(spec)) return { series: false, table: withColumns(table, spec.map(across)) };
  if (!entries) return { series: true, table: { ...table, columns: [{ ...across(spec), label: null }] } };
  if (table.index.length > 1) throw invalidArgument("Along rows, agg takes a mapping only when the index has one level.");
  const level = table.index[0].expr;
  const lists = entries.some(([, names]) => Array.isArray(names));
  const cells = entries.flatMap(([row, names]) => {
    const here = operate("eq", level, literalFor(row, level.dtype));
    const unusable = getOption("compute.eager_check") ? compare("ne", countWhere(here), int(1)) : FALSE;
    return [...new Set([names].flat())].map(across).map(({ label, expr }) => {
      const value = restrict(aggregate("min", [expr], expr.dtype), here);
      return {
        row,
        column: lists ? label : null,
        value: check(value, unusable, "UNKNOWN_LABEL", `agg needs exactly one row with the label ${quote(row)}.`),
      };
    });
  });
  const result = tabulate(table, cells);
  return { series: !lists, table: lists ? { ...result, index: [{ ...result.index[0], label: table.index[0].label }] } : result };
}
