export { Expanding, Rolling } from "./classes.js";
export type { CumulativeOptions } from "./cumulative.js";
export { Ewm, type EwmSpreadOptions } from "./ewm.js";
export type { FillGapOptions, InterpolateOptions } from "./fill.js";
export type { EwmOptions, RollingOptions } from "./make-window.js";
export type { WindowOptions } from "./moving.js";
export type { RankOptions } from "./rank.js";
export type { PctChangeOptions, ShiftOptions } from "./shift.js";
export type { WindowPairOptions, WindowQuantileOptions, WindowRankOptions, WindowSpreadOptions } from "./statistics.js";
