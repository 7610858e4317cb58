export type { DateRangeOptions } from "../../verbs/time/date-range.js";
export type { ToDatetimeOptions, ToTimedeltaOptions } from "../../verbs/time/to-time.js";
export type { ClockChangeOptions } from "../../verbs/time/zones.js";
export type { DatetimeAccessor, TimedeltaAccessor } from "./accessor.js";
export { toDatetime, toTimedelta } from "./convert.js";
export { dateRange } from "./date-range.js";
export type { ResampleOptions } from "./resample.js";
export { type ResampleFillOptions, Resampler } from "./resampler.js";
export type { BetweenTimeOptions } from "./time-of-day.js";
