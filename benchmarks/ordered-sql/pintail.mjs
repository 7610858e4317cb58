import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { measureFrames } from "../harness/pintail.mjs";

const a = await (await pt.readParquet(settings.a)).cache();
const b = await (await pt.readParquet(settings.b)).cache();
const x = a.col("x");
pt.setOption("compute.ops_on_diff_frames", true);

/** The last label of each group, from the file. With one file, both types give the same labels. */
const lastLabels = (type) =>
  pt.optionContext({ "compute.default_index_type": type }, async () =>
    (await pt.readParquet(settings.a)).resetIndex().groupby("g").agg({ index: "max" }),
  );

await measureFrames({
  cumsum: () => x.cumsum(),
  shift: () => x.shift(),
  rolling: () => x.rolling(7).mean(),
  rank: () => x.rank({ method: "min" }),
  "group transform": () => a.groupby("g").col("x").transform("mean"),
  "group cumsum": () => a.groupby("g").col("x").cumsum(),
  dropDuplicates: () => a.dropDuplicates("key"),
  "sort and head": () => a.sortValues("x").head(100),
  "align two frames": () => x.add(b.col("x")),
  "index: sequence": () => lastLabels("sequence"),
  "index: distributed": () => lastLabels("distributed"),
});
