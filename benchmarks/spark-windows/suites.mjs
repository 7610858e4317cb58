import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { freePort, startServer } from "../../scripts/spark/server.mjs";
import { draw, generated, scaled } from "../harness/data.mjs";
import { node, pyspark } from "../harness/processes.mjs";

// Windows without groups, from Parquet to Parquet in row order. Both peers use one server with two executor processes of one
// core each. A run is long, so each peer warms up on a fiftieth of the rows, and is timed once.
// There is a query for each way that ranges work together: totals handed on, rows copied, and ranges cut by a sample.

const rows = scaled(50_000_000);

const seriesFile = (length) =>
  generated(`series-${length}.parquet`, `select range as id, ${draw(10_000_000, 1)} / 10000 as x from range(${length})`);

let [server, output] = [];

export default [
  {
    name: "spark-windows",
    title: `windows without groups on Spark, ${rows.toLocaleString("en")} rows, two executors`,
    peers: { pintail: node("spark-windows/pintail.mjs"), "pyspark.pandas": pyspark("spark-windows/with_pyspark.py") },
    runs: 1,
    async prepare() {
      const files = { timed: await seriesFile(rows), warmUp: await seriesFile(Math.ceil(rows / 50)) };
      const conf = {
        "spark.executor.memory": "4g",
        "spark.sql.shuffle.partitions": 4,
        "spark.scheduler.minRegisteredResourcesRatio": 1,
        "spark.cores.max": 2,
      };
      server = await startServer({ port: await freePort(), master: "local-cluster[2,1,4096]", tuned: false, conf });
      output = mkdtempSync(join(tmpdir(), "pintail-windows-"));
      return { files, output, ordered: true, remote: server.url };
    },
    finish: () => server.stop().finally(() => rmSync(output, { recursive: true })),
  },
];
