import { invalidArgument, quote } from "../../errors.js";
import { and, call, cast, compare, int, isTrue, minus, or, plus, text, when } from "../../plan/build.js";
import { DATE, DATETIME, type DType, FLOAT64, INT32 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, field } from "../../plan/table.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../plan/time.js";
import { weekdayOfDay } from "./calendars.js";
import { type Frequency, fixedLength } from "./frequency.js";
import {
  dayNumber,
  floorDiv,
  floorMod,
  fromTicks,
  midnightOf,
  partOf,
  shifted,
  ticksPerMicro,
  toTicks,
  wholeMicros,
} from "./ticks.js";
import { type ClockChanges, localize, relocalize, wallClock, zoneOf } from "./zones.js";

const is = (value: Expr, wanted: number): Expr => compare("eq", value, int(wanted));
const daysInMonth = (wall: Expr): Expr => partOf("day", call("time_month_end", [wall], DATE), INT32);
const startsMonth = (wall: Expr): Expr => is(partOf("day", wall), 1);
const endsMonth = (wall: Expr): Expr => compare("eq", partOf("day", wall, INT32), daysInMonth(wall));

/** The local clock reading of a datetime or a date, to the microsecond. */
export const readingOf = (time: Expr): Expr => wallClock(wholeMicros(time));

/** The fields of a reading. A test is false for a missing value, as in pandas. */
export const DATETIME_FIELDS = {
  year: (wall) => partOf("year", wall, INT32),
  quarter: (wall) => partOf("quarter", wall, INT32),
  month: (wall) => partOf("month", wall, INT32),
  day: (wall) => partOf("day", wall, INT32),
  hour: (wall) => partOf("hour", wall, INT32),
  minute: (wall) => partOf("minute", wall, INT32),
  second: (wall) => partOf("second", wall, INT32),
  microsecond: (wall) => cast(floorMod(toTicks(wall), MICROS_PER_SECOND), INT32),
  date: (wall) => cast(wall, DATE),
  dayofweek: (wall) => call("time_weekday", [wall], INT32),
  dayofyear: (wall) => partOf("doy", wall, INT32),
  daysInMonth,
  isMonthStart: (wall) => isTrue(startsMonth(wall)),
  isMonthEnd: (wall) => isTrue(endsMonth(wall)),
  isQuarterStart: (wall) => isTrue(and(startsMonth(wall), is(floorMod(partOf("month", wall), 3), 1))),
  isQuarterEnd: (wall) => isTrue(and(endsMonth(wall), is(floorMod(partOf("month", wall), 3), 0))),
  isYearStart: (wall) => isTrue(is(partOf("doy", wall), 1)),
  isYearEnd: (wall) => isTrue(and(is(partOf("month", wall), 12), is(partOf("day", wall), 31))),
  isLeapYear(wall) {
    const rest = (divisor: number): Expr => floorMod(partOf("year", wall), divisor);
    return isTrue(and(is(rest(4), 0), or(compare("ne", rest(100), int(0)), is(rest(400), 0))));
  },
} satisfies Record<string, (wall: Expr) => Expr>;

/** The fields of a timedelta. Only `days` can be negative. */
export const TIMEDELTA_FIELDS = {
  days: (length) => floorDiv(toTicks(length), MICROS_PER_DAY),
  seconds: (length) => cast(floorDiv(floorMod(toTicks(length), MICROS_PER_DAY), MICROS_PER_SECOND), INT32),
  microseconds: (length) => cast(floorMod(toTicks(length), MICROS_PER_SECOND), INT32),
  totalSeconds: (length) => call("divide", [toTicks(length), int(MICROS_PER_SECOND)], FLOAT64, { finite: true }),
} satisfies Record<string, (length: Expr) => Expr>;

const UINT32: DType = { kind: "int", bits: 32, signed: false };

/** The ISO year, week and day. A week belongs to the year of its Thursday. */
export function isoCalendar(wall: Expr): Field[] {
  const day = dayNumber(wall);
  const weekday = weekdayOfDay(day);
  return [
    field("year", partOf("year", midnightOf(shifted(minus(day, weekday), 3)), UINT32)),
    field("week", partOf("week", wall, UINT32)),
    field("day", cast(shifted(weekday, 1), UINT32)),
  ];
}

const UNITS = new Map([
  [MICROS_PER_SECOND, "second"],
  [MICROS_PER_MINUTE, "minute"],
  [MICROS_PER_HOUR, "hour"],
  [MICROS_PER_DAY, "day"],
]);

export type Rounding = "floor" | "ceil" | "round";

/** A reading or a timedelta at a multiple of `micros`. Halves go to the even multiple. */
export function toMultiple(mode: Rounding, value: Expr, micros: bigint): Expr {
  const unit = UNITS.get(micros);
  if (mode === "floor" && unit && value.dtype.kind === "datetime")
    return call("time_truncate", [text(unit), wholeMicros(value)], DATETIME);
  const [ticks, step] = [toTicks(value), micros * ticksPerMicro(value.dtype)];
  const rest = floorMod(ticks, step);
  const down = minus(ticks, rest);
  if (mode === "floor") return fromTicks(down, value.dtype);
  const up =
    mode === "ceil"
      ? compare("gt", rest, int(0))
      : compare("gt", plus(plus(rest, rest), floorMod(floorDiv(ticks, step), 2)), int(step));
  return fromTicks(when(up, shifted(down, step), down), value.dtype);
}

/** pandas' `floor`, `ceil` and `round`, which work on the local clock. */
export function roundTime(mode: Rounding, time: Expr, frequency: Frequency, options: ClockChanges = {}): Expr {
  const micros = fixedLength(frequency, mode);
  if (micros < 0n) throw invalidArgument(`${mode} needs a positive frequency, not ${quote(frequency.name)}.`);
  return micros ? localize(toMultiple(mode, wallClock(time), micros), zoneOf(time.dtype), options) : time;
}

/** Local midnight. */
export function toMidnight(time: Expr): Expr {
  return relocalize(toMultiple("floor", wallClock(time), MICROS_PER_DAY), zoneOf(time.dtype));
}
