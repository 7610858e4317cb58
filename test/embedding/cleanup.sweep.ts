import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, rmSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import * as pt from "pintail";
import { describe, expect, test, vi } from "vitest";
import { failure } from "../support/failures.js";
import { scratchFolder } from "../support/files.js";
import { collectUntil } from "../support/garbage.js";
import { engineBytes, temporaryTables } from "./leftovers.js";

const root = scratchFolder();
let count = 0;

function newFolder() {
  const folder = join(root, `case${++count}`);
  mkdirSync(folder);
  return folder;
}

const filesIn = (folder) => readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
const shuffled = (session, rows) => session.range(rows).assign({ key: (d) => d.col("id").mul(7919).mod(1000003) });

describe("what a session holds", () => {
  test("goes when a frame is released", async () => {
    const tempDirectory = newFolder();
    await using session = await pt.connect({ tempDirectory });
    {
      await using inMemory = await session.range(5e5).cache();
      await using onDisk = await session.range(20).persist("DISK_ONLY");
      expect([await inMemory.len(), await onDisk.len(), await temporaryTables(session)]).toEqual([5e5, 20, 2]);
      expect(filesIn(tempDirectory)).not.toEqual([]);
    }
    expect([await temporaryTables(session), filesIn(tempDirectory)]).toEqual([0, []]);
    expect(await engineBytes(session)).toBeLessThan(1e5);
  });

  test("goes when frames and abandoned streams are collected", async () => {
    const tempDirectory = newFolder();
    await using session = await pt.connect({ tempDirectory });
    const held = await session.use(async () => {
      const uploaded = new pt.Series(new Float64Array(5000));
      const called = pt.range(1e4).applyBatch((batch) => batch, { returns: "*" });
      const streams = [called.rows(), shuffled(session, 1e6).sortValues("key").rows(), (await pt.range(1e4).cache()).rows()];
      await Promise.all([uploaded.len(), ...streams.map((stream) => stream.next())]);
      return [uploaded, await pt.range(9).persist("DISK_ONLY"), ...streams];
    });
    expect(await temporaryTables(session)).toBe(4);
    held.length = 0;
    const isFree = async () => !(await temporaryTables(session)) && (await engineBytes(session)) < 1e6;
    expect(await collectUntil(async () => (await isFree()) && !filesIn(tempDirectory).length)).toBe(true);
  });

  test("goes at once when a stream is left, or aborted while nothing reads it", async () => {
    await using session = await pt.connect();
    const sorted = shuffled(session, 1e6).sortValues("key");
    for await (const _ of sorted.rows()) {
      expect(await engineBytes(session)).toBeGreaterThan(4e6);
      break;
    }
    expect(await engineBytes(session)).toBeLessThan(1e6);
    const stop = new AbortController();
    const rows = sorted.rows({ signal: stop.signal });
    await rows.next();
    stop.abort();
    await vi.waitFor(async () => expect(await engineBytes(session)).toBeLessThan(1e6), 10_000);
    await rows.return();
  });

  test("goes on close, and is private until then", async () => {
    const tempDirectory = newFolder();
    const session = await pt.connect({ tempDirectory, memoryLimit: "20MB", threads: 1 });
    const kept = await shuffled(session, 2e6).compute();
    expect(filesIn(tempDirectory)).not.toEqual([]);
    expect(statSync(join(tempDirectory, readdirSync(tempDirectory)[0])).mode & 0o077).toBe(0);
    await session.close();
    await kept.unpersist();
    expect(readdirSync(tempDirectory)).toEqual([]);
  });
});

describe("a process", () => {
  function runChild(folder, ending) {
    const env = { ...process.env, TMPDIR: folder };
    const child = spawnSync(process.execPath, ["scripts/run-ts.mjs", "test/embedding/child.ts", ending], {
      env,
      timeout: 90_000,
    });
    rmSync(`test/embedding/.run-${child.pid}.mjs`, { force: true });
    return [String(child.stdout), child.signal];
  }

  test("ends by itself, and removes its own files and those of one that was killed", () => {
    const folder = newFolder();
    expect(runChild(folder, "killed")).toEqual(["100000\n", "SIGKILL"]);
    expect(filesIn(folder)).not.toEqual([]);
    expect(runChild(folder, "quietly")).toEqual(["100000\n", null]);
    expect(readdirSync(folder)).toEqual([]);
  });

  test("leaves another container's folder alone until a day after its last sign of life", async () => {
    const tempDirectory = newFolder();
    const [live, stale] = [".pintail-00000000-1-00000000000a.session", ".pintail-00000000-1-00000000000b.session"];
    for (const name of [live, stale, "other"]) mkdirSync(join(tempDirectory, name));
    for (const name of [stale, "other"]) utimesSync(join(tempDirectory, name), 1, 1);
    await (await pt.connect({ tempDirectory })).close();
    await vi.waitFor(() => expect(readdirSync(tempDirectory).sort()).toEqual([live, "other"]), 10_000);
  });
});

describe("a shortage is a clear error, and the session goes on", () => {
  test("of memory", async () => {
    await using session = await pt.connect({ memoryLimit: "20MB", threads: 1, tempDirectory: newFolder() });
    const huge = await session.sql`select length(list(range)) as n from range(20000000)`;
    await expect(huge.toRecords()).rejects.toMatchObject(failure("OUT_OF_MEMORY", /^[^\n]*memoryLimit[^\n]*$/));
    expect(await shuffled(session, 1000).len()).toBe(1000);
  });

  test("of disk: in a sort, a stream, a cache and an upload", async () => {
    const tempDirectory = newFolder();
    await using session = await pt.connect({ memoryLimit: "16MB", maxTempSize: 1e6, threads: 1, tempDirectory });
    const big = shuffled(session, 5e6);
    const noise = Float64Array.from({ length: 3e6 }, (_, i) => Math.sin(i));
    for (const work of [
      () => big.sortValues("key").col("id").cumsum().max().item(),
      () => big.sortValues("key").rows().next(),
      () => big.compute(),
      () => session.use(() => new pt.Series(noise).sum().item()),
    ]) {
      await expect(work(), String(work)).rejects.toMatchObject(failure("OUT_OF_DISK", /maxTempSize/));
      expect(await (await session.range(1000).cache()).unpersist().then((frame) => frame.len())).toBe(1000);
    }
    expect([await temporaryTables(session), (await engineBytes(session)) < 1e5]).toEqual([0, true]);
  });
});

test.each([{ maxTempSize: "lots" }, { memoryLimit: -1 }, { onQuery: true }, { progressBar: 0 }, { tempDirectory: "" }])(
  "connect refuses %o",
  async (options) => {
    await expect(pt.connect(options as never)).rejects.toMatchObject(
      failure("INVALID_ARGUMENT", RegExp(Object.keys(options)[0])),
    );
  },
);
