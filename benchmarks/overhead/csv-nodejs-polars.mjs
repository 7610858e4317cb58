import pl from "nodejs-polars";
import { digestPolars } from "../harness/nodejs-polars.mjs";
import { measure, settings } from "../harness/peer.mjs";

const run = () => pl.scanCSV(settings.path).groupBy("id1").agg(pl.col("v1").sum(), pl.col("v3").mean()).collectSync();
await measure({ "read, group by": run }, { digest: digestPolars });
