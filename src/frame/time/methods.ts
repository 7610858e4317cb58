import { PintailError } from "../../errors.js";
import { checkOptions, string } from "../../options/arguments.js";
import { isoCalendar, type Rounding, readingOf, roundTime, TIMEDELTA_FIELDS, toMidnight } from "../../verbs/time/fields.js";
import { parseFrequency } from "../../verbs/time/frequency.js";
import { formatDatetimes, formatPeriods } from "../../verbs/time/print.js";
import { withZone } from "../../verbs/time/ticks.js";
import { parseZone, readingsIn, zoneOf } from "../../verbs/time/zones.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { NoLevels, NullOf } from "../types.js";
import { type ClockChangeOptions, clockChangesOn } from "./clock-changes.js";
import { type FrequencyRule, type Mapped, mapTimes, type OfSeries, timesOf } from "./values.js";

/** The methods of datetimes of type `T`. `Of` is the Series or Index that holds them. */
export class DatetimeMethods<T, Of> {
  /**
   * The name of the time zone, or `null` if there is none.
   *
   * @example
   * pt.toDatetime(new pt.Series(["2024-03-31"]), { utc: true }).dt.tz; // => "UTC"
   */
  get tz(): string | null {
    return zoneOf(timesOf(this, "tz", ["datetime"]).expr.dtype);
  }

  /**
   * Local midnight on the same day.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45"])).dt.normalize().toList(); // => [new Date("2024-03-31")]
   */
  normalize(options?: Record<string, never>): Mapped<Of, Date | NullOf<T>> {
    checkOptions("normalize", options, []);
    return mapTimes(this, "normalize", ["datetime"], toMidnight);
  }

  /**
   * The local time as text, by Python's directives. Names are in English. Periods also have `%q` for the quarter, `%F` and `%f`
   * for the fiscal year in four digits and in two, and `%l` and `%u` for milliseconds and microseconds.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04"])).dt.strftime("%-d %b %Y").toList(); // => ["4 Mar 2024"]
   */
  strftime(dateFormat: string, options?: Record<string, never>): Mapped<Of, string | NullOf<T>> {
    checkOptions("strftime", options, []);
    const format = string("dateFormat", dateFormat);
    return mapTimes(this, "strftime", ["datetime", "period"], (time) =>
      (time.dtype.kind === "period" ? formatPeriods : formatDatetimes)(time, format),
    );
  }

  /**
   * The month's name in English.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04"])).dt.monthName().toList(); // => ["March"]
   */
  monthName(options?: Record<string, never>): Mapped<Of, string | NullOf<T>> {
    checkOptions("monthName", options, []);
    return mapTimes(this, "monthName", ["datetime"], (time) => formatDatetimes(time, "%B"));
  }

  /**
   * The weekday's name in English.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04"])).dt.dayName().toList(); // => ["Monday"]
   */
  dayName(options?: Record<string, never>): Mapped<Of, string | NullOf<T>> {
    checkOptions("dayName", options, []);
    return mapTimes(this, "dayName", ["datetime"], (time) => formatDatetimes(time, "%A"));
  }

  /**
   * The ISO 8601 `year`, `week` and `day` (1 for Monday), as a frame.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-12-30"])).dt.isocalendar().toRecords(); // => [{ year: 2025, week: 1, day: 1 }]
   */
  isocalendar(
    options?: Record<string, never>,
  ): DataFrame<Record<"year" | "week" | "day", number | NullOf<T>>, Of extends OfSeries<infer I, unknown> ? I : NoLevels> {
    checkOptions("isocalendar", options, []);
    return frameOf({ ...tableOf(this), columns: isoCalendar(readingOf(timesOf(this, "isocalendar", ["datetime"]).expr)) });
  }

  /**
   * Takes times with no zone to be readings of that zone's clocks. A reading that a clock change skips or repeats
   * is an error, unless an option says otherwise. `null` drops the zone and keeps the local reading.
   *
   * @example
   * const noon = pt.toDatetime(new pt.Series(["2024-07-01 12:00"]));
   * await noon.dt.tzLocalize("Europe/Berlin").toList(); // => [new Date("2024-07-01T10:00Z")]
   */
  tzLocalize(tz: string | null, options?: ClockChangeOptions): Mapped<Of, Date | NullOf<T>> {
    const { table, changes } = clockChangesOn(tableOf(this), "tzLocalize", options);
    return mapTimes(this, "tzLocalize", ["datetime"], (time) => readingsIn(time, tz, changes), table);
  }

  /**
   * The same instants in another zone. `null` gives their UTC readings with no zone.
   *
   * @example
   * const noon = pt.toDatetime(new pt.Series(["2024-07-01 12:00"]), { utc: true });
   * await noon.dt.tzConvert("Asia/Tokyo").dt.hour.toList(); // => [21]
   */
  tzConvert(tz: string | null, options?: Record<string, never>): Mapped<Of, Date | NullOf<T>> {
    checkOptions("tzConvert", options, []);
    return mapTimes(this, "tzConvert", ["datetime"], (time) => {
      if (zoneOf(time.dtype) === null)
        throw new PintailError(
          "WRONG_DTYPE",
          "tzConvert needs times with a zone, but these have none. Give them one with tzLocalize.",
        );
      return withZone(time, tz === null ? null : parseZone(tz));
    });
  }
}

function rounded<R>(self: object, mode: Rounding, freq: unknown, options: ClockChangeOptions | undefined): R {
  const { table, changes } = clockChangesOn(tableOf(self), mode, options);
  return mapTimes(self, mode, ["datetime", "timedelta"], (time) => roundTime(mode, time, parseFrequency(freq), changes), table);
}

/** Rounding, for datetimes and timedeltas of type `T`. `Of` is the Series or Index that holds them. */
export class TimeRounding<T, Of> {
  /**
   * Rounds down to a multiple of a fixed frequency, on the local clock.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04 10:44"])).dt.floor("15min").dt.minute.toList(); // => [30]
   */
  floor(freq: FrequencyRule, options?: ClockChangeOptions): Mapped<Of, T> {
    return rounded(this, "floor", freq, options);
  }

  /**
   * Rounds up to a multiple of a fixed frequency, on the local clock.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04 10:31"])).dt.ceil("15min").dt.minute.toList(); // => [45]
   */
  ceil(freq: FrequencyRule, options?: ClockChangeOptions): Mapped<Of, T> {
    return rounded(this, "ceil", freq, options);
  }

  /**
   * Rounds to the nearest multiple of a fixed frequency, on the local clock. A half goes to the even multiple.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04 10:30"])).dt.round("h").dt.hour.toList(); // => [10]
   */
  round(freq: FrequencyRule, options?: ClockChangeOptions): Mapped<Of, T> {
    return rounded(this, "round", freq, options);
  }
}

/** The fields of timedeltas of type `T`. `Of` is the Series or Index that holds them. */
export class TimedeltaFields<T, Of> {
  /**
   * The whole days, rounded down.
   *
   * @example
   * await pt.toTimedelta(new pt.Series(["36h", "-1h"])).dt.days.toList(); // => [1, -1]
   */
  get days(): Mapped<Of, number | NullOf<T>> {
    return mapTimes(this, "days", ["timedelta"], TIMEDELTA_FIELDS.days);
  }

  /**
   * The whole seconds beyond `days`, from 0 to 86399.
   *
   * @example
   * await pt.toTimedelta(new pt.Series(["1 days 00:01:30"])).dt.seconds.toList(); // => [90]
   */
  get seconds(): Mapped<Of, number | NullOf<T>> {
    return mapTimes(this, "seconds", ["timedelta"], TIMEDELTA_FIELDS.seconds);
  }

  /**
   * The microseconds beyond `seconds`.
   *
   * @example
   * await pt.toTimedelta(new pt.Series(["1.5s"])).dt.microseconds.toList(); // => [500000]
   */
  get microseconds(): Mapped<Of, number | NullOf<T>> {
    return mapTimes(this, "microseconds", ["timedelta"], TIMEDELTA_FIELDS.microseconds);
  }

  /**
   * The whole length in seconds, as a float.
   *
   * @example
   * await pt.toTimedelta(new pt.Series(["1min 1.5s"])).dt.totalSeconds().toList(); // => [61.5]
   */
  totalSeconds(options?: Record<string, never>): Mapped<Of, number | NullOf<T>> {
    checkOptions("totalSeconds", options, []);
    return mapTimes(this, "totalSeconds", ["timedelta"], TIMEDELTA_FIELDS.totalSeconds);
  }
}
