import { expect, test } from "vitest";
import { bundled } from "../support/program.js";

const { program, url } = bundled();

test("kernels run in several worker threads at once, and beside the main thread's", async () => {
  const total = `pt.range(300000).assign({ k: (d) => d.col("id").mod(3) }).groupby("k").cumcount().sum().item()`;
  const worker = `import("${url}").then(async (pt) => require("node:worker_threads").parentPort.postMessage(await ${total}))`;
  const { stdout, code } = await program(`import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    const inWorker = () => once(new Worker(${JSON.stringify(worker)}, { eval: true, execArgv: [] }), "message");
    console.log(String(await Promise.all([inWorker(), inWorker(), ${total}])));`);
  const right = (3 * 100_000 * 99_999) / 2;
  expect({ stdout, code }).toEqual({ stdout: [right, right, right].join(), code: 0 });
});
