import { invalidArgument } from "../../errors.js";
import { int, when } from "../../plan/build.js";
import { type ColumnAxis, type HasColumns, joinedAxis, sameLabels } from "../../plan/column-axis.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { exprsOf, mapColumns, type Table } from "../../plan/table.js";
import { type Aligned, align } from "../align/align.js";
import { indexesEqual } from "../align/by-index.js";
import type { Constant } from "../align/operand.js";
import { asColumnLabels } from "../align/to-columns.js";
import { fillColumn } from "../elementwise/missing.js";
import { NEEDS_DATA } from "./column-keys.js";
import { columnIndexOf } from "./column-levels.js";
import { unionOfLabels } from "./label-order.js";
import { matchRows } from "./match-rows.js";
import { marked, reindexColumns, reindexRows, unmarked } from "./reindex.js";

// The `align` that users call, which gives both operands back.

export type AlignJoin = "outer" | "inner" | "left" | "right";

/** Unlike an assignment, a left join that was asked for repeats a row for each of its matches. */
function leftJoin(a: Table, b: Table): Aligned {
  if (b.uniqueIndex || a.index.length !== b.index.length || (a.rows === b.rows && a.index === b.index && a.order === b.order))
    return align(a, b, "left", true);
  const equal = indexesEqual(a, b);
  const keys = (table: Table): Expr[] => [...exprsOf(table.index), when(equal, rowNumber(table), int(-1))];
  const { asked, found } = matchRows(a, keys(a), b, keys(b), false);
  return [asked, { ...asked, columns: found.columns }];
}

/** `fill` goes into the rows that one side lacked. */
export function alignRows(a: Table, b: Table, join: AlignJoin, fill?: Constant): Aligned {
  if (join === "right") return alignRows(b, a, "left", fill).reverse() as Aligned;
  const [x, y] = join === "left" ? leftJoin(marked(a), marked(b)) : align(marked(a), marked(b), join, true);
  // The labels keep the left name, whatever the right one is.
  const index = a.index.length === 1 && b.index.length === 1 ? [{ ...x.index[0], label: a.index[0].label }] : x.index;
  return [unmarked({ ...x, index }, fill), unmarked({ ...y, index }, fill)];
}

/** The labels that a join keeps, with their axis. */
function joinColumns(a: HasColumns, b: HasColumns, join: AlignJoin): { labels: readonly string[]; columnAxis?: ColumnAxis } {
  const [x, y] = [a, b].map(({ columns }) => columns.map(({ label }) => label as string));
  if (join === "left" || join === "right") return join === "left" ? { ...a, labels: x } : { ...b, labels: y };
  const [others, columnAxis] = [new Set(y), joinedAxis(a, b)];
  return { columnAxis, labels: join === "outer" ? unionOfLabels(x, y, columnAxis) : x.filter((label) => others.has(label)) };
}

export function alignColumns(a: Table, b: Table, join: AlignJoin, fill?: Constant): Aligned {
  if (sameLabels(a, b)) return [a, b];
  const { labels, columnAxis } = joinColumns(a, b, join);
  return [a, b].map((table) => ({ ...reindexColumns(table, labels, { fill }), columnAxis })) as Aligned;
}

/** A frame's columns with a Series' labels. */
export function alignColumnsToSeries(frame: Table, series: Table, join: AlignJoin): Aligned {
  const other = join === "left" ? frame : asColumnLabels(frame, series);
  if (!other) throw invalidArgument(NEEDS_DATA);
  const { labels, columnAxis } = joinColumns(frame, other, join);
  const aligned = { ...reindexColumns(frame, labels, {}), columnAxis };
  return [aligned, reindexRows(series, columnIndexOf(aligned), {})];
}

/** Where a Series takes part, pandas fills every missing value, and not only the new ones. */
export function fillMissing(table: Table, fill: Constant | undefined): Table {
  return mapColumns(table, (_, column) => fillColumn(column, fill));
}
