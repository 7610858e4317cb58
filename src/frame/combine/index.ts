export { type ConcatOptions, concat } from "./concat.js";
export { type ExplodeOptions, type MeltOptions, melt } from "./lengthen.js";
export { type JoinOptions, merge } from "./merge.js";
export { type MergeAsofOptions, mergeAsof } from "./merge-asof.js";
export { type MergeOrderedOptions, mergeOrdered } from "./merge-ordered.js";
export type { MergeOptions } from "./merge-types.js";
export { type CrosstabOptions, crosstab, type PivotTableOptions } from "./pivot-table.js";
export {
  type FromDummiesOptions,
  fromDummies,
  type JsonNormalizeOptions,
  jsonNormalize,
  type WideToLongOptions,
  wideToLong,
} from "./tidy.js";
export type { PivotOptions, UnstackOptions } from "./widen.js";
