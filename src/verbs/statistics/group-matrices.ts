import { aggregate, cast, compare, float, int, when } from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { exprsOf, field, mapFields, type Table } from "../../plan/table.js";
import { columnLabels, withInnerLabels } from "../construct/labelled-rows.js";
import { aggregateGroups, type Groups } from "../groups.js";
import { stackValues } from "../reshape/stacked.js";
import { type Association, associate, covarianceCell, finiteOnly, numbersOf, selfCorrelation } from "./correlation.js";
import { underKeys } from "./group-order.js";
import { kendall } from "./kendall.js";

// The matrix of correlations or covariances of each group.

/** Two columns of which the first is no later than the second. A column with itself has one expression twice. */
type Pair = readonly [Expr, Expr];

/** A row for each group and a column for each pair. Kendall's tau makes rows of its own, so the pairs are stacked. */
function kendallOfPairs(groups: Groups, pairs: readonly Pair[], isDiagonal: readonly boolean[], minPeriods: number): Table {
  const sides = [0, 1].map((side) => pairs.map((pair) => cast(pair[side], FLOAT64)));
  const { table: long, column } = stackValues(groups.table, sides, exprsOf(groups.keys));
  const [x, y, ...keys] = exprsOf(long.columns);
  const made = kendall(long, [...keys, column], x, y, minPeriods);
  const keyFields = made.keys.map((key) => field(null, key));
  const values = [field("tau", made.tau), field("pairs", made.count)];
  const each = aggregateGroups({ ...groups, table: made.table, keys: keyFields, observed: true }, values);
  const [tau, count] = exprsOf(each.columns);
  const own = when(compare("ge", count, float(minPeriods)), float(1));
  const cellOf = (diagonal: boolean, i: number): Expr =>
    aggregate("max", [when(compare("eq", each.index[keys.length].expr, int(i)), diagonal ? own : tau)], FLOAT64);
  return aggregateGroups(
    { ...groups, table: each, keys: mapFields(groups.keys, (_expr, _key, i) => each.index[i].expr) },
    isDiagonal.map((diagonal, i) => field(null, cellOf(diagonal, i))),
  );
}

/** A row for each column in each group, labelled by the keys and then by the column. */
export function groupMatrices(groups: Groups, how: Association): Table {
  const { table, keys, values } = groups;
  const given = values.map((column) => numbersOf(column, how));
  const numbers = given.map(finiteOnly);
  // The lower triangle, row by row.
  const places = numbers.flatMap((_, i) => numbers.slice(0, i + 1).map((_number, j) => [j, i]));
  const pairs = places.map(([j, i]): Pair => [numbers[j], numbers[i]]);
  const isDiagonal = places.map(([j, i]) => i === j);

  const covariance = how.method === "cov" ? covarianceCell(given, how.ddof, how.minPeriods) : null;
  const cellOf = ([x, y]: Pair, at: number): Expr => {
    if (how.method !== "cov" && isDiagonal[at]) return selfCorrelation(x, how.method, how.minPeriods);
    return covariance ? covariance(x, y) : associate(table, x, y, how, exprsOf(keys));
  };
  const cells =
    how.method === "kendall" && pairs.length
      ? kendallOfPairs(groups, pairs, isDiagonal, how.minPeriods)
      : aggregateGroups(
          groups,
          pairs.map((pair, at) => field(null, cellOf(pair, at))),
        );

  const cellAt = (i: number, j: number): Expr => (i < j ? cellAt(j, i) : cells.columns[(i * (i + 1)) / 2 + j].expr);
  const columns = values.map(({ label }, i) => ({ label, values: values.map((_, j) => cellAt(i, j)) }));
  const result = labelledAs(withInnerLabels(cells, columnLabels({ ...table, columns: values }), columns), table);
  return underKeys(
    groups,
    { ...result, index: result.index.slice(keys.length), uniqueIndex: false },
    result.index.slice(0, keys.length),
  );
}
