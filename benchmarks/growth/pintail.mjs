import * as pt from "pintail";
import { measure, settings } from "../harness/peer.mjs";

// A job's name gives the larger size, then the smaller. The time covers building, planning, running and fetching.

const { factor } = settings;
const ROWS = 200;
const sequence = (length, value) => Array.from({ length }, (_, i) => value(i));
const numbers = (salt) => sequence(ROWS, (i) => (((i + 1) * (salt * 2 + 7919)) % 1009) / 8);
const wide = (width) => new pt.DataFrame(Object.fromEntries(sequence(width, (i) => [`c${i}`, numbers(i)])));
const repeat = (steps, start, step) => sequence(steps, (i) => i).reduce(step, start);

const narrow = new pt.DataFrame({ k: sequence(ROWS, (i) => i), x: numbers(0) });
const [broad, sixty, correlated] = [wide(400 * factor), wide(60), wide(20 * factor)];

const builders = {
  "merges: 80 and 16": () =>
    repeat(16 * factor, narrow, (df, i) => df.merge(narrow.rename({ columns: { x: `x${i}` } }), { on: "k", how: "left" })),
  "filters by an aggregate: 50 and 10": () => repeat(10 * factor, narrow, (df) => df.filter(df.col("x").gt(df.col("x").min()))),
  "assigns and filters: 600 and 120": () =>
    repeat(120 * factor, narrow, (df, i) => (i % 2 ? df.filter(df.col("x").gt(-i)) : df.assign({ x: df.col("x").add(1) }))),
  "transpose: 2000 and 400 columns": () => broad.transpose(),
  "melt: 2000 and 400 columns": () => broad.melt(),
  "describe: 2000 and 400 columns": () => broad.describe(),
  "corr: 100 and 20 columns": () => correlated.corr(),
  "cov and sum of 60 columns": () => (factor > 1 ? sixty.cov() : sixty.sum().toFrame()),
};

const queries = Object.entries(builders).map(([name, build]) => [name, async () => (await build()).toRecords()]);
await measure(Object.fromEntries(queries), { digest: (records) => ({ rows: records.length, sums: {} }) });
