import { PintailError } from "../../errors.js";
import { getOption } from "../../options/options.js";
import { compare, int, when } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber, rowPosition } from "../../plan/order.js";
import { exprsOf, field, type Table } from "../../plan/table.js";
import { axisOfParts } from "../construct/column-labels.js";
import { knownParts, withInnerLabels } from "../construct/labelled-rows.js";
import { aggregateGroups, type Groups } from "../groups.js";
import { markInnermostUnsorted, markUnsorted } from "../reshape/level-order.js";
import { onlyValue } from "../selection/one-row.js";
import { reduceAcross } from "./across.js";
import type { Interpolation } from "./quantiles.js";
import { reduceQuantiles } from "./reductions.js";
import { summary } from "./totals.js";

// Results with a row for each of several quantile levels.

export function quantileTable(table: Table, levels: readonly number[], interpolation: Interpolation): Table {
  const columns = table.columns.map((column) => ({
    label: column.label,
    values: reduceQuantiles(column, levels, interpolation),
  }));
  return summary(table, levels, columns);
}

/** The levels are the innermost index level, under the keys. */
export function groupQuantileTable(groups: Groups, levels: readonly number[], interpolation: Interpolation): Table {
  const cells = groups.values.flatMap((column) =>
    reduceQuantiles(column, levels, interpolation).map((expr) => field(column.label, expr)),
  );
  const wide = aggregateGroups(groups, cells);
  const valuesOf = (i: number): Expr[] => exprsOf(wide.columns.slice(i * levels.length, (i + 1) * levels.length));
  const result = withInnerLabels(
    wide,
    levels,
    groups.values.map(({ label }, i) => ({ label, values: valuesOf(i) })),
  );
  markInnermostUnsorted(result);
  if (!groups.sort) for (const { expr } of result.index.slice(0, -1)) markUnsorted(expr, rowPosition(result));
  return result;
}

/** The quantiles of each row, as a column. That needs the row labels at the call. */
export function rowQuantileTable(table: Table, levels: readonly number[], interpolation: Interpolation): Table {
  const labels = knownParts(table)?.labels;
  const advice = "Call it once for each level instead, with one number as q.";
  if (!labels)
    throw new PintailError(
      "UNSUPPORTED",
      `quantile with a list and axis 1 makes a column of each row, and these rows are not known yet. ${advice}`,
    );
  if (labels.length > (getOption("compute.max_rows") ?? Infinity))
    throw new PintailError(
      "LIMIT_EXCEEDED",
      `quantile would make ${labels.length} columns, more than the option "compute.max_rows" allows. ${advice}`,
    );
  const position = rowNumber(table);
  const quantiles = levels.map((q) => reduceAcross("quantile", table.columns, { q, interpolation }));
  const columnAxis = axisOfParts(
    table.index.map(({ label }) => label),
    labels,
  );
  const columns = [...columnAxis.labels.keys()].map((label, i) => {
    const here = compare("eq", position, int(i));
    return { label, values: quantiles.map((value) => onlyValue(when(here, value))) };
  });
  return summary({ ...table, columnAxis }, levels, columns);
}
