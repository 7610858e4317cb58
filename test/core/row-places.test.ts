import { join } from "node:path";
import * as pt from "pintail";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../support/files.js";

// docs/differences.md lists the answers that depend on where the rows are, each with a call that does not.

const folder = scratchFolder();
const local = () =>
  new pt.DataFrame({
    id: ["u", "v", "w"],
    k: ["a", "a", "b"],
    n: [3, 1, 2],
    digits: ["12", "7", "9007199254740993"],
    when: ["2024-03-01T00:00+01:00", "2024-03-02T00:00+01:00", "2024-03-03T00:00+01:00"],
  });

const PLACES = {
  memory: async () => local(),
  "a cache": () => local().cache(),
  Parquet: async () => {
    await local().toParquet(join(folder, "rows.parquet"));
    return pt.readParquet(join(folder, "rows.parquet"));
  },
  "a filter of unknown length and gaps": async () => {
    const df = local();
    return df.assign({ n: df.col("n").where(df.col("n").gt(0)) }).filter(df.col("id").ne("z"));
  },
};

const typed = async (series) => [series.dtype, await series.toList()];

describe.each(Object.entries(PLACES))("one answer from %s", (_place, open) => {
  let df: any;
  beforeAll(async () => {
    df = await open();
  });

  test("toNumeric with downcast", async () => {
    const exact = pt.toNumeric(df.col("digits"), { downcast: "integer" });
    expect([exact.dtype, await exact.toList({ int64: "bigint" })]).toEqual(["int64", [12n, 7n, 9007199254740993n]]);
    expect(await typed(pt.toNumeric(df.col("digits"), { downcast: "float" }))).toEqual(["float64", [12, 7, 2 ** 53]]);
  });

  test("rename with returns", async () => {
    const byNumber = df.setIndex("n");
    expect(await typed(byNumber.rename({ index: (n) => `r${n}`, returns: "str" }).index)).toEqual(["str", ["r3", "r1", "r2"]]);
    const names = { 1: "one", 2: "two", 3: "three" };
    expect(await typed(byNumber.col("k").rename(names, { returns: "str" }).index)).toEqual(["str", ["three", "one", "two"]]);
  });

  test("dtypes that are stated first", async () => {
    const floats = df.col("n").astype("float64");
    expect(await typed(floats.fillna(0.5))).toEqual(["float64", [3, 1, 2]]);
    expect(await typed(floats.interpolate())).toEqual(["float64", [3, 1, 2]]);
    expect(await typed(df.col("k").astype("category").cat.setCategories(["a", "b"]).cat.codes)).toEqual(["int8", [0, 0, 1]]);
    expect(pt.toDatetime(df.col("when"), { utc: true }).dtype).toBe("datetime64[UTC]");
  });

  test("keys that can be read in only one way", async () => {
    const daily = df
      .assign({ day: pt.toDatetime(df.col("when").str.slice(0, 10)) })
      .setIndex("day")
      .col("n");
    expect(await daily.loc("2024-03-02 00:00:00")).toBe(1);
    expect(await daily.loc(pt.slice("2024-03-02", "2024-03-02")).toList()).toEqual([1]);
    expect(await df.setIndex(["k", "id"]).col("n").loc(pt.tuple("a", "v"))).toBe(1);
    expect(
      await df
        .groupby([["p", "q", "r"]])
        .col("n")
        .sum()
        .toDict(),
    ).toEqual({ p: 3, q: 1, r: 2 });
  });

  test("subsets of a frame with unique labels align without a join", async () => {
    const n = df.setIndex("id").col("n");
    const [large, small] = [n.filter(n.gt(1)), n.filter(n.lt(3))];
    expect(await n.toFrame().assign({ large }).col("large").toDict()).toEqual({ u: 3, v: null, w: 2 });
    expect(await large.add(small).toDict()).toEqual({ u: null, v: null, w: 4 });
    expect(large.add(small).toSQL()).not.toMatch(/\bjoin\b(?!\. Set)/);
    expect(await large.cov(n)).toBe(0.5);
  });

  test.each([
    ["assign", (n, large) => n.toFrame().assign({ large }).toDict("split")],
    ["add", (n, large) => n.add(large).head(1).toList()],
    ["cov", (n, large) => n.filter(n.lt(3)).cov(large)],
  ])("subsets whose labels repeat are refused in %s", async (_name, combine) => {
    const n = df.setIndex("k").col("n");
    await expect(async () => combine(n, n.filter(n.gt(1)))).rejects.toMatchObject({ code: "DIFFERENT_FRAMES" });
  });
});

test.each(["cache", "compute", "persist"])("%s of values in memory changes no dtype or name", async (keep) => {
  const df = await local().setIndex("id")[keep]();
  expect(pt.toNumeric(df.col("digits")).dtype).toBe("int64");
  expect(df.iloc(-1).name).toBe("w");
  expect(df.col("k").astype("category").cat.codes.dtype).toBe("int8");
  expect(pt.toNumeric((await df[keep]()).col("digits")).dtype).toBe("int64");
  const sums = await df.select(["n"]).assign({ extra: 1 }).sum()[keep]();
  expect(df.select(["n"]).add(sums).columns).toEqual(["extra", "n"]);
});

test("a cache of sorted or filtered values does not take them for the values as given", async () => {
  const df = local().setIndex("id");
  const sorted = await df.sortValues("n").cache();
  expect(sorted.iloc(0).name).toBeNull();
  expect(
    await df
      .assign({ m: sorted.col("n").toFrame().setIndex("n").index })
      .col("m")
      .toList(),
  ).toEqual([1, 2, 3]);
  expect(await (await df.filter(df.col("n").gt(1)).cache()).col("n").tail(1).toList()).toEqual([2]);
});

test.each([
  [["1", "2.5"], "integer"],
  [["-1"], "unsigned"],
  [["9223372036854775808"], "signed"],
  [["inf"], "integer"],
  [[1, 2.5], "integer"],
  [[-1], "unsigned"],
])("toNumeric refuses to change a number: %j as %s", async (values, downcast) => {
  await expect(pt.toNumeric(values, { errors: "coerce", downcast }).toList()).rejects.toThrow(
    /is not a whole number that u?int64/,
  );
});
