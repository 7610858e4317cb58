import { draw, generated, SIZES, scaled } from "../harness/data.mjs";
import { node, python } from "../harness/processes.mjs";

const ratings = (rows, groups) =>
  generated(
    `ratings-${rows}-${groups}.parquet`,
    `select ${draw(groups, 1)} as k, 1 + ${draw(400, 2)} / 100 as rating, ${draw(5000, 3)} as reviews from range(${rows})`,
  );

export default [
  ...Object.entries(SIZES).map(([size, rows]) => ({
    name: `functions-udf-${size}`,
    title: `a vectorised numeric function of ${rows / 1e6} million rows in memory, against the same formula in SQL`,
    prepare: async () => ({ ordered: true, file: await ratings(scaled(rows), 1000) }),
    peers: { pintail: node("functions/udf.mjs"), sql: node("functions/udf-sql.mjs") },
  })),
  {
    name: "functions-groups",
    title: "groupby.apply over 100,000 groups of a million rows (target: at most 0.33)",
    prepare: async () => ({ ordered: true, file: await ratings(scaled(1_000_000), scaled(100_000)) }),
    peers: { pintail: node("functions/groups.mjs"), pandas: python("functions/groups_pandas.py") },
  },
  {
    name: "functions-workers",
    title: "a CPU-heavy function on worker threads, against the main thread (target on two cores: at most 0.62)",
    prepare: () => ({ ordered: true, rows: scaled(100_000) }),
    peers: { workers: node("functions/workers.mjs"), "main thread": node("functions/workers.mjs") },
    overrides: { workers: { workers: true } },
  },
  {
    name: "functions-memory",
    title: "applyBatch over 50 million rows, with a 512 MB heap and a 1 GB memoryLimit (target: it finishes)",
    prepare: () => ({ rows: scaled(50_000_000) }),
    peers: { pintail: node("functions/memory.mjs", ["--max-old-space-size=512"]) },
  },
];
