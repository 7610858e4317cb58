import type { RunOptions } from "../../engine/engine.js";
import type { PathInput } from "../../io/files/paths.js";
import type { IndexCol } from "../../verbs/construct/index-columns.js";
import type { DataFrame } from "../dataframe.js";
import type { ReadSchema, SchemaFrame, SchemaOption, WithSchema } from "../schema/types.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";
import { readFiles, writeFiles } from "./calls.js";
import type { WriteOptions } from "./write.js";

export interface ReadOrcOptions extends RunOptions, SchemaOption {
  /** The columns that become the index. */
  readonly indexCol?: IndexCol | null;
  /** The columns to read, in this order. */
  readonly columns?: readonly string[] | null;
}

export interface ReadDeltaOptions extends ReadOrcOptions {
  /** Default: the latest. */
  readonly version?: number | null;
  /** The version that was the latest at this time. Text is in UTC. */
  readonly timestamp?: Date | string | null;
}

export interface ToOrcOptions extends WriteOptions {
  /** Default: the cluster's. */
  readonly compression?: "snappy" | "zlib" | "zstd" | "lz4" | "none" | null;
}

/**
 * A lazy frame over ORC files on a Spark cluster.
 *
 * @example
 * const sales = (spark: pt.Session) => spark.use(() => pt.readOrc("hdfs:///sales", { indexCol: "id" }));
 */
export function readOrc<const C extends ReadSchema, const K extends string = never>(
  path: PathInput,
  options: WithSchema<ReadOrcOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readOrc<S = Row, I = NoLevels>(path: PathInput, options?: ReadOrcOptions): Promise<DataFrame<S, I>>;
export async function readOrc(path: PathInput, options?: ReadOrcOptions): Promise<unknown> {
  return readFiles("readOrc", "orc", path, options);
}

/**
 * A lazy frame over one version of a Delta table, on a Spark cluster that has Delta Lake.
 *
 * @example
 * const first = (spark: pt.Session) => spark.use(() => pt.readDelta("hdfs:///sales", { version: 0 }));
 */
export function readDelta<const C extends ReadSchema, const K extends string = never>(
  path: string | URL,
  options: WithSchema<ReadDeltaOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readDelta<S = Row, I = NoLevels>(path: string | URL, options?: ReadDeltaOptions): Promise<DataFrame<S, I>>;
export async function readDelta(path: string | URL, options?: ReadDeltaOptions): Promise<unknown> {
  return readFiles("readDelta", "delta", path, options);
}

export class SessionClusterReading {
  /**
   * `pt.readOrc` in this session.
   *
   * @example
   * const sales = (spark: pt.Session) => spark.readOrc("hdfs:///sales");
   */
  readOrc<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: PathInput,
    options: WithSchema<ReadOrcOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readOrc<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadOrcOptions): Promise<DataFrame<S, I>>;
  readOrc(this: Session, path: PathInput, options?: ReadOrcOptions): Promise<unknown> {
    return this.use(() => readOrc(path, options));
  }

  /**
   * `pt.readDelta` in this session.
   *
   * @example
   * const sales = (spark: pt.Session) => spark.readDelta("hdfs:///sales");
   */
  readDelta<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: string | URL,
    options: WithSchema<ReadDeltaOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readDelta<S = Row, I = NoLevels>(this: Session, path: string | URL, options?: ReadDeltaOptions): Promise<DataFrame<S, I>>;
  readDelta(this: Session, path: string | URL, options?: ReadDeltaOptions): Promise<unknown> {
    return this.use(() => readDelta(path, options));
  }
}

export class ClusterWriting {
  /**
   * Has a Spark cluster write a folder of ORC files.
   *
   * @example
   * const save = (spark: pt.Session) => spark.range(10).toOrc("hdfs:///ids", { compression: "zstd" });
   */
  async toOrc(path: string | URL, options?: ToOrcOptions): Promise<void> {
    await writeFiles("toOrc", "orc", this, [path, options]);
  }

  /**
   * Has a Spark cluster that has Delta Lake commit the rows to a Delta table.
   *
   * @example
   * const add = (spark: pt.Session) => spark.range(10).toDelta("hdfs:///ids", { mode: "append" });
   */
  async toDelta(path: string | URL, options?: WriteOptions): Promise<void> {
    await writeFiles("toDelta", "delta", this, [path, options]);
  }
}
