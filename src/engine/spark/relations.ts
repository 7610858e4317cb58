import { invalidArgument, quote } from "../../errors.js";
import type { Sql } from "../../sql/printer.js";
import { type Message, SAVE_AS_TABLE, SAVE_MODES } from "./protocol.js";

function literal(value: unknown): Message {
  if (value === null || value === undefined || Number.isNaN(value)) return { null: { null: {} } };
  if (typeof value === "string") return { string: value };
  if (typeof value === "boolean") return { boolean: value };
  if (typeof value === "bigint" && value !== BigInt.asIntN(64, value))
    return { decimal: { value: String(value), precision: 38, scale: 0 } };
  // Text is how protobufjs takes all 64 bits.
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return { long: String(value) };
  if (typeof value === "number") return { double: value };
  if (value instanceof Date && !Number.isNaN(value.getTime())) return { timestampNtz: String(BigInt(value.getTime()) * 1000n) };
  if (value instanceof Uint8Array) return { binary: value };
  throw invalidArgument(`${quote(value)} cannot be a parameter of a query.`);
}

export function sqlRelation({ text, parameters }: Sql): Message {
  return { sql: { query: text, posArguments: parameters.map((value) => ({ literal: literal(value) })) } };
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
