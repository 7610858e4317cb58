import { aggregate, and, bool, countRows, FALSE, int, notNull, nullOf, or, TRUE, when } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, groupRows, joinRows, joinSides, unionRows } from "../../plan/rows.js";
import { exprsOf, type Field, field, mapFields, mapTable, type Table } from "../../plan/table.js";
import { carriedMatch } from "../align/by-index.js";
import { aggregateGroups, type Groups, inGroup } from "../groups.js";
import { keepRows } from "../project.js";
import { productOf } from "../selection/index-edits.js";
import type { Measure } from "../statistics/agg-spec.js";
import { firstSeen, labelFirstSeen } from "./level-order.js";

// The long form of a pivot table: a row for each cell, and for each total in the margins.

export interface Cells {
  readonly rows: Plan;
  /** The row keys, then the column keys. Those that a total spans are null. */
  readonly keys: readonly Expr[];
  readonly values: readonly Expr[];
  /** Where the cell, and then its label of each key, first appears. */
  readonly seen: readonly Expr[];
  readonly inTotalRow: Expr;
  readonly inTotalColumn: Expr;
}

/** The aggregates of some groups, as expressions for `aggregateGroups`. */
export type Measuring = (groups: Groups) => Field[];

/** The labels that occur in each level, in every combination. */
function everyCombination(table: Table): Table {
  const levels = table.index.map((level): Table => {
    const { rows, keys, values } = groupRows(table.rows, [level.expr], [firstSeen(table)]);
    const order = [sortKey(values[0])];
    return { rows, order, index: [{ ...level, expr: keys[0] }], uniqueIndex: true, columns: [] };
  });
  const grid = productOf(levels);
  const [left, right] = joinSides("left", grid.rows, table.rows);
  const on = carriedMatch(left, right, exprsOf(grid.index), exprsOf(table.index));
  const filled = { ...mapTable(grid, left.carry), columns: mapFields(table.columns, right.carry) };
  return { ...filled, rows: joinRows("left", left, right, on) };
}

/** The first `depth` keys of `groups` label the rows. */
export function bodyCells(groups: Groups, depth: number, measure: Measuring): Cells {
  const observed = aggregateGroups(groups, measure(groups));
  const hasProduct = depth > 1 || groups.keys.length - depth > 1;
  const table = !groups.dropna && hasProduct ? everyCombination(observed) : observed;
  const [keys, values] = [exprsOf(table.index), exprsOf(table.columns)];
  return {
    rows: groups.dropna && values.length ? filterRows(table.rows, or(...values.map(notNull))) : table.rows,
    keys,
    values,
    seen: [rowPosition(table), ...keys.map((key) => labelFirstSeen(table, key))],
    inTotalRow: FALSE,
    inTotalColumn: FALSE,
  };
}

const NEVER_MISSING = new Set<unknown>(["sum", "count", "size", "nunique"]);
const MISSING_WITHOUT_VALUES = new Set<unknown>(["mean", "median", "min", "max", "first", "last"]);

/**
 * Stands in for `bodyCells` where only the headings are wanted: one cell for each, whose values are missing just when those
 * of all the cells under it are. That takes no grouping by the row keys. Null if only the cells themselves can tell.
 */
export function headingCells(groups: Groups, depth: number, measures: readonly Pick<Measure, "column" | "func">[]): Cells | null {
  const hasGrid = !groups.observed && groups.keys.some(({ expr }) => expr.dtype.kind === "category");
  if (!groups.dropna || !groups.sort || hasGrid || depth === groups.keys.length) return null;
  const standIns = measures.flatMap(({ column, func }) => {
    // Infinities can cancel to a missing value.
    if (!column?.expr.finite) return [];
    if (NEVER_MISSING.has(func)) return [countRows()];
    return MISSING_WITHOUT_VALUES.has(func) ? [aggregate("min", [when(notNull(column.expr), int(1))], INT64)] : [];
  });
  if (standIns.length < measures.length) return null;
  const coarser = { ...groups, table: keepRows(groups.table, inGroup(groups)), keys: groups.keys.slice(depth) };
  return bodyCells(coarser, 0, () => standIns.map((expr) => field("present", expr)));
}

/** Adds the totals. With `dropna`, pandas takes them only over the rows that have every key and every one of `used`. */
export function withTotals(body: Cells, groups: Groups, depth: number, used: readonly Field[], measure: Measuring): Cells {
  const complete = groups.dropna ? and(...exprsOf([...groups.keys, ...used]).map(notNull)) : TRUE;
  const source = { ...groups, table: keepRows(groups.table, complete), observed: groups.dropna };
  const totals = (inTotalRow: boolean, inTotalColumn: boolean): Cells => {
    const kept = [...groups.keys.keys()].filter((i) => (i < depth ? !inTotalRow : !inTotalColumn));
    const coarser = { ...source, keys: kept.map((i) => groups.keys[i]) };
    const { rows, index, columns } = aggregateGroups(coarser, measure(coarser));
    return {
      rows,
      keys: body.keys.map(({ dtype }, i) => index[kept.indexOf(i)]?.expr ?? nullOf(dtype)),
      values: exprsOf(columns),
      seen: body.seen.map(({ dtype }) => nullOf(dtype)),
      inTotalRow: bool(inTotalRow),
      inTotalColumn: bool(inTotalColumn),
    };
  };
  const parts = [body, totals(true, false), ...(groups.keys.length > depth ? [totals(false, true), totals(true, true)] : [])];
  const rows = unionRows(
    parts.map((part) => ({
      rows: part.rows,
      exprs: [part.inTotalRow, part.inTotalColumn, ...part.keys, ...part.values, ...part.seen],
    })),
  );
  const [inTotalRow, inTotalColumn, ...rest] = rows.columns;
  const [keys, values] = [rest.splice(0, body.keys.length), rest.splice(0, body.values.length)];
  return { rows, keys, values, seen: rest, inTotalRow, inTotalColumn };
}
