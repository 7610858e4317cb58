export { type ReadParquetOptions, readParquet } from "./parquet.js";
