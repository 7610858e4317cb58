import { invalidArgument, PintailError, quote } from "../errors.js";
import { type DateText, readDateText } from "./date-text.js";
import type { PeriodType } from "./dtype.js";
import { floorDivide } from "./object.js";
import {
  formatTimestamp,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  MONTH_ANCHORS,
  utcMillis,
  WEEKDAY_ANCHORS,
} from "./time.js";

// One period at a time. A period is held as its ordinal: the number that pandas gives it, counted in its unit from 1970.

type Unit = PeriodType["unit"];

/** The units that are whole months. */
export const UNIT_MONTHS: Partial<Record<Unit, bigint>> = { Y: 12n, Q: 3n, M: 1n };

/** The length of each other unit. */
export const UNIT_MICROS: Partial<Record<Unit, bigint>> = {
  W: 7n * MICROS_PER_DAY,
  B: MICROS_PER_DAY,
  D: MICROS_PER_DAY,
  h: MICROS_PER_HOUR,
  min: MICROS_PER_MINUTE,
  s: MICROS_PER_SECOND,
  ms: 1000n,
  us: 1n,
};

/** How many characters of a time such as "2024-03-01 10:15:00.000000" name a period that starts then. */
export const TEXT_WIDTHS: Record<Unit, number> = { Y: 4, Q: 4, M: 7, W: 10, B: 10, D: 10, h: 16, min: 16, s: 19, ms: 23, us: 26 };

/** The Monday before 1 January 1970 is this many days, and as many business days, before it. */
export const DAYS_SINCE_MONDAY = 3n;

/** The dtype for one of pandas' frequencies of periods, such as "M", "Q-MAR", "W" or "15min". */
export function periodType(freq: unknown): PeriodType {
  const match = /^([1-9]\d{0,8})?(?:([YQW])(?:-([A-Za-z]+))?|(M|B|D|h|min|s|ms|us))$/.exec(
    typeof freq === "string" ? freq.trim() : "",
  );
  const unit = (match?.[2] ?? match?.[4]) as Unit;
  const anchors = unit === "W" ? WEEKDAY_ANCHORS : MONTH_ANCHORS;
  const last = match?.[3] ? anchors.indexOf(match[3].toUpperCase()) : anchors.length - 1;
  if (!match || last < 0) {
    const bare = String(freq).replace(/^(\d*[MQY])[ES]\b/, "$1");
    const advice =
      bare === freq ? 'Use Y, Q, M, W, B, D, h, min, s, ms or us, as in "Q-MAR" or "15min".' : `Write ${quote(bare)}.`;
    throw invalidArgument(`${quote(freq)} is not a frequency of periods. ${advice}`);
  }
  const count = Number(match[1] ?? 1);
  const name = `${count > 1 ? count : ""}${unit}${match[2] ? `-${anchors[last]}` : ""}`;
  // pandas' week 0 is the one that ends on Sunday 28 December 1969, or in the six days after.
  const phase = unit === "W" ? BigInt(((last + 1) % 7) - 10) * MICROS_PER_DAY : BigInt(last - 11);
  return { kind: "period", freq: name, unit, count, phase };
}

const OLD_UNITS = new Map(Object.entries({ A: "Y", H: "h", T: "min", S: "s", L: "ms", U: "us" }));

/** `periodType` for a frequency in a file, which an older pandas may have written. */
export function storedPeriodType(freq: string): PeriodType {
  try {
    return periodType(freq.replace(/[A-Za-z]+/, (unit) => OLD_UNITS.get(unit) ?? unit));
  } catch {
    const advice = "Convert them with asfreq or to_timestamp where they are written.";
    throw new PintailError(
      "UNSUPPORTED",
      `The data has periods of the frequency ${quote(freq)}, which no dtype holds. ${advice}`,
    );
  }
}

/** The ordinal of the period that holds a clock reading. A weekend belongs to the business day after it. */
export function ordinalAt(wall: bigint, { unit, phase }: PeriodType): bigint {
  const months = UNIT_MONTHS[unit];
  if (months) {
    const date = new Date(Number(floorDivide(wall, 1000n)));
    return floorDivide(BigInt((date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth()) - phase, months);
  }
  const count = floorDivide(wall - phase, UNIT_MICROS[unit] as bigint);
  if (unit !== "B") return count;
  const weeks = floorDivide(count + DAYS_SINCE_MONDAY, 7n);
  const isSunday = count + DAYS_SINCE_MONDAY - weeks * 7n === 6n;
  return count - 2n * weeks - BigInt(isSunday);
}

/** The period as pandas prints it. A year that is not a calendar year has the number of the one in which it ends. */
export function formatPeriod(ordinal: bigint, { unit, phase }: PeriodType): string {
  const written = (wall: bigint): string => {
    const text = formatTimestamp(wall);
    const full = text.includes(".") ? text : `${text}.000000`;
    return full.slice(0, full.length - TEXT_WIDTHS.us + TEXT_WIDTHS[unit]);
  };
  const months = UNIT_MONTHS[unit];
  if (months) {
    const start = written(BigInt(utcMillis(1970, Number(ordinal * months) + 1, 1)) * 1000n);
    return unit === "Q" ? `${start}Q${(ordinal & 3n) + 1n}` : start;
  }
  const weekends = unit === "B" ? 2n * floorDivide(ordinal + DAYS_SINCE_MONDAY, 5n) : 0n;
  const start = (ordinal + weekends) * (UNIT_MICROS[unit] as bigint) + phase;
  return unit === "W" ? `${written(start)}/${written(start + 6n * MICROS_PER_DAY)}` : written(start);
}

/** The text of a week, with its first day as the first group. */
export const WEEK_TEXT = String.raw`^(\d{4}-\d\d-\d\d)/\d{4}-\d\d-\d\d$`;

const weekText = new RegExp(WEEK_TEXT);

/** The ordinal of the period that holds the start of what a text names. As in pandas, "2024Q1" is a fiscal quarter, if the dtype has them. */
function ordinalOfText({ wall, resolution }: DateText, dtype: PeriodType): bigint {
  return ordinalAt(wall, resolution === "quarter" && dtype.unit === "Q" ? { ...dtype, phase: 0n } : dtype);
}

/** The ordinal of the period that holds a Date, or that text names. Null for any other value. */
export function readPeriod(value: unknown, dtype: PeriodType): bigint | null {
  if (value instanceof Date) return ordinalAt(BigInt(value.getTime()) * 1000n, dtype);
  const read = typeof value === "string" ? readDateText(value.replace(weekText, "$1")) : null;
  return read && ordinalOfText(read, dtype);
}
