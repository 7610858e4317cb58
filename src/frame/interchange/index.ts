export { type ArrowData, type FromArrowOptions, fromArrow, type ToArrowOptions } from "./arrow.js";
export { type FromKyselyOptions, fromKysely, type ToKyselyOptions } from "./kysely.js";
export { type ReadParquetOptions, readParquet } from "./parquet.js";
export { type ReadSqlOptions, readSql, sql } from "./sql.js";
