import { node, nodePeer, pyspark, python } from "../harness/processes.mjs";
import { groupbyFile, joinFiles } from "./data.mjs";

const ROWS = 10_000_000;
const TASKS = { groupby: "ten group-by questions", join: "five join questions" };
const files = async (task, rows) => (task === "join" ? joinFiles(rows) : { x: await groupbyFile(rows) });

const peers = {
  pintail: node("h2o/pintail.mjs"),
  sql: node("h2o/sql.mjs"),
  "nodejs-polars": nodePeer("h2o/nodejs-polars.mjs"),
  polars: python("h2o/with_polars.py"),
  pandas: python("h2o/with_pandas.py"),
  "pyspark.pandas": pyspark("h2o/with_pyspark.py"),
};

export default Object.entries(TASKS).flatMap(([task, questions]) => [
  ...["memory", "parquet"].map((from) => ({
    name: `${task}-${from}`,
    title: `the db-benchmark's ${questions} on 10 million rows, from ${from === "memory" ? from : "Parquet"}`,
    prepare: async () => ({ task, inMemory: from === "memory", files: await files(task, ROWS), runs: 3 }),
    peers,
    // The slow peers run each question once; Spark's JVM is warmed by loading the data.
    overrides: {
      "nodejs-polars": { runs: 1, cold: true },
      pandas: { runs: 1, cold: true },
      "pyspark.pandas": { runs: 1, cold: true },
    },
  })),
  {
    name: `${task}-arquero`,
    title: `the ${questions} on 1 million rows, from memory`,
    prepare: async () => ({ task, inMemory: true, files: await files(task, ROWS / 10), runs: 3 }),
    peers: { pintail: peers.pintail, arquero: nodePeer("h2o/arquero.mjs") },
  },
]);
