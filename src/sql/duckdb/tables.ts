import { fragment, identifier, joined, raw, stringNode, tableName } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";

// The statements behind toTable and readTable.

/** The name, comment and kind of every table and view in the schema that a path names. */
export function listSchema(path: readonly string[]): Sql {
  const [schema, database] = path
    .slice(0, -1)
    .reverse()
    .map((name) => fragment`lower(${stringNode(name)})`);
  const [here, usual] = [raw("database_name = current_database()"), raw("schema_name = current_schema()")];
  const place = database
    ? fragment`lower(database_name) = ${database} and lower(schema_name) = ${schema}`
    : schema
      ? fragment`(${here} and lower(schema_name) = ${schema} or lower(database_name) = ${schema} and schema_name = 'main')`
      : fragment`${here} and ${usual}`;
  return print(
    fragment`select table_name, comment, false from duckdb_tables() where ${place}
      union all select view_name, comment, true from duckdb_views() where not internal and ${place}`,
    duckdb,
  );
}

export const selectTable = (path: readonly string[]): ReturnType<typeof fragment> => fragment`select * from ${tableName(path)}`;

// These run in a transaction, which a refused setting would end, so they do not take the query's `groupSlots`.
const before = (head: ReturnType<typeof fragment>, select: Sql): Sql => ({
  parameters: select.parameters,
  text: `${print(head, duckdb).text} (\n${select.text}\n)`,
});

export function writeTableAs(path: readonly string[], select: Sql, replacing: boolean): Sql {
  return before(fragment`create ${raw(replacing ? "or replace " : "")}table ${tableName(path)} as`, select);
}

export function insertInto(path: readonly string[], columns: readonly string[], select: Sql): Sql {
  return before(fragment`insert into ${tableName(path)} (${joined(columns.map(identifier))})`, select);
}

export function commentOn(path: readonly string[], comment: string): Sql {
  return print(fragment`comment on table ${tableName(path)} is ${stringNode(comment)}`, duckdb);
}
