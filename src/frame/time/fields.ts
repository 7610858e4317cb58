import { DATETIME_FIELDS } from "../../verbs/time/fields.js";
import type { NullOf } from "../types.js";
import { calendarField, datetimeField, type Mapped } from "./values.js";

/** The fields of datetimes of type `T`, on the local clock. `Of` is the Series or Index that holds them. */
export class DatetimeFields<T, Of> {
  /**
   * The year.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.year.toList(); // => [2024]
   */
  get year(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "year", DATETIME_FIELDS.year);
  }

  /**
   * The quarter, from 1 to 4.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.quarter.toList(); // => [1]
   */
  get quarter(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "quarter", DATETIME_FIELDS.quarter);
  }

  /**
   * The month, from 1 to 12.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.month.toList(); // => [3]
   */
  get month(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "month", DATETIME_FIELDS.month);
  }

  /**
   * The day of the month, from 1.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.day.toList(); // => [31]
   */
  get day(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "day", DATETIME_FIELDS.day);
  }

  /**
   * The hour, from 0 to 23.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.hour.toList(); // => [22]
   */
  get hour(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "hour", DATETIME_FIELDS.hour);
  }

  /**
   * The minute.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.minute.toList(); // => [45]
   */
  get minute(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "minute", DATETIME_FIELDS.minute);
  }

  /**
   * The whole second.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.second.toList(); // => [10]
   */
  get second(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "second", DATETIME_FIELDS.second);
  }

  /**
   * The microseconds within the second.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.microsecond.toList(); // => [500000]
   */
  get microsecond(): Mapped<Of, number | NullOf<T>> {
    return datetimeField(this, "microsecond", DATETIME_FIELDS.microsecond);
  }

  /**
   * The local date, with dtype `date`.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31 22:45:10.5"])).dt.date.toList(); // => [new Date("2024-03-31")]
   */
  get date(): Mapped<Of, Date | NullOf<T>> {
    return datetimeField(this, "date", DATETIME_FIELDS.date);
  }

  /**
   * The day of the week, from 0 for Monday to 6 for Sunday.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31"])).dt.dayofweek.toList(); // => [6]
   */
  get dayofweek(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "dayofweek", DATETIME_FIELDS.dayofweek);
  }

  /**
   * The same as `dayofweek`.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31"])).dt.dayOfWeek.toList(); // => [6]
   */
  get dayOfWeek(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "dayOfWeek", DATETIME_FIELDS.dayofweek);
  }

  /**
   * The same as `dayofweek`.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31"])).dt.weekday.toList(); // => [6]
   */
  get weekday(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "weekday", DATETIME_FIELDS.dayofweek);
  }

  /**
   * The day of the year, from 1.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-02-01"])).dt.dayofyear.toList(); // => [32]
   */
  get dayofyear(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "dayofyear", DATETIME_FIELDS.dayofyear);
  }

  /**
   * The same as `dayofyear`.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-02-01"])).dt.dayOfYear.toList(); // => [32]
   */
  get dayOfYear(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "dayOfYear", DATETIME_FIELDS.dayofyear);
  }

  /**
   * The number of days in the month.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-02-01"])).dt.daysInMonth.toList(); // => [29]
   */
  get daysInMonth(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "daysInMonth", DATETIME_FIELDS.daysInMonth);
  }

  /**
   * The same as `daysInMonth`.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-02-01"])).dt.daysinmonth.toList(); // => [29]
   */
  get daysinmonth(): Mapped<Of, number | NullOf<T>> {
    return calendarField(this, "daysinmonth", DATETIME_FIELDS.daysInMonth);
  }

  /**
   * Whether it is the first day of a month; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-02-01"])).dt.isMonthStart.toList(); // => [true]
   */
  get isMonthStart(): Mapped<Of, boolean> {
    return datetimeField(this, "isMonthStart", DATETIME_FIELDS.isMonthStart);
  }

  /**
   * Whether it is the last day of a month; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-02-29"])).dt.isMonthEnd.toList(); // => [true]
   */
  get isMonthEnd(): Mapped<Of, boolean> {
    return datetimeField(this, "isMonthEnd", DATETIME_FIELDS.isMonthEnd);
  }

  /**
   * Whether it is the first day of a quarter; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-04-01"])).dt.isQuarterStart.toList(); // => [true]
   */
  get isQuarterStart(): Mapped<Of, boolean> {
    return datetimeField(this, "isQuarterStart", DATETIME_FIELDS.isQuarterStart);
  }

  /**
   * Whether it is the last day of a quarter; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-31"])).dt.isQuarterEnd.toList(); // => [true]
   */
  get isQuarterEnd(): Mapped<Of, boolean> {
    return datetimeField(this, "isQuarterEnd", DATETIME_FIELDS.isQuarterEnd);
  }

  /**
   * Whether it is 1 January; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-01-01"])).dt.isYearStart.toList(); // => [true]
   */
  get isYearStart(): Mapped<Of, boolean> {
    return datetimeField(this, "isYearStart", DATETIME_FIELDS.isYearStart);
  }

  /**
   * Whether it is 31 December; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-12-31"])).dt.isYearEnd.toList(); // => [true]
   */
  get isYearEnd(): Mapped<Of, boolean> {
    return datetimeField(this, "isYearEnd", DATETIME_FIELDS.isYearEnd);
  }

  /**
   * Whether it is in a leap year; false if it is missing.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-06-01"])).dt.isLeapYear.toList(); // => [true]
   */
  get isLeapYear(): Mapped<Of, boolean> {
    return calendarField(this, "isLeapYear", DATETIME_FIELDS.isLeapYear);
  }
}
