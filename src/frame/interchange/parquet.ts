import type { RunOptions } from "../../engine/engine.js";
import { parquetTable } from "../../io/parquet.js";
import type { PathInput } from "../../io/paths.js";
import { checkOptions } from "../../options/arguments.js";
import { type IndexCol, withIndexColumns } from "../../verbs/index-columns.js";
import { selectColumns } from "../../verbs/project.js";
import { type DataFrame, frameOf } from "../dataframe.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import { runtimeFor } from "../session.js";
import type { Row } from "../types.js";

export interface ReadParquetOptions extends RunOptions {
  readonly indexCol?: IndexCol;
  readonly columns?: readonly string[];
}

/**
 * A lazy frame over Parquet files. Only their footers are read now.
 *
 * @example
 * await pt.readParquet("node_modules/vega-datasets/data/flights-3m.parquet", { columns: ["delay"] });
 */
export async function readParquet<S = Row>(path: PathInput, options?: ReadParquetOptions): Promise<DataFrame<S>> {
  const given = checkOptions("readParquet", options, [...RUN_OPTIONS, "indexCol", "columns"]);
  const table = withIndexColumns(await parquetTable(runtimeFor(), path, runOptions(given)), given.indexCol);
  return frameOf(given.columns ? selectColumns(table, given.columns) : table);
}
