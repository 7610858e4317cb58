import { measureSql } from "../harness/duckdb.mjs";
import { settings } from "../harness/peer.mjs";

// This trusts a sample for the types, where pintail checks the whole file.
await measureSql({ "read, group by": `select id1, sum(v1) as v1, avg(v3) as v3 from read_csv('${settings.path}') group by id1` });
