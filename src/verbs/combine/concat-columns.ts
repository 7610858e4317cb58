import { invalidArgument } from "../../errors.js";
import { aggregate, and, call, check, compare, FALSE, int, isTrue, not, nullOf, over, TRUE, when } from "../../plan/build.js";
import { BOOL, INT64 } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import {
  countAlong,
  isSortedByIndex,
  rowNumber,
  rowPosition,
  sameOrder,
  simplifyOrder,
  sortBy,
  sortKey,
} from "../../plan/order.js";
import { filterRows, joinRows, joinSides } from "../../plan/rows.js";
import { exprsOf, field, mapFields, type Table } from "../../plan/table.js";
import { alignWithoutJoin } from "../align/align.js";
import { carriedMatch, refuseZoneClash } from "../align/by-index.js";
import { knownLength } from "../construct/tables.js";
import { convert, unifyKeys } from "../convert.js";
import { agreedLabel } from "./concat-rows.js";
import { unifyKeeping } from "./keys.js";

// Tables side by side. Unlike arithmetic's alignment, the labels stay in order of first appearance.

/** Some neighbouring tables, joined. */
interface Block extends Pick<Table, "rows" | "index" | "columns"> {
  /** The first of the tables that has this label, and the label's place there. */
  readonly part: Expr;
  readonly position: Expr;
  /** Numbers the repeats of a label, so that equal indexes pair row by row. */
  readonly occurrence: Expr;
  /** Every table has this label; and has it at the same position. */
  readonly inAll: Expr;
  readonly inStep: Expr;
}

function joinBlocks(blocks: readonly Block[], how: "full" | "inner"): Block {
  if (blocks.length === 1) return blocks[0];
  // A balanced tree keeps hundreds of inputs shallow.
  const middle = (blocks.length + 1) >> 1;
  const [a, b] = [joinBlocks(blocks.slice(0, middle), how), joinBlocks(blocks.slice(middle), how)];
  const [left, right] = joinSides(how, a.rows, b.rows);
  const keys = a.index.map(({ expr }, i) => unifyKeeping([expr, b.index[i].expr], unifyKeys));
  const occurrences = [a.occurrence, b.occurrence];
  const matched = occurrences.every(({ kind }) => kind === "literal") ? keys : [...keys, occurrences];
  const on = carriedMatch(
    left,
    right,
    matched.map(([x]) => x),
    matched.map(([, y]) => y),
  );
  const either = (x: Expr, y: Expr): Expr =>
    how === "inner"
      ? left.carry(x)
      : call("coalesce", [left.carry(x), right.carry(y)], x.dtype, { nullable: x.nullable || y.nullable });
  const both = (x: Expr, y: Expr): Expr => isTrue(and(left.carry(x), right.carry(y)));
  const block = {
    index: keys.map(([x, y], i) => field(agreedLabel([a, b], i), either(x, y))),
    columns: [...mapFields(a.columns, left.carry), ...mapFields(b.columns, right.carry)],
    part: either(a.part, b.part),
    position: either(a.position, b.position),
    occurrence: matched === keys ? a.occurrence : either(a.occurrence, b.occurrence),
    inAll: both(a.inAll, b.inAll),
    inStep: and(both(a.inStep, b.inStep), isTrue(compare("eq", left.carry(a.position), right.carry(b.position)))),
  };
  return { ...block, rows: joinRows(how, left, right, on) };
}

/** Neighbours that descend from the same rows need no join. */
function withoutJoins(tables: readonly Table[], how: "outer" | "inner"): Table[] {
  const runs = [tables[0]];
  for (const next of tables.slice(1)) {
    const last = runs[runs.length - 1];
    const [a, b] = alignWithoutJoin(last, next, how) ?? [];
    const keepsRows = a && (a.rows === last.rows || a.rows.kind === "aggregate") && sameOrder(a.order, last.order);
    if (a && b && (how === "inner" || keepsRows)) runs[runs.length - 1] = { ...a, columns: [...a.columns, ...b.columns] };
    else runs.push(next);
  }
  return runs;
}

/** A table with no rows takes the shape of the others' index. */
function withLevelsLike(table: Table, model: Table): Table {
  if (knownLength(table) === 0)
    return {
      ...table,
      index: model.index.map(({ expr }, i) => ({ label: table.index[i]?.label ?? null, expr: nullOf(expr.dtype) })),
    };
  if (table.index.length === model.index.length) return table;
  throw invalidArgument(
    `concat cannot align indexes of ${model.index.length} and ${table.index.length} levels. Use join, which matches levels by name.`,
  );
}

/** With `sort` undefined, only a union of different datetime indexes is sorted, as in pandas. */
export function placeSideBySide(tables: readonly Table[], how: "outer" | "inner", sort: boolean | undefined): Table {
  const runs = withoutJoins(tables, how);
  const byLabel = ({ index }: Pick<Table, "index">): SortKey[] => index.map(({ expr }) => sortKey(expr));
  if (runs.length === 1) return sort ? sortBy(runs[0], byLabel(runs[0])) : runs[0];

  const model = runs.find((table) => knownLength(table) !== 0) ?? runs[0];
  const parts = runs.map((table) => withLevelsLike(table, model));
  for (const part of parts) refuseZoneClash(model, part);
  const unique = parts.every(({ uniqueIndex }) => uniqueIndex);
  const times =
    sort === undefined &&
    how === "outer" &&
    runs.every(({ index }) => index.length === 1 && index[0].expr.dtype.kind === "datetime");
  const sorted = sort || (times && parts.every(isSortedByIndex));
  const comparesOrder = !unique || (times && !sorted);
  const blocks = parts.map((table, i) => ({
    ...table,
    part: int(i),
    position: comparesOrder ? rowNumber(table) : convert(rowPosition(table), INT64),
    occurrence: table.uniqueIndex ? int(0) : countAlong(table.rows, table.order, exprsOf(table.index)),
    inAll: TRUE,
    inStep: TRUE,
  }));
  const joined = joinBlocks(blocks, how === "inner" && unique ? "inner" : "full");
  const { index, columns, position, occurrence } = joined;
  const equal = over(aggregate("all", [joined.inStep], BOOL, { nullable: false }), { rows: joined.rows });
  const advice =
    " repeats, and the indexes are not all equal, so concat cannot match the rows. Make the labels unique, or use join.";
  const clash = unique ? FALSE : and(compare("gt", occurrence, int(0)), not(equal));
  const valid = check(how === "inner" ? joined.inAll : TRUE, clash, "DUPLICATE_LABEL", "The index label ", index[0].expr, advice);
  const rows = filterRows(joined.rows, valid);
  const keys = sorted
    ? [...byLabel(joined), sortKey(occurrence)]
    : times
      ? [sortKey(when(equal, position)), ...byLabel(joined)]
      : [sortKey(joined.part), sortKey(position)];
  return { rows, order: simplifyOrder(rows, keys), index, uniqueIndex: unique, columns };
}
