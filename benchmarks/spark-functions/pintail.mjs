import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";
import { numbers, text } from "./functions.mjs";

const MODULE = new URL("./functions.mjs", import.meta.url);
const QUERIES = { numbers: [["v1", "v3"], "float64", numbers], text: [["id3"], "int64", text] };

const spark = await pt.connect(settings.remote);
const [all, few] = await spark.use(() => Promise.all([settings.file, settings.warmUpFile].map((file) => pt.readParquet(file))));

const queriesOn = (frame) =>
  Object.fromEntries(
    Object.entries(QUERIES).map(([name, [columns, dtype, local]]) => {
      const fn = settings.on === "executors" ? pt.workerFunction(MODULE, name, { on: "executors" }) : local;
      const results = () => frame.select(columns).applyBatch(fn, { returns: { y: dtype } });
      return [name, () => results().col("y").agg(["count", "sum"]).toList()];
    }),
  );

await measure(queriesOn(all), { digest: ([rows, y]) => ({ rows, sums: { y } }), warmUps: queriesOn(few) });
await spark.close();
