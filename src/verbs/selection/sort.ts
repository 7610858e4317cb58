import { invalidArgument, quote } from "../../errors.js";
import { asList, flag, isArrayLike, listed, oneOf } from "../../options/arguments.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import type { Expr } from "../../plan/expr.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { exprsOf, type Field, findColumn, getColumnOrLevel, labelIn, levelPosition, type Table } from "../../plan/table.js";
import { attachOperands, byPosition, type Operand } from "../align/operand.js";
import { numberedColumns } from "../construct/column-labels.js";
import { withDefaultIndex } from "../construct/tables.js";
import { asSorted } from "../reshape/level-order.js";
import { columnLevelPositions } from "./column-levels.js";
import { labelComparer } from "./label-order.js";

export interface SortOptions {
  /** One direction, or one for each key. Default: ascending. */
  readonly ascending?: boolean | readonly boolean[] | { readonly "~value": boolean } | null;
  /** Where missing values go. Default: last. */
  readonly naPosition?: "first" | "last" | null;
  /** Whether the result is labelled 0…n-1. */
  readonly ignoreIndex?: boolean | null;
}

export const SORT_OPTIONS = ["ascending", "naPosition", "ignoreIndex"] as const;

export function ignoringIndex(table: Table, ignoreIndex: unknown = false): Table {
  return flag("ignoreIndex", ignoreIndex) ? withDefaultIndex(table) : table;
}

function directions(asked: SortOptions["ascending"] = true, count: number): boolean[] {
  const ascending = listed(asked);
  const given: readonly unknown[] = isArrayLike(ascending) ? Array.from(ascending) : new Array(count).fill(ascending);
  if (given.length !== count) throw invalidArgument(`ascending has ${given.length} values, but the sort has ${count} keys.`);
  return given.map((one) => flag("ascending", one === 0 || one === 1 ? Boolean(one) : one));
}

/** A stable sort by some expressions. */
export function sortRows(
  table: Table,
  keys: readonly Expr[],
  { ascending, naPosition = "last", ignoreIndex }: SortOptions,
): Table {
  const up = directions(ascending, keys.length);
  const nullsFirst = oneOf("naPosition", naPosition, ["first", "last"]) === "first";
  return ignoringIndex(
    sortBy(
      table,
      keys.map((key, i) => sortKey(key, !up[i], nullsFirst)),
    ),
    ignoreIndex,
  );
}

/** Gives what to sort by in the place of a column or a level of `table`. It is matched to the rows by position. */
export type SortingKey = (table: Table, field: Field) => Operand;

/** A stable sort by some fields, through `key` if there is one, and then by the index levels at `ties`. */
export function sortByFields(
  given: Table,
  fields: readonly Field[],
  options: SortOptions,
  key?: SortingKey,
  ties: readonly number[] = [],
): Table {
  const { table, exprs } = key
    ? attachOperands(
        given,
        fields.map((one) => byPosition(key(given, one))),
      )
    : { table: given, exprs: exprsOf(fields) };
  return sortRows(table, [...exprs, ...ties.map((level) => table.index[level].expr)], options);
}

export function sortByColumns(table: Table, by: unknown, options: SortOptions, key?: SortingKey): Table {
  if (by === undefined) throw invalidArgument("sortValues needs the column, or the columns, to sort by.");
  const keys = asList(by).map((label) => {
    const column = findColumn(table, labelIn(table, label));
    if (column && table.index.some((level) => level.label === column.label && level.expr !== column.expr))
      throw invalidArgument(`${quote(label)} is both a column and an index level. Rename one, or use sortIndex.`);
    return getColumnOrLevel(table, label);
  });
  return sortByFields(table, keys, options, key);
}

/** The levels that were asked for go first, and the others break ties. */
export function sortByIndex(table: Table, level: unknown, options: SortOptions, key?: SortingKey): Table {
  const asked =
    level === undefined || level === null ? table.index : asList(level).map((one) => table.index[levelPosition(table, one)]);
  const rest = isArrayLike(listed(options.ascending))
    ? []
    : table.index.flatMap((other, i) => (asked.includes(other) ? [] : [i]));
  return sortByFields({ ...table, index: asSorted(table.index) }, asked, options, key, rest);
}

export function sortColumnLabels(table: Table, level: unknown, options: SortOptions): Table {
  const { ascending, naPosition = "last", ignoreIndex = false } = options;
  const [axis, asked] = [columnAxisOf(table), columnLevelPositions(table, level)];
  const rest = isArrayLike(listed(ascending)) ? [] : [...axis.names.keys()].filter((other) => !asked.includes(other));
  const up = directions(ascending, asked.length + rest.length);
  const keys = [...asked, ...rest].map((position, i) => ({ level: position, ascending: up[i] }));
  const compare = labelComparer(axis, keys, oneOf("naPosition", naPosition, ["first", "last"]) === "first");
  const columns = table.columns.toSorted((a, b) => compare(a.label as string, b.label as string));
  return { ...table, ...(flag("ignoreIndex", ignoreIndex) ? numberedColumns(exprsOf(columns)) : { columns }) };
}
