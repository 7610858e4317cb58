import { aggregate, and, call, cast, compare, countRows, float, int, minus, notNull, over, when } from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { countAlong, rowPosition, sortKey } from "../../plan/order.js";
import { Carrier, named, repeatRows } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { completePairs, floats } from "./moments.js";

const { add, sub, mul, div, sqrt } = floats;
const sum = (x: Expr): Expr => aggregate("sum", [cast(x, FLOAT64)], FLOAT64);

export interface Kendall {
  /** New rows. They have no labels, and are ordered only as far as the groups' first appearance needs. */
  readonly table: Table;
  readonly keys: readonly Expr[];
  /** An expression over the aggregates of a group of those rows. */
  readonly tau: Expr;
  /** Likewise, the number of complete pairs, as a float; null if there is none. */
  readonly count: Expr;
}

/**
 * Kendall's tau-b in each group, from n log n rows and no pairs of them. Discordant pairs are the inversions
 * between the order by x and the order by y, and are counted as a merge sort would. At each level, the ranks by y
 * fall into blocks of two halves. When a block is put in order of x, each row of its lower half moves
 * back by the number of upper rows that pass it. Every pair is split between two halves at exactly one level.
 */
export function kendall(table: Table, groupKeys: readonly Expr[], left: Expr, right: Expr, minPeriods: number): Kendall {
  const [x, y] = completePairs(left, right);
  const position = rowPosition(table);
  // Ties, and the incomplete rows at the end, keep one order in both ranks, so they make no inversion.
  const rankBy = (a: Expr, b: Expr): Expr =>
    countAlong(
      table.rows,
      [a, b, position].map((key) => sortKey(key)),
      groupKeys,
    );
  const countWith = (...same: Expr[]): Expr => over(countRows(), { rows: table.rows, partitionBy: [...groupKeys, ...same] });
  const ties = [countWith(x), countWith(y), countWith(x, y)].map((count) => when(notNull(x), count));

  const carrier = new Carrier(table.rows);
  const ranks = [named(rankBy(x, y), "x_rank"), named(rankBy(y, x), "y_rank")];
  const [firstRow, xRank, yRank] = [position, ...ranks].map(carrier.carry);
  const [keys, tied] = [groupKeys.map(carrier.carry), ties.map(carrier.carry)];
  const rows = repeatRows(carrier, call("bit_width", [minus(countWith(), int(1))], INT64));
  const half = call("shifted_right", [yRank, rows.position], INT64);
  const block = call("shifted_right", [half, int(1)], INT64);
  const place = countAlong(rows, [sortKey(block), sortKey(xRank)], [...keys, rows.position]);
  const isLower = compare("eq", call("bit_and", [half, int(1)], INT64), int(0));
  const discordant = sum(when(isLower, minus(place, yRank)));

  // From here on, each pair of rows counts twice.
  const once = compare("eq", rows.position, int(0));
  const n = sum(when(and(once, notNull(tied[0])), int(1)));
  const [differX, differY, differEither] = tied.map((count) => sub(mul(n, n), sum(when(once, count))));
  const differBoth = sub(add(differX, differY), differEither);
  const usable = and(compare("gt", mul(differX, differY), float(0)), compare("ge", n, float(minPeriods)));
  const tau = when(usable, div(sub(differBoth, mul(float(4), discordant)), sqrt(mul(differX, differY))));
  return { table: { rows, order: [sortKey(firstRow)], index: [], uniqueIndex: false, columns: [] }, keys, tau, count: n };
}
