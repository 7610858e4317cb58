import type { Sql } from "../../sql/printer.js";
import { boundText } from "../../sql/spark/parameters.js";
import { type Message, SAVE_AS_TABLE, SAVE_MODES } from "./protocol.js";

export function sqlRelation(sql: Sql): Message {
  return { sql: { query: boundText(sql) } };
}

/**
 * Adds a column that counts the rows from 0. Spark counts each partition, and then numbers them all from their offsets.
 * The function is the one behind pandas-on-Spark's own index, and has no name in SQL.
 */
export function numbered(input: Message, name: string): Message {
  const expr = { unresolvedFunction: { functionName: "distributed_sequence_id", isInternal: true } };
  return { project: { input, expressions: [{ unresolvedStar: {} }, { alias: { expr, name: [name] } }] } };
}

/** Files on the cluster, as one of Spark's readers takes them. */
export interface ClusterFiles {
  readonly format: string;
  readonly paths: readonly string[];
  readonly options?: Readonly<Record<string, string>>;
  /** Columns and types in SQL. Default: Spark finds them. */
  readonly schema?: string;
}

/** Files or a table, with more columns given in SQL. Only at this point can they read Spark's `_metadata`. */
export function readRelation(from: ClusterFiles | { readonly table: string }, extra: readonly string[]): Message {
  const read = "table" in from ? { namedTable: { unparsedIdentifier: from.table } } : { dataSource: from };
  const expressions = [{ unresolvedStar: {} }, ...extra.map((expression) => ({ expressionString: { expression } }))];
  return { project: { input: { read }, expressions } };
}

/** Where one of Spark's writers puts rows: at a path or in a table. */
export interface ClusterTarget extends Partial<Pick<ClusterFiles, "format" | "options">> {
  readonly path?: string;
  readonly table?: string;
  readonly mode: keyof typeof SAVE_MODES;
  readonly partitionBy: readonly string[];
}

export function writeCommand(input: Message, { format, path, table, mode, partitionBy, options }: ClusterTarget): Message {
  const place = table === undefined ? { path } : { table: { tableName: table, saveMethod: SAVE_AS_TABLE } };
  return {
    writeOperation: { input, source: format, ...place, mode: SAVE_MODES[mode], partitioningColumns: partitionBy, options },
  };
}
