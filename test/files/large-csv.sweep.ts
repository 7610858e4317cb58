import * as pt from "pintail";
import { expect, test } from "vitest";
import { files } from "../support/files.js";

const { at, file } = files();

test.each([
  ["a,b\n1,p\n2,", "x", "\n"],
  ["a\n1\n", "x", ""],
  ['a,b\n1,5" nail\n2,', "x", "\n"],
])("a last row of 33 MB after %j is kept", async (start, filler, end) => {
  expect(await (await pt.readCsv(file(start + filler.repeat(33e6) + end, "long.csv"))).len()).toBe(2);
});

test.each([[{}], [{ maxTempSize: "10MB" }]])("a file larger than memoryLimit is read in a session with %j", async (settings) => {
  const rows = 1_500_000;
  const ids = pt.range(rows);
  await ids
    .assign({ text: ids.col("id").astype("str").str.pad(100, { fillchar: "x" }) })
    .toCsv(at("large.csv"), { mode: "ignore" });
  const session = await pt.connect(undefined, { memoryLimit: "120MB", threads: 2, ...settings });
  const frame = await session.readCsv(at("large.csv"));
  expect([await frame.col("id").sum(), await frame.col("text").str.len().sum()]).toEqual([(rows * (rows - 1)) / 2, rows * 100]);
  expect(await frame.col("id").tail(1).toList()).toEqual([rows - 1]);
  await session.close();
});
