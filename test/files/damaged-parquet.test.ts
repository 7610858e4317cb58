import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { scratchFolder } from "../support/files.js";

const folder = scratchFolder();

/** A file in which 200 bytes from `start` are overwritten. */
async function damaged(compression, start: number, byte: number) {
  const path = join(folder, `${compression}-${start}-${byte}.parquet`);
  await pt.range(5000).toParquet(path, { compression });
  writeFileSync(path, readFileSync(path).fill(byte, start, start + 200));
  return pt.readParquet(path);
}

describe.each(["snappy", "zstd", "gzip", "brotli", "lz4", "none"])("a damaged page under %s", (compression) => {
  test.each([
    [4, 0xff],
    [7, 0],
    [12, 0xff],
    [12, 0],
  ])("from byte %i, filled with %i, is a BAD_FILE", async (start, byte) => {
    const frame = await damaged(compression, start, byte);
    await expect(frame.toRecords()).rejects.toMatchObject({ code: "BAD_FILE", message: expect.stringMatching(/damaged/) });
  });
});

test("a stream reports it too", async () => {
  const frame = await damaged("snappy", 12, 0);
  await expect(frame.rows().next()).rejects.toMatchObject({ code: "BAD_FILE", message: expect.stringMatching(/snappy-12-0/) });
});
