import { invalidArgument, quote } from "../../errors.js";
import { call, cast, check, compare, int, isTrue, minus, plus, retype, text, when } from "../../plan/build.js";
import { BOOL, dtypeName, INT64, type PeriodType, STR, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { DAYS_SINCE_MONDAY, periodType, UNIT_MICROS, UNIT_MONTHS, WEEK_TEXT } from "../../plan/period.js";
import { ordinalStart } from "../../plan/period-exprs.js";
import { MICROS_PER_DAY, MONTH_ANCHORS, WEEKDAY_ANCHORS } from "../../plan/time.js";
import { BUSINESS_DAYS, ceilOrdinal } from "./calendars.js";
import { readingOf } from "./fields.js";
import { readDatetimes } from "./parse-datetime.js";
import { addMicros, floorDiv, floorMod, partOf, scaled, shifted, toTicks } from "./ticks.js";

// Periods: to and from datetimes, between frequencies, and their arithmetic. `plan/period.ts` says how they are held.

export type PeriodEdge = "start" | "end";

export const typeOfPeriods = ({ dtype }: Expr): PeriodType => dtype as PeriodType;
export const ordinalOf = (period: Expr): Expr => retype(period, INT64);

/** The option `how`, in any of pandas' spellings. */
export function periodEdge(how: unknown, usual: PeriodEdge): PeriodEdge {
  if (how === undefined || how === null) return usual;
  if (typeof how === "string" && /^(s|start|begin)$/i.test(how)) return "start";
  if (typeof how === "string" && /^(e|end|finish)$/i.test(how)) return "end";
  throw invalidArgument(`how must be "start" or "end", not ${quote(how)}.`);
}

/** The rule of the datetimes at which such periods start or end: "MS" or "ME" for "M". */
export function ruleOfPeriods({ freq, unit }: PeriodType, edge: PeriodEdge): string {
  if (edge === "end") return freq.replace(/^\d*[MQY]/, "$&E");
  const anchors = unit === "W" ? WEEKDAY_ANCHORS : MONTH_ANCHORS;
  const next = (anchor: string): string => anchors[(anchors.indexOf(anchor) + 1) % anchors.length];
  return freq.replace(/(?<=-)\w+/, next).replace(/^\d*[MQY]/, "$&S");
}

/** The period that holds a clock reading. A weekend belongs to the business day after it, or with `back` to the one before. */
function periodAt(wall: Expr, dtype: PeriodType, back = false): Expr {
  const { unit, phase } = dtype;
  const months = UNIT_MONTHS[unit];
  if (unit === "B")
    return retype(shifted(back ? BUSINESS_DAYS.floor(wall) : ceilOrdinal(BUSINESS_DAYS, wall), -DAYS_SINCE_MONDAY), dtype);
  const count = months ? shifted(plus(scaled(partOf("year", wall), 12), partOf("month", wall)), -1970 * 12 - 1) : toTicks(wall);
  return retype(floorDiv(shifted(count, -phase), months ?? (UNIT_MICROS[unit] as bigint)), dtype);
}

/** The periods that hold datetimes or dates, by the local clock. */
export const toPeriods = (time: Expr, dtype: PeriodType): Expr => periodAt(readingOf(time), dtype);

/** Text as periods, by the rules of `readPeriod`; null where it is no time. */
export function parsePeriods(written: Expr, dtype: PeriodType): Expr {
  const { wall } = readDatetimes(call("regex_replace", [written, text(WEEK_TEXT), text(String.raw`\1`)], STR));
  const period = toPeriods(wall, dtype);
  if (dtype.unit !== "Q" || !dtype.phase) return period;
  const isQuarter = call("regex_test", [written, text("[Qq]")], BOOL);
  return when(isQuarter, retype(toPeriods(wall, periodType("Q")), dtype), period);
}

export const startTime = (period: Expr): Expr => ordinalStart(ordinalOf(period), typeOfPeriods(period));

/** The last microsecond of the first `units` units of each period; by default of all. */
export function endTime(period: Expr, units = typeOfPeriods(period).count): Expr {
  const dtype = typeOfPeriods(period);
  if (dtype.unit !== "B") return addMicros(ordinalStart(shifted(ordinalOf(period), units), dtype), -1n);
  return addMicros(ordinalStart(shifted(ordinalOf(period), units - 1), dtype), MICROS_PER_DAY - 1n);
}

const isLongerThanDay = ({ unit }: PeriodType): boolean => unit === "W" || unit in UNIT_MONTHS;

/** The clock reading whose fields a period has: its start, or midnight on its last day if it has several. */
export function periodReading(period: Expr): Expr {
  return isLongerThanDay(typeOfPeriods(period)) ? addMicros(endTime(period, 1), 1n - MICROS_PER_DAY) : startTime(period);
}

/** pandas' `asfreq`: the periods of another frequency that hold the start, or the end, of each. */
export function convertPeriods(period: Expr, dtype: PeriodType, edge: PeriodEdge): Expr {
  // A long period keeps to its own business days, where a day of a weekend moves towards the edge.
  const back = isLongerThanDay(typeOfPeriods(period)) === (edge === "end");
  return periodAt(edge === "end" ? endTime(period) : startTime(period), dtype, back);
}

/** pandas' `to_timestamp`. With `through`, a start is the reading of the period of that frequency that holds it. */
export function toTimestamps(period: Expr, through: PeriodType | null, edge: PeriodEdge): Expr {
  if (edge === "end") return endTime(period, through?.unit === "B" ? 1 : undefined);
  return through ? periodReading(convertPeriods(period, through, edge)) : startTime(period);
}

/** The fields in which periods differ from datetimes. Those of quarters follow the fiscal year. */
export const PERIOD_FIELDS = {
  quarter: (period) =>
    typeOfPeriods(period).unit === "Q" ? shifted(floorMod(ordinalOf(period), 4), 1) : partOf("quarter", periodReading(period)),
  qyear: (period) =>
    typeOfPeriods(period).unit === "Q" ? shifted(floorDiv(ordinalOf(period), 4), 1970) : partOf("year", periodReading(period)),
  week: (period) => partOf("week", periodReading(period)),
} satisfies Record<string, (period: Expr) => Expr>;

/** The periods `units` of their unit later, or with "sub" earlier. */
export function movePeriods(period: Expr, op: "add" | "sub", units: Expr): Expr {
  return retype(call(op === "add" ? "add" : "subtract", [ordinalOf(period), units], INT64, { fallible: true }), period.dtype);
}

/** A timedelta as a count of the periods' unit; null if that has no fixed length. */
function unitsIn(length: Expr, dtype: PeriodType, subject: string): Expr | null {
  if (dtype.unit === "B" || isLongerThanDay(dtype)) return null;
  const [micros, unit] = [toTicks(length), UNIT_MICROS[dtype.unit] as bigint];
  const problem = `A timedelta that moves ${dtypeName(dtype)}, in ${subject}, must be a whole number of "${dtype.unit}".`;
  return check(floorDiv(micros, unit), isTrue(compare("ne", floorMod(micros, unit), int(0))), "INVALID_VALUE", problem);
}

/** A period moved by whole periods or by a timedelta, or the count of units between two. Null for any other operation. */
export function periodArithmetic(op: string, a: Expr, b: Expr, subject: string): Expr | null {
  if (op === "add" && a.dtype.kind !== "period" && b.dtype.kind === "period") return periodArithmetic(op, b, a, subject);
  if (a.dtype.kind !== "period" || (op !== "add" && op !== "sub")) return null;
  if (op === "sub" && sameType(a.dtype, b.dtype)) return minus(ordinalOf(a), ordinalOf(b));
  if (b.dtype.kind === "int") return movePeriods(a, op, scaled(cast(b, INT64), a.dtype.count));
  const units = b.dtype.kind === "timedelta" ? unitsIn(b, a.dtype, subject) : null;
  return units && movePeriods(a, op, units);
}
