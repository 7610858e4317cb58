import { invalidArgument } from "../../errors.js";
import { parseArguments } from "../../options/arguments.js";
import { BUSINESS_DAY_OPTIONS } from "../../verbs/time/business-days.js";
import { type BdateRangeOptions, type DateRangeOptions, dateRangeTable } from "../../verbs/time/date-range.js";
import { CLOCK_CHANGE_OPTIONS } from "../../verbs/time/zones.js";
import type { Index } from "../index-class.js";
import { indexOf } from "../instances.js";

export type Moment = string | Date | null | undefined;

const OPTIONS = ["periods", "freq", "tz", "normalize", "name", "inclusive", ...CLOCK_CHANGE_OPTIONS] as const;

/**
 * A lazy Index of times at a regular step. Give three of `start`, `end`, `periods` and `freq`; `freq` is `"D"`
 * if it is left out. Days and longer steps keep the local time of day, and hours and shorter ones count elapsed time.
 *
 * @example
 * await pt.dateRange("2024-01-01", "2024-03-31", { freq: "ME" }).day.toList(); // => [31, 29, 31]
 */
export function dateRange<N extends string = never>(start: Moment, end: Moment, options?: DateRangeOptions<N>): Index<Date, N>;
export function dateRange<N extends string = never>(start: Moment, options: DateRangeOptions<N>): Index<Date, N>;
export function dateRange<N extends string = never>(options: DateRangeOptions<N>): Index<Date, N>;
export function dateRange(...args: unknown[]): unknown {
  return indexOf(dateRangeTable(parseArguments<DateRangeOptions>("dateRange", args, ["start", "end"], OPTIONS)));
}

/**
 * `dateRange` for business days, at midnight. Give two of `start`, `end` and `periods`. With `freq: "C"`, `weekmask` and
 * `holidays` say which days count.
 *
 * @example
 * await pt.bdateRange("2024-03-28", "2024-04-02").day.toList(); // => [28, 29, 1, 2]
 * await pt.bdateRange("2024-03-28", { periods: 2, freq: "C", holidays: ["2024-03-29"] }).day.toList(); // => [28, 1]
 */
export function bdateRange<N extends string = never>(start: Moment, end: Moment, options?: BdateRangeOptions<N>): Index<Date, N>;
export function bdateRange<N extends string = never>(start: Moment, options: BdateRangeOptions<N>): Index<Date, N>;
export function bdateRange<N extends string = never>(options: BdateRangeOptions<N>): Index<Date, N>;
export function bdateRange(...args: unknown[]): unknown {
  const given = parseArguments<BdateRangeOptions>("bdateRange", args, ["start", "end"], [...OPTIONS, ...BUSINESS_DAY_OPTIONS]);
  if ([given.start, given.end, given.periods].filter((part) => part !== undefined).length !== 2)
    throw invalidArgument("bdateRange needs exactly two of start, end and periods.");
  return indexOf(dateRangeTable({ ...given, freq: given.freq ?? "B", normalize: given.normalize ?? true }));
}
