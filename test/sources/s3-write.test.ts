import * as pt from "pintail";
import { expect, test } from "vitest";
import { FORMATS, ROWS, rowsOf, sample } from "../places/formats.js";
import type { Handler } from "../places/server.js";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";
import { bucket, s3Error } from "./s3.js";

files();
const { at, put, text, keys, openUploads, options, client, intercept, forward, requests } = await bucket();

const frame = (...values: number[]) => new pt.DataFrame({ a: values, k: values.map((value) => value % 2) });
const values = async (key: string) => (await pt.readParquet(at(key), options)).col("a").toList();
/** Two parts' worth, as an Arrow file. */
const LONG = 1_200_000;

test.each(FORMATS)("%s reads what %s wrote, as an object and as a partitioned folder", async (reader, writer, extension) => {
  await (sample() as any)[writer](at(`one.${extension}`), options);
  await (sample() as any)[writer](new URL(at(`parts/${extension}`)), { ...options, partitionCols: "id" });
  for (const key of [`one.${extension}`, `parts/${extension}`])
    expect(await rowsOf((pt as any)[reader](at(key), options))).toEqual(ROWS);
  expect(await keys(`parts/${extension}/id=2/`)).toEqual([expect.stringMatching(/\/part-00001-\w+\.\w+$/)]);
});

test.each([
  ["an object", "modes.parquet", {}],
  ["a folder", "modes", { partitionCols: "k" }],
  ["a key that ends in a slash", "slash/", {}],
])("the write modes hold for %s", async (_, key, layout) => {
  const write = (mode: any, ...rows: number[]) => frame(...rows).toParquet(at(key), { ...options, ...layout, mode });
  await write("error", 2, 1);
  await expect(write("error", 9)).rejects.toMatchObject({ code: "FILE_EXISTS" });
  await write("ignore", 9);
  await write("append", 3);
  expect(await values(key)).toEqual([2, 1, 3]);
  const stored: any = await pt.readParquet(at(key), options);
  await stored.filter(stored.col("k").eq(1)).toParquet(at(key), { ...options, ...layout });
  expect(await values(key)).toEqual([1, 3]);
});

test("an object and a folder replace each other, but no folder of other things is replaced", async () => {
  await frame(1).toParquet(at("either"), options);
  await frame(2).toParquet(at("either"), { ...options, partitionCols: "k" });
  expect([await values("either"), (await keys("either")).length]).toEqual([[2], 1]);
  await frame(3).toParquet(at("either"), options);
  expect([await values("either"), await keys("either")]).toEqual([[3], ["either"]]);
  await put("mine/notes.txt", "keep");
  await expect(frame(1).toParquet(at("mine/"), options)).rejects.toMatchObject(failure("FILE_EXISTS", /notes.txt/));
  expect(await keys("mine")).toEqual(["mine/notes.txt"]);
});

test("what another writer put there meanwhile is not lost", async () => {
  let round = 0;
  for (const [mode, key, code] of [
    ["error", "race-1.csv", "FILE_EXISTS"],
    ["append", "race-1.csv", "IO_ERROR"],
    ["ignore", "race-2.csv", undefined],
  ] as const) {
    const theirs = `a,k\n${++round},0\n`;
    intercept(/^PUT/, (request, response) => put(key, theirs).then(() => forward()(request, response)));
    const error: any = await frame(7)
      .toCsv(at(key), { ...options, mode })
      .catch((thrown) => thrown);
    expect([error?.code, await text(key)]).toEqual([code, theirs]);
  }
});

test("a long file goes up in parts, also through the user's client", async () => {
  const before = requests.length;
  for (const storageOptions of [options.storageOptions, { client }]) {
    await pt.range(LONG).toIpc(at("long.arrow"), { storageOptions });
    expect(await (await pt.readIpc(at("long.arrow"), { storageOptions })).col("id").sum().item()).toBe((LONG * (LONG - 1)) / 2);
  }
  expect(requests.slice(before).filter(({ url }) => url!.includes("partNumber"))).toHaveLength(2);
});

const stopper = new AbortController();

test.each<[string, RegExp, Handler, string]>([
  ["a dropped connection", /partNumber=2/, ({ socket }) => socket.destroy(), "CONNECTION_FAILED"],
  ["a full server", /partNumber=2/, s3Error(507, "StorageFull"), "OUT_OF_DISK"],
  ["a failure after the last part", /^POST.*uploadId/, s3Error(500, "InternalError"), "IO_ERROR"],
  ["a failure inside a reply of 200", /^POST.*uploadId/, s3Error(200, "InternalError"), "IO_ERROR"],
  ["an abort", /partNumber=2/, () => stopper.abort(), "ABORTED"],
])("after %s the upload is aborted, and the old object is whole", async (_, pattern, handler, code) => {
  await put("kept.arrow", "old");
  intercept(pattern, handler);
  const writing = pt.range(LONG).toIpc(at("kept.arrow"), { ...options, signal: stopper.signal });
  await expect(writing).rejects.toMatchObject({ code });
  expect([await text("kept.arrow"), await openUploads()]).toEqual(["old", []]);
});

test("an abort does not wait for a server that is silent", async () => {
  const silenced = new AbortController();
  await put("silent.csv", "old");
  intercept(/^PUT/, () => silenced.abort());
  await expect(frame(1).toCsv(at("silent.csv"), { ...options, signal: silenced.signal })).rejects.toMatchObject({
    code: "ABORTED",
  });
  expect(await text("silent.csv")).toBe("old");
});

test.each(["overwrite", "append"] as const)("a folder is as it was after a failed %s", async (mode) => {
  const folder = { ...options, partitionCols: "k" };
  await frame(2, 1).toParquet(at("safe"), folder);
  const before = await keys("safe");
  intercept(/^PUT.*k%3D1/, s3Error(403, "AccessDenied"));
  await expect(frame(4, 5).toParquet(at("safe"), { ...folder, mode })).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  expect([await keys("safe"), await values("safe")]).toEqual([before, [2, 1]]);
});

test("the permission to put an object is enough to write one", async () => {
  intercept(/^(GET|HEAD|DELETE)/, s3Error(403, "AccessDenied"));
  await frame(1).toCsv(at("drop-box.csv"), options);
  expect(await text("drop-box.csv")).toBe("a,k\n1,1\n");
});
