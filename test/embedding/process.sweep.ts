import { readdirSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../support/files.js";
import { bundled } from "../support/program.js";

const { program, url } = bundled();
const folder = scratchFolder();

const ENDLESS = 'await pt.range(1).len(); const endless = () => pt.range(1e15).col("id").sum().item();';

test.concurrent.each([
  ["process.exit", "endless(); endless(); endless(); setTimeout(() => process.exit(3), 100);", 3],
  ["an uncaught error", 'endless(); setTimeout(() => { throw new Error("uncaught"); }, 100);', 1],
  [
    "an exit while the query waits for a thread of libuv",
    `const { pbkdf2 } = await import("node:crypto");
    for (let i = 0; i < 4; i++) pbkdf2("a", "b", 200_000, 32, "sha256", () => {});
    endless();
    setTimeout(() => process.exit(3), 10);`,
    3,
  ],
])("%s ends the process while a query runs", async (_name, code, status) => {
  expect(await program(`${ENDLESS} ${code}`)).toMatchObject({ code: status, signal: null });
});

// The pause makes sure that DuckDB's thread is waiting for the next call when the process ends.
const KERNEL = `const running = pt.range(1e15).col("id").ewm({ alpha: 0.5 }).mean();
  if (!/kernel/i.test(await running.explain())) throw new Error("no kernel");
  await pt.range(9).col("id").ewm({ alpha: 0.5 }).mean().toList();
  process.on("exit", (code) => console.log("exit", code));
  const soon = (end) => setTimeout(() => { Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 50); end(); }, 300);`;

describe.concurrent("while a kernel runs", () => {
  test("process.exit ends the process with its code, after its listeners and with no files left", async () => {
    const ending = await program(`${KERNEL} running.sum().item(); soon(() => process.exit(3));`, { TMPDIR: folder });
    expect(ending).toMatchObject({ code: 3, stdout: "exit 3", stderr: "" });
    expect(readdirSync(folder)).toEqual([]);
  });

  test.each(['throw new Error("nobody catches")', 'Promise.reject(new Error("nobody catches"))'])(
    "%s is printed",
    async (end) => {
      const ending = await program(`${KERNEL} running.sum().item(); soon(() => { ${end}; });`);
      expect(ending).toMatchObject({ code: 1, stdout: "exit 1", stderr: expect.stringContaining("Error: nobody catches") });
    },
  );

  test.each([
    ["is being read", "soon(() => process.exit(0)); for await (const _ of running.toFrame().batches());"],
    ["waits for its reader", "const rows = running.toFrame().rows(); await rows.next(); soon(() => process.exit(0));"],
    ["is left open", "const rows = running.toFrame().rows(); await rows.next();"],
  ])("the process ends though a stream %s", async (_name, code) => {
    expect(await program(KERNEL + code)).toMatchObject({ code: 0, stdout: "exit 0", stderr: "" });
  });

  test("a vectorised function may call process.exit", async () => {
    const code = 'await pt.udf(() => process.exit(3), { returns: "float64" })(pt.range(1e15).col("id")).sum().item();';
    expect(await program(code)).toMatchObject({ code: 3, stderr: "" });
  });
});

// Its function says on the channel when its query has started.
const BUSY_MODULE = `import * as pt from "${url}";
  export async function busy() {
    ${ENDLESS}
    const total = Promise.all([endless(), pt.range(1e15).col("id").ewm({ alpha: 0.5 }).mean().sum().item()]);
    setTimeout(() => { const channel = new BroadcastChannel("busy"); channel.postMessage(1); channel.close(); }, 50);
    return total;
  }`;
const WITH_BUSY = `const module = ${JSON.stringify(`data:text/javascript,${encodeURIComponent(BUSY_MODULE)}`)};
  const channel = new BroadcastChannel("busy");
  const whenBusy = (then) => { channel.onmessage = () => { channel.close(); then(); }; };`;

test.concurrent("process.exit ends the process while a worker thread runs a query", async () => {
  const code = `const { Worker } = await import("node:worker_threads");
    new Worker("import(" + JSON.stringify(module) + ").then(({ busy }) => busy())", { eval: true });
    whenBusy(() => process.exit(3));`;
  expect(await program(WITH_BUSY + code)).toMatchObject({ code: 3, stderr: "" });
});

test.concurrent("process.exit ends the process while a worker runs a query and never yields", async () => {
  const code = `const { Worker } = await import("node:worker_threads");
    const spin = 'new BroadcastChannel("busy").onmessage = () => { for (;;); };';
    new Worker(spin + "import(" + JSON.stringify(module) + ").then(({ busy }) => busy())", { eval: true });
    whenBusy(() => setTimeout(() => process.exit(3), 100));`;
  expect(await program(WITH_BUSY + code)).toMatchObject({ code: 3, stderr: "" });
});

test.concurrent("an abort ends a worker function that runs a query of its own, and the process goes on", async () => {
  const code = `const controller = new AbortController();
    whenBusy(() => controller.abort());
    const mapped = pt.range(1).col("id").map(pt.workerFunction(module, "busy"), { returns: "int64" });
    console.log(await mapped.toList({ signal: controller.signal }).catch((error) => error.code));
    await new Promise((resolve) => setTimeout(resolve, 300));
    console.log(await pt.range(2).len());`;
  expect(await program(WITH_BUSY + code)).toMatchObject({ code: 0, stdout: "ABORTED\n2", stderr: "" });
});

test.concurrent("PINTAIL_MAX_QUERIES sets how many queries a thread runs at once", async () => {
  const code = `${ENDLESS} endless(); endless(); console.log(await pt.range(2).toRecords().then(() => "ran")); process.exit(0);`;
  expect(await program(code, { PINTAIL_MAX_QUERIES: "3" })).toMatchObject({ code: 0, stdout: "ran" });
});

test.concurrent.each(["th_TH.UTF-8", "fa_IR.UTF-8", "ja_JP_TRADITIONAL"])("the locale %s changes no answer", async (locale) => {
  const code = `import { DuckDBInstance } from "@duckdb/node-api";
    const ask = async () => {
      const times = new pt.Series([new Date("2024-03-15T10:00Z")]).dt.tzLocalize("UTC").dt.tzConvert("Europe/Paris");
      const own = await pt.readSql("select year(timestamptz '2024-03-15 10:00:00+00') as year");
      const lists = [times.dt.year, times.dt.strftime("%F %H %Z"), times.dt.floor("D").astype("str"), own.col("year")];
      return (await Promise.all(lists.map((list) => list.toList()))).flat();
    };
    console.log(JSON.stringify([await ask(), await (await pt.connect(await DuckDBInstance.create())).use(ask)]));`;
  const { stdout, stderr } = await program(code, { LANG: locale, LC_ALL: locale });
  const right = [2024, "2024-03-15 11 CET", "2024-03-15 00:00:00+01:00", 2024];
  expect(stdout || stderr).toBe(JSON.stringify([right, right]));
});
