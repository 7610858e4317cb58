import {
  aggregate,
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  concatText,
  countRows,
  FALSE,
  int,
  isNull,
  minus,
  notNull,
  nullOf,
  over,
  retype,
  TRUE,
  text,
} from "../../plan/build.js";
import { hasNaT, INT64, STR } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { rowNumber, simplifyOrder, sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { type Carrier, filterRows, groupRows, joinRows, joinSides, named, scalarOf } from "../../plan/rows.js";
import { mapTable, type Table } from "../../plan/table.js";
import { carriedMatch } from "../align/by-index.js";
import { unifyOrdered } from "../convert.js";
import { equivalent, isUniqueOn, type MergeSide, matchable, unifyKeeping } from "./keys.js";

// Which rows a merge gives, and in which order. `merge.ts` decides on their columns and labels.

export const MERGE_HOWS = ["inner", "left", "right", "outer", "cross", "left_anti", "right_anti"] as const;
export type MergeHow = (typeof MERGE_HOWS)[number];

/** One side's index, columns and keys on the merged rows. */
export interface PairedSide extends Pick<Table, "index" | "columns"> {
  readonly keys: readonly Expr[];
  /** True where the side has a row. */
  readonly present: Expr;
  /** No row of this side appears twice. */
  readonly once: boolean;
}

export interface PairedRows extends Pick<Table, "rows" | "order"> {
  readonly left: PairedSide;
  readonly right: PairedSide;
  /** The default index. */
  readonly position: Expr;
}

export interface PairingSpec {
  readonly how: MergeHow;
  readonly sort: boolean;
  /** For the left and the right side: repeated keys are an error. */
  readonly mustBeUnique: readonly [boolean, boolean];
}

/** True, or an error at run time if some keys repeat. It is a scalar, so it covers the rows that find no match too. */
function noRepeats(rows: Plan, keys: readonly Expr[], before: string, after: string): Expr {
  const groups = groupRows(rows, keys, [countRows()]);
  const repeated = filterRows(groups.rows, compare("gt", groups.values[0], int(1)));
  const parts = groups.keys.flatMap((key) => [", ", coalesce(cast(key, STR), text("null"))]).slice(1);
  const example = named(aggregate("min", [concatText("(", ...parts, ")")], STR), "repeated");
  return scalarOf(repeated, named(check(TRUE, notNull(example), "DUPLICATE_LABEL", before, example, after), "valid"));
}

// Each merge adds a sort key, which every later one must carry. Past this many, numbering the rows is cheaper.
const MOST_ORDER_KEYS = 16;

function carrySide(side: MergeSide, carrier: Carrier, compared: readonly Expr[], once: boolean): PairedSide & Table {
  const { keys } = side;
  const table =
    side.table.order.length > MOST_ORDER_KEYS ? { ...side.table, order: [sortKey(rowNumber(side.table))] } : side.table;
  const witness = [...compared, ...table.order.map(({ expr }) => expr)].find((expr) => !expr.nullable) ?? TRUE;
  const present = notNull(carrier.carry(witness));
  return { ...mapTable(table, carrier.carry), keys: keys.map(({ expr }) => carrier.carry(expr)), present, once };
}

/** pandas sorts a missing time or category first, as the smallest integer or code, and any other missing key last. */
function byKey(expr: Expr): SortKey {
  return sortKey(expr, false, hasNaT(expr.dtype) || expr.dtype.kind === "category");
}

/** The right keys under the left's categories, whose order a sorted merge follows. */
function withLeftCategories(left: MergeSide, right: MergeSide): MergeSide {
  const adopt = ({ dtype }: Expr, expr: Expr): Expr => (equivalent(dtype, expr.dtype) ? retype(expr, dtype) : expr);
  return { ...right, keys: right.keys.map((key, i) => ({ ...key, expr: adopt(left.keys[i].expr, key.expr) })) };
}

/** The rows of `left` lead: they give the order, and in an outer join they come first among equal keys. */
function joined(
  left: MergeSide,
  right: MergeSide,
  how: "inner" | "left" | "full" | "cross",
  sort: boolean,
  unique: boolean[],
): PairedRows {
  const [a, b] = matchable(left, right);
  const [x, y] = joinSides(how, left.table.rows, right.table.rows);
  const on = how === "cross" ? null : carriedMatch(x, y, a, b);
  const [first, second] = [carrySide(left, x, a, unique[1]), carrySide(right, y, b, unique[0])];
  const keyAt = (key: Expr, i: number): Expr => {
    const [own, other] = unifyKeeping([key, second.keys[i]], unifyOrdered);
    return how === "full" ? coalesce(own, other) : own;
  };
  const sorted = sort || how === "full";
  const keys = [
    ...(sorted ? first.keys.map(keyAt).map(byKey) : []),
    ...(sorted && unique[0] ? [] : first.order),
    ...(unique[1] ? [] : second.order),
  ];
  const rows = joinRows(how, x, y, on);
  const order = simplifyOrder(rows, keys);
  return { rows, order, left: first, right: second, position: rowNumber({ rows, order }) };
}

/**
 * The rows of `left` with no match. pandas labels them by their places in the left join,
 * which the number of matches for each key gives without making that join.
 */
function unmatched(left: MergeSide, right: MergeSide, sort: boolean): PairedRows {
  const [a, b] = matchable(left, right);
  const counts = groupRows(right.table.rows, b, [named(countRows(), "matches")]);
  const [x, y] = joinSides("left", left.table.rows, counts.rows);
  const on = carriedMatch(x, y, a, counts.keys);
  const [kept, matchCount] = [carrySide(left, x, a, true), y.carry(counts.values[0])];
  const all = joinRows("left", x, y, on);
  const byKeys = sort ? kept.keys.map((key, i) => byKey(unifyKeeping([key, right.keys[i].expr], unifyOrdered)[0])) : [];
  const order = simplifyOrder(all, [...byKeys, ...kept.order]);
  const width = aggregate("sum", [coalesce(matchCount, int(1))], INT64, { nullable: false });
  const end = over(width, { rows: all, orderBy: order, frame: { unit: "rows", start: null, end: 0 } });
  const blank = ({ dtype }: Expr): Expr => nullOf(dtype);
  return {
    rows: filterRows(all, isNull(matchCount)),
    order,
    left: kept,
    right: { ...mapTable(right.table, blank), keys: right.keys.map(({ expr }) => blank(expr)), present: FALSE, once: true },
    position: minus(call("narrow", [end], INT64), int(1)),
  };
}

export function pairRows(left: MergeSide, right: MergeSide, { how, sort, mustBeUnique }: PairingSpec): PairedRows {
  const compared = matchable(left, right);
  const proven = [left, right].map(({ table }, i) => isUniqueOn(table, compared[i]));
  const unique = proven.map((known, i) => known || (mustBeUnique[i] && how !== "cross"));
  const flipped = how === "right" || how === "right_anti";
  const [first, second] = flipped ? [withLeftCategories(left, right), left] : [left, right];
  const paired =
    how === "left_anti" || how === "right_anti"
      ? unmatched(first, second, sort)
      : joined(
          first,
          second,
          how === "outer" ? "full" : how === "right" ? "left" : how,
          sort,
          flipped ? unique.reverse() : unique,
        );

  const checks = [left, right].map(({ table }, i) =>
    mustBeUnique[i] && !proven[i]
      ? noRepeats(
          table.rows,
          compared[i],
          "The merge fails its validate option: the key ",
          ` repeats in the ${i ? "right" : "left"} frame. Drop the duplicates first, or relax validate.`,
        )
      : TRUE,
  );
  const rows = filterRows(paired.rows, and(...checks));
  return flipped ? { ...paired, rows, left: paired.right, right: paired.left } : { ...paired, rows };
}
