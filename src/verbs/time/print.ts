import { PintailError, quote } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  cases,
  cast,
  check,
  compare,
  concatText,
  int,
  isNull,
  minus,
  notNull,
  text,
  when,
} from "../../plan/build.js";
import { DATETIME, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { named, scalarOf } from "../../plan/rows.js";
import {
  fixedOffset,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  zoneOffset,
} from "../../plan/time.js";
import { fromMicros, plain } from "../convert.js";
import { weekdayOfDay } from "./calendars.js";
import { isoCalendar, readingOf } from "./fields.js";
import { leading, lowerTrimmed, padded } from "./patterns.js";
import { PERIOD_FIELDS, periodReading } from "./periods.js";
import { expandFormat } from "./spellings.js";
import {
  asDatetime,
  dayNumber,
  floorDiv,
  floorMod,
  partOf,
  shifted,
  ticksPerMicro,
  timeOfDay,
  toTicks,
  wholeMicros,
} from "./ticks.js";
import { utcOffset, zoneOf } from "./zones.js";

const formatted = (wall: Expr, format: string): Expr => call("time_format", [wall, text(format)], STR);
const nonZero = (count: Expr): Expr => compare("ne", count, int(0));

/** "+0100", with `separator` between hours and minutes. Old local mean times also have seconds. */
function offsetText(time: Expr, separator: string): Expr {
  const offset = named(utcOffset(time), "utc_offset");
  const size = call("abs", [offset], INT64);
  const sixtieths = (unit: bigint): Expr => floorMod(floorDiv(size, unit), 60);
  const seconds = sixtieths(MICROS_PER_SECOND);
  return concatText(
    when(compare("lt", offset, int(0)), text("-"), text("+")),
    padded(floorDiv(size, MICROS_PER_HOUR), 2),
    separator,
    padded(sixtieths(MICROS_PER_MINUTE), 2),
    when(nonZero(seconds), concatText(separator, padded(seconds, 2)), text("")),
  );
}

// The abbreviations on which JavaScript's locales and the time zone database agree.
const ABBREVIATION = /^(?:[ECMPAH][SD]T|AK[SD]T|[WCE]ES?T|GMT|UTC|[BIJ]ST|A[ECW][SD]T|NZ[SD]T)$/;
const LOCALES = ["en-US", "en-GB", "en-AU", "en-IN", "ja-JP"];

/** Engines do not give a zone's abbreviation, so it is looked up by offset among those of this winter and summer. */
function zoneName(time: Expr, zone: string): Expr {
  if (fixedOffset(zone) !== null) return text(zone);
  const advice = "Use %z for the offset.";
  const names = [0, 6].map((month): [bigint, string] => {
    const millis = Date.UTC(new Date().getUTCFullYear(), month);
    const spelt = (locale: string): string =>
      new Intl.DateTimeFormat(locale, { timeZone: zone, timeZoneName: "short" })
        .formatToParts(millis)
        .find(({ type }) => type === "timeZoneName")?.value ?? "";
    const name = LOCALES.map(spelt).find((candidate) => ABBREVIATION.test(candidate));
    if (!name) throw new PintailError("UNSUPPORTED", `strftime knows no abbreviation (%Z) for ${quote(zone)}. ${advice}`);
    return [zoneOffset(BigInt(millis) * 1000n, zone), name];
  });
  const offset = utcOffset(time);
  const name = cases([...new Map(names)].map(([micros, spelt]) => [compare("eq", offset, int(micros)), text(spelt)]));
  return check(
    name,
    and(notNull(time), isNull(name)),
    "UNSUPPORTED",
    `strftime knows no abbreviation (%Z) for ${zone} at `,
    readingOf(time),
    `. ${advice}`,
  );
}

/** A numeric directive's value, width and fill. */
function numberFor(letter: string, wall: Expr): readonly [Expr, number, string?] | undefined {
  const weekday = weekdayOfDay(dayNumber(wall));
  const fromSunday = floorMod(shifted(weekday, 1), 7);
  const week = (day: Expr): Expr => floorDiv(minus(shifted(partOf("doy", wall), 6), day), 7);
  const dial = shifted(floorMod(shifted(partOf("hour", wall), 11), 12), 1);
  const isoYear = isoCalendar(wall)[0].expr;
  const numbers: Record<string, readonly [Expr, number, string?]> = {
    Y: [partOf("year", wall), 0],
    y: [floorMod(partOf("year", wall), 100), 2],
    C: [floorDiv(partOf("year", wall), 100), 2],
    G: [isoYear, 0],
    g: [floorMod(cast(isoYear, INT64), 100), 2],
    m: [partOf("month", wall), 2],
    d: [partOf("day", wall), 2],
    e: [partOf("day", wall), 2, " "],
    j: [partOf("doy", wall), 3],
    U: [week(fromSunday), 2],
    W: [week(weekday), 2],
    V: [partOf("week", wall), 2],
    u: [shifted(weekday, 1), 0],
    w: [fromSunday, 0],
    H: [partOf("hour", wall), 2],
    k: [partOf("hour", wall), 2, " "],
    I: [dial, 2],
    l: [dial, 2, " "],
    M: [partOf("minute", wall), 2],
    S: [partOf("second", wall), 2],
  };
  return numbers[letter];
}

/** A directive that the engine's own formatting lacks; null if there is no such directive. */
function directiveText(flag: string, letter: string, time: Expr, wall: Expr): Expr | null {
  const zone = zoneOf(time.dtype);
  if (letter === "z") return zone === null ? text("") : offsetText(time, flag === ":" ? ":" : "");
  if (letter === "Z") return zone === null ? text("") : zoneName(time, zone);
  if (letter === "s") return cast(floorDiv(toTicks(wholeMicros(time)), MICROS_PER_SECOND), STR);
  if (letter === "P") return lowerTrimmed(formatted(wall, "%p"));
  if (letter === "n" || letter === "t") return text(letter === "n" ? "\n" : "\t");
  const number = flag === ":" ? undefined : numberFor(letter, wall);
  if (!number) return null;
  const [value, width, fill = "0"] = number;
  return flag === "-" || !width ? cast(value, STR) : padded(value, width, flag === "_" ? " " : flag || fill);
}

/** Datetimes or dates as text, by Python's directives in the C locale. */
export function formatDatetimes(given: Expr, format: string): Expr {
  const time = asDatetime(given);
  const wall = readingOf(time);
  const pieces: (string | Expr)[] = [];
  for (const [token, flag, letter] of expandFormat(format).matchAll(/%([-_0:]?)(.?)|[^%]+/gs)) {
    const native = letter === undefined || (!flag && /[YymdHIMSfpjaAbB%]/.test(letter));
    const piece = native ? token : directiveText(flag, letter, time, wall);
    if (piece === null)
      throw new PintailError(
        "INVALID_ARGUMENT",
        `The format ${quote(format)} has ${quote(token)}, which is not a directive. Write %% for a percent sign.`,
      );
    if (typeof piece === "string" && typeof pieces.at(-1) === "string") pieces[pieces.length - 1] += piece;
    else pieces.push(piece);
  }
  const texts = pieces.map((piece) => (typeof piece === "string" ? formatted(wall, piece) : piece));
  return typeof pieces[0] === "string"
    ? concatText(...texts)
    : when(notNull(time), texts.length ? concatText(...texts) : text(""));
}

/** Periods as text, by Python's directives and by those that pandas has only for periods. */
export function formatPeriods(period: Expr, format: string): Expr {
  const wall = periodReading(period);
  const [year, fraction] = [PERIOD_FIELDS.qyear(period), floorMod(toTicks(wall), MICROS_PER_SECOND)];
  const own: Record<string, Expr> = {
    "%q": cast(PERIOD_FIELDS.quarter(period), STR),
    "%F": cast(year, STR),
    "%f": padded(floorMod(year, 100), 2),
    "%l": padded(floorDiv(fraction, 1000), 3),
    "%u": padded(fraction, 6),
  };
  const pieces = format.match(/%[qFflu]|(?:%[^qFflu]|%$|[^%])+/gs) ?? [""];
  return concatText(...pieces.map((piece) => (Object.hasOwn(own, piece) ? own[piece] : formatDatetimes(wall, piece))));
}

function datetimeText(time: Expr, rows?: Plan): Expr {
  const wall = readingOf(time);
  const perSecond = MICROS_PER_SECOND * ticksPerMicro(time.dtype);
  const fraction = floorMod(toTicks(time), perSecond);
  const width = String(perSecond).length - 1;
  const [seconds, digits] = [formatted(wall, "%Y-%m-%d %H:%M:%S"), padded(fraction, width)];
  const needs = (count: number): Expr => nonZero(floorMod(fraction, 10 ** (width - count + 3)));
  const cut = (count: number): Expr => concatText(seconds, ".", count === width ? digits : leading(digits, count));
  const counts = [9, 6, 3].filter((count) => count <= width);
  const alone = cases(
    counts.map((count) => [needs(count), cut(Math.max(count, 6))]),
    seconds,
  );
  if (zoneOf(time.dtype) !== null) return concatText(alone, offsetText(time, ":"));
  if (!rows) return alone;
  const own = cases(
    [...counts.map((count): [Expr, Expr] => [needs(count), int(count)]), [nonZero(timeOfDay(time)), int(0)]],
    int(-1),
  );
  const finest = named(scalarOf(rows, aggregate("max", [own], INT64)), "digits");
  const at = (count: number): Expr => compare("eq", finest, int(count));
  return cases([...counts.map((count): [Expr, Expr] => [at(count), cut(count)]), [at(0), seconds]], formatted(wall, "%Y-%m-%d"));
}

function timedeltaText(length: Expr, rows?: Plan): Expr {
  const micros = toTicks(length);
  const rest = floorMod(micros, MICROS_PER_DAY);
  const clock = fromMicros(rest, DATETIME);
  const days = concatText(floorDiv(micros, MICROS_PER_DAY), " days");
  const long = concatText(
    days,
    when(compare("lt", micros, int(0)), text(" +"), text(" ")),
    when(nonZero(floorMod(micros, MICROS_PER_SECOND)), formatted(clock, "%H:%M:%S.%f"), formatted(clock, "%H:%M:%S")),
  );
  return rows ? when(nonZero(scalarOf(rows, aggregate("max", [rest], INT64))), long, days) : long;
}

/**
 * Datetimes, dates or timedeltas as pandas' `astype(str)` prints them. All of `rows` decide how much is shown:
 * midnights and whole days have no clock, and datetimes with no zone all get the same number of decimals.
 * Without `rows`, each value is printed in full, as Python's `str` prints one.
 */
export function timeText(given: Expr, rows?: Plan): Expr {
  const time = plain(given);
  if (time.dtype.kind === "date") return formatDatetimes(time, "%Y-%m-%d");
  return time.dtype.kind === "timedelta" ? timedeltaText(time, rows) : datetimeText(time, rows);
}
