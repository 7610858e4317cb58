import { PintailError } from "../../errors.js";
import { oneOf, string } from "../../options/arguments.js";
import { and, call, cases, check, compare, isTrue, minus, not, nullOf, text, when } from "../../plan/build.js";
import { DATETIME, type DType, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { checkZone } from "../../plan/parse-dtype.js";
import { named } from "../../plan/rows.js";
import { fixedOffset, MICROS_PER_DAY, MICROS_PER_HOUR, Timedelta } from "../../plan/time.js";
import { fromMicros } from "../convert.js";
import { addMicros, asDatetime, floorMod, keepingNanos, shifted, toTicks, wholeMicros, withZone } from "./ticks.js";

/** What to do with a clock reading that a clock change repeats or skips. */
export interface SingleClockChangeOptions {
  /** For a reading that occurs twice: `true` takes the first, `false` the second, and `"NaT"` gives null. Default `"raise"`. */
  readonly ambiguous?: "raise" | "NaT" | boolean | null;
  /** For a reading that never occurs: the nearest time after or before the gap, null, or a `Timedelta` to move it by. Default `"raise"`. */
  readonly nonexistent?: "raise" | "NaT" | "shift_forward" | "shift_backward" | Timedelta | null;
}

/** Tells for each row whether its reading is the first occurrence. Only the rows in which `twice` holds count. */
export type OccurrenceChooser = (twice: Expr, wall: Expr) => Expr;

/** The same options for a column, whose rows may each have their own answer. */
export interface ClockChanges extends Omit<SingleClockChangeOptions, "ambiguous"> {
  readonly ambiguous?: SingleClockChangeOptions["ambiguous"] | OccurrenceChooser;
}

export const CLOCK_CHANGE_OPTIONS = ["ambiguous", "nonexistent"] as const;

export function zoneOf(dtype: DType): string | null {
  return dtype.kind === "datetime" ? dtype.zone : null;
}

/** A user's zone under the name that a dtype has: an IANA name, or an offset such as "+05:30". */
export function parseZone(zone: unknown): string {
  const name = string("tz", zone);
  const fixed = name.replace(/^(?:UTC)?([+-]\d\d):?(\d\d)$/, "UTC$1:$2");
  const offset = fixedOffset(fixed);
  return offset === null ? checkZone(name) : offset ? fixed : "UTC";
}

/** What the clocks show at a datetime or date: a datetime with no zone. */
export function wallClock(given: Expr): Expr {
  const time = asDatetime(given);
  const zone = zoneOf(time.dtype);
  if (zone === null) return time;
  const fixed = fixedOffset(zone);
  if (fixed !== null) return withZone(addMicros(time, fixed), null);
  return keepingNanos(time, (instant) => call("wall_clock", [instant, text(zone)], DATETIME));
}

/** How far a zoned datetime's clocks are ahead of UTC, in microseconds. */
export function utcOffset(time: Expr): Expr {
  const instant = wholeMicros(time);
  return minus(toTicks(wallClock(instant)), toTicks(instant));
}

function instantOf(wall: Expr, zone: string, { ambiguous, nonexistent }: ClockChanges, advice: string): Expr {
  const dtype: DType = { kind: "datetime", zone };
  const offsetAt = (micros: Expr): Expr => utcOffset(fromMicros(micros, dtype));
  const reading = toTicks(wall);
  const before = named(offsetAt(shifted(reading, -MICROS_PER_DAY)), "offset_before");
  const after = named(offsetAt(shifted(reading, MICROS_PER_DAY)), "offset_after");
  // Only the rows within a day of a clock change pay for a closer look.
  const near = compare("ne", before, after);
  const holds = (offset: Expr): Expr => isTrue(compare("eq", offsetAt(when(near, minus(reading, offset))), offset));
  const [early, late] = [named(holds(before), "before_change"), named(holds(after), "after_change")];
  const [twice, never] = [and(early, late), and(near, not(early), not(late))];

  const hour = minus(reading, floorMod(reading, MICROS_PER_HOUR));
  const branches: [Expr, Expr][] = [];
  if (ambiguous === "NaT") branches.push([twice, nullOf(INT64)]);
  if (ambiguous === true) branches.push([twice, minus(reading, before)]);
  if (typeof ambiguous === "function") branches.push([and(twice, ambiguous(twice, wall)), minus(reading, before)]);
  if (nonexistent === "NaT") branches.push([never, nullOf(INT64)]);
  if (nonexistent === "shift_forward") branches.push([never, minus(shifted(hour, MICROS_PER_HOUR), after)]);
  if (nonexistent === "shift_backward") branches.push([never, minus(shifted(hour, -1), before)]);
  const shift = nonexistent instanceof Timedelta ? nonexistent.microseconds : null;
  const offset = (shift ?? 0n) > 0n ? after : before;
  const moved = minus(shifted(reading, shift ?? 0n), offset);
  if (shift !== null) branches.push([never, moved]);
  let instant = fromMicros(cases(branches, minus(reading, when(late, after, before))), dtype);
  const refuse = (failed: Expr, problem: string, option: string): Expr =>
    check(instant, failed, "INVALID_VALUE", wall, ` ${problem} in ${zone}, where the clocks change. ${advice || option}`);
  if (shift !== null) {
    const inGap = and(never, compare("ne", offsetAt(when(never, moved)), offset));
    instant = refuse(inGap, `is nonexistent, also when moved by ${nonexistent},`, "Pass a longer timedelta.");
  }
  if (ambiguous === "raise")
    instant = refuse(twice, "is ambiguous: it occurs twice", 'Pass ambiguous: true, false, "infer" or "NaT".');
  if (nonexistent === "raise")
    instant = refuse(never, "is nonexistent: it does not occur", 'Pass nonexistent: "shift_forward", "shift_backward" or "NaT".');
  return instant;
}

/**
 * The instants at which the zone's clocks show `wall`; with no zone, `wall` itself.
 * `advice` ends the error of a caller that has no options for clock changes.
 */
export function localize(wall: Expr, zone: string | null, options: ClockChanges = {}, advice = ""): Expr {
  const [ambiguous, nonexistent] = [options.ambiguous ?? "raise", options.nonexistent ?? "raise"];
  if (typeof ambiguous !== "function") oneOf("ambiguous", ambiguous, ["raise", "NaT", true, false]);
  if (!(nonexistent instanceof Timedelta)) oneOf("nonexistent", nonexistent, ["raise", "NaT", "shift_forward", "shift_backward"]);
  if (zone === null) return wall;
  const fixed = fixedOffset(zone);
  if (fixed !== null) return withZone(addMicros(wall, -fixed), zone);
  return keepingNanos(wall, (reading) => instantOf(reading, zone, { ambiguous, nonexistent }, advice));
}

/** pandas' `tz_localize`: times with no zone as readings of the clocks in `tz`, or with null the readings of zoned times. */
export function readingsIn(time: Expr, tz: unknown, changes: ClockChanges): Expr {
  const zone = zoneOf(time.dtype);
  if (tz !== null && zone !== null)
    throw new PintailError("WRONG_DTYPE", `tzLocalize needs times with no zone, but these are in ${zone}. Use tzConvert.`);
  return localize(wallClock(time), tz === null ? null : parseZone(tz), changes);
}

/** `localize` for a reading that was computed, not given. */
export function relocalize(wall: Expr, zone: string | null): Expr {
  return localize(wall, zone, {}, 'Work in UTC with tzConvert("UTC"), or drop the zone with tzLocalize(null).');
}
