import { invalidArgument } from "../../errors.js";
import { compare, countRows, int, not, TRUE } from "../../plan/build.js";
import { rowNumber } from "../../plan/order.js";
import { joinRows, joinSides } from "../../plan/rows.js";
import { mapTable, seriesOn, type Table } from "../../plan/table.js";
import { stackTables } from "../combine/concat-rows.js";
import { alarm, keepWithAlarm } from "./alarms.js";
import { isLocal, type SelectionKey } from "./keys.js";
import { labelTable } from "./labels.js";
import { rowsByKey } from "./match-rows.js";
import { atPositions, rowRange, slicePositions, takeRows, toPosition } from "./positions.js";

// New Index tables from old ones.

export function appendLabels(parts: readonly Table[]): Table {
  if (parts.some(({ index }) => index.length !== parts[0].index.length))
    throw invalidArgument("append needs indexes with the same number of levels.");
  return stackTables(parts, []);
}

export function insertLabel(table: Table, loc: unknown, label: unknown): Table {
  const position = toPosition(loc);
  const item = labelTable([label], table.index);
  if (item.index.length !== table.index.length)
    throw invalidArgument(`insert needs a label with ${table.index.length} parts, one for each level.`);
  const tooFew = compare("lt", countRows(), int(Math.abs(position)));
  const raised = alarm(table.rows, tooFew, "OUT_OF_RANGE", `Position ${position} is out of range for `, countRows(), " labels.");
  return appendLabels([rowRange(table, 0, position), keepWithAlarm(item, TRUE, raised), rowRange(table, position, null)]);
}

export function deleteLabels(table: Table, key: SelectionKey): Table {
  if (key.kind === "mask" || key.kind === "tuple")
    throw invalidArgument("delete takes a position, a list of positions or a slice.");
  const labels = key.kind === "one" ? [key.value] : key.kind === "many" ? key.labels : [];
  if (key.kind !== "slice" && isLocal(labels) && labels.length <= 64) {
    const { test, raised } = atPositions(table, labels);
    return keepWithAlarm(table, not(test), raised);
  }
  const numbered = seriesOn(table, "position", rowNumber(table));
  const gone = key.kind === "slice" ? slicePositions(numbered, key.slice) : takeRows(numbered, labels);
  return rowsByKey("anti", table, [rowNumber(table)], gone.rows, [gone.columns[0].expr]);
}

/** Every combination of their labels; the last one changes fastest. */
export function productOf(factors: readonly Table[]): Table {
  return factors.reduce((a, b) => {
    const [left, right] = joinSides("cross", a.rows, b.rows);
    const [x, y] = [mapTable(a, left.carry), mapTable(b, right.carry)];
    const rows = joinRows("cross", left, right, null);
    return {
      rows,
      order: [...x.order, ...y.order],
      index: [...x.index, ...y.index],
      uniqueIndex: a.uniqueIndex && b.uniqueIndex,
      columns: [],
    };
  });
}
