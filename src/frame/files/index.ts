export type { SourceInput, StorageOptions, TargetInput } from "../../io/storage/places.js";
export type { ReadSchema } from "../schema/types.js";
export { type ReadDeltaOptions, type ReadOrcOptions, readDelta, readOrc, type ToOrcOptions } from "./orc-delta.js";
export { readCsv, readExcel, readJson } from "./read.js";
export type { ReadCsvOptions, ReadExcelOptions, ReadJsonOptions } from "./read-options.js";
export type { ToCsvOptions, ToExcelOptions, ToJsonOptions } from "./write.js";
