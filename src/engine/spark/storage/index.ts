import { invalidArgument } from "../../../errors.js";
import { csvSettings } from "../../../io/csv/options.js";
import { jsonSettings } from "../../../io/json/options.js";
import { optional } from "../../../io/read/options.js";
import { type FormatName, TYPED_WRITE_OPTIONS } from "../../../io/storage/formats.js";
import type { Given } from "../../../io/write/options.js";
import { asList, integer, string } from "../../../options/arguments.js";
import { type Table, toLabel } from "../../../plan/table.js";
import { quotedName } from "../../../sql/spark/files.js";
import { type IndexCol, withIndexColumns } from "../../../verbs/construct/index-columns.js";
import { selectColumns } from "../../../verbs/project.js";
import type { RemoteStorage, StorageReader, StorageWriter } from "../../storage.js";
import { type DeltaVersion, deltaTable } from "./delta.js";
import { clusterPath, clusterPaths, tablePath } from "./paths.js";
import { clusterCatalogTable, columnarTable } from "./read-columnar.js";
import { clusterCsvTable } from "./read-csv.js";
import { clusterJsonTable } from "./read-json.js";
import { ReadScope } from "./read-scope.js";
import { clusterCsvOutput, clusterJsonOutput, clusterTypedOutput, type Prepare, writeOnSpark } from "./write.js";

// A Spark cluster's own files and tables. This folder plugs into `io/storage/`, and uses the options and the dtype rules of
// `io/` so that both engines read alike. It is the one part of `engine/` that may import `io/` and `verbs/`.

type Read = (scope: ReadScope, given: Given) => Promise<Table>;

/** Adds the options `indexCol` and `columns` to the reader of a source that has dtypes of its own. */
function withChoice(read: Read): Read {
  return async (scope, given) => {
    const table = withIndexColumns(await read(scope, given), given.indexCol as IndexCol);
    const levels = new Set(table.index.map(({ label }) => label));
    const wanted = optional(given.columns, (labels) => asList(labels).map(toLabel));
    const columns = wanted?.filter((label) => !levels.has(label));
    return columns ? selectColumns(table, columns) : table;
  };
}

function versionIn(given: Given): DeltaVersion {
  const version = optional(given.version, (value) => integer("version", value, 0));
  const timestamp = optional(given.timestamp, (value) =>
    value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString() : string("timestamp", value),
  );
  if (version !== undefined && timestamp !== undefined) throw invalidArgument("Pass version or timestamp, not both.");
  return { version, timestamp };
}

function scoped(inputsOf: (place: unknown) => string[], read: Read): StorageReader {
  return async ({ runtime, place, given, run }) => read(await ReadScope.start(runtime, inputsOf(place), run), given);
}

function native(read: Read, prepare: Prepare): { read: StorageReader; write: StorageWriter } {
  return {
    read: scoped(clusterPaths, read),
    write: (table, { place, given, run }) => writeOnSpark(table, { path: clusterPath(place) }, prepare, given, run),
  };
}

const columnar = (format: "parquet" | "orc"): Read => withChoice((scope) => columnarTable(scope, format));
const delta = withChoice((scope, given) => deltaTable(scope, versionIn(given)));
const named = withChoice((scope) => clusterCatalogTable(scope, scope.inputs));

/** The formats that the executors read and write themselves. */
const NATIVE: Readonly<Record<string, ReturnType<typeof native> | undefined>> = {
  csv: native((scope, given) => clusterCsvTable(scope, csvSettings(given, scope.run)), clusterCsvOutput),
  json: native((scope, given) => clusterJsonTable(scope, jsonSettings(given, scope.run)), clusterJsonOutput),
  parquet: native(columnar("parquet"), clusterTypedOutput("parquet")),
  orc: native(columnar("orc"), clusterTypedOutput("orc")),
  delta: native(delta, clusterTypedOutput("delta")),
} satisfies Partial<Record<FormatName, unknown>>;

export const clusterStorage: RemoteStorage = {
  reader: (format) => NATIVE[format]?.read,
  writer: (format) => NATIVE[format]?.write,
  catalog: {
    writeOptions: TYPED_WRITE_OPTIONS,
    read: scoped(tablePath, named),
    write: (table, { place, given, run }) =>
      writeOnSpark(table, { table: quotedName(tablePath(place)) }, clusterTypedOutput(), given, run),
  },
};
