import type { RunOptions } from "../engine/engine.js";
import type { Runtime } from "../engine/runtime.js";
import { INT64, STR } from "../plan/dtype.js";
import type { FileSource } from "../plan/source.js";
import type { Table } from "../plan/table.js";
import { parquetRowCounts, selectAll } from "../sql/duckdb/parquet.js";
import { sourceTable } from "../verbs/construct.js";
import { expandPaths, sourceName } from "./paths.js";

export async function parquetTable(runtime: Runtime, input: unknown, options: RunOptions): Promise<Table> {
  const paths = await expandPaths(input, /\.(parquet|pq)$/i);
  const engine = await runtime.engine();
  const files = { format: "parquet", paths, options: paths.length > 1 ? { union_by_name: true } : {} } as Pick<
    FileSource,
    "format" | "paths" | "options"
  >;
  const [columns, { vectors }] = await Promise.all([
    engine.describe(selectAll(files), options),
    engine.fetch(parquetRowCounts(paths), [STR, INT64], options),
  ]);
  const counts = new Map(Array.from(vectors[0].values as string[], (path, i) => [path, Number(vectors[1].values[i])]));
  const rowCounts = paths.map((path) => counts.get(path) as number);
  return sourceTable({ kind: "file", name: sourceName(input), owner: runtime, ...files, rowCounts }, columns);
}
