import * as pt from "pintail";
import { describe, expect, test } from "vitest";

const frame = () => new pt.DataFrame({ a: [1, 2, 3], b: [4, 5, 6] }, { index: ["x", "y", "x"] });

describe("errors", () => {
  test("a repeated label says to pass a list, whichever part is read", async () => {
    const row = frame().loc("x");
    await expect(row.toList()).rejects.toMatchObject({
      code: "DUPLICATE_LABEL",
      message: expect.stringMatching(/"x".*Pass a list/),
    });
    await expect(row.index.toList()).rejects.toMatchObject({ code: "DUPLICATE_LABEL" });
    await expect(frame().at("x", "a").item()).rejects.toMatchObject({ code: "DUPLICATE_LABEL" });
  });

  test.each([[["y", "q"]], [["q"]], [["y", "y", "q"]]])("the missing label in %j is named", async (labels) => {
    const missing = { code: "UNKNOWN_LABEL", message: expect.stringContaining('no label "q"') };
    await expect(frame().loc(labels).len()).rejects.toMatchObject(missing);
    await expect(frame().drop(labels).len()).rejects.toMatchObject(missing);
  });

  test("without compute.eager_check, missing labels are passed over", async () => {
    const [picked, joined, rest, cell] = pt.optionContext({ "compute.eager_check": false }, () => [
      frame().loc(["y", "q"]),
      frame().loc(["y", "q", "y"]),
      frame().drop(["y", "q"]),
      frame().at("q", "a"),
    ]) as any[];
    expect(picked.toSQL()).not.toContain("error(");
    expect(await Promise.all([picked, joined, rest].map((part) => part.col("a").toList()))).toEqual([[2], [2, 2], [1, 3]]);
    expect(await cell).toBeNull();
  });

  test.each([
    (d) => d.loc(),
    (d) => d.loc({}),
    (d) => d.loc(d),
    (d) => d.loc(pt.tuple("x", "y")),
    (d) => d.iloc([0.5]),
    (d) => d.iloc(0, "a"),
    (d) => d.at("y"),
    (d) => d.head("2"),
    (d) => d.filter(),
    (d) => d.filter({ regex: "(" }),
    (d) => d.sortValues(),
    (d) => d.setIndex(),
    (d) => d.rename({ a: "b" }),
    (d) => d.rename({ columns: { a: "b" } }),
    (d) => d.rename({ columns: ["c", "d"] }),
    (d) => d.drop(),
    (d) => d.drop({ columns: "a", inplace: true }),
    (d) => d.droplevel(),
    (d) => d.nlargest(2),
    (d) => d.reindex("x"),
    (d) => d.reindexLike([1]),
    (d) => d.align(),
    (d) => d.take(1),
    (d) => d.xs(),
    (d) => d.sample({ weights: "a" }),
    (d) => d.insert(0, "c"),
    (d) => d.addPrefix(),
    (d) => d.col("a").repeat(),
    (d) => d.col("a").asof(),
    (d) => d.col("a").take([0], { axis: 1 }),
    (d) => d.index.union("x"),
    (d) => d.index.insert(0),
    (d) => d.index.rename(),
    (d) => d.index.getLevelValues(1),
    () => pt.MultiIndex.fromArrays([1] as never),
    () => pt.MultiIndex.fromFrame([] as never),
  ])("%s is refused", (call) => {
    expect(() => call(frame())).toThrow(pt.PintailError);
  });
});

test("a selection stays aligned with its source without a join", async () => {
  const source = pt.range(6);
  for (const part of [
    source.iloc([4, 1]),
    source.loc([4, 1]),
    source
      .nlargest(5, "id")
      .tail(4)
      .iloc(pt.slice(null, null, 3)),
  ])
    expect(
      await source
        .assign({ v: part.col("id") })
        .col("v")
        .toList(),
    ).toEqual([null, 1, null, null, 4, null]);
});

test("long lists and typed arrays select as short lists do", async () => {
  const source = pt.range(2000);
  const wanted = Int32Array.from({ length: 1000 }, (_, i) => 1999 - 2 * i);
  expect(await source.loc(wanted).col("id").toList()).toEqual([...wanted]);
  expect(await source.iloc(wanted).col("id").toList()).toEqual([...wanted]);
  const even = Array.from({ length: 1000 }, (_, i) => 2 * i);
  expect(await source.drop(wanted).col("id").toList()).toEqual(even);
  expect(await source.index.delete(wanted).toList()).toEqual(even);
});

test("odd column labels are ordinary", async () => {
  const odd = new pt.DataFrame([[1, 2, 3]], { columns: ["__proto__", "constructor", ""] });
  expect(odd.rename({ columns: { "": "x" } }).columns).toEqual(["__proto__", "constructor", "x"]);
  expect(odd.setIndex("").resetIndex().columns).toEqual(["", "__proto__", "constructor"]);
  expect(await odd.loc(0).index.toList()).toEqual(odd.columns);
});

test("a day names a period of a lazy datetime index, and a second names a row", async () => {
  const hours = new pt.DataFrame({ t: [0, 5, 24].map((hour) => new Date(hour * 3_600_000)), v: [1, 2, 3] });
  const lazy = pt.concat([hours, hours.head(0)]).setIndex("t");
  expect(await lazy.loc("1970-01-01").col("v").toList()).toEqual([1, 2]);
  expect(await lazy.loc("1970-01-01 05:00:00", "v")).toBe(2);
});

describe("SQL", () => {
  const source = pt.range(1000).assign({ v: (d) => d.col("id").mod(7) });
  test.each([
    ["head", source.head(3)],
    ["tail", source.filter((d) => d.col("v").gt(1)).tail(3)],
    ["nlargest", source.nlargest(3, "v")],
    ["nlargest with ties", source.nlargest(3, "v", { keep: "all" })],
    ["a slice of positions", source.iloc(pt.slice(5, 9))],
    ["a slice of a default index", source.loc(pt.slice(5, 9))],
    ["a sample", source.sample({ n: 3 })],
  ])("%s is a limit, with no window or join", (_, selected) => {
    expect(selected.toSQL()).toMatch(/\blimit\b/);
    expect(selected.toSQL()).not.toMatch(/\bover\b|\bjoin\b/);
  });

  test("a slice of a sorted index is a filter", () => {
    expect(source.setIndex("v").sortIndex().loc(pt.slice(2, 3)).toSQL()).not.toMatch(/\bover\b|\bjoin\b|error\(/);
  });
});
