import { rmSync } from "node:fs";
import * as pt from "pintail";
import { measure, PERIOD, settings } from "../harness/peer.mjs";

const WINDOWS = {
  cumsum: (frame) => frame.col("x").cumsum(),
  rolling: (frame) => frame.col("x").rolling(10).mean(),
  rank: (frame) => frame.col("x").rank(),
};

const spark = await pt.connect(settings.remote);
const path = `${settings.output}/pintail`;

function queriesOn(file) {
  const write = async (window) =>
    window(await spark.readParquet(file))
      .toFrame("y")
      .toParquet(path);
  return Object.fromEntries(Object.entries(WINDOWS).map(([name, window]) => [name, () => write(window)]));
}

/** DuckDB reads what Spark wrote. Each value is weighted by its place in the files. */
async function digest() {
  const written = (await pt.readParquet(`${path}/*.parquet`)).resetIndex({ names: "row" });
  const weights = written.col("row").mod(PERIOD).add(1);
  return { rows: await written.len(), sums: { y: await written.col("y").mul(weights).sum() } };
}

await measure(queriesOn(settings.files.timed), {
  warmUps: queriesOn(settings.files.warmUp),
  digest,
  release: () => rmSync(path, { recursive: true }),
});
await spark.close();
