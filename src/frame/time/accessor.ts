import type { Accessed } from "../core/same-call.js";
import { tableOf } from "../operands.js";
import { create } from "../state.js";
import { mixIn } from "../topics.js";
import type { IfHolds, IsPeriod } from "../types.js";
import { DatetimeFields } from "./fields.js";
import { DatetimeMethods, TimedeltaFields, TimeRounding } from "./methods.js";
import { PeriodConversion, PeriodMethods } from "./periods.js";
import { type OfSeries, timesOf } from "./values.js";

/** `Series.dt` for timedeltas, which are typed as numbers. */
export interface TimedeltaAccessor<T, I, N> extends TimedeltaFields<T, OfSeries<I, N>>, TimeRounding<T, OfSeries<I, N>> {}

/** `Series.dt` for datetimes and dates. */
export interface DatetimeAccessor<T, I, N>
  extends DatetimeFields<T, OfSeries<I, N>>,
    DatetimeMethods<T, OfSeries<I, N>>,
    PeriodConversion<T, OfSeries<I, N>>,
    TimedeltaAccessor<T, I, N> {}

type PeriodField =
  | "year"
  | "quarter"
  | "month"
  | "day"
  | "hour"
  | "minute"
  | "second"
  | "dayofweek"
  | "dayOfWeek"
  | "weekday"
  | "dayofyear"
  | "dayOfYear"
  | "daysInMonth"
  | "daysinmonth"
  | "isLeapYear";

/** `Series.dt` for periods. */
export interface PeriodAccessor<T, I, N>
  extends Pick<DatetimeFields<T, OfSeries<I, N>>, PeriodField>,
    Pick<DatetimeMethods<T, OfSeries<I, N>>, "strftime">,
    PeriodMethods<T, OfSeries<I, N>> {}

/** `Series.dt` for values of type `T`. If nothing is known of them, it has every member. */
type Accessor<T, I, N> = unknown extends T
  ? DatetimeAccessor<T, I, N> & PeriodMethods<T, OfSeries<I, N>>
  : true extends IsPeriod<T>
    ? PeriodAccessor<T, I, N>
    : IfHolds<T, Date, DatetimeAccessor<T, I, N>, IfHolds<T, number, TimedeltaAccessor<T, I, N>, DtNeedsDatetimes>>;

/** What `dt` is on other values. The name is what the compiler's message shows. */
export type DtNeedsDatetimes = { readonly "~error"?: "dt needs datetimes or timedeltas: use toDatetime" };

/** The one class behind all types of `dt`. Each member checks the dtype when it is used. */
class TimeAccessor {}

mixIn(TimeAccessor, [DatetimeFields, DatetimeMethods, PeriodConversion, PeriodMethods, TimedeltaFields, TimeRounding]);

export class SeriesTimes<T, I, N> {
  /**
   * The members for datetimes, dates, timedeltas and periods.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04"])).dt.year.toList(); // => [2024]
   */
  get dt(): Accessor<Accessed<T, Date | number>, I, N> {
    timesOf(this, "", ["datetime", "timedelta", "period"]);
    return create(TimeAccessor, tableOf(this));
  }
}
