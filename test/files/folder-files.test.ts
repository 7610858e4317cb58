import { readFileSync, renameSync } from "node:fs";
import { gzipSync } from "node:zlib";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { writeArchive } from "../../src/io/packing/zip.js";
import { failure, warningsOf } from "../support/failures.js";
import { files } from "../support/files.js";

const { at, file } = files();
let count = 0;
function folder(entries: Record<string, string | Buffer>) {
  const name = `folder${++count}`;
  for (const [entry, content] of Object.entries(entries)) file(content, `${name}/${entry}`);
  return at(name);
}
const NOTES = { "README.md": "a,b\nnotes,here\n", LICENSE: "MIT, mostly", _SUCCESS: "" };

test.each([
  ["toParquet", pt.readParquet, "parquet"],
  ["toIpc", pt.readIpc, "arrow"],
  ["toExcel", pt.readExcel, "xlsx"],
  ["toJson", pt.readJson, "json"],
  ["toCsv", pt.readCsv, "csv"],
] as const)("parts from %s are read whatever their names, and notes and empty files are not", async (write, read, extension) => {
  const path = folder({ ...NOTES, [`d.${extension}`]: "" });
  for (const [a, name] of [`a.${extension}`, "b_000000_0", `c.${extension}.1`, `e.${extension}.bak`].entries()) {
    await new pt.DataFrame({ a: [a], b: ["x"] })[write](at(`made.${extension}`));
    renameSync(at(`made.${extension}`), `${path}/${name}`);
  }
  const warnings = await warningsOf(async () => expect(await (await read(path)).col("a").toList()).toEqual([0, 1, 2]));
  expect(warnings[0]).toMatch(/Left out ".*\.bak"/);
});

test("packed parts are read, but not the archive that a part came from", async () => {
  const path = folder({ "a.csv": "a,b\n1,x\n", "b.csv.zst": readFileSync("fixtures/files/packed/rows.csv.zst") });
  await writeArchive(`${path}/a.zip`, new Map([["a.csv", ["a,b\n1,x\n"]]]));
  const warnings = await warningsOf(async () => expect(await (await pt.readCsv(path)).len()).toBe(30_001));
  expect(warnings).toEqual([expect.stringContaining("a.zip")]);
});

test("a part that cannot be read is refused", async () => {
  const path = folder({ "a.csv": "a,b\n1,x\n", "b.csv.xz": readFileSync("fixtures/files/packed/rows.csv.xz") });
  await expect(pt.readCsv(path)).rejects.toMatchObject(failure("BAD_FILE", /xz/));
});

test("blank and header-only parts add no rows and change no dtype", async () => {
  const blank = { "k=1/0.csv": "", "k=1/1.csv": "\ufeff\n", "k=2/0.csv.gz": gzipSync(""), "k=3/0.csv": "a,b" };
  const frame = await pt.readCsv(folder({ ...blank, "k=4/0.csv": "a,b\n1,x\n", "k=5/0.csv": "a,b\n" }));
  expect(await frame.toRecords()).toEqual([{ a: 1, b: "x", k: 4 }]);
  const json = await pt.readJson(folder({ "0.json": "", "1.json": "[]", "2.json": '[{"a":1}]' }));
  expect(await json.toRecords()).toEqual([{ a: 1 }]);
  await expect(pt.readCsv(folder({ "0.csv": "", "1.csv": "" }))).rejects.toMatchObject(failure("BAD_FILE", /is empty/));
});
