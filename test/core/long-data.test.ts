import * as pt from "pintail";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fetchBatch } from "../../src/engine/execute.js";
import { tableOf } from "../../src/frame/operands.js";
import { physicalAt } from "../../src/plan/vector.js";
import { wholeQuery } from "../../src/verbs/queries.js";

// The faster ways that only long data takes. Each must be taken, and must give what the plan as written gives.

// Two of DuckDB's row groups. The second is short, so its thread finishes first.
const ROWS = 130_000;

const sent: string[] = [];
let session: pt.Session;
let df: pt.DataFrame;

beforeAll(async () => {
  session = await pt.connect({ threads: 3, onQuery: ({ sql }) => sent.push(sql) });
  const rows = await session.use(() =>
    pt.readSql(`select 'K' || nullif(hash(range) % 6, 5) as k, 'Näme-' || nullif(hash(range + 1) % 900, 7) || ' of a longer text' as name,
      nullif((hash(range + 2) % 5000)::bigint - 70, 3) as id, nullif((hash(range + 3) % 80)::double / 4 - 10, 1) as x,
      (hash(range + 4) % 1000000007)::double as u from range(${ROWS})`),
  );
  df = await rows.cache();
});
afterAll(() => session.close());

const valuesOf = ({ length, vectors }) => vectors.map((vector) => Array.from({ length }, (_, row) => physicalAt(vector, row)));

async function expectRewritten(frame, mark: string) {
  const run = (optimize) => fetchBatch(wholeQuery(tableOf(frame)), { optimize });
  const optimised = await run(true);
  expect(sent.at(-1)).toContain(mark);
  const plain = await run(false);
  expect(sent.at(-1)).not.toContain(mark);
  expect(optimised.length).toBe(plain.length);
  for (const [i, vector] of plain.vectors.entries()) {
    let row = 0;
    while (row < plain.length && physicalAt(vector, row) === physicalAt(optimised.vectors[i], row)) row++;
    expect(row).toBe(plain.length);
  }
}

describe("a search of a zone's offsets", () => {
  // Lord Howe moves by half an hour, Apia skipped a day, and Monrovia was 44½ minutes behind until its only change.
  test.each(["Australia/Lord_Howe", "Pacific/Apia", "Africa/Monrovia"])("in %s", (zone) => {
    // Every half hour of 2011 and the microsecond before it, and then the years from 1950 to 2070.
    const id = session.use(() => pt.range(100_000)).col("id");
    const dense = id
      .floordiv(2)
      .mul(1_800_000_000)
      .sub(id.mod(2))
      .add(Date.UTC(2011, 0, 1) * 1000);
    const micros = dense.where(id.lt(35_040), id.sub(38_000).mul(210_000_000_001));
    const times = pt.toDatetime(micros.where(id.ne(5)), { unit: "us", utc: true }).filter(id.lt(53_000));
    return expectRewritten(times.dt.tzConvert(zone).dt.tzLocalize(null), "2524608000000000");
  });
});

test("ICU converts only the instants that the search does not cover", async () => {
  await pt.toDatetime(df.col("u"), { unit: "s", utc: true }).dt.tzConvert("Europe/Berlin").dt.hour.sum().item();
  expect(sent.at(-1)).toMatch(/2524608000000000 then timezone\(/);
});

describe("qcut by a histogram", () => {
  test.each([
    ["even values", () => df.col("u"), 10],
    ["an outlier", () => df.col("u").where(df.col("id").ne(9), 1e18), 4],
    ["ties and gaps", () => df.col("x"), 7],
    ["filtered integers", () => df.filter(df.col("x").gt(0)).col("id"), 3],
  ])("of %s", async (_name, make, q) => {
    const sorted = Float64Array.from(await make().dropna().toList()).sort();
    sent.length = 0;
    const bins = await pt.qcut(make(), q, { labels: false });
    expect(sent.some((sql) => sql.includes("smallint"))).toBe(true);
    // No value lies between an edge and the value below it.
    const tops = Array.from({ length: q }, (_, i) => sorted[Math.floor(((sorted.length - 1) * (i + 1)) / q)]);
    expect(await make().groupby(bins).max().toList()).toEqual(tops);
  });
});

describe("grouping in an array", () => {
  const threshold = () =>
    session.use(async () => (await pt.readSql("select current_setting('perfect_ht_threshold') as n")).col("n").toList());

  test("is allowed for one statement, and gives the same groups", async () => {
    const counts = df.groupby("id", { dropna: false }).col("x").sum();
    expect(await counts.explain({ analyze: true })).toContain("PERFECT_HASH_GROUP_BY");
    expect(await threshold()).toEqual([12]);
    const plain = await fetchBatch(wholeQuery(tableOf(counts)), { optimize: false });
    expect(await counts.toList()).toEqual(valuesOf(plain)[1]);
  });

  test("is left alone where the settings are locked", async () => {
    const confined = await pt.connect({ allowedDirectories: [] });
    const id = confined.use(() => pt.range(ROWS)).col("id");
    expect(await id.groupby(id.mod(2)).count().toList()).toEqual([ROWS / 2, ROWS / 2]);
    await confined.close();
  });
});

describe("a large dictionary", () => {
  test.each([
    [
      "a sort",
      () =>
        df
          .sortValues(["name", "u"], { ascending: [false, true], naPosition: "first" })
          .head(5000)
          .col("id"),
    ],
    ["a grouping's order", () => df.groupby("name", { dropna: false }).col("x").sum()],
    ["a few rows that were kept", async () => (await df.head(40).compute()).sortValues("name")],
  ])("gives its codes to %s", async (_name, make) => expectRewritten(await make(), "enum_code"));
});

describe("look-ups by slot", () => {
  const MARK = "cross join";
  const number = (d) => d.col("name").str.extract("-(\\d)(\\d\\d)");
  const centred = (d, keys, options = {}) => d.col("x").sub(d.groupby(keys, options).col("x").transform("mean"));

  test.each([
    ["two groups of a pattern", () => number(df)],
    ["a function that fills missing text", () => df.col("name").fillna("x-5").str.count("[5e]")],
    ["a filter by a pattern", () => df.filter(df.col("name").str.contains("[12]{2}", { na: true })).col("u")],
    ["the key of a grouping", () => df.groupby(number(df).col("0")).col("x").sum()],
    ["a mean by an integer with gaps", () => centred(df, "id")],
    ["a mean by text and a boolean, missing keys too", () => centred(df, ["k", df.col("u").gt(3e8)], { dropna: false })],
    [
      "a filter by a group's total, of filtered rows",
      () => df.filter(df.col("id").ne(7)).pipe((d) => d.filter(centred(d, "id").gt(0)).col("u")),
    ],
    ["the repeats of earlier rows", () => df.duplicated(["x", "k", "id"])],
    ["the last of equal rows", () => df.filter(df.col("x").gt(-9)).dropDuplicates(["name", "k"], { keep: "last" }).col("u")],
    ["rows that have a duplicate", () => df.duplicated(["id", "x"], { keep: false })],
    ["rows that all have one", () => df.duplicated("k", { keep: false })],
  ])("give %s", (_name, make) => expectRewritten(make(), MARK));

  test("keep the order after a filter that the engine takes to leave one row", async () => {
    const skewed = await df.assign({ u: df.col("u").where(df.col("x").gt(6), 0).astype("int64"), x: df.col("u").mod(8) }).cache();
    const wide = skewed.filter(skewed.col("u").eq(0)).groupby("k").col("x");
    await expectRewritten(wide.transform("min").add(wide.transform("max")).add(wide.transform("sum")), MARK);
  });

  test("raise an entry's error only if a row that is read has that entry", async () => {
    const digits = (d) => d.col("name").str.replace("\\D", "", { regex: true }).str.replace("^5$", "five", { regex: true });
    await expect(
      digits(df.dropna({ subset: "name" }))
        .astype("int64")
        .toList(),
    ).rejects.toThrow(/five/);
    const rest = df.filter(df.col("name").gt("Näme-6"));
    expect(await digits(rest).astype("int64").min()).toBe(6);
  });

  test("leave a stored text as sorted codes, which outlive their source and can be computed again", async () => {
    const source = await df.select(["name"]).cache();
    const lazy = source.col("name").str.extract("(\\d) of", { expand: false });
    const expected = valuesOf(await fetchBatch(wholeQuery(tableOf(lazy)), { optimize: false }))[1];
    const kept = await lazy.compute();
    expect(kept.toSQL()).toContain("as varchar");
    await source.unpersist();
    expect(await kept.dropna().dropDuplicates().sortValues().toList()).toEqual([..."0123456789"]);
    expect((await kept.toList()).join()).toBe(expected.join());
    await kept.unpersist();
    expect((await kept.toList()).join()).toBe(expected.join());
  });

  test("survive unpersist while the query is being prepared", async () => {
    const source = await df.select(["name"]).cache();
    const total = (d) => d.col("name").str.count("[5e]").sum().item();
    const [found] = await Promise.all([total(source), new Promise(setImmediate).then(() => source.unpersist())]);
    expect(found).toBe(await total(df));
  });
});

test("a total beside each row is computed first, so that the rows need no sort", async () => {
  const x = df.col("x");
  await expectRewritten(x.sub(x.max()).where(df.col("id").gt(df.col("id").min().add(9))), "cast(9.75 as double)");
});
