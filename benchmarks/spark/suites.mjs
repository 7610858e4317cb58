import { availableParallelism } from "node:os";
import { freePort, startServer } from "../../scripts/spark/server.mjs";
import { groupbyFile } from "../h2o/data.mjs";
import { node, pyspark } from "../harness/processes.mjs";

// Both peers use one Spark Connect server with Spark's own settings. SPARK_ROWS sets another size.

const rows = Number(process.env.SPARK_ROWS ?? 1e7);
const peers = { pintail: node("spark/pintail.mjs"), "pyspark.pandas": pyspark("h2o/with_pyspark.py") };

function suite(name, inMemory) {
  let server;
  return {
    name,
    title: `group-by on Spark, ${rows.toLocaleString("en")} rows, ${inMemory ? "cached" : "from Parquet"}`,
    peers,
    async prepare() {
      const files = { x: await groupbyFile(rows) };
      const conf = { "spark.sql.shuffle.partitions": 2 * availableParallelism() };
      server = await startServer({ port: await freePort(), memory: rows > 2e6 ? "10g" : "2g", tuned: false, conf });
      return { task: "groupby", files, inMemory, remote: server.url };
    },
    finish: () => server.stop(),
  };
}

export default [suite("spark-parquet", false), suite("spark-cached", true)];
