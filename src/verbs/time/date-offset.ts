import { invalidArgument, PintailError, quote } from "../../errors.js";
import { checkOptions, flag, integer } from "../../options/arguments.js";
import { compare, int, literal, minus, plus, when } from "../../plan/build.js";
import { DATETIME, dtypeName, type PeriodType, TIMEDELTA } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { periodType } from "../../plan/period.js";
import { MICROS_PER_DAY, MICROS_PER_HOUR, MICROS_PER_MINUTE, MICROS_PER_SECOND } from "../../plan/time.js";
import { fromPhysical } from "../../plan/value.js";
import { fromMicros, plain } from "../convert.js";
import { BUSINESS_DAY_OPTIONS, type BusinessDayOptions, customBusinessDays } from "./business-days.js";
import { monthStarts, weekdayOfDay } from "./calendars.js";
import { constantValue } from "./constant.js";
import { addFrequency, type FieldStep, fixedLength, parseFrequency, STEP_OF_OFFSET, type TimeStep } from "./frequency.js";
import { movePeriods, periodArithmetic } from "./periods.js";
import { addMicros, dayNumber, floorDiv, floorMod, midnightOf, partOf, scaled, shifted, sumOf, timeOfDay } from "./ticks.js";
import { timeArgument } from "./to-time.js";

interface Repetition {
  /** How many times the offset applies; negative to go back. Default: 1. */
  readonly n?: number | null;
  /** Moves each result to its midnight. */
  readonly normalize?: boolean | null;
}

export interface OffsetRuleOptions extends Repetition, BusinessDayOptions {}

/** What each plural field adds, in microseconds; years and months have no fixed length. */
const LENGTHS = {
  weeks: 7n * MICROS_PER_DAY,
  days: MICROS_PER_DAY,
  hours: MICROS_PER_HOUR,
  minutes: MICROS_PER_MINUTE,
  seconds: MICROS_PER_SECOND,
  milliseconds: 1000n,
  microseconds: 1n,
};

/** The least and the most that each singular field can set. */
const RANGES = {
  year: [1, 9999],
  month: [1, 12],
  day: [1, 31],
  weekday: [0, 6],
  hour: [0, 23],
  minute: [0, 59],
  second: [0, 59],
  microsecond: [0, 999_999],
};

type FieldName = "years" | "months" | keyof typeof LENGTHS | keyof typeof RANGES;

const FIELD_NAMES = ["years", "months", ...Object.keys(LENGTHS), ...Object.keys(RANGES)] as FieldName[];

/** A plural field, such as `months`, is added; a singular one, such as `day`, is set. `weekday` goes on to that day, from 0 for Monday. */
export type OffsetFields = { readonly [F in FieldName]?: number | null } & Repetition;

type Fields = Partial<Record<FieldName, number>>;

/** A move along the calendar, as an operand or a frequency. `dateOffset` makes one. */
export class DateOffset {
  readonly #step: TimeStep;

  constructor(step: TimeStep) {
    this.#step = step;
    STEP_OF_OFFSET.set(this, step);
  }

  /**
   * One time with no zone, moved by the offset.
   *
   * @example
   * pt.dateOffset({ months: 1 }).addTo("2024-01-31"); // => new Date("2024-02-29")
   */
  addTo(time: string | Date): Date {
    const given = literal(timeArgument("time", time).micros, DATETIME);
    const moved = fromPhysical(constantValue(addFrequency(given, this.#step)), DATETIME) as Date | null;
    if (moved && !Number.isNaN(moved.getTime())) return moved;
    throw new PintailError("OUT_OF_RANGE", `${quote(time)} plus ${this} is past the times that a Date can hold.`);
  }

  /**
   * The offset's rule or fields.
   *
   * @example
   * pt.dateOffset("ME", { n: 2 }).toString(); // => "2ME"
   */
  toString(): string {
    return this.#step.name;
  }
}

const MONTHS = monthStarts(1, 0);

/** The day's number after the years and months have moved. A day that the month lacks becomes its last. */
function dayAfterMonths(wall: Expr, { years = 0, months = 0, year, month, day }: Fields, times: number): Expr {
  if (!years && !months && (year ?? month ?? day) === undefined) return dayNumber(wall);
  const part = (name: "year" | "month" | "day", given?: number): Expr => (given === undefined ? partOf(name, wall) : int(given));
  const ordinal = shifted(plus(scaled(part("year", year), 12), part("month", month)), (years * 12 + months) * times - 1);
  const wanted = plus(dayNumber(MONTHS.start(ordinal)), part("day", day));
  const next = dayNumber(MONTHS.start(shifted(ordinal, 1)));
  return shifted(when(compare("gt", wanted, next), next, wanted), -1);
}

const CLOCK_FIELDS = [
  ["hour", MICROS_PER_HOUR],
  ["minute", MICROS_PER_MINUTE],
  ["second", MICROS_PER_SECOND],
  ["microsecond", 1n],
] as const;

/** The microseconds since midnight after the fields of the clock have been set. */
function clockAfter(wall: Expr, fields: Fields): Expr {
  const clock = timeOfDay(wall);
  const changes = CLOCK_FIELDS.flatMap(([name, unit]) => {
    const value = fields[name];
    return value === undefined ? [] : [scaled(minus(int(value), floorMod(floorDiv(clock, unit), RANGES[name][1] + 1)), unit)];
  });
  return sumOf([clock, ...changes]);
}

function fieldStep(fields: Fields, n: number): FieldStep {
  const length = Object.entries(LENGTHS).reduce((sum, [name, unit]) => sum + BigInt(fields[name as FieldName] ?? 0) * unit, 0n);
  const names = Object.keys(fields) as (keyof typeof LENGTHS)[];
  return {
    kind: "fields",
    name: JSON.stringify(n === 1 ? fields : { ...fields, n }),
    elapsed: names.every((name) => LENGTHS[name] < MICROS_PER_DAY) ? length * BigInt(n) : undefined,
    move(wall, periods) {
      const day = dayAfterMonths(wall, fields, n * periods);
      const set = fromMicros(plus(scaled(day, MICROS_PER_DAY), clockAfter(wall, fields)), DATETIME);
      const moved = addMicros(set, length * BigInt(n * periods));
      if (fields.weekday === undefined) return moved;
      const today = dayNumber(moved);
      const ahead = floorMod(minus(int(fields.weekday), weekdayOfDay(today)), 7);
      return fromMicros(plus(scaled(plus(today, ahead), MICROS_PER_DAY), timeOfDay(moved)), DATETIME);
    },
  };
}

function checkedFields(given: Fields): Fields {
  const entries = FIELD_NAMES.flatMap((name) => (given[name] === undefined ? [] : [[name, integer(name, given[name])] as const]));
  for (const [name, value] of entries) {
    const [least, most] = RANGES[name as keyof typeof RANGES] ?? [value, value];
    if (value < least || value > most)
      throw invalidArgument(
        `${name} sets that field, so it must be from ${least} to ${most}, not ${value}. To add, use a plural.`,
      );
  }
  // As in pandas, an offset with no fields is a day.
  return entries.length ? Object.fromEntries(entries) : { days: 1 };
}

function ruleStep(rule: string, n: number, days: BusinessDayOptions): TimeStep {
  const step = parseFrequency(rule, "rule", customBusinessDays(days));
  if (n === 1) return step;
  if (step.kind === "fixed") return { ...step, micros: step.micros * BigInt(n), name: `${step.micros * BigInt(n)}us` };
  return { ...step, count: step.count * n, name: step.count * n + step.name.replace(/^[\s\d+-]*/, "") };
}

/** The offset for a rule and its options, or for fields alone. */
export function makeOffset(first: unknown, second: unknown): DateOffset {
  const isRule = typeof first === "string";
  if (!isRule && second !== undefined) throw invalidArgument("dateOffset takes a rule and its options, or one object of fields.");
  const known = [...(isRule ? BUSINESS_DAY_OPTIONS : FIELD_NAMES), "n", "normalize"] as const;
  const given = checkOptions("dateOffset", (isRule ? second : first) as OffsetFields & OffsetRuleOptions, known);
  const n = integer("n", given.n ?? 1);
  const step = isRule ? ruleStep(first, n, given) : fieldStep(checkedFields(given), n);
  if (!flag("normalize", given.normalize ?? false)) return new DateOffset(step);
  const move: FieldStep["move"] = (wall, periods) => midnightOf(dayNumber(addFrequency(wall, step, periods)));
  return new DateOffset({ kind: "fields", name: `${step.name} at midnight`, move });
}

/** Periods moved by a step in their own unit, or by whole units of elapsed time. Null for any other step. */
function stepPeriods(period: Expr, dtype: PeriodType, step: TimeStep, periods: number, subject: string): Expr | null {
  if (step.kind === "fields") return null;
  const [, rule] = /^[\s\d+-]*([MQY]E.*|W.*|B)\s*$/.exec(step.name) ?? [];
  if (rule && step.kind === "calendar") {
    const { unit, phase } = periodType(rule.replace(/^([MQY])E/, "$1"));
    return unit === dtype.unit && phase === dtype.phase ? movePeriods(period, "add", int(step.count * periods)) : null;
  }
  const length = literal(fixedLength(step, "Moving periods of another frequency") * BigInt(periods), TIMEDELTA);
  return periodArithmetic("add", period, length, subject);
}

/** Datetimes, dates, timedeltas or periods, moved by `periods` steps. `subject` names them in messages. */
export function addStep(given: Expr, step: TimeStep, periods: number, subject: string): Expr {
  const time = plain(given);
  const { dtype } = time;
  if (["datetime", "date", "timedelta"].includes(dtype.kind)) return addFrequency(time, step, periods);
  const moved = dtype.kind === "period" ? stepPeriods(time, dtype, step, periods, subject) : null;
  if (moved) return moved;
  const advice = dtype.kind === "period" ? "Add a number of periods instead." : "Convert it with toDatetime first.";
  throw new PintailError(
    "WRONG_DTYPE",
    `The offset ${step.name} cannot move ${subject}, whose dtype is ${dtypeName(dtype)}. ${advice}`,
  );
}
