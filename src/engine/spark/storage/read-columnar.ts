import { PintailError } from "../../../errors.js";
import { partitionColumn, partitionValues } from "../../../io/files/hive.js";
import { sourceName } from "../../../io/files/paths.js";
import { getOption } from "../../../options/options.js";
import { int } from "../../../plan/build.js";
import type { TableSource } from "../../../plan/source.js";
import type { Table } from "../../../plan/table.js";
import { numberOneFile, placeColumns, quotedName, selectFromView } from "../../../sql/spark/files.js";
import { sourceTable } from "../../../verbs/construct/tables.js";
import type { DescribedColumn, StoredTable } from "../../engine.js";
import { dropWith } from "../../session/runtime.js";
import type { Stage } from "../../stages/stage.js";
import { plainPath } from "./paths.js";
import type { ReadScope } from "./read-scope.js";

/** Spark gives the values in folders' names as text. They get the dtypes that they have on DuckDB. */
export function withPartitionTypes(columns: readonly DescribedColumn[], files: readonly string[]): DescribedColumn[] {
  // The names of folders have escapes of their own, below the URI's.
  const partitions = partitionValues(
    "/*",
    files.map(plainPath).map((path) => `/${path}`),
  );
  return columns.map((column) => {
    const values = column.dtype.kind === "str" && partitions.get(column.name);
    return values ? { ...column, dtype: partitionColumn(values, int(0), false).dtype, via: "cast" as const } : column;
  });
}

export const labelledTable = (scope: ReadScope, source: TableSource, columns: readonly DescribedColumn[]): Table =>
  sourceTable({ ...source, name: sourceName(scope.inputs) }, columns);

export async function columnarTable(scope: ReadScope, format: "parquet" | "orc"): Promise<Table> {
  const view = await scope.open({ format, paths: scope.inputs, options: { mergeSchema: "true" } }, placeColumns(format));
  const [columns, files] = await Promise.all([
    scope.columnsOf(view),
    scope.engine.inputFiles(selectFromView(view.name), scope.run),
  ]);
  // A folder's one file may be joined by others.
  const isOneFile = format === "parquet" && files.length === 1 && plainPath(files[0]).endsWith(scope.inputs[0]);
  const source = isOneFile ? await scope.view(numberOneFile(view.name)) : (await scope.number(view)).source;
  return labelledTable(scope, source, withPartitionTypes(columns, files));
}

/** Rows with no place of their own, such as a view's. The first query that needs an order fixes one for the frame's life. */
class NumberedOnce implements Stage {
  readonly inputs = [];
  readonly #scope: ReadScope;
  readonly #view: TableSource;
  readonly #level = getOption("compute.default_index_cache");
  #stored: StoredTable | undefined;

  constructor(scope: ReadScope, view: TableSource) {
    this.#scope = scope;
    this.#view = view;
  }

  async place({ readsPosition, options }: Parameters<Stage["place"]>[0]): ReturnType<Stage["place"]> {
    if (readsPosition && !this.#stored) {
      const stored = await this.#scope.engine.storeQuery(selectFromView(this.#view.name), { ...options, level: this.#level });
      // Of two queries that race, both read the first one's rows.
      if (this.#stored) await stored.drop();
      else dropWith(this, stored);
      this.#stored ??= stored;
    }
    return { source: this.#stored?.source ?? this.#view };
  }
}

/** A table of the cluster's catalog. One that is made of files is numbered as they are. */
export async function clusterCatalogTable(scope: ReadScope, path: readonly string[]): Promise<Table> {
  const [from, name] = [{ table: quotedName(path) }, path[path.length - 1]];
  const plain = await scope.open(from, []);
  const columns = await scope.columnsOf(plain);
  const plan = await scope.engine.explain(selectFromView(plain.name), false, scope.run);
  // Spark may scan a bucketed table in two ways, and Delta's files change under it.
  const [, format] =
    /^(?:.*ColumnarToRow\n)?\W*(?:\d\W*)?FileScan (parquet|orc|csv|json) (?!.*(?:Delta|Tahoe|Bucketed: true))/.exec(plan) ?? [];
  const view = format && (await scope.open(from, placeColumns(format)).catch(unlessUnresolved));
  if (view) return sourceTable({ ...(await scope.number(view)).source, name }, columns);
  const stage = new NumberedOnce(scope, plain);
  return sourceTable({ kind: "deferred", name, owner: scope.runtime, description: `table ${path.join(".")}`, stage }, columns);
}

/** A view of files hides their `_metadata`. */
function unlessUnresolved(error: unknown): null {
  if (error instanceof PintailError && error.message.includes("[UNRESOLVED_COLUMN")) return null;
  throw error;
}
