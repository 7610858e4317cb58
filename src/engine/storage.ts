import type { Table } from "../plan/table.js";
import type { RunOptions } from "./engine.js";
import type { Runtime } from "./session/runtime.js";

/** One call of a reader or a writer. */
export interface StorageRequest {
  readonly runtime: Runtime;
  /** The source or the target as the user gave it, unchecked: a path, a list of paths, or a table's name. */
  readonly place: unknown;
  /** The user's options. Their names have been checked, and their values have not. */
  readonly given: Readonly<Record<string, unknown>>;
  readonly run: RunOptions;
}

export type StorageReader = (request: StorageRequest) => Promise<Table>;
export type StorageWriter = (table: Table, request: StorageRequest) => Promise<void>;

/** The named tables of a database, for `readTable` and `toTable`. */
export interface Catalog {
  /** The names of the options that `write` takes. */
  readonly writeOptions: readonly string[];
  readonly read: StorageReader;
  readonly write: StorageWriter;
}

/**
 * The files and tables of an engine that runs on other machines, and so cannot use this process's.
 * `format` is a key of the table in `io/storage/formats.ts`. For a format that the engine lacks, it gives undefined, and the
 * rows pass through this process.
 */
export interface RemoteStorage {
  reader(format: string): StorageReader | undefined;
  writer(format: string): StorageWriter | undefined;
  readonly catalog: Catalog;
}
