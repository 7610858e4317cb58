import { oneOf } from "../../options/arguments.js";
import { aggregate, compare, countRows, FALSE, int, not, over, TRUE, windowCall } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { reversed, rowPosition, sortKey } from "../../plan/order.js";
import { groupRows, named, scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, mapFields, type Table } from "../../plan/table.js";
import { isUniqueOn } from "../combine/keys.js";
import { keepRows } from "../project.js";
import { rowCountOf } from "../queries.js";

/** Which of several equal rows is not a duplicate: the first, the last, or none. */
export type Keep = "first" | "last" | false;

export function isDuplicate(table: Table, keys: readonly Expr[], keep: unknown = "first"): Expr {
  const kept = oneOf("keep", keep, ["first", "last", false]);
  if (!keys.length || isUniqueOn(table, keys)) return FALSE;
  if (!kept) return compare("gt", over(countRows(), { rows: table.rows, partitionBy: keys }), int(1));
  const spec = { rows: table.rows, partitionBy: keys, orderBy: kept === "first" ? table.order : reversed(table.order) };
  // Engines turn `row_number() = 1` into an aggregate, which needs no sort.
  return not(compare("eq", named(windowCall("row_number", [], INT64, spec, { nullable: false }), "row_num"), int(1)));
}

export function dropDuplicates(table: Table, keys: readonly Expr[], keep?: unknown): Table {
  return keepRows(table, not(isDuplicate(table, keys, keep)));
}

/** An Index's table of the different values of `fields`, in order of first appearance. */
export function distinctLabels(table: Table, fields: readonly Field[]): Table {
  const position = rowPosition(table);
  const first = named(aggregate("min", [position], position.dtype, { nullable: false }), "first_row");
  const { rows, keys, values } = groupRows(table.rows, exprsOf(fields), [first]);
  return { rows, order: [sortKey(values[0])], index: mapFields(fields, (_, __, i) => keys[i]), uniqueIndex: true, columns: [] };
}

/** A scalar: whether no two rows agree on all of `fields`. */
export function allDifferent(table: Table, fields: readonly Field[]): Expr {
  if (isUniqueOn(table, exprsOf(fields))) return TRUE;
  return compare("eq", scalarOf(groupRows(table.rows, exprsOf(fields), []).rows, countRows()), rowCountOf(table));
}
