import "./accessor.js";

export type { ToDatetimeOptions, ToTimedeltaOptions } from "../../verbs/time/to-time.js";
export type { ClockChangeOptions } from "../../verbs/time/zones.js";
export type { DatetimeAccessor, TimedeltaAccessor } from "./accessor.js";
export { toDatetime, toTimedelta } from "./convert.js";
