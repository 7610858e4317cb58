import * as pt from "pintail";
import { expect, test } from "vitest";

// What element-wise methods compile to, and the options that change it.

const df = new pt.DataFrame({ a: [1, 2, 6], b: [0.5, null, 2.5] });
const a = df.col("a");
const squares = (length: number) => new Map(Array.from({ length }, (_, n) => [n, n * n]));

test("operands of one frame need no option and no join", async () => {
  const centred = df.sub(df.mean());
  expect(await centred.toDict("list")).toEqual({ a: [-2, -1, 3], b: [-1, null, 1] });
  for (const result of [centred, df.div(a, { axis: 0 }), df.where(df.gt(1), df.neg()), df.fillna(df.max()), a.compare(a.abs())])
    expect(result.toSQL()).not.toMatch(/\bjoin\b/);
});

test("operands of different frames need the option", () => {
  const other = new pt.Series([1, 2, 3]);
  for (const call of [
    () => a.add(other),
    () => a.where(other.gt(1)),
    () => a.combineFirst(other),
    () => a.update(other),
    () => a.compare(other),
  ])
    expect(call).toThrow(/compute\.ops_on_diff_frames/);
});

test("labels that are not known are looked up, and checked when the query runs", async () => {
  const means = df.mean();
  expect(await df.sub(means.filter(means.gt(2))).toDict("list")).toEqual({ a: [-2, -1, 3], b: [null, null, null] });
  await expect(
    df
      .select(["a"])
      .sub(means.filter(means.gt(0)))
      .toRecords(),
  ).rejects.toThrow(/label b, which is not a column/);
});

test("compute.max_rows limits the labels that become columns", () => {
  expect(() => pt.optionContext({ "compute.max_rows": 2 }, () => df.add(a))).toThrow(/axis: 0.*compute\.max_rows/);
});

test("compute.isin_limit decides between a list and a semi join", async () => {
  const [listed, joined] = [3, 2].map((limit) => pt.optionContext({ "compute.isin_limit": limit }, () => a.isin([1, 6, 7])));
  expect(listed.toSQL()).toContain("in (1, 6, 7)");
  expect(joined.toSQL()).toMatch(/in \(\s*select/);
  expect([await listed.toList(), await joined.toList()]).toEqual(Array(2).fill([true, false, true]));
});

test("a large mapping is joined, and its result still belongs to the frame", async () => {
  const mapped = df.assign({ m: a.map(squares(500)), r: a.replace(squares(500)), s: a.map(new pt.Series(squares(3))) });
  expect(mapped.toSQL()).not.toContain("when a = 400");
  expect(await mapped.select(["m", "r", "s"]).toDict("list")).toEqual({ m: [1, 4, 36], r: [1, 4, 36], s: [1, 4, null] });
});

test("joins for map and isin keep the order of many rows", async () => {
  const ids = pt.range(300_000).col("id");
  const mapped = await ids.mod(100).map(squares(100)).toList();
  expect(mapped.every((value, i) => value === (i % 100) ** 2)).toBe(true);
  const found = await ids
    .mod(200)
    .isin([...squares(100).keys()])
    .toList();
  expect(found.every((value, i) => value === i % 200 < 100)).toBe(true);
});

test("compute.eager_check decides whether compare checks the labels", async () => {
  const shorter = a.filter(a.lt(6));
  await expect(a.compare(shorter).toRecords()).rejects.toThrow(/same row labels/);
  const unchecked = pt.optionContext({ "compute.eager_check": false }, () => a.compare(shorter));
  expect(await unchecked.toRecords()).toEqual([{ self: 6, other: null }]);
});

test("a look-behind in replace needs compute.pandas_fallback", async () => {
  const replaced = () => new pt.Series(["ab", "b", null]).replace(/(?<=a)b/, "!");
  expect(replaced).toThrow(/compute\.pandas_fallback/);
  expect(await pt.optionContext({ "compute.pandas_fallback": true }, replaced).toList()).toEqual(["a!", "b", null]);
});

test("a wide frame takes few subqueries and few steps", async () => {
  const wide = new pt.DataFrame(Object.fromEntries(Array.from({ length: 100 }, (_, i) => [`c${i}`, [i, null, 0]])));
  const [centred, filled] = [wide.sub(wide.mean()), wide.fillna(-1, { axis: 1, limit: 70 })];
  for (const result of [centred, filled]) expect(result.toSQL().match(/\bselect\b/g)?.length).toBeLessThan(25);
  expect((await centred.toRecords())[0].c99).toBe(49.5);
  expect(Object.values((await filled.toRecords())[1])).toEqual([...Array(70).fill(-1), ...Array(30).fill(null)]);
});
