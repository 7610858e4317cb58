import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";

const frame = pt.range(settings.rows).assign({ x: (d) => d.col("id").div(2), name: (d) => d.col("id").astype("str") });

async function batches() {
  let rows = 0;
  for await (const batch of frame.batches()) rows += batch.col("x").length;
  return rows;
}

async function records() {
  let rows = 0;
  for await (const row of frame.rows()) rows += Number(row.name !== null);
  return rows;
}

await measure({ batches, rows: records }, { digest: (rows) => ({ rows, sums: {} }) });
