import { rmSync } from "node:fs";
import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";
import { digestComplete, measureFrames } from "../harness/pintail.mjs";
import { withFeatures } from "./features.mjs";

const columns = ["at", "kind", "account", "x", "gappy"];
const df = await (await pt.readParquet(settings.events, { columns })).cache();
const quotes = await (await pt.readParquet(settings.quotes)).cache();
const [x, gappy] = [df.col("x"), df.col("gappy")];
const timed = df.setIndex("at").col("x");

/** Grouped windows come group by group, and every peer is asked for a column of the frame. pandas' quickest way is transform. */
const inRowOrder = (grouped) => df.assign({ value: grouped.droplevel(0) }).col("value");

await measureFrames(
  {
    cumsum: () => x.cumsum(),
    "cumsum by kind": () => df.groupby("kind").col("x").cumsum(),
    "cummax by account": () => df.groupby("account").col("x").cummax(),
    "cumcount by account": () => df.groupby("account").cumcount(),
    shift: () => x.shift(),
    "diff by account": () => df.groupby("account").col("x").diff(),
    pctChange: () => x.pctChange(),
    ffill: () => gappy.ffill(),
    "ffill by account": () => df.groupby("account").col("gappy").ffill(),
    bfill: () => gappy.bfill(),
    interpolate: () => gappy.interpolate(),
    "rolling max": () => x.rolling(500).max(),
    "rolling median": () => x.rolling(50).median(),
    "rolling hour mean": () => timed.rolling("1h").mean(),
    "rolling std by kind": () => inRowOrder(df.groupby("kind").col("x").rolling(20).std()),
    "expanding mean": () => x.expanding().mean(),
    ewm: () => x.ewm({ span: 20 }).mean(),
    "ewm by kind": () => inRowOrder(df.groupby("kind").col("x").ewm({ span: 20 }).mean()),
    "mergeAsof by kind": () => pt.mergeAsof(df.select(["at", "kind", "x"]), quotes, { on: "at", by: "kind" }),
  },
  { digest: digestComplete },
);

const target = `${settings.folder}/features-${process.pid}.parquet`;
const writeFeatures = async () =>
  withFeatures(await pt.readParquet(settings.events, { columns }), "kind", "x").toParquet(target, {
    index: false,
    compression: "snappy",
  });
await measure(
  { "five features to Parquet": writeFeatures },
  { digest: async () => digestComplete(await pt.readParquet(target)), release: () => rmSync(target) },
);
