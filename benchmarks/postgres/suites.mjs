import pg from "pg";
import { startPostgres } from "../../scripts/sources/postgres.mjs";
import { scaled } from "../harness/data.mjs";
import { node, python } from "../harness/processes.mjs";

// Both peers use one PostgreSQL server on this machine, with its own settings, except that it does not wait for the disk.

const ROWS = `
  select n::bigint as id, (n::bigint * 7919 % 1000)::int as store, (n::bigint * 104729 % 100000)::float8 / 100 as amount,
    nullif(n % 50, 0)::float8 / 64 as discount, n % 3 = 0 as paid, 'customer ' || n::bigint * 31 % 100003 as customer,
    timestamp '2020-01-01' + n * interval '7 seconds' as placed
  from generate_series(1, $1::int) as n`;

/** The parts of a suite that start a server with these tables, each of so many rows, and stop it. */
function withTables(tables) {
  let server;
  return {
    async prepare() {
      server = await startPostgres();
      const client = new pg.Client(server.settings);
      await client.connect();
      for (const [table, rows] of Object.entries(tables)) {
        await client.query(`create unlogged table ${table} as ${ROWS}`, [scaled(rows)]);
        await client.query(`alter table ${table} add primary key (id)`);
        await client.query(`vacuum analyze ${table}`);
      }
      await client.end();
      return { server: server.settings };
    },
    finish: () => server.stop(),
  };
}

const stream = node("postgres/stream.mjs", []);

export default [
  {
    name: "postgres",
    title: "a million rows of seven columns from PostgreSQL and back, against pandas on SQLAlchemy and psycopg2",
    ...withTables({ orders: 1_000_000 }),
    peers: { pintail: node("postgres/pintail.mjs"), pandas: python("postgres/with_pandas.py") },
  },
  {
    name: "postgres-stream",
    title: "streaming 10 million rows from PostgreSQL, and 2 million, with Node's default heap; see the peak memory",
    ...withTables({ long: 10_000_000, short: 2_000_000 }),
    peers: { "10 million": stream, "2 million": stream },
    overrides: { "10 million": { table: "long" }, "2 million": { table: "short" } },
    sameAnswers: false,
    runs: 1,
  },
];
