import type { ErrorCode } from "../../errors.js";
import type { DType } from "../../plan/dtype.js";
import type { Batch } from "../../plan/vector.js";
import type { SqlNode } from "../../sql/nodes.js";
import type { Quoting } from "../../sql/user-text.js";
import type { ServerLink, ServerStatement } from "./link.js";

// What differs between PostgreSQL, MySQL and SQLite. Each has a folder, with one object that implements `Server`.

/** A column of a table or of a query's result, on the server. */
export interface ServerColumn {
  readonly name: string;
  /** The server's name for its type. */
  readonly type: string;
  /** What its values are read as. `null` is for a SQLite column that has no declared type, and so takes any value. */
  readonly dtype: DType;
  /** How many digits it keeps after the point, for a number or a time that has a limit. */
  readonly decimals?: number;
  /** Exact numbers of over 38 digits, or of no limit. They are read as text until their values have shown what dtype holds them. */
  readonly isWide?: boolean;
  /** False if the database's encoding rules out comparing text there. */
  readonly comparesText?: boolean;
}

/** A table or a view. */
export interface Entry {
  /** Its schema, if that was given, and its name. */
  readonly path: readonly string[];
  readonly columns: readonly ServerColumn[];
  /** The columns that order its rows: its primary key. Empty if they have only the order of storage, and null for a view. */
  readonly key: readonly string[] | null;
  /** Its comment, which may hold a note from `notes.ts`. */
  readonly comment: string;
}

/** How to test a column on the server, with exactly the results that pintail would get from its values. */
export interface Comparer {
  readonly subject: SqlNode;
  /** Holds where a value is present, if some values that are not null are read as missing. */
  readonly present?: SqlNode;
  /** A value to compare the subject with, given as `cells.ts` writes it; null if that cannot be done exactly. */
  value(text: string): SqlNode | null;
  /** A test that passes at least the rows that equal one of these values, and that an index can serve. */
  indexed?(texts: readonly string[]): SqlNode | null;
}

/** A value to write: text that the server parses, bytes, or the items of an array. */
export type ServerCell = null | string | Uint8Array | readonly ServerCell[];

export interface Writing {
  readonly path: readonly string[];
  /** `refill` deletes the rows of a table and keeps its definition. */
  readonly action: "create" | "replace" | "append" | "refill";
  /** Those that get values. `dtype` is that of the values if the column takes any value, or they are times with a zone. */
  readonly columns: readonly ServerColumn[];
  /** The comment for a new table. It has no character that SQL would need escaped. */
  readonly note: string | null;
  /** Each batch has a list of cells for each column. */
  readonly batches: AsyncIterable<readonly (readonly ServerCell[])[]>;
}

export interface Server {
  readonly title: string;
  readonly quoting: Quoting;
  /** The most characters that a table's comment can have. */
  readonly longestNote: number;
  /** What follows a table that has no key, so that it is read in the order of storage. */
  readonly storageOrder?: SqlNode;
  /** A name in a statement. */
  name(name: string): SqlNode;
  /** A user's parameter as the driver should get it. */
  bind(value: unknown): unknown;
  /** The kind of a driver's error, if it has one. */
  errorCode(error: Error & Record<string, unknown>): ErrorCode | undefined;

  /** Runs statements that only read, and leaves the connection as it was. */
  reading<T>(link: ServerLink, work: () => Promise<T>): Promise<T>;
  /** Null if there is no such table or view. */
  describe(link: ServerLink, path: readonly string[]): Promise<Entry | null>;
  /** The columns with dtypes that hold their present values, where their types leave that open. */
  measure(link: ServerLink, from: SqlNode, columns: readonly ServerColumn[]): Promise<readonly ServerColumn[]>;
  /** What to select for a column, for `rows` to read. */
  selection(column: ServerColumn, reference: SqlNode): SqlNode;
  comparer(column: ServerColumn, reference: SqlNode): Comparer | null;
  /** The rows of a SELECT on a table, in batches of a few megabytes. Unless `isKeyed`, they come in the order of storage. */
  rows(link: ServerLink, statement: ServerStatement, columns: readonly ServerColumn[], isKeyed: boolean): AsyncIterable<Batch>;
  /** Runs a user's query. `take` gets its columns and rows. */
  query<T>(
    link: ServerLink,
    query: ServerStatement,
    take: (columns: readonly ServerColumn[], rows: AsyncIterable<Batch>) => Promise<T>,
  ): Promise<T>;

  /** The column that a new table gets for a dtype; null if no type holds it. */
  columnFor(name: string, dtype: DType): ServerColumn | null;
  /** Whether creating or dropping a table would commit the caller's transaction. */
  wouldCommit?(link: ServerLink): Promise<boolean>;
  /** Writes all of the rows or none. */
  write(link: ServerLink, writing: Writing): Promise<void>;
}
