// Runs a Spark Connect server in the foreground:
// npm run spark:start -- [--port 15002] [--master "local-cluster[2,1,1024]"] [--memory 2g] [--untuned] [--delta]
//   [--conf KEY=VALUE]… [-- COMMAND …]
// With a command, the server stops when that ends, and the status is the command's.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { parseArgs } from "node:util";
import { startServer } from "./server.mjs";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    port: { type: "string", default: "15002" },
    master: { type: "string" },
    memory: { type: "string" },
    untuned: { type: "boolean", default: false },
    delta: { type: "boolean", default: false },
    conf: { type: "string", multiple: true, default: [] },
  },
});

let server;
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => (server ? server.stop() : process.exit(1)));
server = await startServer({
  port: Number(values.port),
  master: values.master,
  memory: values.memory,
  tuned: !values.untuned,
  delta: values.delta,
  conf: Object.fromEntries(values.conf.map((pair) => pair.split(/=(.*)/s, 2))),
});
if (positionals.length) {
  const [command, ...args] = positionals;
  const child = spawn(command, args, { env: { ...process.env, SPARK_URL: server.url }, stdio: "inherit" });
  const [status] = await once(child, "exit").finally(server.stop);
  process.exitCode = status ?? 1;
} else {
  console.log(`Spark Connect is listening on ${server.url}. Stop it with Ctrl+C.`);
  const [status] = await server.exited;
  // 130 and 143 are Java's answers to an interrupt and to a request to end.
  process.exitCode = [0, 130, 143].includes(status) ? 0 : 1;
}
