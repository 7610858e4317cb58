import "./cumulative.js";
import "./rank.js";
import "./shift.js";

export type { CumulativeOptions } from "./cumulative.js";
export type { RankOptions } from "./rank.js";
export { Rolling, type RollingOptions } from "./rolling.js";
export type { ShiftOptions } from "./shift.js";
export type { WindowOptions } from "./statistics.js";
