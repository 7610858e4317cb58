import { PintailError } from "../../errors.js";
import { aggregate, and, call, cast, check, compare, isNull, literal, over, plus, times, when } from "../../plan/build.js";
import { BOOL, type DType, dtypeName, FLOAT64, INT64, isTime } from "../../plan/dtype.js";
import type { Expr, WindowSpec } from "../../plan/expr.js";
import { sameNodes } from "../../plan/graph.js";
import { either, failsOnlyIfPresent, kernelCall, type MovingStatistic, type Span } from "../../plan/kernel.js";
import { sortKey } from "../../plan/order.js";
import { describeField, type Field } from "../../plan/table.js";
import { toMicros } from "../convert.js";
import { along, type Partitions, positionInPartition, SO_FAR, throughout } from "./partitions.js";
import { lagged } from "./shift.js";

export const CLOSED_SIDES = ["right", "left", "both", "neither"] as const;

export interface WindowPlacement {
  readonly center: boolean;
  readonly closed: (typeof CLOSED_SIDES)[number];
}

/** The rows that a moving window holds, for each row. */
export interface WindowExtent {
  readonly spec: WindowSpec;
  /** The window holds no row at all. Its frame is then only a stand-in. */
  readonly empty: boolean;
  /** For a bounded window: an integer that never falls in row order, and the offsets of the window's ends along it. */
  readonly reach: { readonly position: Expr; readonly start: bigint; readonly end: bigint } | null;
  /** The same rows as a kernel takes them, with their times if it is a window of time. */
  readonly span: Span;
  readonly times?: Expr;
}

/** `sql`, or else the kernel for the same statistic of one column or of a pair. */
export function orKernel(
  sql: Expr,
  partitions: Partitions,
  { span, times }: WindowExtent,
  measure: { readonly statistic: MovingStatistic; readonly minPeriods: number },
  values: readonly Expr[],
): Expr {
  const args = times ? [...values, times] : values;
  return either(sql, kernelCall({ name: "moving", span, ...measure }, args, FLOAT64, along(partitions), sql));
}

const hasStart = ({ closed }: WindowPlacement): boolean => closed === "left" || closed === "both";
const hasEnd = ({ closed }: WindowPlacement): boolean => closed === "right" || closed === "both";

export function expandingExtent(partitions: Partitions): WindowExtent {
  return { spec: along(partitions, SO_FAR), empty: false, reach: null, span: { start: null, end: 0 } };
}

export function rowsExtent(partitions: Partitions, size: number, placement: WindowPlacement): WindowExtent {
  const ahead = placement.center || size === 0 ? Math.floor((size - 1) / 2) : 0;
  const start = ahead - size + Number(!hasStart(placement));
  const end = ahead - Number(!hasEnd(placement));
  const empty = start > end;
  return {
    spec: along(partitions, { unit: "rows", start: empty ? end : start, end }),
    empty,
    reach: { position: positionInPartition(partitions), start: BigInt(empty ? end : start), end: BigInt(end) },
    span: { start, end },
  };
}

/** The microseconds `time` of `axis`, made to rise in row order: negated where they fall, and an error where they do neither. */
function risingTimes(partitions: Partitions, axis: Field, time: Expr, unsorted: string): Expr {
  const { table, keys, member } = partitions;
  const negated = call("negate", [time], INT64);
  const leading = table.order.find(({ expr }) => !keys.some((key) => sameNodes([key], [expr])));
  if (leading && sameNodes([leading.expr], [axis.expr])) return leading.descending ? negated : time;

  const previous = lagged(partitions, time, 1);
  const ever = (op: "lt" | "gt"): Expr => over(aggregate("any", [compare(op, time, previous)], BOOL), throughout(partitions));
  const falls = ever("lt");
  return check(when(falls, negated, time), and(member, falls, ever("gt")), "INVALID_VALUE", unsorted);
}

// A time and a row's position make one key, time * TICK + position. Positions stay below half a TICK.
const TICK = 10n ** 13n;
const WIDE: DType = { kind: "decimal", precision: 38, scale: 0 };

interface TimeAxis {
  readonly axis: Field;
  /** Microseconds, which raise an error where one is missing. */
  readonly time: Expr;
  /** `time`, made to rise in row order. */
  readonly position: Expr;
  /** The message for times that are out of order. */
  readonly unsorted: string;
}

/** The times that a window moves along: the column `on`, or else the index. */
function timeAxis(partitions: Partitions, on: Field | null): TimeAxis {
  const { table, keys, member } = partitions;
  const axis = on ?? table.index[0];
  const subject = on?.label == null ? "the index" : describeField(on);
  const several = !on && table.index.length > 1;
  if (several || !isTime(axis.expr.dtype)) {
    const found = several ? "has several levels" : `has dtype ${dtypeName(axis.expr.dtype)}`;
    const advice = "Name a column of times with { on }, or give the window as a number of rows.";
    throw new PintailError("WRONG_DTYPE", `A window of time needs times, but ${subject} ${found}. ${advice}`);
  }
  const gaps = `A window of time needs ${subject} to have no missing values. Drop those rows first.`;
  const unsorted = `A window of time needs ${subject} to be sorted${keys.length ? " within each group" : ""}. Sort by it first.`;
  const time = check(toMicros(axis.expr), and(member, isNull(axis.expr)), "INVALID_VALUE", gaps);
  const position = risingTimes(partitions, axis, time, unsorted);
  return { axis, time, position, unsorted };
}

/** The first and last microsecond that a window holds, counted from its own row's time. */
function timeOffsets(micros: bigint, placement: WindowPlacement): [bigint, bigint] {
  const ahead = placement.center ? micros / 2n : 0n;
  // Half of an odd length ends between two microseconds, so no row is on the edge.
  const edgeless = placement.center && micros % 2n === 1n;
  const start = (placement.center ? -ahead : -micros) + (edgeless || hasStart(placement) ? 0n : 1n);
  const end = ahead - (edgeless || hasEnd(placement) ? 0n : 1n);
  return [start, end];
}

/** A window of `micros` microseconds along the column `on`, or else the index. */
export function timeExtent(partitions: Partitions, on: Field | null, micros: bigint, placement: WindowPlacement): WindowExtent {
  const { table, member } = partitions;
  const { axis, time, position, unsorted } = timeAxis(partitions, on);
  const [start, end] = timeOffsets(micros, placement);
  const ranged = (key: Expr, from: bigint, to: bigint): WindowSpec => ({
    ...throughout(partitions),
    orderBy: [sortKey(key)],
    frame: { unit: "range", start: from, end: to },
  });
  const trailing = !placement.center && hasEnd(placement);
  // pandas never starts a window after its own row.
  if (trailing && start > end) return rowsExtent(partitions, 1, placement);
  if (start > end) return rowsExtent(partitions, 0, { center: false, closed: "right" });
  const span = { start: Number(start), end: Number(end), time: { trailing, unsorted } };
  const common = { empty: false, reach: { position, start, end }, span, times: failsOnlyIfPresent(when(member, time)) };
  const { dtype } = axis.expr;
  const distinct = !on && table.uniqueIndex && !(dtype.kind === "datetime" && dtype.nanos);
  if (distinct) return { spec: ranged(position, start, end), ...common };
  // A trailing window ends at the row itself, not after later rows of the same time. Long ties also slow a plain range.
  const key = plus(times(cast(position, WIDE), literal(TICK, WIDE)), positionInPartition(partitions));
  return { spec: ranged(key, start * TICK - TICK / 2n, trailing ? 0n : end * TICK + TICK / 2n), ...common };
}
