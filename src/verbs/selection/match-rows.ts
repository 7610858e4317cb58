import { notNull, TRUE } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { type Carrier, joinRows, joinSides } from "../../plan/rows.js";
import { mapTable, type Table } from "../../plan/table.js";
import { carriedMatch } from "../align/by-index.js";
import { comparands } from "../elementwise/operators.js";

// Joins that find rows by key. A missing key matches a missing key, as labels do in pandas.

function onKeys(left: Carrier, leftKeys: readonly Expr[], right: Carrier, rightKeys: readonly Expr[]): Expr {
  const pairs = leftKeys.map((key, i) => comparands(key, rightKeys[i]));
  return carriedMatch(
    left,
    right,
    pairs.map(([a]) => a),
    pairs.map(([, b]) => b),
  );
}

export interface Matched {
  /** The table that asked, with a row for each match, or one row if there is none. */
  readonly asked: Table;
  /** The other table, on the same rows and in the same order. */
  readonly found: Table;
  readonly present: Expr;
}

/** For each row of `asking` in turn, the rows of `table` with its key. */
export function matchRows(
  asking: Table,
  askedKeys: readonly Expr[],
  table: Table,
  keys: readonly Expr[],
  atMostOne: boolean,
): Matched {
  const [left, right] = joinSides("left", asking.rows, table.rows);
  const on = onKeys(left, askedKeys, right, keys);
  const [asked, found] = [mapTable(asking, left.carry), mapTable(table, right.carry)];
  const present = notNull(right.carry(TRUE));
  const shared = { rows: joinRows("left", left, right, on), order: atMostOne ? asked.order : [...asked.order, ...found.order] };
  return {
    asked: { ...asked, ...shared, uniqueIndex: asking.uniqueIndex && atMostOne },
    found: { ...found, ...shared, uniqueIndex: false },
    present,
  };
}

/** The rows of `table` whose key is (`semi`) or is not (`anti`) among those of `others`. */
export function rowsByKey(
  how: "semi" | "anti",
  table: Table,
  keys: readonly Expr[],
  others: Plan,
  otherKeys: readonly Expr[],
): Table {
  const [left, right] = joinSides(how, table.rows, others);
  const on = onKeys(left, keys, right, otherKeys);
  const kept = mapTable(table, left.carry);
  return { ...kept, rows: joinRows(how, left, right, on) };
}
