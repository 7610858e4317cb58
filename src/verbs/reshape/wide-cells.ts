import { aggregate, call, compare, countWhere, int, notNull, TRUE, when } from "../../plan/build.js";
import { listOf, valueType } from "../../plan/dtype.js";
import type { Expr, SortKey } from "../../plan/expr.js";
import { mapKeys } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { joinRows, joinSides } from "../../plan/rows.js";
import { exprsOf } from "../../plan/table.js";
import { buildVector } from "../../plan/vector.js";
import { carriedMatch } from "../align/by-index.js";
import { localTable } from "../construct/tables.js";
import { plain } from "../convert.js";
import { cell, groupInOrder, type Heading, isUnder, type OrderedKeys } from "./headings.js";

// Fills the cells of `unstack` and `pivot`, each of which comes from at most one row.

export interface Spreading {
  readonly rows: Plan;
  /** The keys of the result's rows, and their order, over aggregates. */
  readonly down: readonly Expr[];
  readonly order: readonly SortKey[];
  /** The keys whose values `headings` have. */
  readonly across: readonly Expr[];
  readonly headings: readonly Heading[];
  /** Each with what stands in where no row fills a cell, if anything does. */
  readonly values: readonly (readonly [value: Expr, fill?: Expr])[];
}

/** An aggregate for each cell. Every row is tested against every heading, but a cell that nothing reads costs nothing. */
function byTests({ rows, down, order, across, headings, values }: Spreading): OrderedKeys {
  const conditions = headings.map((heading) => isUnder(heading, across));
  const occupied = conditions.map((condition) => compare("gt", countWhere(condition), int(0)));
  const cells = values.flatMap(([value, fill]) =>
    conditions.map((condition, i) => (fill ? when(occupied[i], cell(condition, value), fill) : cell(condition, value))),
  );
  return groupInOrder(rows, down, order, cells);
}

/** Joins the rows to a grid of all cells, and gathers each of its lines into a list. The work grows only with the number of cells. */
function byGrid({ rows, down, order, across, headings, values }: Spreading): OrderedKeys {
  const lines = groupInOrder(rows, down, order, []);
  const vectors = across.map(({ dtype }, key) => buildVector(valueType(dtype), headings.length, (i) => headings[i].values[key]));
  const labels = localTable(vectors.map((vector) => ({ label: "heading", vector })));
  const [line, heading] = joinSides("cross", lines.rows, labels.rows);
  const [lineKeys, lineOrder] = [lines.keys.map(line.carry), mapKeys(lines.order, line.carry)];
  const [place, ...headingKeys] = [rowNumber(labels), ...exprsOf(labels.columns)].map(heading.carry);

  const [grid, given] = joinSides("left", joinRows("cross", line, heading, null), rows);
  const on = carriedMatch(grid, given, [...lineKeys, ...headingKeys], [...down, ...across.map(plain)]);
  const [keys, at] = [lineKeys.map(grid.carry), grid.carry(place)];
  const ordered = mapKeys(lineOrder, (key) =>
    lineKeys.includes(key) ? grid.carry(key) : aggregate("min", [grid.carry(key)], key.dtype),
  );
  const filled = values.map(([value, fill]) =>
    fill ? when(notNull(given.carry(TRUE)), given.carry(value), fill) : given.carry(value),
  );
  const cells = filled.flatMap((value) => {
    const list = aggregate("collect", [value, at], listOf(value.dtype));
    return headings.map((_, i) => call("list_item", [list, int(i)], value.dtype, { nullable: true, finite: value.finite }));
  });
  return groupInOrder(joinRows("left", grid, given, on), keys, ordered, cells);
}

const MOST_HEADINGS_TESTED = 64;

/** One row for each value of `down`. Its facts are the cells: for each of `values`, one under each heading. */
export function spreadCells(spreading: Spreading): OrderedKeys {
  return (spreading.headings.length > MOST_HEADINGS_TESTED ? byGrid : byTests)(spreading);
}
