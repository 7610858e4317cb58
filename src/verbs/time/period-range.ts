import { invalidArgument, quote } from "../../errors.js";
import { integer } from "../../options/arguments.js";
import { retype } from "../../plan/build.js";
import { periodType, readPeriod } from "../../plan/period.js";
import type { Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { checkRange, sequenceIndex, steppedNumbers } from "./date-range.js";
import { startTime } from "./periods.js";

export interface PeriodRangeOptions<N = string> {
  readonly start?: string | Date | null;
  readonly end?: string | Date | null;
  /** How many periods to make. */
  readonly periods?: number | null;
  /** Their frequency, such as "M" or "Q-MAR". Default: `"D"`. */
  readonly freq?: string | null;
  readonly name?: N | null;
}

/** An Index's table for pandas' `period_range`. The periods are computed from a row number, never listed. */
export function periodRangeTable({ start, end, periods, freq, name }: PeriodRangeOptions): Table {
  if ([start, end, periods].filter((part) => !isMissing(part)).length !== 2)
    throw invalidArgument("periodRange needs exactly two of start, end and periods.");
  const dtype = periodType(freq ?? "D");
  const [low, high] = Object.entries({ start, end }).map(([option, value]) => {
    const ordinal = isMissing(value) ? null : readPeriod(value, dtype);
    if (ordinal === null && !isMissing(value))
      throw invalidArgument(`${option} must be a Date or text such as "2024-03" or "2024Q1", not ${quote(value)}.`);
    return ordinal;
  });
  const { length, at } = steppedNumbers(
    low,
    high,
    isMissing(periods) ? null : integer("periods", periods, 0),
    BigInt(dtype.count),
  );
  checkRange("periodRange", { length, at: (position) => startTime(retype(at(position), dtype)) });
  return sequenceIndex(0, length, (position) => retype(at(position), dtype), name);
}
