import { connection, measureSql } from "../harness/duckdb.mjs";
import { settings } from "../harness/peer.mjs";

await connection.run(`create table ratings as from '${settings.file}'`);
const score = "select rating * rating * ln(1 + reviews) / 10 as score from ratings";

await measureSql({ "with a loop": score, "with Array.map": score });
