import { integer } from "../../options/arguments.js";
import type { Stated } from "../../options/nulls.js";
import { and, call, check, compare, countRows, int, listFrom, listItem, not, over, plus, when } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { countAlong, rowPosition, sortKey } from "../../plan/order.js";
import { Carrier, repeatRows } from "../../plan/rows.js";
import { exprsOf, field, mapTable, type Table } from "../../plan/table.js";
import { aggregateGroups, type Groups, groupWindow, inGroup, selection } from "../groups.js";
import { keepRows } from "../project.js";
import { firstSeen } from "../reshape/level-order.js";
import { type Matched, matchRows } from "../selection/match-rows.js";
import { draw, type SampleOptions, sampling } from "../selection/sample.js";
import { sortByGroup, underKeys } from "./group-order.js";

// Rows that are drawn from each group, by position or by chance. They come group by group.

interface Turn {
  /** Counts a group's draws from 0. */
  readonly number: Expr;
  /** The group's number of rows, and the `rowPosition` of its first. */
  readonly size: Expr;
  readonly first: Expr;
}

/** Draws `count(size)` rows of `source` from each group, each from the position in the group that `positionAt` gives. */
function drawRows(groups: Groups, source: Table, count: (size: Expr) => Expr, positionAt: (turn: Turn) => Expr): Matched {
  const { table, keys } = groups;
  const each = aggregateGroups(groups, [field("size", countRows()), field("first_row", firstSeen(table))]);
  const carrier = new Carrier(each.rows);
  const carried = mapTable(each, carrier.carry);
  const rows = repeatRows(carrier, count(each.columns[0].expr));
  const turns = { ...carried, rows, order: [...carried.order, sortKey(rows.position)], uniqueIndex: false };
  const [size, first] = exprsOf(turns.columns);
  const wanted = [...exprsOf(turns.index), positionAt({ number: rows.position, size, first })];
  return matchRows(turns, wanted, source, [...exprsOf(keys), countAlong(table.rows, table.order, exprsOf(keys))], true);
}

/** The rows at these positions of each group. A negative one counts from the end, and one that a group lacks is an error. */
export function takeInGroups(groups: Groups, indices: readonly unknown[]): Table {
  const positions = listFrom(
    indices.map((index) => int(integer("Each of indices", index))),
    INT64,
  );
  const positionAt = ({ number, size }: Turn): Expr => {
    const given = listItem(positions, number);
    const position = when(compare("lt", given, int(0)), plus(size, given), given);
    const outside = not(and(compare("ge", position, int(0)), compare("lt", position, size)));
    return check(position, outside, "OUT_OF_RANGE", "Position ", given, " is out of bounds for a group of ", size, " rows.");
  };
  const { asked, found } = drawRows(groups, { ...groups.table, columns: groups.values }, () => int(indices.length), positionAt);
  return underKeys(groups, found, asked.index);
}

/** Random rows of each group that has any, with their own labels. */
export function sampleGroups(groups: Groups, options: Stated<SampleOptions>): Table {
  const { sizeOf, replace, seed } = sampling(options);
  const { table, keys } = groups;
  if (replace) {
    // The first row sets the groups' draws apart. Its hash is cut short, so that the sum cannot overflow.
    const remainder = (a: Expr, b: Expr): Expr => call("selection_remainder", [a, b], INT64);
    const positionAt = ({ number, size, first }: Turn): Expr =>
      remainder(draw(plus(remainder(draw(first, seed), int(2 ** 52)), number), seed), size);
    return drawRows({ ...groups, observed: true }, selection(groups), sizeOf, positionAt).found;
  }
  const shuffle = [sortKey(draw(rowPosition(table), seed))];
  const size = over(countRows(), groupWindow(groups));
  const wanted = sizeOf(size);
  const tooFew = and(inGroup(groups), compare("gt", wanted, size));
  const advice = " rows. Pass { replace: true }, or a smaller n.";
  const count = check(wanted, tooFew, "INVALID_ARGUMENT", "sample cannot draw ", wanted, " from a group of ", size, advice);
  const drawn = compare("lt", countAlong(table.rows, [...shuffle, ...table.order], exprsOf(keys)), count);
  return keepRows({ ...selection(groups), order: sortByGroup(groups, shuffle).order }, and(inGroup(groups), drawn));
}
