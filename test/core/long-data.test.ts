import * as pt from "pintail";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { fetchBatch } from "../../src/engine/execute.js";
import { tableOf } from "../../src/frame/operands.js";
import { physicalAt } from "../../src/plan/vector.js";
import { wholeQuery } from "../../src/verbs/queries.js";

// The faster ways that only long data takes. Each must be taken, and must give what the plan as written gives.

// Two of DuckDB's row groups.
const ROWS = 200_000;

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
  const run = async (optimize) => valuesOf(await fetchBatch(wholeQuery(tableOf(frame)), { optimize }));
  const optimised = await run(true);
  expect(sent.at(-1)).toContain(mark);
  const plain = await run(false);
  expect(sent.at(-1)).not.toContain(mark);
  for (const [i, values] of plain.entries()) {
    expect(optimised[i].length).toBe(values.length);
    expect(values.findIndex((value, row) => !Object.is(value, optimised[i][row]))).toBe(-1);
  }
}

describe("a search of a zone's offsets", () => {
  // Lord Howe moves by half an hour, Apia skipped a day, Monrovia was 44½ minutes behind, and Kolkata never changes.
  test.each(["Europe/Berlin", "Australia/Lord_Howe", "Pacific/Apia", "Africa/Monrovia", "Asia/Kolkata"])("in %s", (zone) => {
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
