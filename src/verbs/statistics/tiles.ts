import { aggregate, and, call, cast, compare, float, int, listFrom, listItem, plus, times, when } from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { FLOAT64, INT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { Carrier, filterRows, groupRows, lookUp, named, repeatRows, UNIT } from "../../plan/rows.js";
import { field, labelsOf, type Table } from "../../plan/table.js";
import { columnLabels, labelledRows } from "../construct/labelled-rows.js";

// A symmetric matrix of many columns, in SQL that grows with their number and not with the number of pairs.
// The lower triangle is cut into square tiles. Each input row is repeated once for each tile, and the copies are grouped
// by tile, so one small set of aggregates serves them all.

/** The input's rows, once for each tile. */
export interface Tiles {
  /** It has no columns, and is ordered within a tile. */
  readonly table: Table;
  /** The tile's row and column among the tiles; the column is never the greater. */
  readonly keys: readonly Expr[];
  /** The values of the input columns that the tile's rows and columns stand for. */
  readonly down: readonly Expr[];
  readonly across: readonly Expr[];
}

/** The cells of a tile, row by row, as expressions over the aggregates of `rows` grouped by `keys`. */
export interface TileCells {
  readonly rows: Plan;
  readonly keys: readonly Expr[];
  readonly cells: readonly Expr[];
}

const upTo = (length: number): number[] => Array.from({ length }, (_, i) => i);

/** Tiles of `side` by `side` pairs of `numbers`. A larger side copies fewer values, but takes more aggregates. */
export function tilesOf(table: Table, numbers: readonly Expr[], side: number): Tiles {
  const count = Math.ceil(numbers.length / side);
  const padded = upTo(count * side).map((i) => (i < numbers.length ? cast(numbers[i], FLOAT64) : float(0)));
  const facts = { nullable: padded.some((x) => x.nullable), finite: padded.every((x) => x.finite) };
  const first = new Carrier(table.rows);
  const carried = [named(listFrom(padded, FLOAT64), "numbers"), rowPosition(table)].map(first.carry);
  const strips = repeatRows(first, int(count));
  const second = new Carrier(strips);
  const [list, position, strip] = [...carried, strips.position].map(second.carry);
  const rows = repeatRows(second, plus(strips.position, int(1)));
  const keys = [strip, rows.position];
  const [down, across] = keys.map((key) =>
    upTo(side).map((i) => call("list_item", [list, plus(times(key, int(side)), int(i))], FLOAT64, facts)),
  );
  return { table: { rows, order: [sortKey(position)], index: [], uniqueIndex: false, columns: [] }, keys, down, across };
}

/** The whole matrix, with a row and a column for each label. With no input row, every cell is missing. */
export function matrixOf(table: Table, { rows, keys, cells }: TileCells): Table {
  const labels = labelsOf(table);
  const side = Math.sqrt(cells.length);
  const tiles = groupRows(rows, keys, [named(listFrom(cells, FLOAT64), "cells")]);

  // Each cell becomes two rows: itself, and its mirror image.
  const carrier = new Carrier(tiles.rows);
  const [tileRow, tileColumn, list] = [...tiles.keys, ...tiles.values].map(carrier.carry);
  const copies = repeatRows(carrier, int(2 * cells.length));
  const ofCopy = (value: (cell: number, mirrored: number) => number): Expr => {
    const values = upTo(2 * cells.length).map((copy) => int(value(copy >> 1, copy & 1)));
    return call("list_item", [listFrom(values, INT64), copies.position], INT64, { nullable: false });
  };
  const mirrored = ofCopy((_, mirror) => mirror);
  const [down, across] = [(cell: number) => Math.floor(cell / side), (cell: number) => cell % side].map(ofCopy);
  const [i, j] = [plus(times(tileRow, int(side)), down), plus(times(tileColumn, int(side)), across)];
  const kept = filterRows(copies, and(compare("lt", i, int(labels.length)), compare("le", plus(j, mirrored), i)));
  const isMirrored = compare("eq", mirrored, int(1));
  const value = listItem(
    list,
    ofCopy((cell) => cell),
  );
  const lines = groupRows(
    kept,
    [named(when(isMirrored, j, i), "line")],
    [aggregate("collect", [value, when(isMirrored, i, j)], listOf(FLOAT64))],
  );

  const numbered = labelledRows(UNIT, columnLabels(table), []);
  const line = named(lookUp(numbered.order[0].expr, lines.rows, lines.keys[0], lines.values[0]), "line");
  return labelledAs({ ...numbered, columns: labels.map((label, at) => field(label, listItem(line, int(at)))) }, table);
}
