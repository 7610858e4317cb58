import { readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { files, plainDuckDB } from "../support/files.js";

// Each fixture holds 30,000 rows: a is i % 7, and b is "row " and i % 5. The .bz2 and .zst of CSV are two streams each.

const { file } = files();
const fixture = (name: string) => `fixtures/files/packed/${name}`;
const bytes = (name: string) => readFileSync(fixture(name));
const readerFor = (name: string) => (name.includes("json") ? pt.readJson : pt.readCsv);
const A = Array.from({ length: 30_000 }, (_, i) => i % 7);

test.each(["rows.csv.zst", "rows.csv.bz2", "rows.csv.tar.gz", "rows.jsonl.zst", "rows.jsonl.bz2", "rows.jsonl.tar.bz2"])(
  "%s is read",
  async (name) => {
    const frame = await readerFor(name)(fixture(name));
    expect(frame.columns).toEqual(["a", "b"]);
    expect((await frame.col("a").toList()).join()).toBe(A.join());
  },
);

test("packing is known by its bytes, and the SQL runs in plain DuckDB", async () => {
  const frame = await pt.readCsv(file(gunzipSync(bytes("rows.csv.tar.gz"))));
  expect(await plainDuckDB(frame.tail(1).toSQL())).toEqual([{ a: 4n, b: "row 4" }]);
  expect(await (await pt.readCsv(file(bytes("rows.csv.zst")), { nrows: 2 })).col("b").toList()).toEqual(["row 0", "row 1"]);
});

test.each(["rows.csv.zst", "rows.csv.bz2", "rows.csv.tar.gz"])("%s is refused if it is cut short or damaged", async (name) => {
  const whole = bytes(name);
  const flipped = (at: number) => Buffer.from(whole.map((byte, i) => (i === at ? byte ^ 16 : byte)));
  for (const content of [whole.subarray(0, -3), whole.subarray(0, 100), flipped(60), flipped(whole.length - 3)])
    await expect(pt.readCsv(file(content))).rejects.toMatchObject(failure("BAD_FILE", /damaged or cut short/));
});

test("what cannot be unpacked is refused by name", async () => {
  await expect(pt.readCsv(fixture("rows.csv.xz"))).rejects.toMatchObject(failure("BAD_FILE", /with xz/));
  await expect(pt.readCsv(fixture("two.tgz"), { nrows: 1 })).rejects.toMatchObject(failure("BAD_FILE", /several files/));
  const nested = [1, 2, 3, 4].reduce((inner) => gzipSync(inner), Buffer.from("a\n1\n"));
  await expect(pt.readCsv(file(nested))).rejects.toMatchObject(failure("BAD_FILE", /another packed file/));
});
