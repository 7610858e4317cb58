import { call, int, isCall, isLiteral, minus, plus, retype, text, times } from "../../plan/build.js";
import { DATETIME, type DType, INT64, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { MICROS_PER_DAY } from "../../plan/time.js";
import { convert, fromMicros, plain, toMicros } from "../convert.js";

// Times as whole numbers. Every division rounds down, so times before 1970 need no special case.

/** The divisor is positive. */
export function floorDiv(count: Expr, divisor: bigint | number): Expr {
  return BigInt(divisor) === 1n ? count : call("time_floor_divide", [count, int(divisor)], count.dtype);
}

/** The divisor is positive. */
export function floorMod(count: Expr, divisor: bigint | number): Expr {
  return call("time_floor_mod", [count, int(divisor)], count.dtype);
}

export function scaled(count: Expr, factor: bigint | number): Expr {
  return BigInt(factor) === 1n ? count : times(count, int(factor));
}

export function shifted(count: Expr, by: bigint | number): Expr {
  const constant = count.kind === "call" && (count.fn === "add" || count.fn === "subtract") ? count.args[1] : null;
  if (count.kind === "call" && constant?.kind === "literal" && typeof constant.value === "bigint")
    return shifted(count.args[0], BigInt(by) + (count.fn === "add" ? constant.value : -constant.value));
  return by < 0 ? minus(count, int(-by)) : plus(count, int(by));
}

export function sumOf(terms: readonly Expr[]): Expr {
  const [first = int(0), ...rest] = terms.filter((term) => !isLiteral(term, 0n));
  return rest.reduce(plus, first);
}

export function hasNanos(dtype: DType): boolean {
  return dtype.kind === "datetime" && dtype.nanos === true;
}

/** A date as a datetime at midnight, and a category as its values. */
export function asDatetime(time: Expr): Expr {
  const value = plain(time);
  return value.dtype.kind === "date" ? convert(value, DATETIME) : value;
}

/** How many of the dtype's smallest steps make a microsecond. */
export function ticksPerMicro(dtype: DType): bigint {
  return hasNanos(dtype) ? 1000n : 1n;
}

/** A datetime or a timedelta as a count of its dtype's smallest steps. */
export function toTicks(time: Expr): Expr {
  if (hasNanos(time.dtype)) return call("time_to_nanos", [time], INT64);
  return time.kind === "call" && time.fn === "from_micros" ? time.args[0] : toMicros(time);
}

export function fromTicks(count: Expr, dtype: DType): Expr {
  if (isCall(count, "to_micros") && sameType(count.args[0].dtype, dtype)) return count.args[0];
  return hasNanos(dtype) ? call("time_from_nanos", [count], dtype) : fromMicros(count, dtype);
}

/** The datetime without its nanoseconds. An engine's own cast would round towards 1970. */
export function wholeMicros(time: Expr): Expr {
  return hasNanos(time.dtype) ? fromMicros(floorDiv(toTicks(time), 1000), time.dtype) : time;
}

/** Applies a move by whole microseconds, and keeps any nanoseconds. */
export function keepingNanos(time: Expr, move: (time: Expr) => Expr): Expr {
  const moved = move(wholeMicros(time));
  if (!hasNanos(time.dtype) || moved.dtype.kind !== "datetime") return moved;
  return fromTicks(plus(scaled(toTicks(moved), 1000), floorMod(toTicks(time), 1000)), { ...moved.dtype, nanos: true });
}

export function addMicros(time: Expr, micros: bigint): Expr {
  return micros ? fromTicks(shifted(toTicks(time), micros * ticksPerMicro(time.dtype)), time.dtype) : time;
}

/** Days since 1970, for a clock reading. */
export function dayNumber(wall: Expr): Expr {
  return floorDiv(toTicks(wall), MICROS_PER_DAY * ticksPerMicro(wall.dtype));
}

export function midnightOf(day: Expr): Expr {
  return fromMicros(scaled(day, MICROS_PER_DAY), DATETIME);
}

/** Ticks since midnight, for a clock reading. */
export function timeOfDay(wall: Expr): Expr {
  return floorMod(toTicks(wall), MICROS_PER_DAY * ticksPerMicro(wall.dtype));
}

export type Part = "year" | "quarter" | "month" | "week" | "day" | "doy" | "hour" | "minute" | "second";

/** A field of a clock reading that has no nanoseconds. */
export function partOf(part: Part, wall: Expr, dtype: DType = INT64): Expr {
  return call("time_part", [text(part), wall], dtype);
}

/** Midnight on the first day of a month. The month must be from 1 to 12. */
export function monthStart(year: Expr, month: Expr): Expr {
  return call("time_month_start", [year, month], DATETIME);
}

/** The same instants, or clock readings, under another zone. */
export function withZone(time: Expr, zone: string | null): Expr {
  return retype(time, hasNanos(time.dtype) ? { kind: "datetime", zone, nanos: true } : { kind: "datetime", zone });
}
