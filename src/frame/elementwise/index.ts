import "./arithmetic.js";
import "./astype.js";
import "./comparison.js";
import "./conditional.js";
import "./maths.js";
import "./missing.js";

export type { ClipOptions } from "./conditional.js";
export type { DropnaOptions, FillnaOptions } from "./missing.js";
export type { OperatorOptions } from "./types.js";
