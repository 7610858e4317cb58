import { int, when } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { exprsOf, labelsOf, mapColumns, type Table } from "../../plan/table.js";
import { type Aligned, align } from "../align/align.js";
import { indexesEqual } from "../align/by-index.js";
import type { Constant } from "../align/operand.js";
import { indexFromValues } from "../construct/from-values.js";
import { unionOfLabels } from "../elementwise/binary.js";
import { fillColumn } from "../elementwise/missing.js";
import { knownValues } from "./column-keys.js";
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

function joinLabels(a: readonly string[], b: readonly string[], join: AlignJoin): readonly string[] {
  if (join === "outer") return unionOfLabels(a, b);
  const others = new Set(b);
  return join === "left" ? a : join === "right" ? b : a.filter((label) => others.has(label));
}

export function alignColumns(a: Table, b: Table, join: AlignJoin, fill?: Constant): Aligned {
  const labels = joinLabels(labelsOf(a), labelsOf(b), join);
  return [reindexColumns(a, labels, { fill }), reindexColumns(b, labels, { fill })];
}

/** A frame's columns with a Series' labels. */
export function alignColumnsToSeries(frame: Table, series: Table, join: AlignJoin): Aligned {
  const needsLabels = join !== "left";
  const labels = joinLabels(labelsOf(frame), needsLabels ? knownValues(series).map(String) : [], join);
  return [reindexColumns(frame, labels, {}), reindexRows(series, indexFromValues(labels, null, "str"), {})];
}

/** Where a Series takes part, pandas fills every missing value, and not only the new ones. */
export function fillMissing(table: Table, fill: Constant | undefined): Table {
  return mapColumns(table, (_, column) => fillColumn(column, fill));
}
