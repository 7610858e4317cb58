import pl from "nodejs-polars";
import { digestPolars } from "../harness/nodejs-polars.mjs";
import { measure, settings } from "../harness/peer.mjs";

const { task, files, inMemory } = settings;
const repetitive = task === "join" ? ["id4", "id5"] : ["id1", "id2", "id3"];

function load(path) {
  if (!inMemory) return () => pl.scanParquet(path);
  const read = pl.readParquet(path);
  const frame = read.withColumns(
    ...repetitive.filter((name) => read.columns.includes(name)).map((name) => pl.col(name).cast(pl.Categorical)),
  );
  return () => frame.lazy();
}

const t = Object.fromEntries(Object.entries(files).map(([name, path]) => [name, load(path)]));
const [v1, v2, v3] = ["v1", "v2", "v3"].map((name) => pl.col(name));
const questions = {
  groupby: {
    q1: () => t.x().groupBy("id1").agg(v1.sum()),
    q2: () => t.x().groupBy(["id1", "id2"]).agg(v1.sum()),
    q3: () => t.x().groupBy("id3").agg(v1.sum(), v3.mean()),
    q4: () => t.x().groupBy("id4").agg(v1.mean(), v2.mean(), v3.mean()),
    q5: () => t.x().groupBy("id6").agg(v1.sum(), v2.sum(), v3.sum()),
    q6: () => t.x().groupBy(["id4", "id5"]).agg(v3.median().alias("v3_median"), v3.std().alias("v3_std")),
    q7: () => t.x().groupBy("id3").agg(v1.max().sub(v2.min()).alias("spread")),
    q8: () =>
      t
        .x()
        .dropNulls("v3")
        .groupBy("id6")
        .agg(v3.sort({ descending: true }).head(2))
        .explode("v3"),
    q9: () => t.x().groupBy(["id2", "id4"]).agg(pl.pearsonCorr("v1", "v2").pow(2).alias("r2")),
    q10: () => t.x().groupBy(["id1", "id2", "id3", "id4", "id5", "id6"]).agg(v3.sum(), v1.count().alias("count")),
  },
  join: {
    q1: () => t.x().join(t.small(), { on: "id1" }),
    q2: () => t.x().join(t.medium(), { on: "id2" }),
    q3: () => t.x().join(t.medium(), { on: "id2", how: "left" }),
    q4: () => t.x().join(t.medium(), { on: "id5" }),
    q5: () => t.x().join(t.big(), { on: "id3" }),
  },
}[task];

await measure(Object.fromEntries(Object.entries(questions).map(([name, question]) => [name, () => question().collectSync()])), {
  digest: digestPolars,
});
