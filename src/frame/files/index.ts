import "./write.js";

export { readCsv, readExcel, readJson } from "./read.js";
export type { ReadCsvOptions, ReadExcelOptions, ReadJsonOptions } from "./read-options.js";
export type { ToCsvOptions, ToExcelOptions, ToJsonOptions } from "./write.js";
