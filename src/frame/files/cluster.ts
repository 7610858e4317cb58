import type { RunOptions } from "../../engine/engine.js";
import { runtimeOf } from "../../engine/staging.js";
import { invalidArgument } from "../../errors.js";
import { CSV_OPTIONS, csvSettings } from "../../io/csv/options.js";
import { TO_CSV_OPTIONS } from "../../io/csv/write.js";
import { JSON_OPTIONS, jsonSettings } from "../../io/json/options.js";
import { TO_JSON_OPTIONS } from "../../io/json/write.js";
import { optional } from "../../io/read-options.js";
import { clusterPath, clusterPaths, tablePath } from "../../io/spark/paths.js";
import { catalogTable, columnarTable, deltaTable } from "../../io/spark/read-columnar.js";
import { clusterCsvTable } from "../../io/spark/read-csv.js";
import { clusterJsonTable } from "../../io/spark/read-json.js";
import { isCluster, Reading } from "../../io/spark/reading.js";
import { transfer, withLocalRuntime } from "../../io/spark/transfer.js";
import { csvOutput, jsonOutput, typedOutput, writeOnSpark } from "../../io/spark/write.js";
import type { Given } from "../../io/write/options.js";
import { asList, checkOptions, integer, parseArguments, string } from "../../options/arguments.js";
import { withOwner } from "../../options/owner.js";
import { type Table, toLabel } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { quotedName } from "../../sql/spark/files.js";
import { type IndexCol, withIndexColumns } from "../../verbs/index-columns.js";
import { selectColumns } from "../../verbs/project.js";
import { wholeQuery } from "../../verbs/queries.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame } from "../instances.js";
import { like, tableOf } from "../operands.js";
import { RUN_OPTIONS, runOptions, runtimeFor } from "../run.js";

// The readers and writers in a Spark session. Each function gives null in any other, and the caller goes on.

type Reader = readonly [known: readonly string[], read: (reading: Reading, given: Given) => Promise<Table>];

function typed(read: Reader[1], more: readonly string[] = []): Reader {
  return [
    ["indexCol", "columns", ...more],
    async (reading, given) => {
      const table = withIndexColumns(await read(reading, given), given.indexCol as IndexCol);
      const levels = new Set(table.index.map(({ label }) => label));
      const columns = optional(given.columns, (labels) => asList(labels).map(toLabel));
      return columns
        ? selectColumns(
            table,
            columns.filter((label) => !levels.has(label)),
          )
        : table;
    },
  ];
}

function readVersion(reading: Reading, given: Given): Promise<Table> {
  const version = optional(given.version, (value) => integer("version", value, 0));
  const timestamp = optional(given.timestamp, (value) =>
    value instanceof Date && !Number.isNaN(value.getTime()) ? value.toISOString() : string("timestamp", value),
  );
  if (version !== undefined && timestamp !== undefined) throw invalidArgument("Pass version or timestamp, not both.");
  return deltaTable(reading, { version, timestamp });
}

const READERS = {
  readCsv: [CSV_OPTIONS, (reading, given) => clusterCsvTable(reading, csvSettings(given, reading.run))],
  readJson: [JSON_OPTIONS, (reading, given) => clusterJsonTable(reading, jsonSettings(given, reading.run))],
  readParquet: typed((reading) => columnarTable(reading, "parquet")),
  readOrc: typed((reading) => columnarTable(reading, "orc")),
  readDelta: typed(readVersion, ["version", "timestamp"]),
  readTable: typed((reading) => catalogTable(reading, reading.inputs)),
} satisfies Record<string, Reader>;

/** Reads the cluster's own paths, or for `readTable` one of its tables. */
export function readOnCluster<S, I>(
  method: keyof typeof READERS,
  path: unknown,
  options: object | undefined,
): Promise<DataFrame<S, I>> | null {
  const runtime = runtimeFor();
  if (!isCluster(runtime)) return null;
  return (async () => {
    const [known, read] = READERS[method] as Reader;
    const given = checkOptions(method, options as (Given & RunOptions) | undefined, [...known, ...RUN_OPTIONS]);
    const inputs = method === "readTable" ? tablePath(path) : clusterPaths(path);
    return frameOf(await read(await Reading.start(runtime, inputs, runOptions(given)), given));
  })();
}

/** For a format that Spark lacks: `read` runs on this machine, and its frame, or its object of frames, is uploaded. */
export function readThroughClient<T>(read: () => Promise<T>, options: RunOptions | undefined): Promise<T> | null {
  const runtime = runtimeFor();
  if (!isCluster(runtime)) return null;
  return withLocalRuntime(async (local) => {
    const result = await withOwner(local, read);
    const upload = async (frame: object): Promise<unknown> =>
      frameOf(await transfer(tableOf(frame), runtime, runOptions(options ?? {})));
    if (isDataFrame(result)) return (await upload(result)) as T;
    const entries: [string, unknown][] = [];
    for (const [key, frame] of Object.entries(result as Record<string, object>)) entries.push([key, await upload(frame)]);
    return Object.fromEntries(entries) as T;
  });
}

const TYPED_OPTIONS = ["index", "indexLabel", "columns", "mode", "partitionCols"];

const WRITERS = {
  toCsv: [TO_CSV_OPTIONS, csvOutput],
  toJson: [TO_JSON_OPTIONS, jsonOutput],
  toParquet: [[...TYPED_OPTIONS, "compression"], typedOutput("parquet")],
  toOrc: [[...TYPED_OPTIONS, "compression"], typedOutput("orc")],
  toDelta: [TYPED_OPTIONS, typedOutput("delta")],
  toTable: [TYPED_OPTIONS, typedOutput()],
} as const;

type Writer = keyof typeof WRITERS | "toExcel" | "toIpc";

/** For text, and for a format that Spark lacks: the rows come to this machine, and the method runs here. */
function writeThroughClient(frame: object, method: Writer, args: readonly unknown[]): Promise<unknown> {
  const run = runOptions((args.find(isPlainObject) ?? {}) as RunOptions);
  return withLocalRuntime(async (local) => {
    const copy = like(frame, await transfer(tableOf(frame), local, run)) as Record<Writer, (...args: unknown[]) => unknown>;
    return withOwner(local, () => copy[method](...args));
  });
}

async function write(frame: object, method: Writer, args: readonly unknown[]): Promise<unknown> {
  if (method === "toExcel" || method === "toIpc") return writeThroughClient(frame, method, args);
  const [known, prepare] = WRITERS[method];
  const given = parseArguments<Given & RunOptions>(method, args, ["path"], [...known, ...RUN_OPTIONS]);
  if (given.path === undefined && (method === "toCsv" || method === "toJson")) return writeThroughClient(frame, method, args);
  const place = method === "toTable" ? { table: quotedName(tablePath(given.path)) } : { path: clusterPath(given.path) };
  return writeOnSpark(tableOf(frame), place, prepare, given, runOptions(given));
}

/** Has the cluster write a frame or a Series that belongs to it. `args` are the method's own. */
export function writeOnCluster(frame: object, method: Writer, args: readonly unknown[]): Promise<unknown> | null {
  try {
    if (!isCluster(runtimeOf(wholeQuery(tableOf(frame))))) return null;
  } catch (error) {
    return Promise.reject(error);
  }
  return write(frame, method, args);
}
