import { measureSql } from "../harness/duckdb.mjs";
import { settings } from "../harness/peer.mjs";

const totals = (options) => `select id1, sum(v1) as v1, avg(v3) as v3 from read_csv('${settings.path}'${options}) group by id1`;

await measureSql({ "types from every row": totals(", sample_size = -1"), "quickest read": totals("") });
