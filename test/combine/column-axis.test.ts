import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as pt from "pintail";
import { afterAll, expect, test } from "vitest";

// What the parity cases cannot ask of pandas: labels by their text, and an axis that must not outlive its columns.

const folder = mkdtempSync(join(tmpdir(), "pintail-axis-"));
afterAll(() => rmSync(folder, { recursive: true }));

const axisOf = async (frame) => [frame.columnIndex.names, await frame.columnIndex.toList()];
const months = () => new pt.DataFrame([[1, 2, 3]], { columns: new pt.Index([1, 2, 10], { name: "month" }) });
const stats = () => new pt.DataFrame({ k: ["a", "a"], x: [1, 5] }).groupby("k").agg(["min", "max"]);

test("a label that has moved to the rows is still found by the column's text", async () => {
  const sums = months().sum();
  expect(await Promise.all([sums.loc("10"), sums.at("2"), sums.get("1")])).toEqual([3, 2, 1]);
  expect(await sums.loc(["10", "1"]).toList()).toEqual([3, 1]);
  expect(await sums.reindex(["10", "1"]).toList()).toEqual([3, 1]);
  expect(await sums.drop("2").index.toList()).toEqual([1, 10]);
  expect(await (await months().transpose()).loc("10").toList()).toEqual([3]);
  expect(await Promise.all([stats().sum().loc("x_max"), stats().sum().at("x_min")])).toEqual([5, 1]);
  expect(await stats().sum().drop(["x_min"]).toList()).toEqual([5]);
  const long = await months().melt().cache();
  expect(await long.col("month").eq("10").toList()).toEqual([false, false, true]);
  expect(await long.col("month").isin(["1", "2"]).toList()).toEqual([true, true, false]);
  // Other numbers are no more equal to text than before.
  expect(await long.col("value").eq("1").toList()).toEqual([false, false, false]);
});

test("a Series labelled by text meets the columns that have that text", async () => {
  expect(
    await months()
      .mul(new pt.Series({ 1: 2, 2: 2, 10: 3 }))
      .toRecords(),
  ).toEqual([{ 1: 2, 2: 4, 10: 9 }]);
  expect(
    await stats()
      .sub(new pt.Series({ x_min: 1, x_max: 1 }))
      .toRecords(),
  ).toEqual([{ x_min: 0, x_max: 4 }]);
});

test("the label that idxmax gives picks its column", async () => {
  for (const labels of [
    new pt.Index([1, 2], { dtype: "float64" }),
    [new Date(0), new Date(1e12)],
    [false, true],
    stats().columnIndex,
  ]) {
    const frame = new pt.DataFrame([[1, 2]]).setAxis(labels, { axis: 1 });
    expect(frame.col(await frame.sum().idxmax()).name).toBe(frame.columns[1]);
  }
});

test("the axis forgets columns that have gone", async () => {
  expect(await axisOf(stats().drop({ columns: "x_min" }).assign({ x_min: 0 }))).toEqual([
    [null, null],
    [
      ["x", "max"],
      ["x_min", ""],
    ],
  ]);
  expect(await axisOf(stats().rename({ columns: { x_min: "low", x_max: "high" } }))).toEqual([[null], ["low", "high"]]);
  expect(await axisOf(months().col("1").rename("2").toFrame())).toEqual([[null], ["2"]]);
  expect(await axisOf(months().applyBatch(() => ({ n: [1] }), { returns: { n: "int64" } }))).toEqual([[null], ["n"]]);
  expect(await axisOf(months().index.toFrame({ name: "1" }))).toEqual([[null], ["1"]]);
});

test("a function that gives the same columns keeps their labels", async () => {
  const same = [["month"], [1, 2, 10]];
  expect(await axisOf(await months().applyBatch((batch) => batch))).toEqual(same);
  expect(
    await axisOf(
      await months()
        .groupby({ level: 0 })
        .apply((group) => group),
    ),
  ).toEqual(same);
});

test("an object's key is a number among numbers, and text elsewhere", async () => {
  expect(await axisOf(months().assign({ 3: 0 }).sortIndex({ axis: 1 }))).toEqual([["month"], [1, 2, 3, 10]]);
  expect(await axisOf(new pt.DataFrame({ 3: [0] }))).toEqual([[null], ["3"]]);
});

test("frames of unequal depth meet by their text labels", async () => {
  const merged = stats()
    .resetIndex()
    .merge(new pt.DataFrame({ k: ["a"], n: [1] }), { on: "k" });
  expect(await axisOf(merged)).toEqual([[null], ["k", "x_min", "x_max", "n"]]);
  expect(await stats().melt({ varName: "stat" }).col("stat").toList()).toEqual(["x_min", "x_max"]);
});

test("labels that would share a text are refused", () => {
  expect(() => stats().droplevel(1, { axis: 1 })).toThrow(/"x" would appear twice/);
  expect(() => months().setAxis([1, "1", 2], { axis: 1 })).toThrow(/"1" would appear twice/);
  expect(() => stats().col("x")).toThrow(/xs\("x", \{ axis: 1 \}\)/);
});

test("readers number the columns of a file with no header, and give a level to each header row", async () => {
  const path = join(folder, "grid.csv");
  writeFileSync(path, "of,x,x,y\nhow,min,max,min\nk,,,\na,1,2,3\n");
  const levels = [
    ["of", "how"],
    [
      ["x", "min"],
      ["x", "max"],
      ["y", "min"],
    ],
  ];
  const read = await pt.readCsv(path, { header: [0, 1], indexCol: 0 });
  expect([await axisOf(read), read.index.name]).toEqual([levels, "k"]);
  const bare = await pt.readCsv(path, { header: null, indexCol: 0 });
  expect(await axisOf(bare)).toEqual([[null], [1, 2, 3]]);
  await bare.toExcel(join(folder, "grid.xlsx"), { header: false, index: true });
  expect(await axisOf(await pt.readExcel(join(folder, "grid.xlsx"), { header: [0, 1], indexCol: 0 }))).toEqual(levels);
});
