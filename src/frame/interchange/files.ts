import type { RunOptions } from "../../engine/engine.js";
import type { IpcSettings } from "../../io/arrow/write-ipc.js";
import type { Choice } from "../../io/interchange/restore.js";
import type { ParquetCompression } from "../../io/parquet/write.js";
import type { AddressOptions, FileBytes, SourceInput, TargetInput } from "../../io/storage/places.js";
import type { DataFrame } from "../dataframe.js";
import { readFiles, writeFiles } from "../files/calls.js";
import type { WriteOptions } from "../files/write.js";
import type { ReadSchema, SchemaFrame, SchemaOption, WithSchema } from "../schema/types.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";

export interface ReadParquetOptions extends Choice, RunOptions, SchemaOption, AddressOptions {}

export interface ReadIpcOptions extends Choice, RunOptions, SchemaOption, AddressOptions {}

interface TypedWriteOptions extends WriteOptions, AddressOptions {
  /** Whether the index is written. Default: unless it is a default index. */
  readonly index?: boolean | null;
  /** Names for the index levels. */
  readonly indexLabel?: string | readonly string[] | null;
}

export interface ToParquetOptions extends TypedWriteOptions {
  /** Default: `"snappy"`. */
  readonly compression?: ParquetCompression | null;
}

export interface ToIpcOptions extends TypedWriteOptions, IpcSettings {}

/**
 * A lazy frame over Parquet files, with the index, categories and zones that pandas' metadata describes. Only footers are read now.
 *
 * @example
 * const flights = await pt.readParquet("node_modules/vega-datasets/data/flights-3m.parquet", { columns: ["delay"] });
 * await flights.len(); // => 3000000
 */
export function readParquet<const C extends ReadSchema, const K extends string = never>(
  path: SourceInput,
  options: WithSchema<ReadParquetOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readParquet<S = Row, I = NoLevels>(path: SourceInput, options?: ReadParquetOptions): Promise<DataFrame<S, I>>;
export async function readParquet(path: SourceInput, options?: ReadParquetOptions): Promise<unknown> {
  return readFiles("readParquet", "parquet", path, options);
}

/**
 * A frame of Arrow IPC (Feather) files, in the file or the stream format. Their rows are streamed into the engine now.
 *
 * @example
 * const flights = await pt.readIpc("node_modules/vega-datasets/data/flights-200k.arrow", { columns: ["delay"] });
 * await flights.len(); // => 200000
 */
export function readIpc<const C extends ReadSchema, const K extends string = never>(
  path: SourceInput,
  options: WithSchema<ReadIpcOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readIpc<S = Row, I = NoLevels>(path: SourceInput, options?: ReadIpcOptions): Promise<DataFrame<S, I>>;
export async function readIpc(path: SourceInput, options?: ReadIpcOptions): Promise<unknown> {
  return readFiles("readIpc", "ipc", path, options);
}

export class TypedWriting {
  static readonly variadic = ["toParquet", "toIpc"];

  /**
   * Streams the rows into a Parquet file, or a folder of them, and replaces the target atomically.
   * The index, categories and zones travel in pandas' metadata. With no target, it gives the bytes.
   *
   * @example
   * await pt.range(3).toParquet("ids.parquet", { compression: "zstd" });
   * await (await pt.readParquet(await pt.range(3).toParquet())).len(); // => 3
   */
  toParquet(path: TargetInput, options?: ToParquetOptions): Promise<void>;
  toParquet(options?: ToParquetOptions): Promise<FileBytes>;
  toParquet(...args: unknown[]): Promise<unknown> {
    return writeFiles("toParquet", "parquet", this, args);
  }

  /**
   * Streams the rows into an Arrow IPC (Feather) file, or a folder of them, and replaces the target atomically.
   * With no target, it gives the bytes.
   *
   * @example
   * await pt.range(3).toIpc("ids.arrow", { compression: "lz4" });
   */
  toIpc(path: TargetInput, options?: ToIpcOptions): Promise<void>;
  toIpc(options?: ToIpcOptions): Promise<FileBytes>;
  toIpc(...args: unknown[]): Promise<unknown> {
    return writeFiles("toIpc", "ipc", this, args);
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
  readParquet<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: SourceInput,
    options: WithSchema<ReadParquetOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readParquet<S = Row, I = NoLevels>(this: Session, path: SourceInput, options?: ReadParquetOptions): Promise<DataFrame<S, I>>;
  readParquet(this: Session, path: SourceInput, options?: ReadParquetOptions): Promise<unknown> {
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
  readIpc<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: SourceInput,
    options: WithSchema<ReadIpcOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readIpc<S = Row, I = NoLevels>(this: Session, path: SourceInput, options?: ReadIpcOptions): Promise<DataFrame<S, I>>;
  readIpc(this: Session, path: SourceInput, options?: ReadIpcOptions): Promise<unknown> {
    return this.use(() => readIpc(path, options));
  }
}
