import { aggregate, cast, compare, float, int, notNull, over, when } from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { exprsOf, field, mapFields, type Table } from "../../plan/table.js";
import { columnLabels, withInnerLabels } from "../construct/labelled-rows.js";
import { aggregateGroups, type Groups, groupWindow } from "../groups.js";
import { markInnermostUnsorted } from "../reshape/level-order.js";
import { stackValues } from "../reshape/stacked.js";
import { type Association, associate, covarianceCell, finiteOnly, numbersOf, selfCorrelation } from "./correlation.js";
import { underKeys } from "./group-order.js";
import { kendall } from "./kendall.js";

// The matrix of correlations or covariances of each group.

/** The positions of two columns, of which the first is no later than the second. */
type Place = readonly [number, number];

/** A row for each group and a column for each place. Kendall's tau makes rows of its own, so the pairs are stacked. */
function kendallCells(groups: Groups, numbers: readonly Expr[], places: readonly Place[], minPeriods: number): Table {
  const pairs = places.filter(([j, i]) => j !== i);
  const sides = [0, 1].map((side) => pairs.map((pair) => cast(numbers[pair[side]], FLOAT64)));
  // Whether a column has a correlation with itself is the same throughout a group, so it travels as a key.
  const hasOwn = numbers.map((x) => notNull(over(selfCorrelation(x, "kendall", minPeriods), groupWindow(groups))));
  const { table: long, column } = stackValues(groups.table, sides, [...exprsOf(groups.keys), ...hasOwn]);
  const [x, y, ...carried] = exprsOf(long.columns);
  const made = kendall(long, [column, ...carried], x, y, minPeriods);
  const keys = made.keys.map((key) => field(null, key));
  const each = aggregateGroups({ ...groups, table: made.table, keys, observed: true }, [field("tau", made.tau)]);
  const [pair, ...kept] = exprsOf(each.index);
  const numberOf = new Map(pairs.map((place, at) => [place, int(at)]));
  const valueAt = (place: Place): Expr => {
    const at = numberOf.get(place);
    return at ? when(compare("eq", pair, at), each.columns[0].expr) : when(kept[groups.keys.length + place[0]], float(1));
  };
  return aggregateGroups(
    { ...groups, table: each, keys: mapFields(groups.keys, (_expr, _key, i) => kept[i]) },
    places.map((place) => field(null, aggregate("max", [valueAt(place)], FLOAT64))),
  );
}

/** A row for each column in each group, labelled by the keys and then by the column. */
export function groupMatrices(groups: Groups, how: Association): Table {
  const { table, keys, values } = groups;
  const given = values.map((column) => numbersOf(column, how));
  const numbers = given.map(finiteOnly);
  // The lower triangle, row by row.
  const places = numbers.flatMap((_, i) => numbers.slice(0, i + 1).map((_number, j): Place => [j, i]));
  const covariance = how.method === "cov" ? covarianceCell(given, how.ddof, how.minPeriods) : null;
  const cellOf = ([j, i]: Place): Expr => {
    if (how.method !== "cov" && i === j) return selfCorrelation(numbers[i], how.method, how.minPeriods);
    return covariance ? covariance(numbers[j], numbers[i]) : associate(table, numbers[j], numbers[i], how, exprsOf(keys));
  };
  const cells =
    how.method === "kendall" && numbers.length > 1
      ? kendallCells(groups, numbers, places, how.minPeriods)
      : aggregateGroups(
          groups,
          places.map((place) => field(null, cellOf(place))),
        );

  const cellAt = (i: number, j: number): Expr => (i < j ? cellAt(j, i) : cells.columns[(i * (i + 1)) / 2 + j].expr);
  const columns = values.map(({ label }, i) => ({ label, values: values.map((_, j) => cellAt(i, j)) }));
  const result = labelledAs(withInnerLabels(cells, columnLabels({ ...table, columns: values }), columns), table);
  markInnermostUnsorted(result);
  return underKeys(
    groups,
    { ...result, index: result.index.slice(keys.length), uniqueIndex: false },
    result.index.slice(0, keys.length),
  );
}
