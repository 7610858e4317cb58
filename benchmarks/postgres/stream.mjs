import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";
import { con } from "./connection.mjs";

async function batches() {
  let rows = 0;
  for await (const batch of (await pt.readTable(settings.table, { con })).batches()) rows += batch.col("customer").length;
  return rows;
}

await measure({ batches }, { digest: (rows) => ({ rows, sums: {} }) });
await con.destroy();
