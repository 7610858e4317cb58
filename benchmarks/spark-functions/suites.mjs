import { freePort, startServer } from "../../scripts/spark/server.mjs";
import { groupbyFile } from "../h2o/data.mjs";
import { scaled } from "../harness/data.mjs";
import { node, pyspark } from "../harness/processes.mjs";

// All peers use one server with two executor processes, and Spark's own settings. Each warms up on a tenth of the rows.

const rows = scaled(1e7);
const peers = {
  pintail: node("spark-functions/pintail.mjs"),
  "pyspark.pandas": pyspark("spark-functions/with_pyspark.py"),
  "through the client": node("spark-functions/pintail.mjs"),
};
let server;

export default [
  {
    name: "spark-functions",
    title: `a function of batches on Spark's executors, ${rows.toLocaleString("en")} rows`,
    peers,
    // A run through the client is long.
    runs: 1,
    overrides: { pintail: { on: "executors" } },
    async prepare() {
      const [file, warmUpFile] = [await groupbyFile(rows), await groupbyFile(rows / 10)];
      // The executors start this Python.
      [process.env.PYSPARK_PYTHON] = peers["pyspark.pandas"]().map((path) => `${process.cwd()}/${path}`);
      const conf = { "spark.executor.memory": "3g", "spark.scheduler.minRegisteredResourcesRatio": 1, "spark.cores.max": 2 };
      // The driver holds all that the client uploads.
      server = await startServer({ port: await freePort(), master: "local-cluster[2,1,3072]", memory: "6g", tuned: false, conf });
      return { file, warmUpFile, remote: server.url };
    },
    finish: () => server.stop(),
  },
];
