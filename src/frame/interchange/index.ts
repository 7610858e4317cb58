export { type ArrowData, type FromArrowOptions, fromArrow, type ToArrowOptions } from "./arrow.js";
export {
  type ReadIpcOptions,
  type ReadParquetOptions,
  readIpc,
  readParquet,
  type ToIpcOptions,
  type ToParquetOptions,
} from "./files.js";
export { type FromKyselyOptions, fromKysely, type ToKyselyOptions } from "./kysely.js";
export { type ReadSqlOptions, readSql, sql } from "./sql.js";
export { type ReadTableOptions, readTable, type ToTableOptions } from "./tables.js";
