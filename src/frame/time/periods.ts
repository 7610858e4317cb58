import { checkOptions, parseArguments } from "../../options/arguments.js";
import type { PeriodType } from "../../plan/dtype.js";
import { periodType } from "../../plan/period.js";
import { noteFrequency, ownPeriodType } from "../../verbs/time/own-frequency.js";
import { type PeriodRangeOptions, periodRangeTable } from "../../verbs/time/period-range.js";
import {
  convertPeriods,
  endTime,
  PERIOD_FIELDS,
  periodEdge,
  ruleOfPeriods,
  startTime,
  toPeriods,
  toTimestamps,
  typeOfPeriods,
} from "../../verbs/time/periods.js";
import type { Index } from "../index-class.js";
import { indexOf, isIndex } from "../instances.js";
import { tableOf } from "../operands.js";
import type { NullOf, Period } from "../types.js";
import type { Moment } from "./date-range.js";
import { type Mapped, mapTimes, timesOf } from "./values.js";

export interface PeriodEdgeOptions {
  /** Which end of each period counts. */
  readonly how?: "start" | "end" | "s" | "e" | "S" | "E" | null;
}

export interface ToTimestampOptions extends PeriodEdgeOptions {
  /** A frequency of periods to convert to first, as pandas does: "M" gives the last day of the month. */
  readonly freq?: string | null;
}

const typeNamed = (freq: unknown): PeriodType | null => (freq === undefined || freq === null ? null : periodType(freq));

/** From datetimes of type `T` to periods. `Of` is the Series or Index that holds them. */
export class PeriodConversion<T, Of> {
  static readonly variadic = ["toPeriod"];

  /**
   * The period that holds each time, by the local clock. `freq` is "Y", "Q", "M", "W", "B", "D", "h" or a shorter unit,
   * perhaps with an anchor as in "Q-MAR". It may be left out for times from `dateRange`, `resample` or `asfreq`, and for
   * evenly spaced ones in memory.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31"])).dt.toPeriod("Q").toList(); // => ["2024Q1"]
   */
  toPeriod(freq?: string | null | { readonly freq?: string | null }): Mapped<Of, Period | NullOf<T>>;
  toPeriod(...args: unknown[]): unknown {
    const { freq } = parseArguments<{ freq: unknown }>("toPeriod", args, ["freq"], []);
    const table = tableOf(this);
    const [{ expr }] = isIndex(this) ? table.index : table.columns;
    return mapTimes(this, "toPeriod", ["datetime"], (time) => toPeriods(time, typeNamed(freq) ?? ownPeriodType(table, expr)));
  }
}

/** What only periods of type `T` have. `Of` is the Series or Index that holds them. */
export class PeriodMethods<T, Of> {
  static readonly variadic = ["asfreq"];

  /**
   * The periods' frequency, as pandas names it.
   *
   * @example
   * pt.periodRange("2024Q1", { periods: 2, freq: "Q" }).freqstr; // => "Q-DEC"
   */
  get freqstr(): string {
    return typeOfPeriods(timesOf(this, "freqstr", ["period"]).expr).freq;
  }

  /**
   * When each period starts.
   *
   * @example
   * await new pt.Series(["2024Q2"], { dtype: "period[Q]" }).astype("period[M]").dt.startTime.toList(); // => [new Date("2024-06-01")]
   */
  get startTime(): Mapped<Of, Date | NullOf<T>> {
    return mapTimes(this, "startTime", ["period"], startTime);
  }

  /**
   * The last microsecond of each period.
   *
   * @example
   * await pt.periodRange("2024-02", { periods: 1, freq: "M" }).endTime.day.toList(); // => [29]
   */
  get endTime(): Mapped<Of, Date | NullOf<T>> {
    return mapTimes(this, "endTime", ["period"], endTime);
  }

  /**
   * The fiscal year of a quarter: the calendar year in which that year ends. For other periods it is `year`.
   *
   * @example
   * await pt.periodRange("2024-05", { periods: 1, freq: "Q-MAR" }).qyear.toList(); // => [2025]
   */
  get qyear(): Mapped<Of, number | NullOf<T>> {
    return mapTimes(this, "qyear", ["period"], PERIOD_FIELDS.qyear);
  }

  /**
   * The ISO week of each period's last day.
   *
   * @example
   * await pt.periodRange("2024-01-10", { periods: 2, freq: "W" }).week.toList(); // => [2, 3]
   */
  get week(): Mapped<Of, number | NullOf<T>> {
    return mapTimes(this, "week", ["period"], PERIOD_FIELDS.week);
  }

  /**
   * The same as `week`.
   *
   * @example
   * await pt.periodRange("2024-01-10", { periods: 2, freq: "W" }).weekofyear.toList(); // => [2, 3]
   */
  get weekofyear(): Mapped<Of, number | NullOf<T>> {
    return mapTimes(this, "weekofyear", ["period"], PERIOD_FIELDS.week);
  }

  /**
   * The periods of another frequency that hold the end of each, or with `how: "start"` its start.
   *
   * @example
   * await pt.periodRange("2024Q1", { periods: 2, freq: "Q" }).asfreq("M").toList(); // => ["2024-03", "2024-06"]
   */
  asfreq(freq: string, how?: PeriodEdgeOptions["how"] | PeriodEdgeOptions | null): Mapped<Of, Period | NullOf<T>>;
  asfreq(...args: unknown[]): unknown {
    const { freq, how } = parseArguments<{ freq: unknown; how: unknown }>("asfreq", args, ["freq", "how"], []);
    return mapTimes(this, "asfreq", ["period"], (period) => convertPeriods(period, periodType(freq), periodEdge(how, "end")));
  }

  /**
   * The start of each period as a datetime, or with `how: "end"` its last microsecond.
   *
   * @example
   * await pt.periodRange("2024-03", { periods: 1, freq: "M" }).toTimestamp().toList(); // => [new Date("2024-03-01")]
   */
  toTimestamp(options?: ToTimestampOptions): Mapped<Of, Date | NullOf<T>> {
    const { freq, how } = checkOptions("toTimestamp", options, ["freq", "how"]);
    return mapTimes(this, "toTimestamp", ["period"], (period) => {
      const edge = periodEdge(how, "start");
      return noteFrequency(
        toTimestamps(period, typeNamed(freq), edge),
        freq ? undefined : ruleOfPeriods(typeOfPeriods(period), edge),
      );
    });
  }
}

/**
 * A lazy Index of periods, each after the last. Give two of `start`, `end` and `periods`. `freq` is `"D"` if it is left out.
 *
 * @example
 * await pt.periodRange("2024-11", "2025-01", { freq: "M" }).toList(); // => ["2024-11", "2024-12", "2025-01"]
 */
export function periodRange<N extends string = never>(
  start: Moment,
  end: Moment,
  options?: PeriodRangeOptions<N>,
): Index<Period, N>;
export function periodRange<N extends string = never>(start: Moment, options: PeriodRangeOptions<N>): Index<Period, N>;
export function periodRange<N extends string = never>(options: PeriodRangeOptions<N>): Index<Period, N>;
export function periodRange(...args: unknown[]): unknown {
  return indexOf(
    periodRangeTable(parseArguments<PeriodRangeOptions>("periodRange", args, ["start", "end"], ["periods", "freq", "name"])),
  );
}
