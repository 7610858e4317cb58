import { call, cast, coalesce, compare, int, literal, notNull, plus, when, windowCall } from "../plan/build.js";
import { FLOAT64, INT64 } from "../plan/dtype.js";
import type { Expr, Window } from "../plan/expr.js";

/** The most rows in a window that is restated. */
export const LONGEST_SHORT_FRAME = 12;

/**
 * An aggregate over a few neighbouring rows, restated with lag and lead. In scan order those stream,
 * several times faster than the engine's tree over all rows. Null if the window is not of that kind.
 */
export function asNeighbours(window: Window, intern: (expr: Expr) => Expr): Expr | null {
  const { frame, fn, rows, dtype } = window;
  if (frame?.unit !== "rows" || typeof frame.start !== "number" || typeof frame.end !== "number") return null;
  const [start, width] = [frame.start, frame.end - frame.start + 1];
  if (width < 2 || width > LONGEST_SHORT_FRAME) return null;
  const x = window.args[0] ?? intern(int(1));
  const at = (offset: number): Expr =>
    offset ? intern(windowCall(offset < 0 ? "lag" : "lead", [x, intern(int(Math.abs(offset)))], x.dtype, { rows })) : x;
  const neighbours = Array.from({ length: width }, (_, i) => at(start + i));
  const count = (): Expr =>
    x.nullable || frame.end !== 0
      ? neighbours.map((value) => cast(notNull(value), INT64)).reduce(plus)
      : call("least", [intern(windowCall("row_number", [], INT64, { rows }, { nullable: false })), int(width)], INT64);
  const total = (): Expr => neighbours.map((value) => coalesce(cast(value, FLOAT64), literal(0, FLOAT64))).reduce(plus);
  const isDouble = x.dtype.kind === "float" && x.dtype.bits === 64;
  if (fn === "count" || fn === "count_rows") return count();
  if (fn === "sum" && isDouble) return when(compare("gt", count(), int(0)), total());
  if (fn === "mean" && (isDouble || x.dtype.kind === "int"))
    return call("divide", [total(), call("zero_to_null", [count()], INT64, { nullable: true })], dtype);
  if ((fn === "min" || fn === "max") && (isDouble || x.dtype.kind === "int"))
    return call(fn === "min" ? "least" : "greatest", neighbours, dtype);
  return null;
}
