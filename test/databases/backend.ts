import Sqlite from "better-sqlite3";
import { Kysely, SqliteDialect, sql } from "kysely";

// The suites in this folder run on SQLite here, and on PostgreSQL and MariaDB in test/sources.

export interface Backend {
  readonly name: "postgres" | "mysql" | "sqlite";
  /** On a pool of one connection and otherwise default options, so a connection that is not given back stops the next test. */
  readonly con: Kysely<any>;
  /** The statements that `con` has run. */
  readonly log: string[];
  /** Runs statements, and gives the rows of the last. */
  run(...statements: string[]): Promise<any[]>;
  /** The names of all tables. */
  tables(): Promise<string[]>;
}

export function backendOn(name: Backend["name"], dialect): Backend {
  const log: string[] = [];
  const con = new Kysely<any>({ dialect, log: ({ query }) => void log.push(query.sql.slice(0, 2000)) });
  return {
    name,
    con,
    log,
    async run(...statements) {
      let rows = [];
      for (const statement of statements) rows = (await sql.raw(statement).execute(con)).rows;
      return rows;
    },
    tables: async () => (await con.introspection.getTables()).map((table) => table.name).sort(),
  };
}

export const sqliteBackend = (database = new Sqlite(":memory:")) => backendOn("sqlite", new SqliteDialect({ database }));

/** SQL for the whole numbers from 0, as `n`. */
export function numbers({ name }: Backend, count: number): string {
  if (name === "postgres") return `(select generate_series(0, ${count - 1}) as n) as numbers`;
  if (name === "mysql") return `(select cast(seq as signed) as n from seq_0_to_${count - 1}) as numbers`;
  return `(with recursive up (n) as (select 0 union all select n + 1 from up limit ${count}) select n from up) as numbers`;
}

/** The part of `explain` that is sent to the server, on one line and without quotes. */
export async function sentBy(frame): Promise<string> {
  const text = await frame.explain();
  return /== Stage: [^\n]*, from \w+ ==\n(.*?)\n\n==/s.exec(text)[1].replace(/["`]/g, "").replace(/\s+/g, " ");
}
