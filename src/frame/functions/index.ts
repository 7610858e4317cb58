export { type PartitionSpec, type TransformOptions, transform } from "./transform.js";
export type { BatchFunctionOptions, FunctionOptions, Hint } from "./types.js";
export { udaf, udf } from "./udf.js";
export { type WorkerFunctionOptions, workerFunction } from "./worker.js";
