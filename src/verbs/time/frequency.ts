import { invalidArgument, type PintailError, quote } from "../../errors.js";
import { plus } from "../../plan/build.js";
import { DATETIME } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import {
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  MONTH_ANCHORS,
  Timedelta,
  WEEKDAY_ANCHORS,
} from "../../plan/time.js";
import { fromMicros } from "../convert.js";
import {
  BUSINESS_DAYS,
  type Calendar,
  ceilOrdinal,
  dayBefore,
  EVERY_DAY,
  halfMonths,
  monthStarts,
  onBusinessDays,
  weekly,
} from "./calendars.js";
import { addMicros, asDatetime, keepingNanos, shifted, timeOfDay, toTicks } from "./ticks.js";
import { relocalize, wallClock, zoneOf } from "./zones.js";

/** A step in time. `name` is how the user wrote it. */
export type Frequency =
  // Elapsed time: hours and anything shorter.
  | { readonly kind: "fixed"; readonly name: string; readonly micros: bigint }
  // `count` days of a calendar, on the local clock. With `ends`, a period is named after its last day.
  | {
      readonly kind: "calendar";
      readonly name: string;
      readonly count: number;
      readonly calendar: Calendar;
      readonly ends: boolean;
    };

/** A move of the local clock that has no regular grid of times behind it, such as "a month later". */
export interface FieldStep {
  readonly kind: "fields";
  readonly name: string;
  /** Its length in microseconds, if it has only hours and shorter units. */
  readonly elapsed?: bigint;
  move(wall: Expr, periods: number): Expr;
}

export type TimeStep = Frequency | FieldStep;

/** The step of each `DateOffset`. */
export const STEP_OF_OFFSET = new WeakMap<object, TimeStep>();

const NANOS = new Map([
  ["D", MICROS_PER_DAY * 1000n],
  ["d", MICROS_PER_DAY * 1000n],
  ["h", MICROS_PER_HOUR * 1000n],
  ["min", MICROS_PER_MINUTE * 1000n],
  ["Min", MICROS_PER_MINUTE * 1000n],
  ["s", MICROS_PER_SECOND * 1000n],
  ["ms", 1_000_000n],
  ["us", 1000n],
  ["ns", 1n],
]);

const RENAMED = new Map(
  Object.entries({
    M: "ME",
    m: "min",
    Q: "QE",
    Y: "YE",
    A: "YE",
    AS: "YS",
    BM: "BME",
    BQ: "BQE",
    BY: "BYE",
    BA: "BYE",
    BAS: "BYS",
    SM: "SME",
    H: "h",
    T: "min",
    S: "s",
    L: "ms",
    U: "us",
    N: "ns",
  }),
);

/** `custom` has the business days of the aliases that start with C. */
function calendarNamed(
  alias: string,
  anchor: string | undefined,
  custom: Calendar,
): { calendar: Calendar; ends: boolean } | null {
  if (alias === "W" || alias === "w") {
    const weekday = WEEKDAY_ANCHORS.indexOf(anchor ?? "SUN");
    return weekday < 0 ? null : { calendar: weekly(weekday), ends: true };
  }
  const monthly = /^(CB(?=M)|B?)([MQY])([SE])$/.exec(alias);
  if (monthly) {
    const [period, ends] = [{ M: 1, Q: 3, Y: 12 }[monthly[2]] as number, monthly[3] === "E"];
    const month = MONTH_ANCHORS.indexOf(anchor ?? (ends ? "DEC" : "JAN"));
    if (month < 0 || (anchor && period === 1)) return null;
    const days = ends ? dayBefore(monthStarts(period, month + 1)) : monthStarts(period, month);
    if (monthly[1] === "CB") return { calendar: onBusinessDays(days, custom, ends), ends: false };
    return { calendar: monthly[1] ? onBusinessDays(days, BUSINESS_DAYS, ends) : days, ends };
  }
  if (anchor) return null;
  if (alias === "SMS") return { calendar: halfMonths(15), ends: false };
  if (alias === "SME") return { calendar: dayBefore(halfMonths(16)), ends: false };
  if (alias === "C") return { calendar: custom, ends: false };
  if (alias === "B" || alias === "b") return { calendar: BUSINESS_DAYS, ends: false };
  return alias === "D" || alias === "d" ? { calendar: EVERY_DAY, ends: false } : null;
}

function unknownFrequency(option: string, name: string): PintailError {
  const renamed = name.replace(/(?<![A-Za-z]|[A-Za-z]-)[A-Za-z]+/g, (alias) => RENAMED.get(alias) ?? alias);
  const advice =
    renamed === name
      ? 'Use us, ms, s, min, h, D, B, C, W, MS, ME, QS, QE, YS or YE, perhaps with a multiple or an anchor, as in "15min" and "W-MON".'
      : `As in pandas 3, write ${quote(renamed)}.`;
  return invalidArgument(`${option} ${quote(name)} is not a frequency. ${advice}`);
}

/** Reads one of pandas' frequency aliases, such as "15min", "1h30min", "2W-MON" or "QE", or takes a `Timedelta` or the `DateOffset` of an alias. */
export function parseFrequency(given: unknown, option = "freq", businessDays?: Calendar): Frequency {
  if (businessDays && !/^[\s\d+-]*C/.test(typeof given === "string" ? given : ""))
    throw invalidArgument(`weekmask and holidays need the ${option} "C", "CBMS" or "CBME", not ${quote(given)}.`);
  const step = STEP_OF_OFFSET.get(given as object);
  if (step?.kind === "fields")
    throw invalidArgument(`${option} must be a rule such as "MS" or "2W" here, not the offset ${step.name}.`);
  if (step) return step;
  if (given instanceof Timedelta) return { kind: "fixed", name: given.toString(), micros: given.microseconds };
  if (typeof given !== "string")
    throw invalidArgument(`${option} must be a frequency such as "D" or "15min", not ${quote(given)}.`);
  const [, sign, body] = /^([+-]?)\s*(.*)$/s.exec(given.trim()) as RegExpExecArray;
  const single = /^(\d{0,9})\s*([A-Za-z]+)(?:-([A-Za-z]+))?$/.exec(body);
  const days = single && calendarNamed(single[2], single[3]?.toUpperCase(), businessDays ?? BUSINESS_DAYS);
  if (days) return { kind: "calendar", name: given, count: Number(sign + (single[1] || 1)), ...days };

  const terms = [...body.matchAll(/(\d{0,18})(?:\.(\d{0,18}))?\s*([A-Za-z]+)\s*/gy)];
  if (!terms.length || terms.map(([term]) => term).join("") !== body || terms.some((term) => !NANOS.has(term[3])))
    throw unknownFrequency(option, given);
  let nanos = 0n;
  for (const [, whole, fraction = "", unit] of terms)
    nanos += (BigInt(whole + fraction || 1) * (NANOS.get(unit) as bigint)) / 10n ** BigInt(fraction.length);
  if (nanos % 1000n || nanos >= 1000n << 62n)
    throw invalidArgument(`${option} ${quote(given)} must be a whole number of microseconds, and under 100,000 years.`);
  return { kind: "fixed", name: given, micros: (sign === "-" ? -nanos : nanos) / 1000n };
}

/** `parseFrequency` where any `DateOffset` will do. */
export function parseStep(given: unknown, businessDays?: Calendar): TimeStep {
  return (!businessDays && STEP_OF_OFFSET.get(given as object)) || parseFrequency(given, "freq", businessDays);
}

/** The length of a frequency in microseconds, with 24 hours to a day. One whose length varies is refused. */
export function fixedLength(frequency: TimeStep, operation: string): bigint {
  if (frequency.kind === "fixed") return frequency.micros;
  if (frequency.kind === "calendar" && frequency.calendar === EVERY_DAY) return BigInt(frequency.count) * MICROS_PER_DAY;
  throw invalidArgument(`${operation} needs a fixed frequency, such as "7D" or "15min", not ${quote(frequency.name)}.`);
}

/** The day of `calendar` with this number, at the time of day of `wall`. */
function onDay(calendar: Calendar, ordinal: Expr, wall: Expr): Expr {
  return fromMicros(plus(toTicks(calendar.start(ordinal)), timeOfDay(wall)), DATETIME);
}

/**
 * A datetime, date or timedelta moved by `periods` steps, as pandas' `shift(periods, freq)` moves an index.
 * Days and longer steps keep the local time of day; a first step from between two anchors goes to the next one.
 */
export function addFrequency(given: Expr, frequency: TimeStep, periods = 1): Expr {
  const time = asDatetime(given);
  if (periods === 0) return time;
  if (frequency.kind === "fixed" || time.dtype.kind === "timedelta")
    return addMicros(time, fixedLength(frequency, "Moving a timedelta") * BigInt(periods));
  const move = (wall: Expr): Expr => {
    if (frequency.kind === "fields") return frequency.move(wall, periods);
    const [{ calendar }, steps] = [frequency, frequency.count * periods];
    if (calendar === EVERY_DAY) return addMicros(wall, BigInt(steps) * MICROS_PER_DAY);
    return onDay(calendar, shifted(steps > 0 ? calendar.floor(wall) : ceilOrdinal(calendar, wall), steps), wall);
  };
  return keepingNanos(time, (instant) => relocalize(move(wallClock(instant)), zoneOf(time.dtype)));
}
