import { type ErrorCode, invalidArgument, quote } from "../../../errors.js";
import { asBuffer } from "../../../plan/bytes.js";
import { STR } from "../../../plan/dtype.js";
import { fragment, identifier, parameter, type SqlNode } from "../../../sql/nodes.js";
import { dateText } from "../cells.js";
import type { ServerLink } from "../link.js";
import type { Comparer, Entry, Server, ServerColumn } from "../server.js";
import { measure, runSqliteQuery, sqliteRows, sqliteSelection } from "./read.js";
import { declaredType, newSqliteColumn, sqliteColumn } from "./types.js";
import { bound, writeToSqlite } from "./write.js";

const ERRORS: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^SQLITE_FULL/, "OUT_OF_DISK"],
  [/^SQLITE_(READONLY|PERM|AUTH)/, "ACCESS_DENIED"],
  [/^SQLITE_(CONSTRAINT|MISMATCH)/, "INVALID_VALUE"],
  [/^SQLITE_(CORRUPT|NOTADB)/, "BAD_FILE"],
  [/^SQLITE_IOERR/, "IO_ERROR"],
  [/^SQLITE_ERROR no such table/, "FILE_NOT_FOUND"],
  [/^SQLITE_ERROR duplicate column/, "DUPLICATE_LABEL"],
  [/connection is not open$/, "CONNECTION_FAILED"],
];

async function describe(link: ServerLink, path: readonly string[]): Promise<Entry | null> {
  const [name, wanted = null] = path.toReversed();
  // A temporary table hides the others of its name.
  const [found] = await link.run(fragment`
    select schema, type, wr, encoding from pragma_table_list(${parameter(name)}), pragma_encoding
    where schema = coalesce(${parameter(wanted)}, schema) collate nocase order by schema <> 'temp', schema <> 'main'`);
  if (!found) return null;
  const [schema, kind, withoutRowid, encoding] = found as string[];
  const [[comment] = [""]] = await link.run(
    fragment`select sql from ${identifier(schema)}.sqlite_master where name = ${parameter(name)} collate nocase and type = 'table'`,
  );
  const listed = (await link.run(
    fragment`select name, type, pk from pragma_table_xinfo(${parameter(name)}, ${parameter(schema)}) where hidden <> 1 order by cid`,
  )) as [string, string, number | bigint][];
  const key = listed.filter(([, , place]) => place).sort((a, b) => Number(a[2]) - Number(b[2]));
  // A primary key may have several nulls, which the row id tells apart.
  const rowid = ["rowid", "_rowid_", "oid"].find((alias) => !listed.some(([column]) => column.toLowerCase() === alias));
  return {
    path,
    comment: comment as string,
    key: kind === "table" ? [...key.map(([column]) => column), ...(rowid && !Number(withoutRowid) ? [rowid] : [])] : null,
    // UTF-16 has another order.
    columns: listed.map(([column, type]) => ({ ...sqliteColumn(column, type), comparesText: encoding === "UTF-8" })),
  };
}

/** Times are not compared, since their text has several forms. */
function comparer(column: ServerColumn, subject: SqlNode): Comparer | null {
  const { kind } = column.dtype;
  const value = (text: string): SqlNode => parameter(bound(text, column));
  if (kind === "int" || kind === "bool" || kind === "float") return { subject, value };
  // A column of another type would turn the value "5" into a number.
  if (kind !== "str" || !column.comparesText || declaredType(column.type) !== STR) return null;
  return { subject: fragment`${subject} collate binary`, value };
}

function bind(value: unknown): unknown {
  if (value instanceof Date) return dateText(value);
  if (value instanceof Uint8Array) return asBuffer(value);
  if (typeof value === "object") throw invalidArgument(`${quote(value)} cannot be a value in SQLite, except as a list after IN.`);
  return typeof value === "boolean" || Number.isSafeInteger(value) ? BigInt(value as number) : value;
}

export const sqlite: Server = {
  title: "SQLite",
  quoting: "standard",
  longestNote: Infinity,
  name: identifier,
  bind,
  errorCode: ({ code, message }) => ERRORS.find(([pattern]) => pattern.test(`${code} ${message}`))?.[1],
  reading: (_link, work) => work(),
  describe,
  measure,
  selection: sqliteSelection,
  comparer,
  rows: sqliteRows,
  query: runSqliteQuery,
  columnFor: newSqliteColumn,
  write: writeToSqlite,
};
