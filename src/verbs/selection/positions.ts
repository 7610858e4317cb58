import { PintailError } from "../../errors.js";
import { integer } from "../../options/arguments.js";
import {
  and,
  call,
  cases,
  check,
  compare,
  countRows,
  FALSE,
  int,
  listFrom,
  minus,
  not,
  plus,
  TRUE,
  when,
} from "../../plan/build.js";
import { BOOL, dtypeName, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { reversed, rowNumber, sortBy, sortKey } from "../../plan/order.js";
import { sliceRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { indexFromValues } from "../construct/from-values.js";
import { knownLength } from "../construct/tables.js";
import { convert } from "../convert.js";
import { firstRows, keepRows } from "../project.js";
import { rowCountOf } from "../queries.js";
import { alarm, keepWithAlarm } from "./alarms.js";
import { isLocal, type Labels, type Slice } from "./keys.js";
import { matchRows } from "./match-rows.js";

// Rows by position.

export const reverse = (table: Table): Table => ({ ...table, order: reversed(table.order) });

/** The number of rows: a literal if it is known. */
export function rowCount(table: Table): Expr {
  const known = knownLength(table);
  return known === null ? rowCountOf(table) : int(known);
}

const fromEnd = (table: Table, offset: number, count: number | null): Table => ({
  ...table,
  rows: sliceRows(table.rows, reversed(table.order), offset, count),
});

/** Python's `[start:stop]`, as limits and offsets wherever those can say it. */
export function rowRange(table: Table, first: number, last: number | null): Table {
  const length = knownLength(table);
  const resolve = (bound: number): number => (bound < 0 && length !== null ? Math.max(0, bound + length) : bound);
  const [start, stop] = [resolve(first), last === null ? null : resolve(last)];
  if (start < 0) {
    if (stop === null || stop < 0) return fromEnd(table, stop === null ? 0 : -stop, Math.max(0, (stop ?? 0) - start));
    const position = rowNumber(table);
    return keepRows(
      table,
      and(compare("ge", position, minus(rowCountOf(table), int(-start))), compare("lt", position, int(stop))),
    );
  }
  if (stop !== null && stop < 0) return fromEnd(rowRange(table, start, null), -stop, null);
  if (start === 0 && stop !== null) return firstRows(table, stop);
  return { ...table, rows: sliceRows(table.rows, table.order, start, stop === null ? null : Math.max(0, stop - start)) };
}

/** The first row and every `step`th after it; from the last row backwards if `step` is negative. */
export function everyNth(given: Table, step: number): Table {
  const table = step < 0 ? reverse(given) : given;
  if (Math.abs(step) === 1) return table;
  return keepRows(table, compare("eq", call("selection_remainder", [rowNumber(table), int(Math.abs(step))], INT64), int(0)));
}

function boundsOf({ start, stop }: Slice): (number | null)[] {
  return [start, stop].map((bound) => (bound === null ? null : integer("A bound of a slice of positions", bound)));
}

export function slicePositions(table: Table, slice: Slice): Table {
  const [start, stop] = boundsOf(slice);
  if (slice.step > 0) return everyNth(rowRange(table, start ?? 0, stop), slice.step);
  const mirrored = rowRange(reverse(table), start === null ? 0 : -start - 1, stop === null ? null : -stop - 1);
  return everyNth(mirrored, -slice.step);
}

/** The same on a list in JavaScript. */
export function sliceItems<T>(items: readonly T[], slice: Slice): T[] {
  const [start, stop] = boundsOf(slice).map((bound) => (bound === null ? undefined : slice.step < 0 ? -bound - 1 : bound));
  return (slice.step < 0 ? items.toReversed() : items).slice(start, stop).filter((_, i) => i % slice.step === 0);
}

export const head = (table: Table, n: number): Table => rowRange(table, 0, n);
export const tail = (table: Table, n: number): Table => (n === 0 ? firstRows(table, 0) : rowRange(table, -n, null));

export function toPosition(value: unknown): number {
  return integer("A position", typeof value === "bigint" ? Number(value) : value);
}

/** A position among `length` rows or columns, counted from 0. */
export function resolvePosition(value: unknown, length: number, what: "rows" | "columns"): number {
  const position = toPosition(value);
  if (position >= -length && position < length) return position < 0 ? position + length : position;
  throw new PintailError("OUT_OF_RANGE", `Position ${position} is out of range for ${length} ${what}.`);
}

/** A lazy position, counted from 0. */
export function lazyPosition(table: Table, given: Expr): Expr {
  if (given.dtype.kind !== "int")
    throw new PintailError("WRONG_DTYPE", `Positions must be integers, not of dtype ${dtypeName(given.dtype)}.`);
  const position = convert(given, INT64);
  return when(compare("lt", position, int(0)), plus(position, rowCount(table)), position);
}

/** For positions in JavaScript: the test for a row at one of them, its rank among them, and an alarm for one out of range. */
export function atPositions(table: Table, given: readonly unknown[]): { test: Expr; rank: Expr; raised: Expr } {
  const length = knownLength(table);
  const positions = given.map((value) => (length === null ? toPosition(value) : resolvePosition(value, length, "rows")));
  if (!positions.length) return { test: FALSE, rank: int(0), raised: FALSE };
  const number = rowNumber(table);
  const targets = positions.map((position) => (position < 0 ? minus(rowCountOf(table), int(-position)) : int(position)));
  const ascending = positions.every((position, i) => position >= 0 && (i === 0 || position > positions[i - 1]));
  const needed = (position: number): number => (position < 0 ? -position : position + 1);
  const furthest = positions.reduce((a, b) => (needed(b) > needed(a) ? b : a));
  const tooFew = compare("lt", countRows(), int(needed(furthest)));
  const byCases = (): Expr => cases(targets.map((target, i) => [compare("eq", number, target), int(i)]));
  const byList = (): Expr => call("list_position", [listFrom(targets, INT64), number], INT64);
  return {
    test: call("in", [number, ...targets], BOOL),
    rank: ascending ? int(0) : positions.every((position) => position >= 0) ? byList() : byCases(),
    raised:
      length === null
        ? alarm(table.rows, tooFew, "OUT_OF_RANGE", `Position ${furthest} is out of range for `, countRows(), " rows.")
        : FALSE,
  };
}

// Up to here, positions become a filter, which keeps the rows aligned with their source without a join.
const LONGEST_FILTER = 256;

function namesEachRowOnce(table: Table, positions: readonly number[]): boolean {
  const length = knownLength(table);
  if (length === null && positions.some((position) => position < 0 !== positions[0] < 0)) return false;
  return new Set(positions.map((position) => (position < 0 ? position + (length ?? 0) : position))).size === positions.length;
}

/** The rows at these positions, in this order. */
export function takeRows(table: Table, given: Labels): Table {
  if (isLocal(given) && given.length <= LONGEST_FILTER && namesEachRowOnce(table, given.map(toPosition))) {
    const { test, rank, raised } = atPositions(table, given);
    return sortBy(keepWithAlarm(table, test, raised), [sortKey(rank)]);
  }
  const asking = isLocal(given) ? indexFromValues(given.map(toPosition), null, "int64") : given;
  const { asked, found, present } = matchRows(
    asking,
    [lazyPosition(table, asking.index[0].expr)],
    table,
    [rowNumber(table)],
    true,
  );
  return keepRows(found, check(TRUE, not(present), "OUT_OF_RANGE", "Position ", asked.index[0].expr, " is out of range."));
}
