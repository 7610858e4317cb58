import { tableOf } from "../operands.js";
import { create } from "../state.js";
import { mixIn } from "../topics.js";
import type { IfHolds } from "../types.js";
import { DatetimeFields } from "./fields.js";
import { DatetimeMethods, TimedeltaFields, TimeRounding } from "./methods.js";
import { type OfSeries, timesOf } from "./values.js";

/** `Series.dt` for timedeltas, which are typed as numbers. */
export interface TimedeltaAccessor<T, I, N> extends TimedeltaFields<T, OfSeries<I, N>>, TimeRounding<T, OfSeries<I, N>> {}

/** `Series.dt` for datetimes and dates. */
export interface DatetimeAccessor<T, I, N>
  extends DatetimeFields<T, OfSeries<I, N>>,
    DatetimeMethods<T, OfSeries<I, N>>,
    TimedeltaAccessor<T, I, N> {}

/** What `dt` is on other values. The name is what the compiler's message shows. */
export type DtNeedsDatetimes = { readonly "~error"?: "dt needs datetimes or timedeltas: use toDatetime" };

/** The one class behind both types of `dt`. Each member checks the dtype when it is used. */
class TimeAccessor {}

mixIn(TimeAccessor, [DatetimeFields, DatetimeMethods, TimedeltaFields, TimeRounding]);

export class SeriesTimes<T, I, N> {
  /**
   * The members for datetimes, dates and timedeltas.
   *
   * @example
   * await pt.toDatetime(new pt.Series(["2024-03-04"])).dt.year.toList(); // => [2024]
   */
  get dt(): IfHolds<T, Date, DatetimeAccessor<T, I, N>, IfHolds<T, number, TimedeltaAccessor<T, I, N>, DtNeedsDatetimes>> {
    timesOf(this, "", ["datetime", "timedelta"]);
    return create(TimeAccessor, tableOf(this));
  }
}
