import { invalidArgument, quote } from "../../errors.js";
import {
  and,
  call,
  cast,
  check,
  coalesce,
  compare,
  FALSE,
  float,
  int,
  isNull,
  minus,
  not,
  notNull,
  plus,
  retype,
  times,
  when,
} from "../../plan/build.js";
import { type DType, FLOAT64, INT64, TIMEDELTA } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../plan/time.js";
import { Captures, isMissingText, matchesRegex, replacePattern, textAsNumber } from "./patterns.js";
import { floorDiv, scaled, sumOf } from "./ticks.js";

export interface TimedeltaParsing {
  /** `"coerce"` gives null for a value that is not a length of time. */
  readonly errors?: "raise" | "coerce";
  /** How messages name the values, such as `column "wait"`. */
  readonly subject?: string;
}

// Longest first, as text must give them: the name, its length in nanoseconds, and how pandas lets it be spelt.
const UNITS: readonly (readonly [string, bigint, string])[] = [
  ["weeks", 7000n * MICROS_PER_DAY, "[Ww]"],
  ["days", 1000n * MICROS_PER_DAY, "[Dd](?:ays?)?"],
  ["hours", 1000n * MICROS_PER_HOUR, "[Hh](?:ours?|r)?"],
  ["minutes", 1000n * MICROS_PER_MINUTE, "m|[Mm]in(?:utes?)?"],
  ["seconds", 1000n * MICROS_PER_SECOND, "[Ss](?:ec(?:onds?)?)?"],
  ["millis", 1_000_000n, "ms|milli(?:s|seconds?)?"],
  ["micros", 1000n, "[uµ]s|micro(?:s|seconds?)?"],
  ["nanos", 1n, "ns|nano(?:s|seconds?)?"],
];

/** The length of a unit such as "s" or "days", in nanoseconds. */
export function unitLength(unit: unknown): bigint {
  const found = typeof unit === "string" && UNITS.find(([, , spelling]) => new RegExp(`^(?:${spelling})$`).test(unit));
  if (!found) throw invalidArgument(`unit must be one of "W", "D", "h", "m", "s", "ms", "us", "ns", not ${quote(unit)}.`);
  return found[1];
}

// About 146,000 years: sums of two such lengths still fit in 64 bits.
const MOST_MICROS = 2 ** 62;

/** A number of units of `nanos` each, in microseconds. Null if it is infinite or too large. */
export function countMicros(count: Expr, nanos: bigint, most = MOST_MICROS): Expr {
  const approximate = cast(count, FLOAT64);
  const fits = compare("lt", call("abs", [approximate], FLOAT64), float(Math.min((most * 1000) / Number(nanos), 2 ** 63)));
  // The whole part is scaled as an integer, since a float cannot hold every microsecond.
  const whole =
    count.dtype.kind === "int" ? cast(when(fits, count), INT64) : call("truncate_finite", [when(fits, approximate)], INT64);
  if (nanos < 1000n) return floorDiv(whole, 1000);
  if (count.dtype.kind === "int") return scaled(whole, nanos / 1000n);
  const fraction = times(minus(approximate, cast(whole, FLOAT64)), float(Number(nanos / 1000n)));
  return plus(scaled(whole, nanos / 1000n), call("time_round", [fraction], INT64));
}

/** `result`, after refusing each present value that gave none, unless errors are coerced. */
export function requireRead(result: Expr, value: Expr, problem: string, { errors, subject }: TimedeltaParsing): Expr {
  const isText = value.dtype.kind === "str";
  const failed = errors === "coerce" ? FALSE : and(isNull(result), isText ? not(isMissingText(value)) : notNull(value));
  const [mark, place] = [isText ? '"' : "", subject ? ` in ${subject}` : ""];
  const ending = `${mark}${place} ${problem} Pass errors: "coerce" to make it null.`;
  return check(result, failed, isText ? "INVALID_VALUE" : "OUT_OF_RANGE", `Cannot read ${mark}`, value, ending);
}

const amount = (name: string, spelling: string): string => `(?:(?<${name}>\\d+(?:\\.\\d*)?|\\.\\d+)(?:${spelling}))?`;
const CLOCK = "(?:\\+?(?<hh>\\d+):(?<mm>\\d\\d?):(?<ss>\\d\\d?)(?:\\.(?<fraction>\\d*))?)?";
const ISO = `P${amount("weeks", "W")}${amount("days", "D")}T?${amount("hours", "H")}${amount("minutes", "M")}${amount("seconds", "S")}`;
const SPELLINGS = `(?<sign>[+-]?)(?:${UNITS.map(([name, , spelling]) => amount(name, spelling)).join("")}${CLOCK}|${ISO}|(?<nanos>\\d+))`;

/** Text such as "36h", "1 days 02:30:00" or "P1DT2H" as timedeltas. */
export function parseTimedeltas(value: Expr, options: TimedeltaParsing = {}): Expr {
  const bare = named(replacePattern(value, "[ ,]", ""), "tidy_text");
  // Without a time part, an ISO "M" is months, which have no fixed length. Very long numbers would overflow.
  const refused = matchesRegex(bare, "P[^T]*M|(?:^|[^.\\d])\\d{19}|\\d{10}:");
  const parts = new Captures(when(not(refused), bare), SPELLINGS);
  const length = ([name, nanos]: (typeof UNITS)[number]): Expr => {
    const dtype: DType = nanos > 1000n ? FLOAT64 : INT64;
    const digits = nanos > 1000n ? parts.text(name) : replacePattern(parts.text(name), "\\..*", "");
    return countMicros(named(coalesce(textAsNumber(digits, dtype), cast(int(0), dtype)), name), nanos, MOST_MICROS / 8);
  };
  const units = sumOf(UNITS.map(length));
  const clock = sumOf([
    scaled(parts.number("hh", 0), MICROS_PER_HOUR),
    scaled(parts.number("mm", 0), MICROS_PER_MINUTE),
    scaled(parts.number("ss", 0), MICROS_PER_SECOND),
    parts.millionths("fraction"),
  ]);
  // In "-1 days +02:00:00" the minus belongs to the days alone.
  const sign = parts.sign("sign");
  const micros = plus(times(units, sign), when(matchesRegex(bare, "[A-Za-z]"), clock, times(clock, sign)));
  const valid = and(parts.caught(), matchesRegex(bare, "\\d"));
  const problem = 'as a timedelta, which is written like "36h", "1h 30min" or "2 days 01:30:00".';
  return requireRead(retype(when(valid, micros), TIMEDELTA), value, problem, options);
}
