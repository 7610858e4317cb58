// A Spark Connect server on this machine, for tests and benchmarks. It needs Python 3 and Java 17 or 21.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer } from "node:net";
import { availableParallelism, tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { deltaClassPath, sparkHome } from "./install.mjs";

const HOST = "127.0.0.1";

const CONFINED = {
  "spark.connect.grpc.binding.address": HOST,
  "spark.driver.host": HOST,
  "spark.driver.bindAddress": HOST,
  "spark.ui.enabled": false,
  "spark.ui.showConsoleProgress": false,
  "spark.master.rest.enabled": false,
  "spark.port.maxRetries": 0,
};

// Thousands of tiny queries spend their time planning and compiling, and their history fills the heap.
const FOR_SMALL_QUERIES = {
  "spark.sql.shuffle.partitions": 2,
  "spark.sql.codegen.wholeStage": false,
  "spark.sql.codegen.factoryMode": "NO_CODEGEN",
  "spark.sql.adaptive.enabled": false,
  "spark.sql.constraintPropagation.enabled": false,
  "spark.sql.ui.explainMode": "simple",
  "spark.sql.maxPlanStringLength": 100_000,
  "spark.sql.ui.retainedExecutions": 10,
  "spark.ui.retainedJobs": 10,
  "spark.ui.retainedStages": 10,
  "spark.ui.retainedTasks": 100,
  "spark.locality.wait": 0,
  "spark.buffer.pageSize": "256k",
  "spark.shuffle.compress": false,
  "spark.broadcast.compress": false,
  "spark.shuffle.checksum.enabled": false,
  "spark.sql.artifact.isolation.enabled": false,
};

const withDelta = (classPath) => ({
  "spark.driver.extraClassPath": classPath,
  "spark.executor.extraClassPath": classPath,
  "spark.sql.extensions": "io.delta.sql.DeltaSparkSessionExtension",
  "spark.sql.catalog.spark_catalog": "org.apache.spark.sql.delta.catalog.DeltaCatalog",
  // Delta reads its log in 50 tasks otherwise.
  "spark.databricks.delta.snapshotPartitions": 1,
});

export async function freePort() {
  const probe = createServer().listen(0, HOST);
  await once(probe, "listening");
  const { port } = probe.address();
  await once(probe.close(), "close");
  return port;
}

function isListening(port) {
  const socket = connect(port, HOST);
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Resolves once the server takes connections. `tuned: false` leaves Spark's own settings, which suit large data. */
export async function startServer({
  port = 15002,
  master,
  memory = "2g",
  tuned = true,
  delta = false,
  conf = {},
  stdio = "inherit",
} = {}) {
  if (await isListening(port)) throw new Error(`Port ${port} is in use. Stop what listens there, or pass another --port.`);
  const [classPath, home] = await Promise.all([delta && deltaClassPath(), sparkHome()]);
  const folder = mkdtempSync(join(tmpdir(), "pintail-spark-"));
  const logging = `-Dlog4j2.configurationFile=${new URL("log4j2.properties", import.meta.url)}`;
  // The quick compiler alone starts sooner, and small queries never run long enough to repay the other.
  const java = tuned ? `${logging} -XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:ReservedCodeCacheSize=256m` : logging;
  const settings = {
    ...CONFINED,
    ...(tuned && FOR_SMALL_QUERIES),
    ...(delta && withDelta(classPath)),
    "spark.connect.grpc.binding.port": port,
    "spark.sql.warehouse.dir": join(folder, "warehouse"),
    "spark.driver.extraJavaOptions": `${java} -Xss16m`,
    "spark.executor.extraJavaOptions": java,
    ...conf,
  };
  const args = [
    ["--class", "org.apache.spark.sql.connect.service.SparkConnectServer"],
    ["--master", master ?? `local[${Math.max(availableParallelism(), 2)}]`],
    ["--driver-memory", memory],
    ...Object.entries(settings).map(([key, value]) => ["--conf", `${key}=${value}`]),
    "spark-internal",
  ].flat();
  const env = {
    ...process.env,
    SPARK_HOME: home,
    SPARK_SCALA_VERSION: "2.13",
    SPARK_LOCAL_IP: HOST,
    SPARK_LOCAL_HOSTNAME: HOST,
    SPARK_LOCAL_DIRS: folder,
    SPARK_WORKER_DIR: join(folder, "work"),
  };
  const child = spawn(join(home, "bin/spark-submit"), args, { env, stdio: ["ignore", stdio, stdio] });
  let running = true;
  const exited = once(child, "exit").finally(() => {
    running = false;
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  });
  const stop = (signal = "SIGTERM") => {
    child.kill(signal);
    return exited;
  };
  process.once("exit", () => child.kill());
  while (!(await isListening(port))) {
    if (!running) throw new Error("The Spark server did not start. It needs Java 17 or 21 on PATH or in JAVA_HOME.");
    await Promise.race([sleep(250), exited]);
  }
  return { url: `sc://${HOST}:${port}`, pid: child.pid, exited, stop };
}
