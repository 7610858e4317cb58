import * as pt from "pintail";
import { measureQuick, measureStart, ROWS } from "./small.mjs";

const ids = Array.from({ length: ROWS }, (_, i) => i);
const df = new pt.DataFrame({ k: ids.map((i) => `k${i % 10}`), g: ids.map((i) => i % 7), x: ids.map((i) => i / 4) });
const names = new pt.DataFrame({ g: [1, 2], label: ["a", "b"] });

const twentySteps = () =>
  df
    .filter((d) => d.col("x").gt(1))
    .assign({ y: (d) => d.col("x").mul(2).add(1) })
    .dropna({ subset: ["k"] })
    .assign({ upper: (d) => d.col("k").str.upper() })
    .sortValues("x")
    .assign({ running: (d) => d.col("y").cumsum() })
    .merge(names, { on: "g", how: "left" })
    .fillna({ label: "none" })
    .assign({ centred: (d) => d.col("y").sub(d.groupby("k").col("y").transform("mean")) })
    .filter((d) => d.col("centred").abs().lt(100))
    .dropDuplicates(["k", "x"])
    .rename({ columns: { running: "total" } })
    .groupby(["upper", "label"])
    .agg({ total: "max", centred: "mean" })
    .resetIndex()
    .assign({ rank: (d) => d.col("total").rank() })
    .sortValues("centred", { ascending: false })
    .head(10)
    .round(2)
    .setIndex("upper");

await measureQuick("group by, 1,000 rows", () => df.groupby("k", { asIndex: false }).agg({ x: "sum" }).toRecords());
const built = twentySteps();
await measureQuick("compile 20 steps", () => [{ length: built.toSQL().length }]);
await measureQuick("build and compile 20 steps", () => [{ length: twentySteps().toSQL().length }]);
await measureStart(`import * as pt from "pintail"; console.log(JSON.stringify([{ n: await pt.range(10).col("id").sum() }]));`);
