import { invalidArgument, quote } from "../../errors.js";
import { asList, flag, isArrayLike, oneOf } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { sortBy, sortKey } from "../../plan/order.js";
import { exprsOf, findColumn, getColumnOrLevel, levelPosition, type Table, toLabel } from "../../plan/table.js";
import { comparePhysical } from "../../plan/value.js";
import { withDefaultIndex } from "../construct/tables.js";
import { asSorted } from "../reshape/level-order.js";

export interface SortOptions {
  /** One direction, or one for each key. Default: ascending. */
  readonly ascending?: boolean | readonly boolean[] | null;
  /** Where missing values go. Default: last. */
  readonly naPosition?: "first" | "last" | null;
  /** Whether the result is labelled 0…n-1. */
  readonly ignoreIndex?: boolean | null;
}

export const SORT_OPTIONS = ["ascending", "naPosition", "ignoreIndex"] as const;

export function ignoringIndex(table: Table, ignoreIndex: unknown = false): Table {
  return flag("ignoreIndex", ignoreIndex) ? withDefaultIndex(table) : table;
}

function directions(ascending: SortOptions["ascending"] = true, count: number): boolean[] {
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

export function sortByColumns(table: Table, by: unknown, options: SortOptions): Table {
  if (by === undefined) throw invalidArgument("sortValues needs the column, or the columns, to sort by.");
  const keys = asList(by).map((label) => {
    const column = findColumn(table, toLabel(label));
    if (column && table.index.some((level) => level.label === column.label && level.expr !== column.expr))
      throw invalidArgument(`${quote(label)} is both a column and an index level. Rename one, or use sortIndex.`);
    return getColumnOrLevel(table, label).expr;
  });
  return sortRows(table, keys, options);
}

/** The levels that were asked for go first, and the others break ties. */
export function sortByIndex(table: Table, level: unknown, options: SortOptions): Table {
  const asked =
    level === undefined || level === null ? table.index : asList(level).map((one) => table.index[levelPosition(table, one)]);
  const rest = isArrayLike(options.ascending) ? [] : table.index.filter((other) => !asked.includes(other));
  return sortRows({ ...table, index: asSorted(table.index) }, exprsOf([...asked, ...rest]), options);
}

export function sortColumnLabels(table: Table, { ascending, naPosition = "last", ignoreIndex = false }: SortOptions): Table {
  oneOf("naPosition", naPosition, ["first", "last"]);
  const sign = directions(ascending, 1)[0] ? 1 : -1;
  const columns = table.columns.toSorted((a, b) => sign * comparePhysical(a.label, b.label));
  return {
    ...table,
    columns: flag("ignoreIndex", ignoreIndex) ? columns.map(({ expr }, i) => ({ label: String(i), expr })) : columns,
  };
}
