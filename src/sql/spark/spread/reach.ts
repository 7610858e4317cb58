import { isExternal } from "../../../plan/build.js";
import type { Expr, Window } from "../../../plan/expr.js";
import type { AnyFunction } from "../../../plan/functions.js";
import { hasHandover } from "./handover.js";

// What a window needs from other ranges of rows, when each range is computed by itself.

/** How far a window reads before and after its row, beyond what running totals can tell it. */
export interface Reach {
  /** In rows. */
  readonly rows: readonly [before: number, after: number];
  /** In values of its one sort key, if it measures along that. */
  readonly values: readonly [before: bigint, after: bigint] | null;
}

/** The sign of the offset to the row that a function reads. */
const SHIFTS = new Map<AnyFunction, number>([
  ["lag", -1],
  ["window_lag_or", -1],
  ["lead", 1],
  ["window_lead_or", 1],
]);

/** Whether all rows are in one partition of the window, which Spark gives to one task. */
export const isFunnel = (expr: Expr): expr is Window => expr.kind === "window" && !expr.partitionBy.length && !isExternal(expr);

/** Whether every row's frame holds all rows. */
export const isWhole = ({ frame, orderBy }: Window): boolean =>
  frame ? frame.start === null && frame.end === null : !orderBy.length;

/** Whether the frame starts at the first row, and ends at or near the row itself. */
export const isRunning = (window: Window): boolean =>
  !isWhole(window) && !SHIFTS.has(window.fn) && (window.frame?.start ?? null) === null;

/** Whether it only counts rows by their keys, as ranks do, so that rows which tie need not meet in one task. */
export const isRanking = ({ fn, frame }: Window): boolean =>
  fn === "window_rank" ||
  fn === "window_dense_rank" ||
  (fn === "count_rows" && frame?.unit === "range" && frame.start === null && !frame.end);

const isInteger = ({ dtype }: Expr): boolean => dtype.kind === "int" || (dtype.kind === "decimal" && dtype.scale === 0);

/** Null if that is not known, or has no bound. */
export function reachOf({ fn, args, frame, orderBy }: Window): Reach | null {
  const inRows = (start: number, end: number): Reach => ({ rows: [Math.max(-start, 0), Math.max(end, 0)], values: null });
  const sign = SHIFTS.get(fn);
  if (sign) return args[1].kind === "literal" ? inRows(sign * Number(args[1].value), sign * Number(args[1].value)) : null;
  if (!frame) return inRows(0, 0);
  if (frame.end === null) return null;
  const [start, end] = [frame.start ?? frame.end, frame.end];
  // Rows that tie are always in one range.
  if (frame.unit === "rows" || (!start && !end)) return inRows(Number(start), Number(end));
  if (!isInteger(orderBy[0].expr)) return null;
  return { rows: [0, 0], values: [start < 0 ? -BigInt(start) : 0n, end > 0 ? BigInt(end) : 0n] };
}

/** Whether a window with no partitions can be computed without giving one task all of its rows. */
export function canSpread(window: Window): boolean {
  // Its one value passes through this process, so it must be a plain aggregate, and small.
  if (isWhole(window)) return !window.fn.startsWith("window_") && window.dtype.kind !== "list";
  if (window.orderBy.every(({ expr }) => expr.kind === "literal")) return false;
  return reachOf(window) !== null && (!isRunning(window) || hasHandover(window));
}

/** The reach of a window whose order is the reverse of the one that it is measured along. */
export function mirrored({ rows, values }: Reach): Reach {
  return { rows: [rows[1], rows[0]], values: values && [values[1], values[0]] };
}

/** The reach that covers both. */
export function widestReach(a: Reach, b: Reach): Reach {
  const larger = (x: bigint, y: bigint): bigint => (x > y ? x : y);
  const [x, y] = [a.values, b.values];
  return {
    rows: [Math.max(a.rows[0], b.rows[0]), Math.max(a.rows[1], b.rows[1])],
    values: x && y ? [larger(x[0], y[0]), larger(x[1], y[1])] : (x ?? y),
  };
}
