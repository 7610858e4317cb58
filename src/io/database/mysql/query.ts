import { fragment, joined, raw, type SqlNode } from "../../../sql/nodes.js";
import type { ServerLink, ServerStatement } from "../link.js";
import type { Server, ServerColumn } from "../server.js";
import { cancellable, fetchWith, type MysqlField, mysqlRows, name } from "./driver.js";
import { mysqlColumn } from "./types.js";

// Through Kysely, a result's types can be seen only beside a value, and without their signs, scales and character sets. So a user's
// query is joined, with no rows, to one row, and expressions on those missing values show the rest.

const TYPES: Readonly<Record<string, string>> = {
  TINY: "tinyint",
  SHORT: "smallint",
  INT24: "mediumint",
  LONG: "int",
  LONGLONG: "bigint",
  NEWDECIMAL: "decimal",
  NEWDATE: "date",
};
const PLAIN = ["YEAR", "FLOAT", "DOUBLE", "BIT", "DATE", "DATETIME", "TIMESTAMP", "TIME", "JSON"];
const GREATEST = "18446744073709551615";

interface Seen extends Pick<MysqlField, "name" | "type" | "length"> {
  readonly text: string | null;
}

/** An expression that shows what a column's field does not, and the column's type by its result. */
function probeFor({ name: label, type }: Seen): readonly [SqlNode, (seen: Seen) => string] {
  const [column, base] = [fragment`t.${name(label)}`, TYPES[type]];
  if (base === "decimal") {
    const scaleOf = ({ text }: Seen): number => text?.split(".")[1]?.length ?? 0;
    // The length counts a sign and a point.
    const typeOf = (seen: Seen): string => `decimal(${seen.length - (scaleOf(seen) ? 2 : 1)},${scaleOf(seen)})`;
    return [fragment`coalesce(${column}, cast(0 as decimal(1)))`, typeOf];
  }
  // No integer type holds both a signed one and the greatest unsigned one.
  if (base?.endsWith("int"))
    return [fragment`coalesce(${column}, ${raw(GREATEST)})`, (seen) => (seen.type === "LONGLONG" ? `${base} unsigned` : base)];
  if (base || PLAIN.includes(type)) return [raw("0"), () => base ?? type.toLowerCase()];
  return [fragment`charset(${column})`, ({ text }) => (text === "binary" ? "blob" : "text")];
}

async function columnsOf(link: ServerLink, query: ServerStatement): Promise<ServerColumn[]> {
  const look = async (selections: SqlNode): Promise<Seen[]> => {
    const statement = link.around(
      query,
      (inner) =>
        fragment`select ${selections} from (select 1) as one left join (select * from (${inner}) as q limit 0) as t on true`,
    );
    return (await fetchWith(link, statement, ({ name, type, length }, text) => ({ name, type, length, text })))[0];
  };
  const fields = await look(raw("t.*"));
  const probes = fields.map(probeFor);
  const results = await look(joined(probes.map(([node]) => node)));
  return fields.map((field, i) => mysqlColumn(field.name, probes[i][1](results[i])));
}

/** The server prints a FLOAT with only six digits. */
export function mysqlSelection({ type }: ServerColumn, reference: SqlNode): SqlNode {
  return type.startsWith("float") ? fragment`${reference} * 1e0` : reference;
}

/** The query with its FLOAT columns in full. A subquery keeps its order only if it has a limit. */
function withExactFloats(link: ServerLink, query: ServerStatement, columns: readonly ServerColumn[]): ServerStatement {
  if (!columns.some(({ type }) => type === "float") || /\b(for (update|share)|share mode)\b/i.test(query.sql)) return query;
  const hasLimit = /\b(limit\s+[\d?]+(\s*(,|offset)\s*[\d?]+)?|rows? (only|with ties))$/i.test(query.sql);
  const limit = raw(hasLimit || !/\border\s+by\b/i.test(query.sql) ? "" : `limit ${GREATEST}`);
  const selections = columns.map((column) => mysqlSelection(column, fragment`t.${name(column.name)}`));
  return link.around(query, (inner) => fragment`select ${joined(selections)} from (${inner}${limit}) as t`);
}

export const runMysqlQuery: Server["query"] = (link, query, take) =>
  cancellable(link, async () => {
    const columns = await columnsOf(link, query);
    return take(columns, mysqlRows(link, withExactFloats(link, query, columns), columns));
  });
