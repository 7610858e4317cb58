import { coalesce, isNull, not, notNull, when } from "../../plan/build.js";
import { DAY_ORDER } from "../../plan/date-grammar.js";
import { readDateText, tidyText } from "../../plan/date-text.js";
import { DATETIME, FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { fromMicros, tryCast } from "../../verbs/convert.js";
import { HAS_DAY_ORDER, SURELY_DAY_FIRST, SURELY_MONTH_FIRST } from "../../verbs/time/layouts.js";
import { instantsIn, parseDatetimes, readLikeExample } from "../../verbs/time/parse-datetime.js";
import { countMicros } from "../../verbs/time/parse-timedelta.js";
import { fits, holds } from "./expressions.js";

// Readings of a file's column of text as times, in the grammar of `toDatetime`. Each gives null for a value that it does not fit.

const hasOffset = (example: string): boolean => (readDateText(example)?.offset ?? null) !== null;

/** By the user's `dateFormat`. The result is in UTC if the format or the example has an offset. */
export function byFormat(x: Expr, format: string, example: string, dayfirst: boolean | undefined): Expr {
  const utc = format.includes("%") ? /%[zZ]/.test(format) : hasOffset(example);
  return parseDatetimes(x, { format, dayfirst, utc, errors: "coerce" });
}

/** Times in UTC if the example has an offset. A value must have one just if the example has. */
function readingLike(example: string, cells: Expr, order: string): Expr {
  const { wall, offset } = readLikeExample(cells, example, order);
  return hasOffset(example) ? when(notNull(offset), instantsIn({ wall, offset }, "UTC")) : when(isNull(offset), wall);
}

/** The readings that a column may have, judged by one of its values. Two are the day first and then the month first. */
export function readingsLike(example: string, cells: Expr): Expr[] {
  if (!readDateText(example)) return [];
  const is = (pattern: string): boolean => new RegExp(pattern).test(tidyText(example));
  if (!is(HAS_DAY_ORDER)) return [readingLike(example, cells, DAY_ORDER.neither)];
  if (is(SURELY_DAY_FIRST)) return [readingLike(example, cells, DAY_ORDER.day)];
  if (is(SURELY_MONTH_FIRST)) return [readingLike(example, cells, DAY_ORDER.month)];
  // One of the two will fail on most rows, so it is spared the slow attempts at those that are plainly in the other order.
  const unless = (pattern: string): Expr => when(not(holds(cells, pattern)), cells);
  return [
    readingLike(example, unless(SURELY_MONTH_FIRST), DAY_ORDER.day),
    readingLike(example, unless(SURELY_DAY_FIRST), DAY_ORDER.month),
  ];
}

const NUMBER = "-?\\d+(?:\\.\\d+)?(?:[eE][-+]?\\d+)?";

/** Whether JSON's value is a count since 1970: a number that is not a year or a date such as 20240131. */
export const isEpochCount = (example: string): boolean =>
  new RegExp(`^${NUMBER}$`).test(example) && !/^(?:\d{4}|[12]\d{3}[01]\d[0-3]\d)$/.test(example);

/** Counts since 1970, in the unit of which `perSecond` make a second. */
export function epochTimes(x: Expr, perSecond: number): Expr {
  const nanos = BigInt(1e9 / perSecond);
  // Whole counts are read as integers, since a float cannot hold every nanosecond.
  const whole = countMicros(when(fits(x, "-?\\d+"), tryCast(x, INT64)), nanos, 1e18);
  const other = when(isNull(whole), x);
  return fromMicros(coalesce(whole, countMicros(when(fits(other, NUMBER), tryCast(other, FLOAT64)), nanos, 1e18)), DATETIME);
}
