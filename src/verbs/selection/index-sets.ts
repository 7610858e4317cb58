import { invalidArgument } from "../../errors.js";
import { aggregate, and, compare, FALSE, int, isNull, not, notNull, nullOf, or, over, TRUE, when } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { countAlong, rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { groupRows } from "../../plan/rows.js";
import { exprsOf, field, mapFields, type Table } from "../../plan/table.js";
import { indexesEqual, refuseZoneClash } from "../align/by-index.js";
import { stackTables } from "../combine/concat-rows.js";
import { isUniqueOn } from "../combine/keys.js";
import { convert } from "../convert.js";
import { keepRows } from "../project.js";
import { allDifferent } from "./duplicates.js";
import { rowCount } from "./positions.js";

export type SetOperation = "union" | "intersection" | "difference" | "symmetricDifference";

/** The labels of both, each with its first position on either side. With `copies`, the nth of a label pairs with the nth. */
function meet(a: Table, b: Table, copies: boolean): { table: Table; left: Expr; right: Expr } {
  const sides = [a, b].map((table, side) => {
    const labels = exprsOf(table.index);
    const copy = copies && !isUniqueOn(table, labels) ? countAlong(table.rows, table.order, labels) : int(0);
    const positions = [0, 1].map((i) => (i === side ? convert(rowPosition(table), INT64) : nullOf(INT64)));
    return { ...table, columns: [field("left_row", positions[0]), field("right_row", positions[1]), field("copy", copy)] };
  });
  const stacked = stackTables(sides, ["left_row", "right_row", "copy"]);
  const [left, right, copy] = exprsOf(stacked.columns);
  const firsts = [left, right].map((position) => aggregate("min", [position], INT64));
  const { rows, keys, values } = groupRows(stacked.rows, [...exprsOf(stacked.index), ...(copies ? [copy] : [])], firsts);
  const index = mapFields(stacked.index, (_, __, i) => keys[i]);
  const table = {
    rows,
    order: values.map((value) => sortKey(value)),
    index,
    uniqueIndex: !copies || (a.uniqueIndex && b.uniqueIndex),
    columns: [],
  };
  return { table, left: values[0], right: values[1] };
}

/** `sort` null is pandas' "sort, unless there was nothing to combine". Otherwise labels keep their order, the left ones first. */
export function combineLabels(operation: SetOperation, a: Table, b: Table, sort: boolean | null): Table {
  if (a.index.length !== b.index.length)
    throw invalidArgument(
      `${operation} needs indexes with the same number of levels, not ${a.index.length} and ${b.index.length}.`,
    );
  refuseZoneClash(a, b);
  const { table, left, right } = meet(a, b, operation === "union");
  const kept = {
    union: TRUE,
    intersection: and(notNull(left), notNull(right)),
    difference: isNull(right),
    symmetricDifference: or(isNull(left), isNull(right)),
  }[operation];
  const labels = exprsOf(table.index);
  const empty = (side: Table): Expr => compare("eq", rowCount(side), int(0));
  const untouched = {
    union: () => or(indexesEqual(a, b), empty(a), empty(b)),
    intersection: () => indexesEqual(a, b),
    difference: () => empty(b),
    symmetricDifference: () => FALSE,
  }[operation]();
  const asGiven = sort === true ? [] : [left, right].map((position) => sortKey(when(untouched, position)));
  // Unsorted, the copies of a label stand together if the right side has any.
  const firstCopy = (position: Expr): Expr =>
    over(aggregate("min", [position], INT64), { rows: table.rows, partitionBy: labels });
  const together = table.uniqueIndex
    ? []
    : [left, right].map((position) => sortKey(when(not(allDifferent(b, b.index)), firstCopy(position))));
  const keys =
    sort === false ? (together.length ? [...asGiven, ...together] : []) : [...asGiven, ...labels.map((label) => sortKey(label))];
  return sortBy(keepRows(table, kept), keys);
}
