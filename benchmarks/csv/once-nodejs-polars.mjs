import pl from "nodejs-polars";
import { digestPolars } from "../harness/nodejs-polars.mjs";
import { measure, settings } from "../harness/peer.mjs";

const totals = (inferSchemaLength) =>
  pl.scanCSV(settings.path, { inferSchemaLength }).groupBy("id1").agg(pl.col("v1").sum(), pl.col("v3").mean()).collectSync();
await measure(
  { "types from every row": () => totals(settings.rows), "quickest read": () => totals(100) },
  { digest: digestPolars },
);
