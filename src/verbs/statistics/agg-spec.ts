import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, entriesOf } from "../../options/arguments.js";
import { countRows } from "../../plan/build.js";
import { type ColumnAxis, labelledAs } from "../../plan/column-axis.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field, getColumn, labelIn, type Table, toLabel, withColumns } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { withInnerLevel } from "../construct/column-labels.js";
import { aggregateGroups, type Groups, groupScope, placeKeys, selection } from "../groups.js";
import { contextOf, numericColumns, type ReductionName, type ReductionOptions, reduce, reductionNamed } from "./reductions.js";

// What `agg` accepts, for frames, Series, groups, resampling and pivot tables.

/** A user's callback. It is called once, with a lazy Series or frame, and gives a Scalar. */
export type AggCallback = (lazy: never) => unknown;

/** Calls a callback with `table` as a Series or a frame, and gives its Scalar's expression. Facades supply this. */
export type Invoke = (callback: AggCallback, table: Table, kind: "series" | "frame") => Expr;

/** One thing to compute. */
export interface Measure {
  /** Null for a callback that takes the whole frame. */
  readonly column: Field | null;
  readonly func: ReductionName | AggCallback;
  /** What the user called it: the function's name, or the key of a named aggregation. */
  readonly name: string;
  /** Its column in a grouped result. */
  readonly label: string | null;
}

export interface AggSpec {
  /** `single`: one function. `columns`: one for each of some columns. `lists`: several. `named`: outputs with own names. */
  readonly form: "single" | "columns" | "lists" | "named";
  readonly measures: readonly Measure[];
}

type Func = Pick<Measure, "func" | "name">;

function parseFunc(func: unknown): Func {
  if (typeof func === "function") return { func: func as AggCallback, name: func.name || "<lambda>" };
  return { func: reductionNamed(func), name: func as string };
}

function parseFuncs(given: readonly unknown[]): Func[] {
  if (!given.length) throw invalidArgument("agg needs at least one aggregation, but a list is empty.");
  let unnamed = 0;
  return given
    .map(parseFunc)
    .map((one) => (one.name === "<lambda>" && given.length > 1 ? { ...one, name: `<lambda_${unnamed++}>` } : one));
}

const suffixed = (column: Field, one: Func): Measure => ({ ...one, column, label: `${column.label}_${one.name}` });

function parseMapping(entries: readonly [unknown, unknown][], table: Table): AggSpec {
  const lists = entries.some(([, value]) => Array.isArray(value));
  const isNamed = (value: unknown): boolean => typeof value === "function" || isPlainObject(value);
  const measures = entries.flatMap(([key, value]): Measure[] => {
    const label = labelIn(table, key);
    if (typeof value === "function") return [{ column: null, func: value as AggCallback, name: label, label }];
    if (isPlainObject(value)) {
      const { column, aggfunc } = checkOptions<{ column?: unknown; aggfunc?: unknown }>(
        `The aggregation ${quote(label)}`,
        value,
        ["column", "aggfunc"],
      );
      if (column === undefined || aggfunc === undefined)
        throw invalidArgument(`The aggregation ${quote(label)} needs both a column and an aggfunc.`);
      return [{ column: getColumn(table, column), func: parseFunc(aggfunc).func, name: label, label }];
    }
    const column = getColumn(table, key);
    return lists
      ? parseFuncs(Array.isArray(value) ? value : [value]).map((one) => suffixed(column, one))
      : [{ ...parseFunc(value), column, label: column.label }];
  });
  return { form: entries.some(([, value]) => isNamed(value)) ? "named" : lists ? "lists" : "columns", measures };
}

/** A function or a list applies to each of `values`. A mapping may name any column of `table`. */
export function parseAggSpec(spec: unknown, table: Table, values: readonly Field[], series: boolean): AggSpec {
  if (spec === undefined) throw invalidArgument('agg needs a name such as "sum", a list of names, or an object of aggregations.');
  const entries = entriesOf(spec);
  if (entries?.length === 0) throw invalidArgument("agg needs at least one aggregation, but the object is empty.");
  if (entries && !series) return parseMapping(entries, table);
  if (entries) {
    const named = ([key, func]: [unknown, unknown]): Measure => ({
      column: values[0],
      func: parseFunc(func).func,
      name: toLabel(key),
      label: toLabel(key),
    });
    return { form: "named", measures: entries.map(named) };
  }
  if (!Array.isArray(spec)) {
    const one = parseFunc(spec);
    return { form: "single", measures: values.map((column) => ({ ...one, column, label: column.label })) };
  }
  const funcs = parseFuncs(spec);
  const measures = values.flatMap((column) =>
    funcs.map((one) => (series ? { ...one, column, label: one.name } : suffixed(column, one))),
  );
  return { form: "lists", measures };
}

/** The column axis of a result with a column for each measure of `table`. A frame's lists of functions add a level. */
export function measuresAxis(table: Table, { form, measures }: AggSpec, series: boolean): ColumnAxis | undefined {
  if (form === "named" || (form === "lists" && series)) return undefined;
  if (form !== "lists") return table.columnAxis;
  return withInnerLevel(
    table,
    measures.map(({ column, name }) => [column as Field, name]),
  );
}

/** Each measure as an expression over the aggregates of a group, ready for `aggregateGroups`. */
export function measureColumns(groups: Groups, measures: readonly Measure[], invoke: Invoke): Field[] {
  const context = contextOf(groups.table, {}, groups.keys);
  const scope = groupScope(groups);
  const columns = measures.map(({ column, func, label }) => {
    if (typeof func === "string") return field(label, reduce(func, column as Field, context));
    const table = { ...scope.table, columns: column ? [column] : selection(groups).columns };
    return field(label, scope.aggregated(invoke(func, table, column ? "series" : "frame")));
  });
  return [...withColumns(groups.table, columns).columns];
}

/** The columns that `agg(spec)` computes for each group, and whether they make a Series. */
export function specColumns(
  groups: Groups,
  spec: unknown,
  series: boolean,
  invoke: Invoke,
): { columns: Field[]; columnAxis?: ColumnAxis; series: boolean } {
  if (spec === "size")
    return { columns: [field(groups.asIndex ? (series ? groups.values[0].label : null) : "size", countRows())], series: true };
  const parsed = parseAggSpec(spec, selection(groups), groups.values, series);
  return {
    columns: measureColumns(groups, parsed.measures, invoke),
    columnAxis: measuresAxis(groups.table, parsed, series),
    series: series && parsed.form === "single",
  };
}

/** The groups aggregated as `agg(spec)` asks, with the keys placed. `series` says whether they are a Series' groups. */
export function aggregateBySpec(
  groups: Groups,
  spec: unknown,
  series: boolean,
  invoke: Invoke,
): { table: Table; series: boolean } {
  const made = specColumns(groups, spec, series, invoke);
  return {
    table: placeKeys(groups, labelledAs(aggregateGroups(groups, made.columns), made)),
    series: made.series && groups.asIndex,
  };
}

/** One reduction of each column that the groups work on, as expressions over aggregates. */
export function reducedColumns(
  groups: Groups,
  name: ReductionName,
  options: ReductionOptions & { readonly numericOnly?: boolean } = {},
): Field[] {
  const context = contextOf(groups.table, options, groups.keys);
  return numericColumns(groups.values, options.numericOnly ?? false).map((column) =>
    field(column.label, reduce(name, column, context)),
  );
}
