import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";

const df = await pt.readParquet(settings.files[settings.rows]);
const [at, kind, note, x, y, gappy] = ["at", "kind", "note", "x", "y", "gappy"].map((label) => df.col(label));
const numbers = df.select(["x", "y", "gappy"]);
const accounts = df.setIndex("account").index;
const tenths = df.filter(df.col("id").mod(10).eq(0));

const builders = {
  "statistics: describe": () => numbers.describe(),
  "statistics: corr": () => numbers.corr(),
  "statistics: groups": () => df.groupby("account").agg({ x: ["median", "skew"], y: ["std", "nunique"] }),
  "reshaping: pivotTable": () => df.pivotTable({ index: "account", columns: "kind", values: "x" }),
  "reshaping: melt": () => df.melt({ idVars: ["account"], valueVars: ["x", "y"] }),
  "windows: rolling": () => x.rolling(100).std(),
  "windows: by group": () => df.groupby("account").col("x").cumsum(),
  "windows: rank": () => x.rank(),
  "windows: ffill": () => gappy.ffill(),
  ewm: () => gappy.ewm({ span: 20 }).mean(),
  interpolate: () => gappy.interpolate(),
  "times: resample": () => df.resample("5min", { on: "at" }).col("x").mean(),
  "times: zones": () => at.dt.tzLocalize("UTC").dt.tzConvert("Europe/Berlin").dt.hour,
  mergeAsof: () => pt.mergeAsof(df.select(["at", "kind", "x"]), tenths.select(["at", "kind", "y"]), { on: "at", by: "kind" }),
  "strings: patterns": () => note.str.extract("(\\d+) of (\\d+)"),
  "strings: letters": () => note.str.lower().str.replace("item-", "").str.zfill(12),
  "categoricals: codes": () => kind.astype("category").cat.codes,
  "categoricals: cut": () => pt.cut(x, [0, 10, 100, 500, 1000]).valueCounts(),
  "Index: unique": () => accounts.unique().toFrame({ index: false }),
  "Index: difference": () => df.setIndex("id").index.difference(tenths.setIndex("id").index).toFrame({ index: false }),
  query: () => df.query("x > y and kind in ['kind 1', 'kind 2'] or gappy < 10").eval("z = x * 2 + y").select(["id", "z"]),
};

// The engine starts, and reads the file's footer, before any timing.
await y.sum();
const queries = Object.entries(builders).map(([name, build]) => [name, async () => (await build()).compute()]);
await measure(Object.fromEntries(queries), {
  digest: async (result) => ({ rows: await result.len(), sums: {} }),
  release: (result) => result.unpersist(),
});
