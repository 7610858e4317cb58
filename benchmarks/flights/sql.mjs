import { connection } from "../harness/duckdb.mjs";
import { digestRecords, measure } from "../harness/peer.mjs";

const flights = "read_parquet('node_modules/vega-datasets/data/flights-3m.parquet')";
const airports = `read_csv('node_modules/vega-datasets/data/airports.csv', auto_detect = false, header = true, nullstr = 'NA', columns = {
  iata: 'varchar', name: 'varchar', city: 'varchar', state: 'varchar', country: 'varchar', latitude: 'double', longitude: 'double' })`;
const busy = `
  select origin, count(delay) as flights, avg(delay) as meanDelay, avg((delay > 15)::int) as lateShare
  from ${flights} group by origin having count(delay) >= 1000`;

const statements = {
  worst: `
    select origin, name, flights, meanDelay, lateShare
    from (${busy}) join ${airports} on origin = iata
    order by meanDelay desc, origin limit 10`,
  rankInState: `
    select origin, state, meanDelay, rank() over (partition by state order by meanDelay desc) as rank
    from (${busy}) join ${airports} on origin = iata
    order by meanDelay desc, origin limit 10`,
  daily: `
    select day, meanDelay, case when count(*) over week = 7 then avg(meanDelay) over week end as weekly
    from (select date::date as day, avg(delay) as meanDelay from ${flights} group by day)
    window week as (order by day rows 6 preceding)
    order by day`,
};

const queries = Object.entries(statements).map(([name, sql]) => [
  name,
  async () => (await connection.runAndReadAll(sql)).getRowObjectsJS(),
]);
await measure(Object.fromEntries(queries), { digest: digestRecords });
