import * as pt from "pintail";
import { settings } from "../harness/peer.mjs";
import { digestComplete, measureFrames } from "../harness/pintail.mjs";

const cached = async (path) => (await pt.readParquet(path)).cache();
const [df, accounts, stamps] = [await cached(settings.events), await cached(settings.accounts), await cached(settings.stamps)];
const [x, note] = [df.col("x"), df.col("note")];
const numbers = df.select(["x", "y", "quantity", "gappy"]);

function zScore() {
  const groups = df.groupby("account").col("x");
  return x.sub(groups.transform("mean")).div(groups.transform("std"));
}

await measureFrames(
  {
    assign: () => df.assign({ product: x.mul(df.col("y")) }),
    merge: () => df.merge(accounts, { on: "account", how: "left" }),
    describe: () => numbers.describe(),
    corr: () => numbers.corr(),
    valueCounts: () => note.valueCounts(),
    "group rank": () => df.groupby("account").col("x").rank(),
    "group z-score": zScore,
    duplicated: () => df.duplicated(["account", "kind"]),
    sort: () => df.sortValues("x"),
    pivotTable: () => df.pivotTable({ index: "account", columns: "kind", values: "x" }),
    resample: () => df.resample("1h", { on: "at" }).col("x").mean(),
    qcut: () => pt.qcut(x, 10, { labels: false }),
    "str.lower": () => note.str.lower(),
    "str.extract": () => note.str.extract("(\\d+) of (\\d+)"),
    toDatetime: () => pt.toDatetime(stamps.col("stamp")),
    "time zone hour": () => df.col("at").dt.tzLocalize("UTC").dt.tzConvert("Europe/Berlin").dt.hour,
  },
  { digest: digestComplete },
);
