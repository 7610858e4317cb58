import { compare, int, plus, when } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { MICROS_PER_DAY } from "../../plan/time.js";
import { addMicros, dayNumber, floorDiv, floorMod, midnightOf, monthStart, partOf, scaled, shifted } from "./ticks.js";

/** Some days, such as Mondays or month ends, numbered in order. Readings have no zone and no nanoseconds. */
export interface Calendar {
  /** The number of the last such day that is not after the day of `wall`. */
  floor(wall: Expr): Expr;
  /** Midnight on the day with this number. */
  start(ordinal: Expr): Expr;
}

/** The number of the first such day that is not before the day of `wall`. */
export function ceilOrdinal(calendar: Calendar, wall: Expr): Expr {
  return shifted(calendar.floor(addMicros(wall, -MICROS_PER_DAY)), 1);
}

// 1 January 1970 was a Thursday.
const EPOCH_WEEKDAY = 3;

export const weekdayOfDay = (day: Expr): Expr => floorMod(shifted(day, EPOCH_WEEKDAY), 7);

export const EVERY_DAY: Calendar = { floor: dayNumber, start: midnightOf };

export const BUSINESS_DAYS: Calendar = {
  floor(wall) {
    const day = dayNumber(wall);
    const weekday = weekdayOfDay(day);
    return plus(scaled(floorDiv(shifted(day, EPOCH_WEEKDAY), 7), 5), when(compare("gt", weekday, int(4)), int(4), weekday));
  },
  start: (ordinal) => midnightOf(shifted(plus(scaled(floorDiv(ordinal, 5), 7), floorMod(ordinal, 5)), -EPOCH_WEEKDAY)),
};

/** `weekday` is 0 for Monday. */
export function weekly(weekday: number): Calendar {
  return {
    floor: (wall) => floorDiv(shifted(dayNumber(wall), EPOCH_WEEKDAY - weekday), 7),
    start: (ordinal) => midnightOf(shifted(scaled(ordinal, 7), weekday - EPOCH_WEEKDAY)),
  };
}

/** The first day of every `period` months, of which `month` (0 for January) is one. */
export function monthStarts(period: number, month: number): Calendar {
  const phase = month % period;
  return {
    floor: (wall) => floorDiv(shifted(plus(scaled(partOf("year", wall), 12), partOf("month", wall)), -1 - phase), period),
    start(ordinal) {
      const months = shifted(scaled(ordinal, period), phase);
      return monthStart(floorDiv(months, 12), shifted(floorMod(months, 12), 1));
    },
  };
}

/** The first of each month, and its day `second`. */
export function halfMonths(second: number): Calendar {
  const months = monthStarts(1, 0);
  return {
    floor: (wall) => plus(scaled(months.floor(wall), 2), when(compare("ge", partOf("day", wall), int(second)), int(1), int(0))),
    start: (ordinal) => midnightOf(plus(dayNumber(months.start(floorDiv(ordinal, 2))), scaled(floorMod(ordinal, 2), second - 1))),
  };
}

/** The day before each day of `calendar`: month ends from month starts. */
export function dayBefore(calendar: Calendar): Calendar {
  return {
    floor: (wall) => calendar.floor(addMicros(wall, MICROS_PER_DAY)),
    start: (ordinal) => addMicros(calendar.start(ordinal), -MICROS_PER_DAY),
  };
}

/** `calendar` with each day that is no business day moved to the next one, or with `back` to the one before. */
export function onBusinessDays(calendar: Calendar, business: Calendar, back: boolean): Calendar {
  return {
    start(ordinal) {
      const day = calendar.start(ordinal);
      return business.start(back ? business.floor(day) : ceilOrdinal(business, day));
    },
    floor(wall) {
      const today = business.floor(wall);
      return calendar.floor(back ? addMicros(business.start(shifted(today, 1)), -MICROS_PER_DAY) : business.start(today));
    },
  };
}
