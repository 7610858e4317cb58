import type { RunOptions } from "../../engine/engine.js";
import type { Choice } from "../../io/interchange/restore.js";
import type { WriteMode } from "../../io/write/atomic.js";
import type { KyselyDatabase, KyselyTables } from "../../sql/kysely.js";
import type { DataFrame } from "../dataframe.js";
import { readFromCatalog, writeToCatalog } from "../files/calls.js";
import type { ReadSchema, SchemaFrame, SchemaOption, WithSchema } from "../schema/types.js";
import type { Session } from "../session.js";
import type { Label, NoLevels, Row } from "../types.js";
import type { ConnectionOption, OnDatabase, TableFrame, TableRow } from "./connection.js";

/** `"sales"`, `"archive.sales"`, or a list of the database, schema and table as far as they are needed. */
export type TableName = string | readonly string[];

export interface ReadTableOptions extends Choice, RunOptions, SchemaOption, ConnectionOption {}

export interface ToTableOptions extends RunOptions, ConnectionOption {
  /** What to do if the table exists. Default: `"overwrite"`. */
  readonly mode?: WriteMode | null;
  /** Whether the index is stored. Default: unless it is unnamed and runs 0…n-1; with `con`, unless it is a default index. */
  readonly index?: boolean | null;
  /** Only for Spark. */
  readonly partitionCols?: string | readonly string[] | null;
}

/**
 * A lazy frame of a table or a view of the session's database. One that `toTable` wrote has its index, dtypes and row order.
 * With `con`, it is a table of that database, in the order of its primary key, and has the row type that `con` declares.
 *
 * @example
 * await new pt.DataFrame({ n: [2, 1] }, { index: ["b", "a"] }).toTable("example");
 * await (await pt.readTable("example")).index.toList(); // => ["b", "a"]
 */
export function readTable<const C extends ReadSchema, const K extends string = never>(
  name: TableName,
  options: WithSchema<ReadTableOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readTable<
  Con extends KyselyDatabase,
  T extends KyselyTables<Con>,
  const K extends Label<TableRow<Con, T>> = never,
  const C extends Label<TableRow<Con, T>> = never,
>(name: T, options: OnDatabase<ReadTableOptions, Con, K, C>): Promise<TableFrame<TableRow<Con, T>, K, C>>;
export function readTable<S = Row, I = NoLevels>(name: TableName, options?: ReadTableOptions): Promise<DataFrame<S, I>>;
export async function readTable(name: TableName, options?: ReadTableOptions): Promise<unknown> {
  return readFromCatalog(name, options);
}

export class TableWriting {
  /**
   * Writes a table in the session's database, or that of `con`, with the index and the order of the rows: all of them or none.
   *
   * @example
   * await pt.range(2).toTable("numbers");
   * await pt.range(3).toTable("numbers", { mode: "append" });
   * await (await pt.readTable("numbers")).len(); // => 5
   */
  async toTable(name: TableName, options?: ToTableOptions): Promise<void> {
    await writeToCatalog(this, name, options);
  }
}

export class SessionTableReading {
  /**
   * `pt.readTable` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.range(2).toTable("numbers");
   * await session.readTable("numbers");
   * await session.close();
   */
  readTable<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    name: TableName,
    options: WithSchema<ReadTableOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readTable<
    Con extends KyselyDatabase,
    T extends KyselyTables<Con>,
    const K extends Label<TableRow<Con, T>> = never,
    const C extends Label<TableRow<Con, T>> = never,
  >(this: Session, name: T, options: OnDatabase<ReadTableOptions, Con, K, C>): Promise<TableFrame<TableRow<Con, T>, K, C>>;
  readTable<S = Row, I = NoLevels>(this: Session, name: TableName, options?: ReadTableOptions): Promise<DataFrame<S, I>>;
  readTable(this: Session, name: TableName, options?: ReadTableOptions): Promise<unknown> {
    return this.use(() => readTable(name, options));
  }
}
