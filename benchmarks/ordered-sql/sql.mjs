import { connection, measureSql } from "../harness/duckdb.mjs";
import { settings } from "../harness/peer.mjs";

await connection.run(`create table a as from '${settings.a}'; create table b as from '${settings.b}'`);
const byFileRow = `select g, max(file_row_number) as index from '${settings.a}' group by g order by g`;

await measureSql({
  cumsum: "select sum(x) over (rows unbounded preceding) as x from a",
  shift: "select lag(x) over () as x from a",
  rolling: "select case when count(*) over w = 7 then avg(x) over w end as x from a window w as (rows 6 preceding)",
  rank: "select rank() over (order by x) as x from a order by rowid",
  "group transform": "select avg(x) over (partition by g) as x from a order by rowid",
  "group cumsum": "select sum(x) over (partition by g order by rowid rows unbounded preceding) as x from a order by rowid",
  dropDuplicates: "select rowid as index, * from a where rowid in (select min(rowid) from a group by key) order by rowid",
  "sort and head": "select rowid as index, * from a order by x, rowid limit 100",
  "align two frames": "select a.x + b.x as x from a positional join b",
  "index: sequence": `select g, max(n) as index from (select g, row_number() over () - 1 as n from '${settings.a}') group by g order by g`,
  "index: distributed": byFileRow,
});
