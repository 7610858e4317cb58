import { invalidArgument, PintailError, quote } from "../../errors.js";
import { int, nullOf } from "../../plan/build.js";
import { type ColumnAxis, columnAxisOf } from "../../plan/column-axis.js";
import { FLOAT64, NULL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { LabelParts } from "../../plan/label-parts.js";
import { sortKey } from "../../plan/order.js";
import { Carrier, repeatRows } from "../../plan/rows.js";
import {
  exprsOf,
  type Field,
  field,
  findColumn,
  getColumns,
  labelsOf,
  mapTable,
  type Table,
  withColumns,
} from "../../plan/table.js";
import { unifyKeeping } from "../combine/keys.js";
import { axisOfParts, columnsUnder } from "../construct/column-labels.js";
import { carryOptions, columnLabels, countLabels, levelsAt, type RowLabels } from "../construct/labelled-rows.js";
import { withDefaultIndex } from "../construct/tables.js";
import { onComputedRows } from "./computed.js";
import { markColumnOrder, markUnsorted } from "./level-order.js";

// Columns become rows.

const MOST_COLUMNS_CARRIED = 4;

interface Lengthened {
  /** Each row of the input once for each label, still in the input's order, which is no longer total. */
  readonly table: Table;
  /** The label's position, its levels, and what each list of values has for it. */
  readonly position: Expr;
  readonly levels: readonly Field[];
  readonly values: readonly Expr[];
}

/** Each list of `values` has one for each label. Reads the input once, however many there are. The table keeps its own columns. */
export function lengthen(input: Table, labels: RowLabels, values: readonly (readonly Expr[])[]): Lengthened {
  const count = countLabels(labels);
  const carrier = new Carrier(input.rows);
  const carried = mapTable(input, carrier.carry);
  const valuesAt = carryOptions(
    carrier,
    values.map((exprs) => (count ? unifyKeeping(exprs) : [nullOf(FLOAT64)])),
  );
  const rows = repeatRows(carrier, int(count));
  const made = [
    ...[rows.position, ...valuesAt(rows.position)].map((expr) => field(null, expr)),
    ...levelsAt(labels, rows.position),
  ];
  const repeated = { ...carried, rows, columns: [...made, ...carried.columns], columnAxis: undefined };
  const table = count > MOST_COLUMNS_CARRIED ? onComputedRows(repeated) : repeated;
  const [position, ...cells] = exprsOf(table.columns.slice(0, 1 + values.length));
  const levels = table.columns.slice(1 + values.length, made.length);
  if (levels.length === 1) markUnsorted(levels[0].expr);
  return { table: { ...table, columns: table.columns.slice(made.length) }, position, levels, values: cells };
}

export interface MeltSpec {
  readonly idVars: readonly unknown[];
  readonly valueVars: readonly unknown[] | undefined;
  /** One for each level of the column axis, or one for the text labels. Default: the levels' names. */
  readonly varName: readonly string[] | undefined;
  readonly valueName: string;
  readonly ignoreIndex: boolean;
}

function variableNames({ names }: ColumnAxis): string[] {
  if (names.length === 1) return [names[0] ?? "variable"];
  return names.map((name, level) => (new Set(names).size === names.length && name !== null ? name : `variable_${level}`));
}

export function meltTable(input: Table, { idVars, valueVars, varName, valueName, ignoreIndex }: MeltSpec): Table {
  if (findColumn(input, valueName))
    throw new PintailError("DUPLICATE_LABEL", `There is already a column ${quote(valueName)}. Pass another label as valueName.`);
  const ids = idVars.flatMap((label) => getColumns(input, label));
  const melted = new Set(valueVars?.flatMap((label) => getColumns(input, label)) ?? input.columns);
  for (const id of ids) melted.delete(id);
  const source = { ...input, columns: [...melted] };
  const axis = columnAxisOf(input);
  const names = varName ?? variableNames(axis);
  if (names.length !== 1 && names.length !== axis.names.length)
    throw invalidArgument(`varName has ${names.length} labels, but the columns have ${axis.names.length} level(s).`);
  const labels = names.length < axis.names.length ? labelsOf(source) : columnLabels(source);
  const { table, position, levels, values } = lengthen({ ...input, columns: ids }, labels, [exprsOf(source.columns)]);
  const long = withColumns({ ...table, order: [sortKey(position), ...table.order], uniqueIndex: false }, [
    ...table.columns,
    ...levels.map(({ expr }, i) => field(names[i], expr)),
    field(valueName, values[0]),
  ]);
  return ignoreIndex ? withDefaultIndex(long) : long;
}

/** The distinct labels that the columns have in some levels, as they first appear, and the place of each column among them. */
function sectionsOf({ names, labels }: ColumnAxis, positions: readonly number[]): { axis: ColumnAxis; places: number[] } {
  const distinct = new Map<string, { readonly parts: LabelParts; readonly place: number }>();
  const places = [...labels.values()].map((whole) => {
    const parts = positions.map((position) => whole[position]);
    const key = JSON.stringify(parts.map(({ text }) => text));
    if (!distinct.has(key)) distinct.set(key, { parts, place: distinct.size });
    return distinct.get(key)?.place as number;
  });
  const axis = axisOfParts(
    positions.map((position) => names[position]),
    [...distinct.values()].map(({ parts }) => parts),
  );
  return { axis, places };
}

/** Moves the column levels at `moved` to the inside of the index, row by row. With no level left, the result is a Series. */
export function stack(input: Table, moved: readonly number[]): { table: Table; isSeries: boolean } {
  if (new Set(moved).size < moved.length) throw invalidArgument("The levels to stack repeat.");
  if (!moved.length) return { table: input, isSeries: false };
  const axis = columnAxisOf(input);
  const kept = [...axis.names.keys()].filter((level) => !moved.includes(level));
  const [down, across] = [sectionsOf(axis, moved), sectionsOf(axis, kept)];
  const cells = Array.from({ length: kept.length ? across.axis.labels.size : 1 }, () =>
    new Array<Expr>(down.axis.labels.size).fill(nullOf(NULL)),
  );
  for (const [i, { expr }] of input.columns.entries()) cells[across.places[i]][down.places[i]] = expr;
  const { table, position, levels, values } = lengthen({ ...input, columns: [] }, down.axis, cells);
  if (table.index.length === 1) markUnsorted(table.index[0].expr);
  markColumnOrder(levels, axis, [...moved]);
  const columns = kept.length ? columnsUnder(across.axis, values) : { columns: [field(null, values[0])] };
  const order = [...table.order, sortKey(position)];
  return { table: { ...table, order, index: [...table.index, ...levels], ...columns }, isSeries: !kept.length };
}

/** A Series of all cells, column by column, with the column labels as the outermost levels. */
export function stackByColumn(input: Table): Table {
  const { table, position, levels, values } = lengthen({ ...input, columns: [] }, columnLabels(input), [exprsOf(input.columns)]);
  if (input.columnAxis) markColumnOrder(levels, input.columnAxis);
  if (table.index.length === 1) markUnsorted(table.index[0].expr);
  return {
    ...table,
    order: [sortKey(position), ...table.order],
    index: [...levels, ...table.index],
    columns: [field(null, values[0])],
  };
}
