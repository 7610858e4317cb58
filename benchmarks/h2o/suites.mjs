import { scaled } from "../harness/data.mjs";
import { node, nodePeer, pyspark, python } from "../harness/processes.mjs";
import { groupbyFile, joinFiles } from "./data.mjs";

const ROWS = scaled(10_000_000);
const TASKS = { groupby: "ten group-by questions", join: "five join questions" };
const files = async (task, rows) => (task === "join" ? joinFiles(rows) : { x: await groupbyFile(rows) });

const peers = {
  pintail: node("h2o/pintail.mjs"),
  sql: node("h2o/sql.mjs"),
  "nodejs-polars": nodePeer("h2o/nodejs-polars.mjs"),
  polars: python("h2o/with_polars.py"),
  pandas: python("h2o/with_pandas.py"),
};

// pandas returns a join's rows in the left table's order, whereas compute() may leave that sort to a later reader, and SQL
// and Polars promise no order. So pintail is also timed with the sort, and that result's order is checked against pandas'.
const IN_ORDER = "pintail in order";
const joins = {
  peers: { ...peers, [IN_ORDER]: peers.pintail },
  variants: [IN_ORDER],
  overrides: { [IN_ORDER]: { sorted: true, alsoOrdered: true }, pandas: { alsoOrdered: true } },
};
const slowPeers = {
  arquero: { arquero: nodePeer("h2o/arquero.mjs") },
  pyspark: { "pyspark.pandas": pyspark("h2o/with_pyspark.py") },
};

export default Object.entries(TASKS).flatMap(([task, questions]) => [
  ...["memory", "parquet"].map((from) => ({
    name: `${task}-${from}`,
    title: `the db-benchmark's ${questions} on 10 million rows, from ${from === "memory" ? from : "Parquet"}`,
    prepare: async () => ({ task, inMemory: from === "memory", files: await files(task, ROWS) }),
    ...(task === "join" ? joins : { peers }),
  })),
  ...Object.entries(slowPeers).map(([name, peer]) => ({
    name: `${task}-${name}`,
    title: `the ${questions} on 1 million rows, from memory`,
    prepare: async () => ({ task, inMemory: true, files: await files(task, ROWS / 10) }),
    peers: { pintail: peers.pintail, ...peer },
  })),
]);
