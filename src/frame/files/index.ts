export { readCsv, readJson } from "./read.js";
export type { ReadCsvOptions, ReadJsonOptions } from "./read-options.js";
