import { type DateOffset, makeOffset, type OffsetFields, type OffsetRuleOptions } from "../../verbs/time/date-offset.js";

/**
 * A move along the calendar, to add to or subtract from datetimes, or to pass as a frequency. Fields give pandas' `DateOffset`,
 * and keep to the local clock. A rule gives one of `pd.offsets`: "ME" goes to the next month end, "B" to the next business day,
 * and "C" skips `holidays` too. With `n: 0`, a rule moves only the times that are not on one of its days.
 *
 * @example
 * const days = pt.toDatetime(new pt.Series(["2024-01-31", "2024-03-29"]));
 * await days.add(pt.dateOffset({ months: 1 })).dt.day.toList(); // => [29, 29]
 * await days.add(pt.dateOffset("C", { holidays: ["2024-04-01"] })).dt.day.toList(); // => [1, 2]
 */
export function dateOffset(fields?: OffsetFields): DateOffset;
export function dateOffset(rule: string, options?: OffsetRuleOptions): DateOffset;
export function dateOffset(first?: unknown, second?: unknown): DateOffset {
  return makeOffset(first, second);
}
