import { expect, test } from "vitest";
import { Runtime } from "../../src/engine/session/runtime.js";
import { readFormat } from "../../src/io/storage/route.js";

test("an engine with storage of its own reads its addresses, unless storageOptions are given", async () => {
  const storage = { reader: () => async () => "by the engine" };
  // No address is allowed, so a read in this process fails before it sends anything.
  const runtime = new Runtime({ storage } as any, { allowedUrls: [] });
  const read = (place: unknown, given = {}) =>
    readFormat("parquet", "readParquet", { runtime, place, given, run: {} }).catch((error) => error.code);
  for (const place of ["s3://lake/a", "s3a://lake/a", "hdfs:///a", new URL("s3://lake/a"), ["a", "b"]])
    expect(await read(place)).toBe("by the engine");
  expect(await read("s3://lake/a", { storageOptions: { endpoint: "http://127.0.0.1:1" } })).toBe("ACCESS_DENIED");
  expect(await read("http://127.0.0.1:1/a")).toBe("ACCESS_DENIED");
});
