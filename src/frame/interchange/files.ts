import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument } from "../../errors.js";
import { ipcTable } from "../../io/arrow/read-ipc.js";
import { type IpcSettings, writeIpc } from "../../io/arrow/write-ipc.js";
import { FORMATS } from "../../io/folder-files.js";
import { hasAttachedIndex, type Layout, layOut } from "../../io/interchange/layout.js";
import type { Choice } from "../../io/interchange/restore.js";
import { parquetTable } from "../../io/parquet/read.js";
import { type ParquetCompression, writeParquet } from "../../io/parquet/write.js";
import type { PathInput } from "../../io/paths.js";
import { destinationOf, type Given, writtenFields } from "../../io/write/options.js";
import type { Destination } from "../../io/write/table.js";
import { checkOptions } from "../../options/arguments.js";
import type { DataFrame } from "../dataframe.js";
import { readOnCluster, writeOnCluster } from "../files/cluster.js";
import { originOf } from "../files/read.js";
import type { WriteOptions } from "../files/write.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";

export interface ReadParquetOptions extends Choice, RunOptions {}

export interface ReadIpcOptions extends Choice, RunOptions {}

interface TypedWriteOptions extends WriteOptions {
  /** Whether the index is written. Default: unless it is a default index. */
  readonly index?: boolean;
  /** Names for the index levels. */
  readonly indexLabel?: string | readonly string[];
}

export interface ToParquetOptions extends TypedWriteOptions {
  /** Default: `"snappy"`. */
  readonly compression?: ParquetCompression;
}

export interface ToIpcOptions extends TypedWriteOptions, IpcSettings {}

export const READ_OPTIONS = [...RUN_OPTIONS, "indexCol", "columns"] as const;
const WRITE_OPTIONS = [...RUN_OPTIONS, "index", "indexLabel", "columns", "mode", "partitionCols", "compression"] as const;

/**
 * A lazy frame over Parquet files, with the index, categories and zones that pandas' metadata describes. Only footers are read now.
 *
 * @example
 * const flights = await pt.readParquet("node_modules/vega-datasets/data/flights-3m.parquet", { columns: ["delay"] });
 * await flights.len(); // => 3000000
 */
export async function readParquet<S = Row, I = NoLevels>(
  path: PathInput,
  options?: ReadParquetOptions,
): Promise<DataFrame<S, I>> {
  const remote = readOnCluster<S, I>("readParquet", path, options);
  if (remote) return remote;
  const given = checkOptions("readParquet", options, READ_OPTIONS);
  const run = runOptions(given);
  return frameOf(await parquetTable(await originOf(path, FORMATS.parquet), given, run));
}

/**
 * A frame of Arrow IPC (Feather) files, in the file or the stream format. Their rows are streamed into the engine now.
 *
 * @example
 * const flights = await pt.readIpc("node_modules/vega-datasets/data/flights-200k.arrow", { columns: ["delay"] });
 * await flights.len(); // => 200000
 */
export async function readIpc<S = Row, I = NoLevels>(path: PathInput, options?: ReadIpcOptions): Promise<DataFrame<S, I>> {
  const given = checkOptions("readIpc", options, READ_OPTIONS);
  const run = runOptions(given);
  return frameOf(await ipcTable(await originOf(path, FORMATS.ipc), given, run));
}

function toWrite(labelled: object, path: unknown, options: TypedWriteOptions): [Layout, Destination] {
  const [table, given] = [tableOf(labelled), options as Given];
  const { levels, columns } = writtenFields(table, given, !hasAttachedIndex(table));
  if (!levels.length && !columns.length)
    throw invalidArgument("The frame has no columns to write. Pass { index: true } to write its index.");
  return [layOut({ ...table, index: levels, columns }, true), destinationOf(path, given, runOptions(options))];
}

export class TypedWriting {
  /**
   * Streams the rows into a Parquet file, or a folder of them, and replaces the target atomically.
   * The index, categories and zones travel in pandas' metadata.
   *
   * @example
   * await pt.range(3).toParquet("ids.parquet", { compression: "zstd" });
   */
  async toParquet(path: string | URL, options?: ToParquetOptions): Promise<void> {
    const remote = writeOnCluster(this, "toParquet", [path, options]);
    if (remote) return void (await remote);
    const given = checkOptions("toParquet", options, WRITE_OPTIONS);
    await writeParquet(...toWrite(this, path, given), given.compression);
  }

  /**
   * Streams the rows into an Arrow IPC (Feather) file, or a folder of them, and replaces the target atomically.
   *
   * @example
   * await pt.range(3).toIpc("ids.arrow", { compression: "lz4" });
   */
  async toIpc(path: string | URL, options?: ToIpcOptions): Promise<void> {
    const remote = writeOnCluster(this, "toIpc", [path, options]);
    if (remote) return void (await remote);
    const given = checkOptions("toIpc", options, [...WRITE_OPTIONS, "format"]);
    await writeIpc(...toWrite(this, path, given), given);
  }
}

export class SessionTypedReading {
  /**
   * `pt.readParquet` in this session.
   *
   * @example
   * const session = await pt.connect();
   * const flights = await session.readParquet("node_modules/vega-datasets/data/flights-3m.parquet");
   * await flights.len(); // => 3000000
   * await session.close();
   */
  readParquet<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadParquetOptions): Promise<DataFrame<S, I>> {
    return this.use(() => readParquet(path, options));
  }

  /**
   * `pt.readIpc` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.readIpc("node_modules/vega-datasets/data/flights-200k.arrow");
   * await session.close();
   */
  readIpc<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadIpcOptions): Promise<DataFrame<S, I>> {
    return this.use(() => readIpc(path, options));
  }
}
