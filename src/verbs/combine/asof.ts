import { invalidArgument, PintailError, quote } from "../../errors.js";
import {
  aggregate,
  and,
  check,
  compare,
  FALSE,
  float,
  int,
  isNull,
  minus,
  notNull,
  nullOf,
  or,
  over,
  TRUE,
  when,
  windowCall,
} from "../../plan/build.js";
import { BOOL, type DType, dtypeName, INT64, isNumber, isTime } from "../../plan/dtype.js";
import type { Expr, Literal } from "../../plan/expr.js";
import { rowNumber, rowPosition, sortKey } from "../../plan/order.js";
import { filterRows, joinRows, joinSides, named, scalarOf, unionRows } from "../../plan/rows.js";
import { exprsOf, field, findColumn, mapTable, type Table } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import type { Operand } from "../align/operand.js";
import { convert, plain, toMicros, unify } from "../convert.js";
import { putColumn } from "../project.js";
import { ordinalOf } from "../time/periods.js";
import { offerAsofKernels, unsortedKeys } from "./asof-kernels.js";
import { nameColumn } from "./concat-rows.js";
import { equivalent, type KeySpec, keyedSide, type MergeKey, type MergeSide, resolveSides } from "./keys.js";
import { assemble, type Suffixes } from "./merge.js";
import type { PairedRows } from "./pair-rows.js";

// A merge on the nearest key. Both sides go into one list, sorted by key, where a running extreme of the
// right side's positions gives each left row its match: n log n, with no join on an inequality.

export interface AsofSpec extends KeySpec {
  readonly leftBy: readonly Operand[];
  readonly rightBy: readonly Operand[];
  readonly suffixes: Suffixes;
  readonly tolerance: unknown;
  readonly allowExactMatches: boolean;
  readonly direction: "backward" | "forward" | "nearest";
}

function requireSameType(a: MergeKey, b: MergeKey): void {
  const [x, y] = [a.expr.dtype, b.expr.dtype];
  // Categories that the data decides cannot be compared here, so their values are.
  const listed =
    x.kind === "category" && y.kind === "category" && [x, y].every(({ categories }) => categories.kind === "literal");
  if (
    listed ? equivalent(x, y) : dtypeName(x) === dtypeName(y) && dtypeName(plain(a.expr).dtype) === dtypeName(plain(b.expr).dtype)
  )
    return;
  const name = a.label ?? b.label;
  throw new PintailError(
    "WRONG_DTYPE",
    `mergeAsof needs keys of one dtype, but ${name === null ? "the key" : quote(name)} is ${dtypeName(x)} on the left and ${listed ? "another " : ""}${dtypeName(y)} on the right. Convert one with astype first.`,
  );
}

/** A key as a number whose differences do not overflow a narrow type. */
function magnitude(key: Expr): Expr {
  if (isTime(key.dtype)) return toMicros(key);
  if (key.dtype.kind === "period") return ordinalOf(key);
  return key.dtype.kind === "int" && key.dtype.bits < 64 ? convert(key, INT64) : key;
}

function toleranceFor(tolerance: unknown, dtype: DType): Literal {
  let limit: number | bigint | undefined;
  if (tolerance instanceof Timedelta) limit = isTime(dtype) ? tolerance.microseconds : undefined;
  else if (isTime(dtype)) limit = Number.isFinite(tolerance) ? BigInt(Math.round((tolerance as number) * 1000)) : undefined;
  else if (typeof tolerance === "bigint" || Number.isSafeInteger(tolerance)) limit = BigInt(tolerance as number);
  else if (typeof tolerance === "number" && dtype.kind !== "int" && dtype.kind !== "period") limit = tolerance;
  if (limit !== undefined && limit >= 0) return typeof limit === "bigint" ? int(limit) : float(limit);
  const wanted = isTime(dtype)
    ? 'a timedelta, such as pt.toTimedelta("2s"),'
    : dtype.kind === "int" || dtype.kind === "period"
      ? "a whole number"
      : "a number";
  throw invalidArgument(
    `For keys of dtype ${dtypeName(dtype)}, tolerance must be ${wanted} and not negative, not ${quote(tolerance)}.`,
  );
}

/** True, or an error at run time if the keys do not ascend. */
function requireSorted({ rows, order }: Table, key: Expr, side: "left" | "right"): Expr {
  const previous = windowCall("lag", [key, int(1)], key.dtype, { rows, orderBy: order });

  const unsorted = aggregate("any", [named(or(isNull(key), compare("lt", key, previous)), "unsorted")], BOOL);
  return scalarOf(rows, named(check(TRUE, unsorted, "INVALID_VALUE", unsortedKeys(side)), "sorted"));
}

/** Each side has the keys that must be equal, then the one that must be near. */
function pairNearest(left: MergeSide, right: MergeSide, { direction, allowExactMatches, tolerance }: AsofSpec): PairedRows {
  const keys = left.keys.map(({ expr }, i) => unify([plain(expr), plain(right.keys[i].expr)]));
  const [leftKey, rightKey] = keys[keys.length - 1];
  const rightPosition = rowPosition(right.table);
  const { index, columns, order } = left.table;
  const riders = [
    ...new Set([...exprsOf(index), ...exprsOf(columns), ...order.map(({ expr }) => expr), ...left.keys.map(({ expr }) => expr)]),
  ];
  const stacked = unionRows([
    { rows: left.table.rows, exprs: [TRUE, nullOf(rightPosition.dtype), ...keys.map(([key]) => key), ...riders] },
    {
      rows: right.table.rows,
      exprs: [FALSE, rightPosition, ...keys.map(([, key]) => key), ...riders.map(({ dtype }) => nullOf(dtype))],
    },
  ]);
  const both = nameColumn(stacked, 0, "is_left");
  const [isLeft, position, ...rest] = both.columns;
  const [partitionBy, key] = [rest.slice(0, keys.length - 1), rest[keys.length - 1]];
  const own = magnitude(key);
  const candidate = when(notNull(position), own);

  const search = (forward: boolean): { match: Expr; distance: Expr } => {
    const orderBy = [sortKey(key, forward), sortKey(isLeft, !allowExactMatches)];
    const window = { rows: both, partitionBy, orderBy, frame: { unit: "rows", start: null, end: 0 } } as const;
    const latest = (value: Expr): Expr => over(aggregate(forward ? "min" : "max", [value], value.dtype), window);
    return {
      match: named(latest(position), "match"),
      distance: forward ? minus(latest(candidate), own) : minus(own, latest(candidate)),
    };
  };
  let { match, distance } = search(direction === "forward");
  if (direction === "nearest") {
    const ahead = search(true);
    const closer = or(isNull(match), compare("lt", ahead.distance, distance));
    [match, distance] = [when(closer, ahead.match, match), when(closer, ahead.distance, distance)];
  }
  const limit = tolerance === undefined ? null : toleranceFor(tolerance, key.dtype);
  if (limit) match = when(compare("le", distance, limit), match);

  const [x, y] = joinSides("left", filterRows(both, isLeft), right.table.rows);
  const ridden = new Map(riders.map((expr, i) => [expr, x.carry(rest[keys.length + i])]));
  const carryLeft = (expr: Expr): Expr => ridden.get(expr) as Expr;
  const [a, b] = [mapTable(left.table, carryLeft), mapTable(right.table, y.carry)];
  const found = y.carry(rightPosition);
  const on = compare("eq", x.carry(match), found);
  const paired = {
    left: { ...a, keys: left.keys.map(({ expr }) => carryLeft(expr)), present: TRUE, once: true },
    right: { ...b, keys: right.keys.map(({ expr }) => y.carry(expr)), present: notNull(found), once: false },
  };
  const joined = joinRows("left", x, y, on);
  const rows = filterRows(joined, and(requireSorted(left.table, leftKey, "left"), requireSorted(right.table, rightKey, "right")));
  const sides = {
    left: left.table,
    right: right.table,
    keys,
    leftValues: new Map([...ridden].map(([expr, carried]) => [carried, expr])),
  };
  offerAsofKernels(rows, joined, sides, { direction, allowExactMatches, limit });
  return { ...paired, rows, order: a.order, position: rowNumber({ rows, order: a.order }) };
}

/**
 * When the left index meets a right column, pandas shows the left keys under that column's label:
 * always if a suffix has freed the label, and otherwise as soon as any row lacks a match.
 */
function withLeftKeyShown(table: Table, { left, right, rows }: PairedRows, label: string | null): Table {
  if (label === null || table.index[0].label === label) return table;
  const [own, matched] = unify([left.keys[0], right.keys[0]]);
  const column = findColumn(table, label);
  if (!column) return { ...table, columns: [field(label, own), ...table.columns] };
  const allMatched = over(aggregate("all", [right.present], BOOL), { rows });
  return column.expr === right.keys[0] ? putColumn(table, label, when(allMatched, matched, own)) : table;
}

export function mergeTablesAsof(leftTable: Table, rightTable: Table, spec: AsofSpec): Table {
  const { leftBy, rightBy, leftIndex, rightIndex } = spec;
  if (leftBy.length !== rightBy.length) throw invalidArgument("leftBy and rightBy must name the same number of columns.");
  if (![...leftBy, ...rightBy].every(({ kind }) => kind === "value"))
    throw invalidArgument("by, leftBy and rightBy take column labels.");
  const near = resolveSides(leftTable, rightTable, spec);
  if (near.some(({ keys }) => keys.length !== 1))
    throw invalidArgument(
      "mergeAsof takes one key on each side: a column, or an index of one level. Name it with on, and the keys that must be equal with by.",
    );
  const [left, right] = near.map(({ table, keys }, i) => ({
    table,
    keys: [...keyedSide(table, i ? rightBy : leftBy).keys, ...keys],
  }));
  for (const [i, key] of left.keys.entries()) requireSameType(key, right.keys[i]);
  const { dtype } = near[0].keys[0].expr;
  if (!isNumber(dtype) && !isTime(dtype) && dtype.kind !== "period")
    throw new PintailError(
      "WRONG_DTYPE",
      `mergeAsof needs a key of numbers or times, not ${dtypeName(dtype)}. Convert it first.`,
    );

  const paired = pairNearest(left, right, spec);
  const labels =
    leftIndex || rightIndex
      ? { index: paired.left.index, uniqueIndex: left.table.uniqueIndex }
      : { index: [{ label: null, expr: paired.position }], uniqueIndex: true };
  // The left index is a key that the result already shows.
  const shown = (side: MergeSide): MergeSide => (leftIndex ? { ...side, keys: side.keys.slice(0, -1) } : side);
  const table = assemble(paired, [shown(left), shown(right)], labels, spec.suffixes);
  if (!leftIndex || rightIndex || leftBy.length) return table;

  return withLeftKeyShown(table, paired, right.keys[0].label);
}
