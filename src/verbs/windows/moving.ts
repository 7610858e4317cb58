import { oneOf } from "../../options/arguments.js";
import { aggregate, call, compare, int, nullOf, over, TRUE } from "../../plan/build.js";
import { FLOAT64, INT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { type Field, field, getColumn, type Table, withColumns } from "../../plan/table.js";
import { assuming, convert, plain, wrongType } from "../convert.js";
import { keepRows } from "../project.js";
import { withGroupLevels } from "../reshape/level-order.js";
import { measuresAxis, parseAggSpec } from "../statistics/agg-spec.js";
import { isFiniteNumber } from "../statistics/moments.js";
import { type Partitions, positionInPartition, throughout, withValues } from "./partitions.js";

/** What `rolling`, `expanding` and `ewm` share: the columns to work on, and how a result is laid out. */
export interface Moving {
  readonly partitions: Partitions;
  /** One column, whose result is a Series. */
  readonly series: boolean;
  /** The column that the window moves along. A frame's result has it unchanged. */
  readonly on: Field | null;
  /** The group keys become index levels, not columns. */
  readonly asIndex: boolean;
  /** Only every so many rows, from the first, are in the result. Groups have no step. */
  readonly step?: number;
}

export function movingOver(given: Partitions, series: boolean, on: Field | null = null, asIndex = true): Moving {
  const keys = series ? [] : (given.groups?.keys ?? []);
  const values = given.table.columns.filter(({ label }) => !keys.some((key) => key.label === label));
  return { partitions: withValues(given, values), series, on, asIndex };
}

/** The same window on some of its columns. */
export function selectMoving<M extends Moving>(moving: M, labels: readonly unknown[], series: boolean): M {
  const { partitions, on } = moving;
  const chosen = labels.map((label) => getColumn(partitions.table, label));
  const table = withColumns(partitions.table, chosen);
  if (!on || !partitions.groups) return { ...moving, series, partitions: { ...partitions, table } };
  // After a selection, pandas labels the rows of groups by `on`.
  return { ...moving, series, on: null, partitions: { ...partitions, table: { ...table, index: [on], uniqueIndex: false } } };
}

/** The rows of each group together, in the order of the groups. Rows that are in no group are dropped. */
export function inGroupOrder(partitions: Partitions, table: Table): Table {
  const { groups, keys, member } = partitions;
  if (!groups) return table;
  const position = rowPosition(partitions.table);
  const appearance = (key: Expr): Expr =>
    over(aggregate("min", [position], position.dtype, { nullable: false }), { ...throughout(partitions), partitionBy: [key] });
  const sorted = sortBy(
    table,
    keys.map((key) => sortKey(groups.sort ? key : appearance(key))),
  );
  return keepRows(sorted, member);
}

/** Whether the window's step keeps a row. */
export function isOnStep({ partitions, step = 1 }: Moving): Expr {
  if (step === 1) return TRUE;
  return compare("eq", call("selection_remainder", [positionInPartition(partitions), int(step)], INT64), int(0));
}

/** A result on the window's own rows as pandas lays it out: group by group, with the keys before the index. */
export function layOutByGroup(moving: Moving, result: Table): Table {
  const { partitions, asIndex } = moving;
  const { groups } = partitions;
  if (!groups) return moving.step ? keepRows(result, isOnStep(moving)) : result;
  const table = inGroupOrder(partitions, result);
  if (asIndex) return withGroupLevels(table, groups.keys, groups.sort);
  const keys = groups.keys.map(({ label, expr }, i) => field(label ?? `level_${i}`, expr));
  return withColumns(table, [...keys, ...table.columns.map(({ label, expr }) => field(label ?? "0", expr))]);
}

/** The columns that statistics are taken of. */
export function valueColumns({ partitions, series, on }: Moving): readonly Field[] {
  return partitions.table.columns.filter((column) => series || column !== on);
}

/** Whether a statistic gives a Series. */
export function givesSeries({ series, asIndex }: Moving): boolean {
  return series && asIndex;
}

/** The result in which `compute` replaces each column, or drops it by giving null. */
export function mapMoving(moving: Moving, compute: (column: Field) => Expr | null): Table {
  const { partitions, series, on } = moving;
  const columns = partitions.table.columns.flatMap((column) => {
    const expr = !series && column === on ? on.expr : compute(column);
    return expr ? [field(column.label, expr)] : [];
  });
  const lacksOn =
    on && !series && on.label !== null && ![...columns, ...partitions.table.index].some(({ label }) => label === on.label);
  return layOutByGroup(moving, { ...partitions.table, columns: lacksOn ? [...columns, on] : columns });
}

/** A column as windows read it: `float64`, in which an infinity counts as missing. */
export function observations(operation: string, column: Field): Expr {
  const values = plain(assuming(FLOAT64, column).expr);
  if (!isNumeric(values.dtype))
    throw wrongType(
      `A window's ${operation}`,
      column,
      "Select other columns, pass { numericOnly: true }, or convert it with astype.",
    );
  const x = convert(values, FLOAT64);
  return x.finite ? x : call("case", [isFiniteNumber(x), x, nullOf(FLOAT64)], FLOAT64, { nullable: true, finite: true });
}

/** The result of `agg`. `compute` takes one of `names`. */
export function aggregateMoving<M extends Moving, Name extends string>(
  moving: M,
  spec: unknown,
  names: readonly Name[],
  compute: (window: M, name: Name, column: Field) => Expr,
): { table: Table; series: boolean } {
  const parsed = parseAggSpec(spec, moving.partitions.table, valueColumns(moving), moving.series);
  const { form, measures } = parsed;
  const nameOf = (func: unknown): Name => oneOf("An aggregation of this window", func, names);
  if (form === "single" && measures.length) {
    const name = nameOf(measures[0].func);
    return { table: mapMoving(moving, (column) => compute(moving, name, column)), series: givesSeries(moving) };
  }
  const selected = { ...selectMoving(moving, [], false), asIndex: true };
  const columns = measures.map(({ column, func, label }) => field(label, compute(selected, nameOf(func), column as Field)));
  const columnAxis = measuresAxis(moving.partitions.table, parsed, moving.series);
  return { table: layOutByGroup(selected, withColumns({ ...selected.partitions.table, columnAxis }, columns)), series: false };
}
