import { execFile } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { Worker } from "node:worker_threads";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { files } from "../support/files.js";
import { bundled } from "../support/program.js";

const { at } = files();
const { url } = bundled();

async function database(name) {
  await using session = await pt.connect(at(name));
  await session.range(3).toTable("first");
  return at(name);
}

function anotherProcessWrites(path) {
  const code = `const duckdb = require("@duckdb/node-bindings");
    duckdb.open(process.argv[1]).then(duckdb.connect).then((c) => duckdb.query(c, "create table late as select 1; checkpoint"));`;
  return new Promise((resolve, reject) => {
    execFile(process.execPath, ["-e", code, path], (error) =>
      error && !/lock/.test(error.message) ? reject(error) : resolve(!error),
    );
  });
}

/** A thread that connects when told to, answers with the outcome, and closes when told again. */
async function thread(path, options = {}) {
  const code = `const { parentPort, workerData } = require("node:worker_threads");
    const { once } = require("node:events");
    import("${url}").then(async (pt) => {
      await pt.range(1).len();
      parentPort.postMessage("ready");
      await once(parentPort, "message");
      const session = await pt.connect(...workerData).catch((error) => void parentPort.postMessage(error.code));
      if (session) parentPort.postMessage("open");
      await once(parentPort, "message");
      await session?.close();
    });`;
  const worker = new Worker(code, { eval: true, workerData: [path, options] });
  await once(worker, "message");
  const ask = async (event) => {
    worker.postMessage(null);
    return (await once(worker, event))[0];
  };
  return { connect: () => ask("message"), close: () => ask("exit") };
}

describe.skipIf(process.platform === "win32")("one database file", () => {
  test("opens in only one of two threads that try at once", async () => {
    const threads = await Promise.all([0, 1].map(() => thread(at("threads.duckdb"))));
    expect((await Promise.all(threads.map(({ connect }) => connect()))).sort()).toEqual(["CONNECTION_FAILED", "open"]);
    await Promise.all(threads.map(({ close }) => close()));
  });

  test("stays locked until the last read-only session closes, in any thread", async () => {
    const path = await database("readers.duckdb");
    const staying = await pt.connect(path, { readOnly: true });
    for (let i = 0; i < 10; i++) await (await pt.connect(path, { readOnly: true })).close();
    expect(await anotherProcessWrites(path)).toBe(false);
    const visitor = await thread(path, { readOnly: true });
    expect(await visitor.connect()).toBe("open");
    await visitor.close();
    expect(await (await staying.readTable("first")).len()).toBe(3);
    expect(await anotherProcessWrites(path)).toBe(false);
    await staying.close();
    expect(await anotherProcessWrites(path)).toBe(true);
  });

  test("is read no further if other code drops the lock and a writer gets in", async () => {
    const path = await database("unlocked.duckdb");
    await using session = await pt.connect(path, { readOnly: true });
    const first = await session.readTable("first");
    readFileSync(path);
    expect(await anotherProcessWrites(path)).toBe(true);
    await expect(first.toRecords()).rejects.toMatchObject({ code: "IO_ERROR", message: expect.stringContaining("has changed") });
  });
});
