import { invalidArgument, PintailError, quote } from "../../errors.js";
import { asList, entriesOf } from "../../options/arguments.js";
import {
  exprsOf,
  type Field,
  field,
  findColumn,
  getColumn,
  labelIn,
  levelPosition,
  type Table,
  toLabel,
  withColumns,
} from "../../plan/table.js";
import { alignByPosition } from "../align/by-position.js";
import { labelledLike } from "../align/own-labels.js";
import { isUniqueOn } from "../combine/keys.js";
import { withDefaultIndex } from "../construct/tables.js";
import { asSorted } from "../reshape/level-order.js";

// Moving columns into the index and back, and arranging its levels.

export const toName = (name: unknown): string | null => (name === null || name === undefined ? null : toLabel(name));

/** The positions of the levels that a `level` option names; all of them without one. */
export function levelPositions(table: Table, level: unknown): number[] {
  if (level === undefined || level === null) return table.index.map((_, i) => i);
  return asList(level).map((one) => levelPosition(table, one));
}

export function withLevels(table: Table, index: readonly Field[]): Table {
  return { ...table, index, uniqueIndex: isUniqueOn(table, exprsOf(index)) };
}

/** A column's label, or a table whose columns become levels, row by row in order. */
export type IndexKey = { readonly label: unknown } | Table;

export function setIndex(given: Table, keys: readonly IndexKey[], drop: boolean, append: boolean): Table {
  if (!keys.length) throw invalidArgument("setIndex needs at least one column.");
  const width = given.columns.length;
  // The new levels travel as extra columns, since values from elsewhere may take a join.
  let wide = given;
  for (const key of keys) {
    const own = "label" in key && wide.columns[given.columns.indexOf(getColumn(given, key.label))];
    const [kept, { columns }] = own ? [wide, { columns: [own] }] : alignByPosition(wide, key as Table);
    wide = { ...kept, columns: [...kept.columns, ...columns] };
  }
  const moved = new Set<string | null>(drop ? keys.flatMap((key) => ("label" in key ? [labelIn(given, key.label)] : [])) : []);
  const index = asSorted([...(append ? wide.index : []), ...wide.columns.slice(width)]);
  const result = { ...withLevels(wide, index), columns: wide.columns.slice(0, width).filter(({ label }) => !moved.has(label)) };
  const [key] = keys;
  const isIndex = !append && keys.length === 1 && "rows" in key && key.columns === key.index;
  return isIndex ? labelledLike(result, key) : result;
}

export function resetIndex(table: Table, level: unknown, drop: boolean, names?: unknown): Table {
  const positions = levelPositions(table, level);
  const kept = table.index.filter((_, i) => !positions.includes(i));
  const reset = kept.length ? (positions.length ? withLevels(table, kept) : table) : withDefaultIndex(table);
  if (drop) return reset;
  const given = names === undefined || names === null ? null : asList(names).map(toLabel);
  if (given && given.length < table.index.length)
    throw invalidArgument(`names has ${given.length} names, but the index has ${table.index.length} levels.`);
  const unnamed = (i: number): string => (table.index.length === 1 && !findColumn(table, "index") ? "index" : `level_${i}`);
  const moved = table.index.flatMap(({ label, expr }, i) =>
    positions.includes(i) ? [field(given?.[i] ?? label ?? unnamed(i), expr)] : [],
  );
  const taken = moved.find(({ label }) => findColumn(table, label as string));
  if (taken)
    throw new PintailError(
      "DUPLICATE_LABEL",
      `There is already a column ${quote(taken.label)}. Pass { drop: true }, or rename one of them.`,
    );
  return withColumns(reset, [...moved, ...table.columns]);
}

export function dropLevels(table: Table, level: unknown): Table {
  const positions = asList(level).map((one) => levelPosition(table, one));
  const kept = table.index.filter((_, i) => !positions.includes(i));
  if (!kept.length)
    throw invalidArgument("droplevel must leave at least one level. To drop them all, use resetIndex({ drop: true }).");
  return withLevels(table, kept);
}

export function swapLevels(table: Table, i: unknown = -2, j: unknown = -1): Table {
  if (table.index.length < 2) throw invalidArgument("swaplevel needs an index of several levels.");
  const [a, b] = [levelPosition(table, i), levelPosition(table, j)];
  return { ...table, index: table.index.with(a, table.index[b]).with(b, table.index[a]) };
}

export function reorderLevels(table: Table, order: unknown): Table {
  if (table.index.length < 2) throw invalidArgument("reorderLevels needs an index of several levels.");
  const positions = asList(order).map((level) => levelPosition(table, level));
  if (positions.length !== table.index.length || new Set(positions).size < positions.length)
    throw invalidArgument(`reorderLevels needs each of the ${table.index.length} levels once, not ${quote(order)}.`);
  return { ...table, index: positions.map((position) => table.index[position]) };
}

/** Names the levels: from a name, a list of names, a mapping of old names to new, or a function of the old name. */
export function nameLevels(table: Table, names: unknown, level?: unknown): Table {
  if (names === undefined) throw invalidArgument("A name is needed for each level. To remove one, pass null.");
  const entries = entriesOf(names);
  if (entries || typeof names === "function") {
    if (level !== undefined) throw invalidArgument("A mapping of names cannot be combined with level.");
    const mapping = new Map(entries?.map(([old, name]) => [toName(old), name]));
    const rename = (old: string | null): unknown =>
      typeof names === "function" ? names(old) : mapping.has(old) ? mapping.get(old) : old;
    return { ...table, index: table.index.map(({ label, expr }) => field(toName(rename(label)), expr)) };
  }
  const positions = levelPositions(table, level);
  const given = names === null ? positions.map(() => null) : asList(names);
  if (given.length !== positions.length)
    throw invalidArgument(`Expected ${positions.length} names, one for each level, not ${given.length}.`);
  return {
    ...table,
    index: table.index.map((old, i) => (positions.includes(i) ? field(toName(given[positions.indexOf(i)]), old.expr) : old)),
  };
}
