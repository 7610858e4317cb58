import * as pt from "pintail";
import { expect, test } from "vitest";

test("a single value fills an index whose length only a query knows", async () => {
  const { index } = pt.range(5).filter((d) => d.col("id").gt(2));
  expect(await new pt.Series(7, { index }).toDict()).toEqual({ 3: 7, 4: 7 });
  expect(await new pt.Series("x", { index, dtype: "category" }).toList()).toEqual(["x", "x"]);
  const df = new pt.DataFrame({ a: 7 }, { index, dtypes: "int8" });
  expect(df.dtypes).toEqual({ a: "int8" });
  expect(await df.toRecords({ index: true })).toEqual([
    { index: 3, a: 7 },
    { index: 4, a: 7 },
  ]);
  expect(await new pt.DataFrame([], { index, columns: ["a"] }).toRecords()).toEqual([{ a: null }, { a: null }]);
});

test("timedeltas are single values, and Maps are not records", () => {
  expect(new pt.DataFrame([pt.toTimedelta("1s")]).dtypes).toEqual({ 0: "timedelta64" });
  expect(() => new pt.DataFrame([new Map([["a", 1]])])).toThrow(expect.objectContaining({ code: "INVALID_VALUE" }));
});

test("binary values are told apart and ordered by their bytes", async () => {
  const bytes = (...values) => Uint8Array.from(values);
  const df = pt.range(2).assign({ a: [bytes(1, 2), bytes(3)], b: [bytes(1), bytes(2, 3)] });
  expect((await df.collect()).col("b")).toEqual([bytes(1), bytes(2, 3)]);
  const coded = new pt.Series([bytes(10), bytes(9), bytes(9)], { dtype: "category" });
  expect(await coded.cat.codes.toList()).toEqual([1, 0, 0]);
});

test("no values do not fit a lazy index that has labels", async () => {
  const above = (least) => pt.range(5).filter((d) => d.col("id").gt(least)).index;
  const tooLong = { code: "INVALID_ARGUMENT", message: expect.stringContaining("The index has 2 labels") };
  await expect(new pt.Series([], { index: above(2) }).toList()).rejects.toMatchObject(tooLong);
  await expect(new pt.DataFrame({ a: [] }, { index: above(2) }).toRecords()).rejects.toMatchObject(tooLong);
  const empty = new pt.Series([], { index: above(9), dtype: "str" });
  expect([empty.dtype, await empty.toList()]).toEqual(["str", []]);
});

test("a list among mixed values keeps its items, or is refused", async () => {
  const kept = [[1, 'a"', null, { b: [true, 2.5] }], "x"];
  expect(await new pt.Series(kept).toList()).toEqual(kept);
  expect(await new pt.Series([[7n, Number.NaN], "x"]).toList()).toEqual([[7, null], "x"]);
  const loop: unknown[] = [];
  loop.push(loop);
  for (const item of [new Date(0), Infinity, 2n ** 60n, new Map(), Uint8Array.of(1), { at: new Date(0) }, loop])
    expect(() => new pt.Series([[item], "x"])).toThrow(expect.objectContaining({ code: "INVALID_VALUE" }));
});

test("infinities in a list survive its conversion to object", async () => {
  const records = [{ x: [Infinity, -Infinity], s: 'a\\"Infinity' }];
  expect(await new pt.Series(records).astype("object").toList()).toEqual(records);
});
