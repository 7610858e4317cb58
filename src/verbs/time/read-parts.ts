import {
  and,
  call,
  cases,
  coalesce,
  compare,
  FALSE,
  int,
  listFrom,
  minus,
  not,
  nullOf,
  or,
  plus,
  text,
  times,
  when,
} from "../../plan/build.js";
import { DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../plan/time.js";
import { fromMicros } from "../convert.js";
import { weekdayOfDay } from "./calendars.js";
import { type Captures, textLength } from "./patterns.js";
import { DAY_NAMES, MONTH_NAMES } from "./spellings.js";
import { dayNumber, floorMod, monthStart, partOf, scaled, shifted, sumOf, toTicks } from "./ticks.js";

/** What datetime text says. */
export interface Reading {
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
  const spellings = [...names.map((whole) => whole.slice(0, 3)), ...names];
  const usual = when(compare("eq", name, text("sept")), text("sep"), name);
  return floorMod(call("list_position", [listFrom(spellings.map(text), STR), usual], INT64, { nullable: true }), names.length);
}

/** A year of two digits is the one within the hundred years from `earliest`. */
const inCentury = (digits: Expr, earliest: number): Expr => shifted(floorMod(shifted(digits, -earliest), 100), earliest);

function yearOf(parts: Captures): Expr {
  if (parts.has("shortYear")) return inCentury(parts.number("shortYear"), 1969);
  const year = parts.number("year", 1900);
  if (!parts.has("former")) return year;
  return named(
    when(compare("eq", textLength(parts.text("year")), int(2)), inCentury(year, new Date().getUTCFullYear() - 50), year),
    "year",
  );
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

function dateOf(parts: Captures, dayFirst: (former: Expr, latter: Expr) => Expr): Expr {
  const counted = countedDay(parts);
  if (counted) return scaled(counted, MICROS_PER_DAY);
  const [months, days] = [parts.has("month") ? [parts.number("month")] : [], parts.has("day") ? [parts.number("day")] : []];
  if (parts.has("name")) {
    // A word that is no month makes month 0, which no date has.
    const month = coalesce(shifted(named(positionOf(parts.text("name"), MONTH_NAMES), "month"), 1), int(0));
    months.push(when(parts.caught("name"), month));
  }
  if (parts.has("quarter")) months.push(shifted(scaled(parts.number("quarter"), 3), -2));
  if (parts.has("former")) {
    const [former, latter] = [parts.number("former"), parts.number("latter")];
    const swapped = dayFirst(former, latter);
    months.push(when(swapped, latter, former));
    days.push(when(swapped, former, latter));
  }
  return midnightOn(yearOf(parts), named(coalesce(...months, int(1)), "month"), named(coalesce(...days, int(1)), "day"));
}

function hourOf(parts: Captures): Expr {
  const afternoon = when(compare("eq", parts.text("half"), text("pm")), int(12), int(0));
  if (parts.has("dialHour")) return plus(floorMod(parts.number("dialHour"), 12), afternoon);
  const hour = parts.number("hour", 0);
  // With a format, %p counts only beside %I.
  if (!parts.has("former")) return hour;
  const onDial = and(parts.caught("half"), compare("le", hour, int(12)));
  const contradicts = compare("eq", parts.text("half"), text("am"));
  return named(
    cases(
      [
        [onDial, plus(floorMod(hour, 12), afternoon)],
        [contradicts, nullOf(INT64)],
      ],
      hour,
    ),
    "hour",
  );
}

function offsetOf(parts: Captures): Expr {
  const zero = parts.has("utc") ? when(parts.caught("utc"), int(0)) : nullOf(INT64);
  if (!parts.has("sign")) return zero;
  const size = plus(scaled(parts.number("zoneHour"), MICROS_PER_HOUR), scaled(parts.number("zoneMinute", 0), MICROS_PER_MINUTE));
  return named(coalesce(zero, times(size, parts.sign("sign"))), "utc_offset");
}

/** Puts together what a pattern of `spellings.ts` caught. `dayFirst` settles dates such as 03/04/2024. */
export function readParts(parts: Captures, dayFirst: (former: Expr, latter: Expr) => Expr = () => FALSE): Reading {
  const clock: [Expr, bigint, number][] = [
    [hourOf(parts), MICROS_PER_HOUR, 23],
    [parts.number("minute", 0), MICROS_PER_MINUTE, 59],
    [parts.number("second", 0), MICROS_PER_SECOND, 59],
  ];
  const written = clock.filter(([value]) => value.kind !== "literal");
  const excess = [...written, [parts.number("zoneHour", 0), 0n, 23] as const].flatMap(([value, , most]) =>
    value.kind === "literal" ? [] : [compare("gt", value, int(most))],
  );
  const micros = sumOf([
    dateOf(parts, dayFirst),
    ...written.map(([value, unit]) => scaled(value, unit)),
    parts.millionths("fraction"),
  ]);
  return { wall: fromMicros(when(and(parts.caught(), not(or(...excess))), micros), DATETIME), offset: offsetOf(parts) };
}
