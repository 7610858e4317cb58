import { and, call, coalesce, compare, int, listFrom, minus, nullOf, plus, TRUE, text, times, when } from "../../plan/build.js";
import { DAY_NAMES, MONTH_NAMES } from "../../plan/date-grammar.js";
import { DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../plan/time.js";
import { fromMicros } from "../convert.js";
import { weekdayOfDay } from "./calendars.js";
import { type Captures, leading } from "./patterns.js";
import { dayNumber, floorMod, monthStart, partOf, scaled, shifted, sumOf, toTicks } from "./ticks.js";

/** What datetime text says. */
export interface ParsedTime {
  /** Null where the text is not a time. */
  readonly wall: Expr;
  /** The written offset from UTC in microseconds; null where there is none. */
  readonly offset: Expr;
}

const within = (value: Expr, low: number, high: number): Expr =>
  and(compare("ge", value, int(low)), compare("le", value, int(high)));

/** Midnight on a date, in microseconds; null if there is no such date. */
export function midnightOn(year: Expr, month: Expr, day: Expr): Expr {
  const first = monthStart(when(within(year, 1, 9999), year), when(within(month, 1, 12), month));
  const micros = named(plus(toTicks(first), scaled(shifted(when(within(day, 1, 31), day), -1), MICROS_PER_DAY)), "midnight");
  return when(compare("eq", partOf("day", fromMicros(micros, DATETIME)), day), micros);
}

/** Where a name, whole or cut to three letters, stands among `names`; null if it is none of them. */
function positionOf(name: Expr, names: readonly string[]): Expr {
  const starts = names.map((whole) => text(whole.slice(0, 3)));
  return call("list_position", [listFrom(starts, STR), leading(name, 3)], INT64, { nullable: true });
}

/** As in Python, %y is a year from 1969 to 2068. */
function yearOf(parts: Captures): Expr {
  return parts.has("shortYear")
    ? shifted(floorMod(shifted(parts.number("shortYear"), -1969), 100), 1969)
    : parts.number("year", 1900);
}

/** The day that a format gives by its number in the year, or by a week and a weekday. Null if it gives neither. */
function countedDay(parts: Captures): Expr | null {
  const newYear = (year: Expr): Expr => dayNumber(monthStart(year, int(1)));
  if (parts.has("yearDay")) return plus(newYear(yearOf(parts)), shifted(parts.number("yearDay"), -1));
  const week = ["isoWeek", "mondayWeek", "sundayWeek"].find((name) => parts.has(name));
  if (!week) return null;
  const weekday = parts.has("dayName") ? positionOf(parts.text("dayName"), DAY_NAMES) : shifted(parts.number("weekday"), -1);
  const lead = week === "sundayWeek" ? 1 : 0;
  // Week 1 holds 4 January in the ISO calendar, and 7 January in the other two.
  const inFirst = week === "isoWeek" ? shifted(newYear(parts.number("isoYear")), 3) : shifted(newYear(yearOf(parts)), 6);
  const firstDay = minus(inFirst, weekdayOfDay(shifted(inFirst, lead)));
  return sumOf([firstDay, scaled(shifted(parts.number(week), -1), 7), floorMod(shifted(weekday, lead), 7)]);
}

function dateOf(parts: Captures): Expr {
  const counted = countedDay(parts);
  if (counted) return scaled(counted, MICROS_PER_DAY);
  const month = parts.has("name")
    ? named(shifted(positionOf(parts.text("name"), MONTH_NAMES), 1), "month")
    : parts.number("month", 1);
  return midnightOn(yearOf(parts), month, parts.number("day", 1));
}

/** %p counts only beside %I. */
function hourOf(parts: Captures): Expr {
  if (!parts.has("dialHour")) return parts.number("hour", 0);
  return plus(floorMod(parts.number("dialHour"), 12), when(compare("eq", parts.text("half"), text("pm")), int(12), int(0)));
}

function offsetOf(parts: Captures): Expr {
  const zero = parts.has("utc") ? when(parts.caught("utc"), int(0)) : nullOf(INT64);
  if (!parts.has("sign")) return zero;
  const size = plus(scaled(parts.number("zoneHour"), MICROS_PER_HOUR), scaled(parts.number("zoneMinute", 0), MICROS_PER_MINUTE));
  return named(coalesce(zero, times(size, parts.sign("sign"))), "utc_offset");
}

/** Puts together what the pattern of a format caught. */
export function readParts(parts: Captures): ParsedTime {
  const clock: [Expr, bigint][] = [
    [hourOf(parts), MICROS_PER_HOUR],
    [parts.number("minute", 0), MICROS_PER_MINUTE],
    [parts.number("second", 0), MICROS_PER_SECOND],
  ];
  const written = clock.flatMap(([value, unit]) => (value.kind === "literal" ? [] : [scaled(value, unit)]));
  const micros = sumOf([dateOf(parts), ...written, parts.millionths("fraction")]);
  const zoneFits = parts.has("zoneHour") ? compare("le", parts.number("zoneHour", 0), int(23)) : TRUE;
  return { wall: fromMicros(when(and(parts.caught(), zoneFits), micros), DATETIME), offset: offsetOf(parts) };
}
