import { type ErrorCode, invalidArgument, quote } from "../../../errors.js";
import { asBuffer } from "../../../plan/bytes.js";
import { fragment, joined, parameter, raw, type SqlNode } from "../../../sql/nodes.js";
import { dateText } from "../cells.js";
import type { ServerLink } from "../link.js";
import { measureWide } from "../numbers.js";
import type { Comparer, Entry, Server, ServerColumn } from "../server.js";
import { tableIn } from "../statements.js";
import { cancellable, fetchText, mysqlRows, name } from "./driver.js";
import { mysqlSelection, runMysqlQuery } from "./query.js";
import { mysqlColumn, newMysqlColumn } from "./types.js";
import { hasTransaction, isTable, writeToMysql } from "./write.js";

/** By the server's number for the error. */
const ERRORS: readonly (readonly [readonly number[], ErrorCode])[] = [
  [[1053, 1927, 4031], "CONNECTION_FAILED"],
  [[1021, 1114], "OUT_OF_DISK"],
  [[1044, 1142, 1143, 1290, 1792], "ACCESS_DENIED"],
  [[1049, 1146], "FILE_NOT_FOUND"],
  [[1050], "FILE_EXISTS"],
  [[1060], "DUPLICATE_LABEL"],
  [[1265, 1364, 1366, 3819], "INVALID_VALUE"],
];

async function describe(link: ServerLink, path: readonly string[]): Promise<Entry | null> {
  const [found] = await fetchText(
    link,
    fragment`select table_type, table_comment from information_schema.tables where ${isTable(path)}`,
  );
  if (!found) return null;
  const columns = await fetchText(link, fragment`show columns from ${tableIn(name, path)}`);
  const key = await fetchText(link, fragment`show index from ${tableIn(name, path)} where key_name = 'PRIMARY'`);
  return {
    path,
    comment: found[1] ?? "",
    key: found[0]?.includes("VIEW") ? null : key.map(([, , , , column]) => column as string),
    columns: columns.map(([column, type]) => mysqlColumn(column as string, type as string)),
  };
}

function textComparer({ type }: ServerColumn, reference: SqlNode): Comparer | null {
  if (!/^((var)?char|\w*text|enum)\b/.test(type)) return null;
  // Every character set has these characters.
  const isIndexed = (texts: readonly string[]): boolean =>
    type.includes("char") && texts.every((text) => /^[\w .@-]+$/.test(text));
  return {
    subject: fragment`cast(convert(${reference} using utf8mb4) as binary)`,
    value: (text) => parameter(Buffer.from(text)),
    indexed: (texts) => (isIndexed(texts) ? fragment`${reference} in (${joined(texts.map(parameter))})` : null),
  };
}

function comparer(column: ServerColumn, subject: SqlNode): Comparer | null {
  // Beside text, a number would be compared as a double.
  const as = (type: string): Comparer => ({ subject, value: (text) => fragment`cast(${parameter(text)} as ${raw(type)})` });
  switch (column.dtype.kind) {
    case "int":
      // A YEAR takes 20 for 2020.
      return /^(year|bit)/.test(column.type) ? null : as("signed");
    case "decimal":
      return { subject, value: (text) => (/^-?\d{1,35}(\.\d{1,30})?$/.test(text) ? as("decimal(65,30)").value(text) : null) };
    case "float":
      if (column.isWide || column.decimals !== undefined) return null;
      return { subject: mysqlSelection(column, subject), value: (text) => fragment`(${parameter(text)} * 1e0)` };
    case "date":
    case "datetime":
      // A TIMESTAMP is compared as an instant, and read as a clock, which may go back.
      if (column.type.startsWith("timestamp")) return null;
      return { ...as("datetime(6)"), present: fragment`month(${subject}) > 0 and dayofmonth(${subject}) > 0` };
    default:
      return column.dtype.kind === "str" ? textComparer(column, subject) : null;
  }
}

function digits(column: ServerColumn): SqlNode {
  const text = fragment`concat(abs(${name(column.name)}), '.')`;
  const after = fragment`substring_index(substring_index(${text}, '.', 2), '.', -1)`;
  return fragment`max(locate('.', ${text}) - 1), max(length(trim(trailing '0' from ${after})))`;
}

function bind(value: unknown): unknown {
  if (value instanceof Date) return dateText(value);
  if (value instanceof Uint8Array) return asBuffer(value);
  // mysql2 would write an object's keys as names of columns.
  if (typeof value === "object") throw invalidArgument(`${quote(value)} cannot be a value in MySQL, except as a list after IN.`);
  return value;
}

export const mysql: Server = {
  title: "MySQL",
  quoting: "backslashes",
  longestNote: 2048,
  // A secondary index that has all the columns would be read in its own order.
  storageOrder: raw("use index ()"),
  name,
  bind,
  errorCode({ errno, fatal, sqlState, message }) {
    if (fatal || message.includes("closed state")) return "CONNECTION_FAILED";
    if (/\b(errno|Errcode|error):? 28\b/.test(message)) return "OUT_OF_DISK";
    return (
      ERRORS.find(([numbers]) => numbers.includes(errno as number))?.[1] ??
      (/^2[23]/.test(String(sqlState)) ? "INVALID_VALUE" : undefined)
    );
  },
  reading: cancellable,
  describe,
  measure: (link, from, columns) =>
    measureWide(columns, digits, async (counts) => (await fetchText(link, fragment`select ${counts} from ${from}`))[0]),
  selection: mysqlSelection,
  comparer,
  rows: mysqlRows,
  query: runMysqlQuery,
  columnFor: newMysqlColumn,
  wouldCommit: hasTransaction,
  write: writeToMysql,
};
