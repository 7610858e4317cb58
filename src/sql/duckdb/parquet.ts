import type { FileSource } from "../../plan/source.js";
import { fragment, joined, type SqlNode, string } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";
import { readFiles } from "./read.js";

const exactFiles = (paths: readonly string[]): SqlNode =>
  fragment`[${joined(paths.map((path) => string(path.replace(/[*?[]/g, "[$&]"))))}]`;

export function selectAll(source: Pick<FileSource, "format" | "paths" | "options">): Sql {
  return print(fragment`select * from ${readFiles(source)}`, duckdb);
}

/** Each file's name and number of rows, from its footer. */
export function parquetRowCounts(paths: readonly string[]): Sql {
  return print(fragment`select file_name, num_rows from parquet_file_metadata(${exactFiles(paths)})`, duckdb);
}
