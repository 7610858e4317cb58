import { parseArguments } from "../../options/arguments.js";
import { type DateRangeOptions, dateRangeTable } from "../../verbs/time/date-range.js";
import type { Index } from "../index-class.js";
import { indexOf } from "../instances.js";

type Moment = string | Date | null | undefined;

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
  const known = ["periods", "freq", "tz", "normalize", "name", "inclusive"] as const;
  return indexOf(dateRangeTable(parseArguments<DateRangeOptions>("dateRange", args, ["start", "end"], known)));
}
