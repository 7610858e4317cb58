import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { bundled } from "../support/program.js";
import { describe } from "./workers-module.mjs";

const { program } = bundled({ minify: true });
const url = new URL("./workers-module.mjs", import.meta.url);
const worker = (name?: string) => pt.workerFunction(url, name);
const df = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 2, null] }, { index: ["p", "q", "r"] });
const threadsAtWork = () => process.getActiveResourcesInfo().filter((kind) => kind === "MessagePort").length;

test("a worker function stands in for any function", async () => {
  const ids = pt.range(5000).col("id");
  expect(await ids.map(worker(), { returns: "int64" }).toList()).toEqual(await ids.add(1).toList());
  expect(await (await ids.map(pt.workerFunction(fileURLToPath(url)))).max()).toBe(5000);
  expect(await pt.udf(worker("sum"), { returns: "float64" })(ids, ids).sum()).toBe(4999 * 5000);
  expect(await df.applyBatch(worker("same"), { returns: "*", batchSize: 1 }).toRecords()).toEqual(await df.toRecords());
  expect(await worker()(1)).toBe(2);
});

test("a function for the executors runs on threads where there are none", async () => {
  const thread = pt.workerFunction(url, "thread", { on: "executors", node: "/nowhere/node" });
  expect(await df.col("x").map(thread, { returns: "int64" }).min()).toBeGreaterThan(0);
  expect(await df.applyBatch(pt.workerFunction(url, "same", { on: "executors" }), { returns: "*" }).len()).toBe(3);
});

test.each([
  [{ on: "driver" }, /"driver"/],
  [{ where: "executors" }, /"where"/],
  [{ node: "/usr/bin/node" }, /needs \{ on: "executors" \}/],
  [{ on: "executors", node: "" }, /must be a path/],
])("the options %j are refused", (options, message) => {
  expect(() => pt.workerFunction(url, "same", options)).toThrow(message);
});

test("it gets the same frame as a function on the main thread", async () => {
  const described = (fn) => df.groupby("k").apply(fn, { returns: "str" }).toList();
  expect(await described(worker("describe"))).toEqual(await described(describe));
});

test("calls are spread over the threads", async () => {
  const used = new Set(await pt.range(64).col("id").map(worker("thread"), { returns: "int64" }).toList());
  expect(used.has(0)).toBe(false);
  expect(used.size).toBeGreaterThanOrEqual(Math.min(2, availableParallelism()));
});

test("errors keep their cause and the key", async () => {
  const error = await df
    .groupby("k")
    .apply(worker("picky"), { returns: "int64" })
    .toList()
    .catch((error) => error);
  expect(error).toMatchObject({
    code: "CALLBACK_FAILED",
    message: expect.stringContaining('"b"'),
    cause: { message: "no b", code: "E_B" },
  });
  expect(error.cause).toBeInstanceOf(RangeError);
});

test.each([
  [worker("absent"), /exports no function called "absent"/],
  [pt.workerFunction(new URL("./absent.mjs", url)), /absent\.mjs/],
  [worker("quit"), /exited with code 3/],
  [worker("unclonable"), /could not be cloned/],
])("a broken one rejects, and the pool goes on: %#", async (fn, message) => {
  await expect(df.applyBatch(fn)).rejects.toThrow(message);
  expect(await worker()(1)).toBe(2);
});

test("an abort stops a thread that never yields, and no thread keeps the process alive", async () => {
  const before = threadsAtWork();
  const spinning = df.applyBatch(worker("spin"), { returns: "*", batchSize: 1 });
  await expect(spinning.toRecords({ signal: AbortSignal.timeout(200) })).rejects.toMatchObject({ code: "ABORTED" });
  expect(await worker()(1)).toBe(2);
  await expect.poll(threadsAtWork, { timeout: 10_000 }).toBeLessThanOrEqual(before);
});

test("the workers' program survives a minifier", async () => {
  const { stdout, stderr } = await program(`
    const fn = pt.workerFunction("data:text/javascript,export default (df) => [df.constructor.name, df.toRecords()]");
    console.log(JSON.stringify(await fn(await new pt.DataFrame({ x: [1, 2] }).collect())));`);
  expect([stdout, stderr]).toEqual(['["LocalFrame",[{"x":1},{"x":2}]]', ""]);
});

test("a relative path is refused", () => {
  expect(() => pt.workerFunction("./module.js")).toThrow(/import\.meta\.url/);
});
