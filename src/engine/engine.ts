import type { Pass } from "../optimize/index.js";
import type { StorageLevel } from "../options/definitions.js";
import type { DType } from "../plan/dtype.js";
import type { FunctionTaking } from "../plan/functions.js";
import type { KernelProgram } from "../plan/kernel.js";
import type { TableSource } from "../plan/source.js";
import type { Batch } from "../plan/vector.js";
import type { Dialect } from "../sql/dialect.js";
import type { Sql } from "../sql/printer.js";
import type { Executors } from "./executors.js";

export interface Progress {
  /** From 0 to 1. */
  readonly fraction: number;
}

/** What every call that runs a query accepts. */
export interface RunOptions {
  /** Aborting interrupts the engine, and the call rejects with the code `ABORTED`. */
  readonly signal?: AbortSignal;
  /** Called about ten times a second while a statement runs, and with 1 when it ends. */
  readonly onProgress?: (progress: Progress) => void;
}

export interface StoreOptions extends RunOptions {
  /** Default: in memory, spilling to disk when that is short. */
  readonly level?: StorageLevel;
  /** The positions of the rows will seldom be read, so an engine may put off numbering them. */
  readonly unordered?: boolean;
}

export interface ColumnSpec {
  readonly name: string;
  readonly dtype: DType;
}

/** A column of a statement's result, as the engine would give it. */
export interface DescribedColumn extends ColumnSpec {
  /** How to bring the engine's own type to the way that `dtype` is held: a template's name, if one is needed. */
  readonly via?: FunctionTaking<1>;
}

/** A table that the engine keeps for pintail, numbered 0…n-1 in the order that its rows came. */
export interface StoredTable {
  readonly source: TableSource;
  /** Its number of rows, if the engine counted them as it stored them. */
  readonly length?: number;
  /** If it was stored `unordered`, `source` may lack the numbers. This gives the same rows with them. */
  numbered?(): Promise<TableSource>;
  /** Frees some columns, and leaves at least one. Only a table that has this may be shared between frames. */
  dropColumns?(names: readonly string[]): Promise<void>;
  drop(): Promise<void>;
}

/** The kernels of one statement, while the engine can call them. */
export interface KernelBinding {
  /** What a kernel threw, if one did. The statement then fails with an error that says less. */
  failure(): unknown;
  release(): void;
}

/** Runs statements. Everything above it is the same for every engine. */
export interface Engine {
  readonly dialect: Dialect;
  /** Rewrites that only a running engine can honour. They come after the dialect's. */
  readonly passes?: readonly Pass[];
  /** It is slow to plan a deep statement, so such a statement is run in parts. */
  readonly runsInParts?: boolean;
  /** Only an engine on other machines has them. */
  readonly executors?: Executors;
  /** The whole result, whose columns are held as `dtypes`. */
  fetch(sql: Sql, dtypes: readonly DType[], options: RunOptions): Promise<Batch>;
  /** The result in pieces of any size, read only as fast as they are taken. It ends early only by throwing. */
  stream(sql: Sql, dtypes: readonly DType[], options: RunOptions): AsyncIterable<Batch>;
  /** Runs a statement for its effect. */
  execute(sql: Sql, options: RunOptions): Promise<void>;
  /** Rejects if a change to the database could be lost. `transaction` asks this itself. */
  checkWritable?(options: RunOptions): Promise<void>;
  /** Runs the statements together: if one fails, none has any effect. */
  transaction?(statements: readonly Sql[], options: RunOptions): Promise<void>;
  /** The columns of a SELECT, without running it. */
  describe(sql: Sql, options: RunOptions): Promise<DescribedColumn[]>;
  /** The engine's own plan, with timings if `analyze`. */
  explain(sql: Sql, analyze: boolean, options: RunOptions): Promise<string>;
  /** Keeps rows from JavaScript. If `batches` throws, nothing is kept. */
  store(
    columns: readonly ColumnSpec[],
    batches: Iterable<Batch> | AsyncIterable<Batch>,
    options: RunOptions,
  ): Promise<StoredTable>;
  /** Runs a SELECT and keeps its rows, in its order. */
  storeQuery(sql: Sql, options: StoreOptions): Promise<StoredTable>;
  /**
   * A copy of a stored table with these text columns dictionary-encoded in sorted order, to be read through `decoded`.
   * It is followed by a table for each of those columns, which has every code once.
   */
  encode?(table: StoredTable, columns: readonly string[], options: StoreOptions): Promise<StoredTable[]>;
  /** Only an engine that runs in this process has kernels. */
  bindKernels?(programs: readonly KernelProgram[], options: RunOptions): Promise<KernelBinding>;
  close(): Promise<void>;
}
