import { aggregate, and, call, cast, compare, countOf, float, int, minus, over, when, windowCall } from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { Carrier, groupRows, named, repeatRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { completePairs, floats } from "./moments.js";

const { add, sub, mul, div, sqrt } = floats;
const sum = (x: Expr): Expr => aggregate("sum", [x], FLOAT64);

export interface Kendall {
  /** New rows. They have no labels, and are ordered only as far as the groups' first appearance needs. */
  readonly table: Table;
  readonly keys: readonly Expr[];
  /** An expression over the aggregates of a group of those rows. */
  readonly tau: Expr;
}

/**
 * Kendall's tau-b in each group, without looking at pairs of rows. With the rows in order of x, two are discordant
 * if the earlier has a 1 and the later a 0 at the highest binary digit in which their ranks of y differ. So each
 * different point is repeated once for each digit, and a running sum counts the earlier ones: n log n rows in all.
 */
export function kendall(table: Table, groupKeys: readonly Expr[], left: Expr, right: Expr, minPeriods: number): Kendall {
  const pair = completePairs(left, right);
  const position = rowPosition(table);
  const measures = [cast(countOf(pair[0]), FLOAT64), aggregate("min", [position], position.dtype, { nullable: false })];
  const points = groupRows(table.rows, [...pair, ...groupKeys], measures);
  const [x, y, ...partitionBy] = points.keys;
  const group = { rows: points.rows, partitionBy };
  const yRank = named(
    minus(windowCall("window_dense_rank", [], INT64, { ...group, orderBy: [sortKey(y)] }, { nullable: false }), int(1)),
    "y_rank",
  );
  const tiedOn = (key: Expr): Expr => over(sum(points.values[0]), { ...group, partitionBy: [...partitionBy, key] });

  const carrier = new Carrier(points.rows);
  const [weight, firstRow, order, rank, tiedX, tiedY, ...keys] = [
    ...points.values,
    x,
    yRank,
    tiedOn(x),
    tiedOn(y),
    ...partitionBy,
  ].map(carrier.carry);
  const rows = repeatRows(carrier, call("bit_width", [over(aggregate("max", [yRank], INT64), group)], INT64));
  const upper = call("shifted_right", [rank, rows.position], INT64);
  const digit = call("bit_and", [upper, int(1)], INT64);
  const earlierOnes = over(sum(mul(weight, digit)), {
    rows,
    partitionBy: [...keys, rows.position, call("shifted_right", [upper, int(1)], INT64)],
    orderBy: [sortKey(order), sortKey(rank)],
    frame: { unit: "rows", start: null, end: 0 },
  });
  const discordant = sum(mul(weight, minus(int(1), digit), earlierOnes));

  // From here on, each pair of rows counts twice.
  const once = when(compare("eq", rows.position, int(0)), weight);
  const n = sum(once);
  const [differX, differY, differEither] = [tiedX, tiedY, weight].map((tied) => sub(mul(n, n), sum(mul(once, tied))));
  const differBoth = sub(add(differX, differY), differEither);
  const usable = and(compare("gt", mul(differX, differY), float(0)), compare("ge", n, float(minPeriods)));
  const tau = when(usable, div(sub(differBoth, mul(float(4), discordant)), sqrt(mul(differX, differY))));
  return { table: { rows, order: [sortKey(firstRow)], index: [], uniqueIndex: false, columns: [] }, keys, tau };
}
