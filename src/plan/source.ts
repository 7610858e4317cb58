import type { ColumnRef, Expr } from "./expr.js";
import type { Scan } from "./relation.js";
import type { Batch } from "./vector.js";

/** The session that a source belongs to. The plan only carries it; `engine/` knows what it is. */
export type Owner = object;

interface Owned {
  /** A short name for the source in SQL and in `explain`. */
  readonly name: string;
  readonly owner: Owner | null;
}

export interface RangeSource extends Owned {
  readonly kind: "range";
  readonly length: number;
}

/** Values held in JavaScript. Any session can run them; `owner` is only the preferred one. */
export interface LocalSource extends Owned {
  readonly kind: "local";
  readonly batch: Batch;
}

export type ReaderOption = string | number | boolean | readonly string[] | ReadonlyMap<string, string>;

/** Called after a query. It throws if the source changed meanwhile, so that the result cannot be trusted. */
export type Confirm = () => Promise<void>;

export interface FileSource extends Owned {
  readonly kind: "file";
  readonly format: "parquet" | "csv" | "json" | "orc" | "delta";
  /** Exact file names, never patterns. */
  readonly paths: readonly string[];
  /** Passed to the engine's reader by name. */
  readonly options: Readonly<Record<string, ReaderOption>>;
  /** Rows in each file, where the format knows them and can number its own rows. */
  readonly rowCounts: readonly number[] | null;
  /** Called before each query. It throws if the files have changed so that `options` no longer describe them. */
  readonly verify?: (options: { readonly signal?: AbortSignal }) => Promise<Confirm | undefined>;
  /** An `engine/` `Stage` that says what to read in their place, such as the rows kept from parsing them. */
  readonly stage?: object;
  /** The scan's columns that kept rows hold and the files do not, each as an expression on the others. */
  readonly computed?: ReadonlyMap<ColumnRef, Expr>;
  /** How many rows were kept. */
  readonly length?: number;
  /** Whatever must live as long as the source does, such as a temporary file's handle. */
  readonly keepAlive?: object;
}

export interface TableSource extends Owned {
  readonly kind: "table";
  /** Catalog, schema and table, as far as they are given. */
  readonly path: readonly string[];
  /** A column that orders the rows. Null: the engine's own row id. */
  readonly orderColumn: string | null;
  /** That column or row id runs 0…n-1. */
  readonly dense: boolean;
  /** How many rows it had, if they were counted when it was opened. */
  readonly length?: number;
  /**
   * Set when the columns lie in several tables of the same rows, or under other names. `names` maps a scan's name for each
   * column to the table's.
   */
  readonly parts?: readonly { readonly path: readonly string[]; readonly names: ReadonlyMap<string, string> }[];
  /** Called before each query. It throws if the table no longer has these columns. */
  readonly verify?: FileSource["verify"];
  readonly keepAlive?: object;
}

/**
 * Rows that exist only once the engine has done some work: a user's SQL or function, a cache.
 * `engine/stages/stage.ts` turns it into another source just before a query runs.
 */
export interface DeferredSource extends Owned {
  readonly kind: "deferred";
  /** What `explain` says about it. */
  readonly description: string;
  /** An `engine/` `Stage`. */
  readonly stage: object;
  /** A `sql/` `SqlNode` that gives the same rows in no fixed order, if there is one. */
  readonly inline?: object;
  /** How many rows it had when they were last counted. */
  readonly length?: number;
  /** Whether no value of a column is missing or repeats. */
  readonly isKey?: (column: ColumnRef) => boolean;
  /** For a column of codes: a scan of one column that has each present code once. */
  readonly dictionary?: (codes: ColumnRef) => Scan | undefined;
}

export type Source = RangeSource | LocalSource | FileSource | TableSource | DeferredSource;

/** How many rows a source had when it was read; infinite if unknown. Files can change, so no answer may depend on it. */
export function expectedLength(source: Source): number {
  if (source.kind === "local") return source.batch.length;
  if (source.kind === "file") return source.rowCounts?.reduce((sum, count) => sum + count, 0) ?? source.length ?? Infinity;
  return source.length ?? Infinity;
}
