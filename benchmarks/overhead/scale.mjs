import { rmSync } from "node:fs";
import * as pt from "pintail";
import { withFeatures } from "../events/features.mjs";
import { DATA } from "../harness/data.mjs";
import { measure, settings } from "../harness/peer.mjs";

const session = await pt.connect({ memoryLimit: "2GB", tempDirectory: DATA });
const target = `${DATA}/scale-result-${process.pid}.parquet`;

await session.use(async () => {
  const x = await pt.readParquet(settings.files[settings.rows]);
  const totals = x.groupby("id6").agg({ v1: "sum", v3: "mean" });
  const frames = {
    "group by": totals,
    join: x.select(["id6", "v2", "v3"]).merge(totals.resetIndex(), { on: "id6" }),
    sort: x.select(["id4", "id6", "v3"]).sortValues("v3"),
    "five features": withFeatures(x.select(["id6", "v3"]), "id6", "v3"),
  };
  const queries = settings.jobs.map((name) => [name, () => frames[name].toParquet(target)]);
  const digest = async () => ({ rows: await (await pt.readParquet(target)).len(), sums: {} });
  await measure(Object.fromEntries(queries), { digest, release: () => rmSync(target) });
});
await session.close();
