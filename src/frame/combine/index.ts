export { type ConcatOptions, concat } from "./concat.js";
export { type JoinOptions, merge } from "./merge.js";
export type { MergeOptions } from "./merge-types.js";
