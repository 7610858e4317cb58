import { groupbyFile } from "../h2o/data.mjs";
import { scaled } from "../harness/data.mjs";
import { node } from "../harness/processes.mjs";

const scale = (name, work, jobs) => ({
  name,
  title: `${work} of 100 million rows against 10 million, Parquet to Parquet, with memoryLimit at 2 GB`,
  prepare: async () => ({ jobs, files: { 1e7: await groupbyFile(scaled(1e7)), 1e8: await groupbyFile(scaled(1e8)) } }),
  peers: { "100 million": node("overhead/scale.mjs"), "10 million": node("overhead/scale.mjs") },
  overrides: { "100 million": { rows: 1e8 }, "10 million": { rows: 1e7 } },
  sameAnswers: false,
  greatestRatio: 15,
});

export default [
  {
    name: "small",
    title: "fixed costs: compiling, a small frame, and starting a process",
    prepare: () => ({ ordered: true }),
    runs: 21,
    peers: { pintail: node("overhead/small-pintail.mjs"), sql: node("overhead/small-sql.mjs") },
  },
  scale("scale", "a group-by, a join and a sort", ["group by", "join", "sort"]),
  scale("scale-features", "five grouped features", ["five features"]),
];
