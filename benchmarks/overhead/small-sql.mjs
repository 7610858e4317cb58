import { connection } from "../harness/duckdb.mjs";
import { measureQuick, measureStart, ROWS } from "./small.mjs";

await connection.run(`create table t as select 'k' || range % 10 as k, range % 7 as g, range / 4 as x from range(${ROWS})`);

await measureQuick("group by, 1,000 rows", async () =>
  (await connection.runAndReadAll("select k, sum(x) as x from t group by k order by k")).getRowObjectsJS(),
);
await measureStart(`
  import { DuckDBInstance } from "@duckdb/node-api";
  const connection = await (await DuckDBInstance.create()).connect();
  console.log(JSON.stringify((await connection.runAndReadAll("select sum(range)::int as n from range(10)")).getRowObjectsJS()));`);
