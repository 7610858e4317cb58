// Checks call the methods that the main entry installs on frames and Series.
import "../index.js";

export { reportBy, type ValidateByOptions, validateBy } from "./by-key.js";
export {
  Check,
  type Checks,
  type ElementWiseOptions,
  type InRangeOptions,
  type LengthOptions,
  type MonotonicOptions,
} from "./check.js";
export type { CheckOptions } from "./check-spec.js";
export { Column, type ColumnOptions, Index, type IndexOptions } from "./column.js";
export { inferSchema } from "./infer.js";
export type { SchemaJson } from "./json.js";
export { type FailureCase, type FailureCount, type Report, SchemaError } from "./report.js";
export { type ColumnUpdate, DataFrameSchema } from "./schema.js";
export type { SchemaOptions } from "./schema-spec.js";
export type { Infer } from "./types.js";
