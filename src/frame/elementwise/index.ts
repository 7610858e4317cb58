export type { ApplyOptions, MapOptions } from "./apply.js";
export { select, where } from "./choose.js";
export type { CompareOptions } from "./combine.js";
export type { ClipOptions } from "./conditional.js";
export { isna, notna, type ToNumericOptions, toNumeric } from "./functions.js";
export type { DropnaOptions, FillnaOptions } from "./missing.js";
export type { ExpressionOptions } from "./query.js";
export type { ReplaceOptions } from "./replace.js";
export type { OperatorOptions } from "./types.js";
