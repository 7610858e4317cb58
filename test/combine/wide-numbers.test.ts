import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";

const { file } = files();

describe("int64 beside uint64", () => {
  // The first two are one float64, and so are the last two.
  const [A, B, C, D] = [2n ** 62n + 1n, 2n ** 62n + 2n, 2n ** 63n + 1n, 2n ** 63n + 2n];
  const signed = new pt.DataFrame({ id: [B, -1n, A], a: [1, 2, 3] });
  const unsigned = new pt.DataFrame({ id: [D, A, C], b: [10, 20, 30] });
  const [x, y] = [signed.setIndex("id").col("a"), unsigned.setIndex("id").col("b")];

  test("merge keys stay exact, and in order", async () => {
    const outer = signed.merge(unsigned, { on: "id", how: "outer" });
    expect(await outer.toDict("list")).toEqual({ id: [-1, A, B, C, D], a: [2, 3, 1, null, null], b: [null, 20, null, 30, 10] });
    expect(await signed.merge(unsigned, { on: "id", how: "right" }).col("id").toList()).toEqual([D, A, C]);
    expect(await signed.merge(unsigned, { on: "id", how: "left", sort: true }).col("id").toList()).toEqual([-1, A, B]);
    expect(await x.toFrame().join(y.toFrame(), { how: "outer" }).index.toList()).toEqual([-1, A, B, C, D]);
  });

  test("labels align exactly", async () => {
    await pt.optionContext({ "compute.ops_on_diff_frames": true }, async () => {
      const sum = x.add(y);
      expect([await sum.index.toList(), await sum.toList()]).toEqual([
        [-1, A, B, C, D],
        [null, 23, null, null, null],
      ]);
      expect(await x.toFrame().assign({ y }).col("y").toList()).toEqual([null, null, 20]);
    });
    expect(await pt.concat([x, y], { axis: 1 }).index.toList()).toEqual([B, -1, A, D, C]);
    expect(await pt.concat([x, y]).index.toList()).toEqual([B, -1, A, D, A, C]);
    expect(await x.reindex(y.index).toList()).toEqual([null, 3, null]);
    expect(await x.index.union(y.index).toList()).toEqual([-1, A, B, C, D]);
    expect(await x.index.intersection(y.index).toList()).toEqual([A]);
    expect(await x.index.difference(y.index).toList()).toEqual([-1, B]);
    expect(await x.sortIndex().reindex(y.index, { method: "ffill" }).toList()).toEqual([1, 3, 1]);
  });

  test("comparisons, isin and map are exact", async () => {
    const both = new pt.DataFrame({ s: [A, B, -1n], u: [A, A, C] });
    expect(await both.col("s").eq(both.col("u")).toList()).toEqual([true, false, false]);
    expect(await both.col("s").gt(both.col("u")).toList()).toEqual([false, true, false]);
    expect(await signed.col("id").isin(unsigned.col("id")).toList()).toEqual([false, false, true]);
    expect(await signed.col("id").isin([A, C]).toList()).toEqual([false, false, true]);
    expect(await signed.col("id").map(y).toList()).toEqual([null, null, 20]);
  });

  test("values meet as float64, as in pandas, unless that would round one", async () => {
    const small = pt.concat([new pt.Series([-1, null]), new pt.Series([2], { dtype: "uint64" })]);
    expect([small.dtype, await small.toList()]).toEqual(["float64", [-1, null, 2]]);
    const both = new pt.DataFrame({ s: [null, 1], u: [C, D] });
    for (const rounded of [
      pt.concat([signed, unsigned]).col("id"),
      both.melt().col("value"),
      both.col("s").fillna(both.col("u")),
    ])
      await expect(rounded.toList()).rejects.toMatchObject(failure("OUT_OF_RANGE", /would round \d{19}.*astype/));
  });
});

describe("wide decimals", () => {
  const pair = (a: unknown[], b: unknown[], dtypes: string | object) => new pt.DataFrame({ a, b }, { dtypes });
  const exact = (frame, op: string) => frame.col("a")[op](frame.col("b")).toList({ decimal: "string" });

  test("a product is exact", async () => {
    const frame = pair(
      ["100.05", "-1234567890.123456789", "0.5", null],
      ["9.5", "1000000000.000000001", "-0.25", "1"],
      "decimal(38,18)",
    );
    expect(await exact(frame, "mul")).toEqual([
      "950.475000000000000000",
      "-1234567890123456790.234567890123456789",
      "-0.125000000000000000",
      null,
    ]);
    expect(await exact(pair(["1.5"], ["-2.25"], "decimal(38,30)"), "mul")).toEqual([`-3.375${"0".repeat(27)}`]);
    expect(await exact(pair(["0.5"], ["0.25"], "decimal(16,16)"), "mul")).toEqual([`0.125${"0".repeat(29)}`]);
  });

  test("or is refused", async () => {
    for (const [a, b] of [
      ["1e-10", "1e-10"],
      ["1e15", "1e15"],
    ])
      await expect(exact(pair([a], [b], "decimal(38,18)"), "mul")).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
  });

  test("so is a whole quotient that a float would round", async () => {
    const ids = new pt.Series([1721088047408560273n], { dtype: "decimal(38,0)" });
    expect(await ids.floordiv(1_000_000).toList()).toEqual([1721088047408]);
    expect(await ids.floordiv(0).toList()).toEqual([Infinity]);
    await expect(ids.floordiv(10).toList()).rejects.toMatchObject(failure("OUT_OF_RANGE", /floordiv/));
  });

  test("sums and constants keep every digit", async () => {
    expect(await exact(pair(["1"], ["1e-30"], "decimal(38,30)"), "add")).toEqual([`1.${"0".repeat(29)}1`]);
    const ids = new pt.Series([10n ** 30n, 10n ** 30n + 1n], { dtype: "decimal(38,0)" });
    expect(await ids.eq(10n ** 30n + 1n).toList()).toEqual([false, true]);
    expect(await ids.astype("object").toList()).toEqual([10n ** 30n, 10n ** 30n + 1n]);
  });
});

test("JSON's numbers keep every digit when they are read as decimals", async () => {
  const path = file('[{"a": 1234567890123456.78, "b": 0.5, "c": 5e-2}, {"a": null, "b": 1, "c": -1.5e-1}]');
  const frame = await pt.readJson(path, { dtype: { a: "decimal(20,2)", c: "decimal(2,2)" } });
  expect(await frame.toRecords({ decimal: "string" })).toEqual([
    { a: "1234567890123456.78", b: 0.5, c: "0.05" },
    { a: null, b: 1, c: "-0.15" },
  ]);
});
