import type { ErrorCode } from "../../../errors.js";
import { asBuffer } from "../../../plan/bytes.js";
import { fragment, identifier, joined, parameter, raw, type SqlNode, tableName } from "../../../sql/nodes.js";
import type { ServerLink } from "../link.js";
import { measureWide } from "../numbers.js";
import type { Comparer, Entry, Server, ServerColumn } from "../server.js";
import { columnsOf, runPostgresQuery, tableRows } from "./read.js";
import { inTransaction } from "./transaction.js";
import { newPostgresColumn, postgresSelection } from "./types.js";
import { refuseLongNames, writeToPostgres } from "./write.js";

/** By the start of the SQLSTATE. */
const ERRORS: readonly (readonly [RegExp, ErrorCode])[] = [
  [/^(08|57P0|25P03)/, "CONNECTION_FAILED"],
  [/^53100/, "OUT_OF_DISK"],
  [/^53200/, "OUT_OF_MEMORY"],
  [/^(42501|25006)/, "ACCESS_DENIED"],
  [/^(42P01|3F000)/, "FILE_NOT_FOUND"],
  [/^42P07/, "FILE_EXISTS"],
  [/^2[23]/, "INVALID_VALUE"],
];

const typed = (text: string, type: string): SqlNode => fragment`${parameter(text)}::${raw(type)}`;

async function describe(link: ServerLink, path: readonly string[]): Promise<Entry | null> {
  refuseLongNames(path);
  const [found] = await link.run(fragment`
    select relkind::text as kind, coalesce(obj_description(c.oid, 'pg_class'), '') as comment,
      current_setting('server_encoding') as encoding,
      (select json_agg(attname order by k.place)::text
        from pg_index as i, unnest(i.indkey::int2[]) with ordinality as k (number, place), pg_attribute as a
        where i.indrelid = c.oid and i.indisprimary and k.place <= i.indnkeyatts and a.attrelid = c.oid and a.attnum = k.number
      ) as key
    from pg_class as c where c.oid = to_regclass(${parameter(link.compile(tableName(path)).sql)})`);
  if (!found) return null;
  const [kind, comment, encoding, key] = found as string[];
  // This also locks the table's definition until the transaction ends.
  const columns = await columnsOf(link, link.compile(fragment`select * from ${tableName(path)}`));
  return {
    path,
    comment,
    key: "rpm".includes(kind) ? JSON.parse(key ?? "[]") : null,
    // Other encodings order text in other ways, and cannot hold every value to compare with.
    columns: columns.map((column) => ({ ...column, comparesText: encoding === "UTF8" })),
  };
}

function textComparer({ type, comparesText }: ServerColumn, reference: SqlNode): Comparer | null {
  // `char(n)` is read with its padding, which the server ignores.
  if (!comparesText || type === "char") return null;
  const among = (texts: readonly string[], as: string): SqlNode =>
    fragment`${reference} in (${joined(texts.map((text) => typed(text, as)))})`;
  return {
    subject: fragment`${reference}::text collate "C"`,
    value: (text) => typed(text, "text"),
    indexed(texts) {
      if (type === "text" || type === "varchar") return among(texts, "text");
      const isUuid = (text: string): boolean => /^[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}$/.test(text);
      return type === "uuid" && texts.every(isUuid) ? among(texts, "uuid") : null;
    },
  };
}

function comparer(column: ServerColumn, subject: SqlNode): Comparer | null {
  const { dtype } = column;
  const as = (type: string, suffix = ""): Comparer => ({ subject, value: (text) => typed(text + suffix, type) });
  // The server holds NaN to be above all numbers.
  const present = fragment`${subject} <> 'NaN'`;
  switch (dtype.kind) {
    case "bool":
      return as("boolean");
    case "int":
      return as("bigint");
    case "float":
      return column.isWide ? null : { ...as("float8"), present };
    case "decimal":
      return { ...as("numeric"), present };
    case "date":
    case "datetime":
      if (dtype.kind === "date" || dtype.zone === null) return as("timestamp");
      return as("timestamptz", "+00");
    default:
      return dtype.kind === "str" ? textComparer(column, subject) : null;
  }
}

function digits({ name }: ServerColumn, position: number): SqlNode {
  const text = fragment`ltrim(${identifier(name)}::text, '-')`;
  const [before, after] = ["before", "after"].map((side) => identifier(`${side}_${position}`));
  return fragment`max(case ${text} when 'NaN' then 0 when 'Infinity' then 999 else length(split_part(${text}, '.', 1)) end) as ${before},
    max(length(rtrim(split_part(${text}, '.', 2), '0'))) as ${after}`;
}

function bind(value: unknown): unknown {
  // `pg` would write a Date as the clock of this machine's zone shows it.
  if (value instanceof Date) return value.toISOString();
  if (value instanceof Uint8Array) return asBuffer(value);
  return Array.isArray(value) ? value.map(bind) : value;
}

export const postgres: Server = {
  title: "PostgreSQL",
  quoting: "standard",
  longestNote: Infinity,
  name: identifier,
  bind,
  errorCode({ code, message }) {
    if (code === undefined) return /^Connection terminated|not queryable/.test(message) ? "CONNECTION_FAILED" : undefined;
    return ERRORS.find(([state]) => state.test(String(code)))?.[1];
  },
  reading: (link, work) => inTransaction(link, false, work),
  describe,
  measure: (link, from, columns) =>
    measureWide(columns, digits, async (counts) => (await link.run(fragment`select ${counts} from ${from}`))[0]),
  selection: postgresSelection,
  comparer,
  rows: tableRows,
  query: runPostgresQuery,
  columnFor: newPostgresColumn,
  write: writeToPostgres,
};
