import { setTimeout as sleep } from "node:timers/promises";
import * as pt from "pintail";
import { afterEach, describe, expect, test } from "vitest";

const DEFAULTS = {
  "display.max_rows": 1000,
  "compute.max_rows": 1000,
  "compute.shortcut_limit": 1000,
  "compute.ops_on_diff_frames": false,
  "compute.default_index_type": "distributed-sequence",
  "compute.default_index_cache": "MEMORY_AND_DISK_SER",
  "compute.ordered_head": false,
  "compute.eager_check": true,
  "compute.isin_limit": 80,
  "compute.pandas_fallback": false,
  "plotting.max_rows": 1000,
  "plotting.sample_ratio": null,
  "plotting.backend": "plotly",
};

afterEach(() => pt.resetOption(...Object.keys(DEFAULTS)));

describe("getting and setting", () => {
  test("the defaults", () => {
    expect(Object.fromEntries(Object.keys(DEFAULTS).map((name) => [name, pt.getOption(name)]))).toEqual(DEFAULTS);
  });

  test("as properties, in both spellings", () => {
    expect(pt.options.display.max_rows).toBe(1000);
    pt.options.display.max_rows = 10;
    expect([pt.options.display.max_rows, pt.options.display.maxRows, pt.getOption("display.max_rows")]).toEqual([10, 10, 10]);
    pt.options.compute.opsOnDiffFrames = true;
    expect(pt.getOption("compute.ops_on_diff_frames")).toBe(true);
  });

  test.each([
    ["display.max_rows", 101],
    ["compute.max_rows", 2000],
    ["display.max_rows", 999],
    ["DISPLAY.Max_Rows", null],
  ])("%s can be set to %s and reset", (name, value) => {
    pt.setOption(name, value);
    expect(pt.getOption(name.toLowerCase())).toBe(value);
    pt.resetOption(name);
    expect(pt.getOption(name)).toBe(1000);
  });

  test("all 14 storage levels are accepted", () => {
    const levels =
      `NONE DISK_ONLY DISK_ONLY_2 DISK_ONLY_3 MEMORY_ONLY MEMORY_ONLY_2 MEMORY_ONLY_SER MEMORY_ONLY_SER_2 MEMORY_AND_DISK
      MEMORY_AND_DISK_2 MEMORY_AND_DISK_SER MEMORY_AND_DISK_SER_2 OFF_HEAP LOCAL_CHECKPOINT`.split(/\s+/);
    const read = (level) =>
      pt.optionContext({ "compute.default_index_cache": level }, () => pt.getOption("compute.default_index_cache"));
    expect(levels.map(read)).toEqual(levels);
  });

  test("wrong names and values are refused, and change nothing", () => {
    expect(() => pt.getOption("display.max_row")).toThrow(/no option "display.max_row". Did you mean "display.max_rows"/);
    expect(() => pt.setOption("display.max_rows", -1)).toThrow(
      "The option display.max_rows must be a whole number, 0 or more, or null, not -1.",
    );
    expect(() => pt.setOption("compute.default_index_type", "fast")).toThrow(/one of "sequence"/);
    expect(() => pt.optionContext({ "plotting.sample_ratio": 2 }, () => 0)).toThrow(/from 0 to 1/);
    expect(() => Object.assign(pt.options.display, { rows: 1 })).toThrow(pt.PintailError);
    expect(pt.getOption("display.max_rows")).toBe(1000);
  });

  test("describeOption gives the default and the present value", () => {
    pt.setOption("compute.isin_limit", 5);
    expect(pt.describeOption("compute.isin_limit")).toContain("[default: 80] [currently: 5]");
    expect(Object.keys(DEFAULTS).filter((name) => !pt.describeOption().includes(name))).toEqual([]);
  });
});

describe("optionContext", () => {
  const both = () => [pt.getOption("display.max_rows"), pt.getOption("compute.max_rows")];

  test("holds inside, nests, and ends even on an error", () => {
    expect(pt.optionContext({ "display.max_rows": 10, "compute.max_rows": 5 }, both)).toEqual([10, 5]);
    expect(pt.optionContext({ "display.max_rows": 10 }, () => pt.optionContext({ "compute.max_rows": 5 }, both))).toEqual([
      10, 5,
    ]);
    expect(() => pt.optionContext({ "display.max_rows": 10 }, () => pt.range(1).col("nope"))).toThrow();
    expect(both()).toEqual([1000, 1000]);
  });

  test("covers async work inside it, and nothing beside it", async () => {
    const later = async (delay) => sleep(delay).then(() => pt.getOption("display.max_rows"));
    const inside = (rows, delay) => pt.optionContext({ "display.max_rows": rows }, () => later(delay));
    expect(await Promise.all([inside(1, 5), inside(2, 1), later(3)])).toEqual([1, 2, 1000]);
  });
});

describe("operations on different frames", () => {
  const fiveToThree = () => new pt.DataFrame({ id: [5, 4, 3] });

  test("are refused at the call while the option is off", () => {
    expect(() => pt.range(5).sub(fiveToThree())).toThrow(/compute\.ops_on_diff_frames/);
    expect(() => pt.range(5).assign({ new_col: new pt.Series([1, 2, 3, 4]) })).toThrow(
      expect.objectContaining({ code: "DIFFERENT_FRAMES" }),
    );
  });

  test("subtracting joins on the index", async () => {
    pt.setOption("compute.ops_on_diff_frames", true);
    expect(await pt.range(5).sub(fiveToThree()).sortIndex().toDict("split")).toEqual({
      index: [0, 1, 2, 3, 4],
      columns: ["id"],
      data: [[-5], [-3], [-1], [null], [null]],
    });
  });

  test("assigning joins on the index", async () => {
    pt.setOption("compute.ops_on_diff_frames", true);
    const frame = pt.range(5).assign({ new_col: new pt.Series([1, 2, 3, 4]) });
    pt.resetOption("compute.ops_on_diff_frames");
    expect(await frame.toDict("list")).toEqual({ id: [0, 1, 2, 3, 4], new_col: [1, 2, 3, 4, null] });
  });

  test("merge, join, concat and two aggregations of the same groups do not need it", async () => {
    expect(await pt.range(5).merge(fiveToThree(), { on: "id" }).len()).toBe(2);
    expect(await pt.range(5).join(fiveToThree(), { rsuffix: "_r" }).len()).toBe(5);
    expect(await pt.concat([pt.range(5), fiveToThree().rename({ columns: { id: "n" } })], { axis: 1 }).shape()).toEqual([5, 2]);
    const groups = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 2, 3] }).groupby("k").col("x");
    expect(await groups.sum().div(groups.count()).toDict()).toEqual({ a: 2, b: 2 });
  });
});

describe("the default index", () => {
  test.each(["sequence", "distributed-sequence"])("%s is 0…n-1, and is read when the frame is made", async (type) => {
    pt.setOption("compute.default_index_type", type);
    const frame = pt.range(3);
    pt.resetOption("compute.default_index_type");
    expect([frame.index.dtype, await frame.index.toList()]).toEqual(["int64", [0, 1, 2]]);
    expect(frame.index.toSQL().includes("row_number()")).toBe(type === "sequence");
  });

  test("distributed increases", async () => {
    const [a, b, c] = await pt.optionContext({ "compute.default_index_type": "distributed" }, () => pt.range(3).index.toList());
    expect(a < b && b < c).toBe(true);
  });
});

describe("effects", () => {
  test("display.max_rows limits what toText fetches and prints", async () => {
    pt.setOption("display.max_rows", 2);
    expect(await pt.range(1e12).toText()).toBe("   id\n0   0\n1   1\n\n[Showing only the first 2 rows]");
    pt.setOption("display.max_rows", null);
    expect((await pt.range(1500).toText()).split("\n")).toHaveLength(1501);
  });

  test("compute.ordered_head sorts first, and gives the same rows", async () => {
    const head = (on) => pt.optionContext({ "compute.ordered_head": on }, () => pt.range(9).head(2));
    expect([head(true).toSQL().includes("order by"), head(false).toSQL().includes("order by")]).toEqual([true, false]);
    expect([await head(true).col("id").toList(), await head(false).col("id").toList()]).toEqual([
      [0, 1],
      [0, 1],
    ]);
  });

  test("compute.isin_limit turns a longer list into a semi join", async () => {
    const isin = (limit) => pt.optionContext({ "compute.isin_limit": limit }, () => pt.range(4).col("id").isin([1, 3, 7]));
    expect([isin(3).toSQL().includes("in (select"), isin(2).toSQL().includes("in (select")]).toEqual([false, true]);
    expect(await isin(2).toList()).toEqual([false, true, false, true]);
  });

  test("compute.eager_check compiles validations in", async () => {
    const labels = (on) => pt.optionContext({ "compute.eager_check": on }, () => pt.range(3).loc([1, 7]).col("id").toList());
    await expect(labels(true)).rejects.toMatchObject({ code: "UNKNOWN_LABEL" });
    expect(await labels(false)).toEqual([1]);
  });
});
