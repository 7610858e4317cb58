import { aggregate, coalesce, int, notNull, over, when } from "../../plan/build.js";
import type { Expr, WindowFrame } from "../../plan/expr.js";
import { scanAcross } from "./across.js";
import { along, type Partitions, positionInPartition, risingKey, SO_FAR } from "./partitions.js";

/** A value and where it is. */
export interface Point {
  readonly value: Expr;
  readonly position: Expr;
}

/** A value with the nearest present one on each side, which is itself if it is present. Null where there is none. */
export interface Neighbours extends Point {
  readonly before: Point;
  readonly after: Point;
}

const FROM_HERE: WindowFrame = { unit: "rows", start: 0, end: null };

/** Neighbours down a column. `position` must never fall in row order. */
export function neighboursDown(partitions: Partitions, value: Expr, position = positionInPartition(partitions)): Neighbours {
  // `last_value(x ignore nulls)` walks back through a gap for each of its rows, which is quadratic.
  // When it streams, DuckDB 1.5.6 fills all such columns of a SELECT by the gaps of the last one.
  const key = when(notNull(value), risingKey(partitions));
  const nearest = (fn: "min" | "max", frame: WindowFrame): Point => ({
    value: over(aggregate(`${fn}_by`, [value, key], value.dtype, { finite: value.finite }), along(partitions, frame)),
    position: over(aggregate(fn, [when(notNull(value), position)], position.dtype), along(partitions, frame)),
  });
  return { value, position, before: nearest("max", SO_FAR), after: nearest("min", FROM_HERE) };
}

/** Neighbours along a row, for values of one dtype. */
export function neighboursAcross(values: readonly Expr[]): Neighbours[] {
  const positions = values.map((value, i) => when(notNull(value), int(i)));
  const fromLeft = (exprs: readonly Expr[]): Expr[] => scanAcross(exprs, (carried, expr) => coalesce(expr, carried));
  const fromRight = (exprs: readonly Expr[]): Expr[] => fromLeft(exprs.toReversed()).reverse();
  const [before, after] = [fromLeft, fromRight].map((scan) => [scan(values), scan(positions)]);
  const point = ([scanned, places]: Expr[][], i: number): Point => ({ value: scanned[i], position: places[i] });
  return values.map((value, i) => ({ value, position: int(i), before: point(before, i), after: point(after, i) }));
}
