// Runs the tests that need Spark: npm run test:spark -- [--core] [VITEST ARGUMENTS]
// It starts a server and stops it, unless SPARK_URL names one on this machine.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { freePort, startServer } from "./server.mjs";

const args = process.argv.slice(2);
let tests;
for (const signal of ["SIGINT", "SIGTERM"]) process.on(signal, () => (tests ? tests.kill(signal) : process.exit(1)));

// The opposite of what pintail needs, so that every test shows that the cluster's settings do not matter.
const conf = {
  "spark.sql.ansi.enabled": false,
  "spark.sql.session.timeZone": "Asia/Kathmandu",
  "spark.sql.caseSensitive": true,
};
const server = process.env.SPARK_URL ? null : await startServer({ port: await freePort(), conf });
const env = {
  ...process.env,
  SPARK_URL: process.env.SPARK_URL ?? server.url,
  ...(args.includes("--core") && { SPARK_CORE: "1" }),
};
const command = ["node_modules/vitest/vitest.mjs", "run", "--config", "test/spark/vitest.config.mjs"];
tests = spawn(process.execPath, [...command, ...args.filter((arg) => arg !== "--core")], { env, stdio: "inherit" });
const [status] = await once(tests, "exit");
await server?.stop();
process.exitCode = status ?? 1;
