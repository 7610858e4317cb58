import { invalidArgument, quote } from "../../errors.js";
import { asList } from "../../options/arguments.js";
import { compare, int, literal, minus, plus, when } from "../../plan/build.js";
import { DATETIME } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { floorDivide } from "../../plan/object.js";
import { DAYS_SINCE_MONDAY } from "../../plan/period.js";
import { named } from "../../plan/rows.js";
import { MICROS_PER_DAY, WEEKDAY_ANCHORS } from "../../plan/time.js";
import { type Calendar, weekdayOfDay } from "./calendars.js";
import { constantValue } from "./constant.js";
import { dayNumber, floorDiv, floorMod, midnightOf, scaled, shifted } from "./ticks.js";
import { timeArgument } from "./to-time.js";

/** Which days count under the rules "C", "CBMS" and "CBME". */
export interface BusinessDayOptions {
  /** The days of a working week, as in "Sun Mon Tue Wed Thu" or, from Monday, "1111001". Default: Monday to Friday. */
  readonly weekmask?: string | null;
  /** Days that are not business days. */
  readonly holidays?: readonly (string | Date)[] | null;
}

export const BUSINESS_DAY_OPTIONS = ["weekmask", "holidays"] as const;

/** How many of the ascending `bounds` are not above `x`, by a binary search. */
function countUpTo(bounds: readonly bigint[], x: Expr, low = 0, high = bounds.length): Expr {
  if (low === high) return int(low);
  const middle = (low + high) >> 1;
  return when(compare("lt", x, int(bounds[middle])), countUpTo(bounds, x, low, middle), countUpTo(bounds, x, middle + 1, high));
}

/** Numbers the integers anew, without the ascending `gaps`. A gap gets the number of the integer before it. */
function without(gaps: readonly bigint[]): { numberOf(x: Expr): Expr; integerAt(number: Expr): Expr } {
  const renumbered = gaps.map((gap, i) => gap - BigInt(i));
  return {
    numberOf: (x) => minus(x, countUpTo(gaps, named(x, "day"))),
    integerAt: (number) => plus(number, countUpTo(renumbered, named(number, "business_day"))),
  };
}

/** The days of the week that are off, from 0 for Monday. */
function daysOff(weekmask: unknown): bigint[] {
  const written = typeof weekmask === "string" ? weekmask.toUpperCase() : "";
  const names: string[] = written.match(/\S{1,3}/g) ?? [];
  const isBits = /^[01]{7}$/.test(written);
  const off = WEEKDAY_ANCHORS.flatMap((name, i) => ((isBits ? written[i] === "1" : names.includes(name)) ? [] : [BigInt(i)]));
  if (off.length < 7 && (isBits || names.every((name) => WEEKDAY_ANCHORS.includes(name)))) return off;
  throw invalidArgument(`weekmask must name at least one day, as "Mon Tue Wed" and "1110000" do, not ${quote(weekmask)}.`);
}

function workingWeeks(weekmask: unknown): Calendar {
  const off = daysOff(weekmask);
  const [week, length] = [without(off), 7 - off.length];
  return {
    floor(wall) {
      const day = dayNumber(wall);
      return plus(scaled(floorDiv(shifted(day, DAYS_SINCE_MONDAY), 7), length), week.numberOf(weekdayOfDay(day)));
    },
    start: (ordinal) =>
      midnightOf(
        shifted(plus(scaled(floorDiv(ordinal, length), 7), week.integerAt(floorMod(ordinal, length))), -DAYS_SINCE_MONDAY),
      ),
  };
}

/** The business days that the options describe; undefined if they describe none. */
export function customBusinessDays({ weekmask, holidays }: BusinessDayOptions): Calendar | undefined {
  if ((weekmask ?? holidays ?? null) === null) return undefined;
  const weeks = workingWeeks(weekmask ?? "1111100");
  const ordinals = asList(holidays ?? []).flatMap((holiday) => {
    const midnight = floorDivide(timeArgument("A holiday", holiday).micros, MICROS_PER_DAY) * MICROS_PER_DAY;
    const ordinal = constantValue(weeks.floor(literal(midnight, DATETIME))) as bigint;
    return constantValue(weeks.start(int(ordinal))) === midnight ? [ordinal] : [];
  });
  const days = without([...new Set(ordinals)].sort((a, b) => Number(a - b)));
  return { floor: (wall) => days.numberOf(weeks.floor(wall)), start: (ordinal) => weeks.start(days.integerAt(ordinal)) };
}
