import "./arithmetic.js";
import "./astype.js";
import "./comparison.js";
import "./conditional.js";
import "./maths.js";
import "./missing.js";
import "./combine.js";
import "./query.js";
import "./apply.js";
import "./replace.js";

export type { ApplyOptions, MapOptions } from "./apply.js";
export type { CompareOptions } from "./combine.js";
export type { ClipOptions } from "./conditional.js";
export { isna, notna, type ToNumericOptions, toNumeric } from "./functions.js";
export type { DropnaOptions, FillnaOptions } from "./missing.js";
export type { ExpressionOptions } from "./query.js";
export type { ReplaceOptions } from "./replace.js";
export type { OperatorOptions } from "./types.js";
