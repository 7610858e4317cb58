import { invalidArgument, quote } from "../../errors.js";
import { and, compare, int, or } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { MICROS_PER_SECOND } from "../../plan/time.js";
import { includedEnds } from "./date-range.js";
import { ticksPerMicro, timeOfDay } from "./ticks.js";
import { wallClock } from "./zones.js";

const CLOCK = /^(\d\d?)(?::?([0-5]\d)(?::?([0-5]\d)(?:\.(\d{1,6}))?)?)?\s*([ap]m)?$/i;

/** Text such as "9:30", "09:30:15.5" or "9:30 PM", in microseconds since midnight. */
function clockArgument(name: string, value: unknown): bigint {
  const match = typeof value === "string" ? CLOCK.exec(value.trim()) : null;
  if (!match || Number(match[1]) > (match[5] ? 12 : 23))
    throw invalidArgument(`${name} must be a time of day such as "09:30", "09:30:15" or "9:30 PM", not ${quote(value)}.`);
  const [, hours, minutes = 0, seconds = 0, fraction = "", half] = match;
  const hour = half ? (Number(hours) % 12) + (half.toLowerCase() === "pm" ? 12 : 0) : Number(hours);
  return BigInt((hour * 60 + Number(minutes)) * 60 + Number(seconds)) * MICROS_PER_SECOND + BigInt(fraction.padEnd(6, "0"));
}

/** Whether the local clock shows this time of day. */
export function isAtTime(time: Expr, clock: unknown): Expr {
  return compare("eq", timeOfDay(wallClock(time)), int(clockArgument("time", clock) * ticksPerMicro(time.dtype)));
}

/** Whether the local clock is between two times of day. A start after the end spans midnight. */
export function isBetweenTimes(time: Expr, startTime: unknown, endTime: unknown, inclusive: unknown): Expr {
  const [start, end] = [clockArgument("startTime", startTime), clockArgument("endTime", endTime)].map(
    (micros) => micros * ticksPerMicro(time.dtype),
  );
  const [left, right] = includedEnds(inclusive);
  const clock = timeOfDay(wallClock(time));
  return (start <= end ? and : or)(compare(left ? "ge" : "gt", clock, int(start)), compare(right ? "le" : "lt", clock, int(end)));
}
