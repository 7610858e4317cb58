import * as pt from "pintail";
import { beforeAll, describe, expect, inject, test } from "vitest";
import { families, familyCases } from "../../parity/recorded.js";
import { sample, testCases } from "../cluster/cases.js";
import { expectSameFrames, fullTest, sparkSession } from "../cluster/sessions.js";
import { partitionedWindowCases } from "../partitioned.js";

const spark = sparkSession();
const LENGTH = 1600;
/** Windows on this many rows are spread with no `repartition`. */
const LONG = 120_000;

// Several rows share each time, and `gappy` has a gap that is longer than a range.
beforeAll(async () => {
  const rows = await pt.sql`select range as id, (hash(range) % 100000)::bigint as n, (hash(range, 1) % 401)::int / 8 as x,
    (range % 5 = 0)::bigint as flag, case when range % 7 < 3 and range not between 300 and 1100 then range / 4 end as gappy,
    timestamp '2024-01-01' + to_seconds(range // 3) as time from range(${LENGTH})`;
  await rows.repartition(3).toParquet(spark.path("events"));
});

const SOURCES = {
  files: (rows) => rows,
  "a filter": (rows) => rows.query("id % 9 != 0 and (id < 500 or id > 700)"),
  "a sort": (rows) => rows.sortValues(["time", "n"], { ascending: false }),
  "a join": (rows) => rows.merge(pt.range(100).rename({ columns: { id: "flag" } }), { on: "flag" }),
};

const ALONG_THE_ROWS = {
  cumsum: (d) => d.col("x").cumsum(),
  count: (d) => d.col("n").cumsum(),
  cummax: (d) => d.col("gappy").cummax(),
  cummin: (d) => d.col("n").cummin(),
  shift: (d) => d.col("x").shift(500),
  lead: (d) => d.col("n").shift(-2, { fillValue: 0 }),
  diff: (d) => d.col("n").diff(),
  pctChange: (d) => d.col("x").pctChange(),
  ffill: (d) => d.col("gappy").ffill(),
  bfill: (d) => d.col("gappy").bfill(),
  mean: (d) => d.col("x").rolling(7, { center: true }).mean(),
};

const WINDOWS = {
  "running values, shifts and fills": ALONG_THE_ROWS,
  "ranks and windows of time": {
    rank: (d) => d.col("x").rank({ pct: true }),
    timed: (d) => d.select(["time", "x"]).rolling("5s", { on: "time" }).sum().col("x"),
  },
  "other ranks": {
    dense: (d) => d.col("gappy").rank({ method: "dense", ascending: false, naOption: "top" }),
    first: (d) => d.col("flag").rank({ method: "first" }),
    tied: (d) => d.col("flag").rank(),
  },
  "windows that read other windows": {
    cumprod: (d) => d.col("flag").mul(-2).add(1).cumprod(),
    limited: (d) => d.col("gappy").ffill({ limit: 2 }),
    std: (d) => d.col("x").rolling(5).std(),
  },
};

const IN_CORE = "running values, shifts and fills, after a sort";

async function spread(source, windows) {
  const rows = SOURCES[source](await pt.readParquet(spark.path("events"))).repartition(6);
  return rows.assign(windows).select(["id", ...Object.keys(windows)]);
}

/** Gives Spark's plan, which numbers the rows for an index too. */
async function expectSpread(program) {
  const frame = await spark.session.use(program);
  const plan = (await frame.resetIndex().explain()).split("== Spark plan ==")[1];
  expect(plan).toContain("rangepartitioning(range_id");
  expect(plan).not.toContain("SinglePartition");
  await expectSameFrames(frame, await program());
  return plan;
}

describe("windows without groups give DuckDB's results, and no task gets all rows", () => {
  for (const source of Object.keys(SOURCES)) {
    for (const [name, windows] of Object.entries(WINDOWS)) {
      const title = `${name}, after ${source}`;
      (title === IN_CORE ? test : fullTest)(title, async () => {
        await expectSpread(() => spread(source, windows));
      });
    }
  }

  const long = (windows) => () => pt.range(LONG).query("id % 9 != 0").assign(windows).query("id % 1000 == 1");

  test("long rows are spread unasked, and a result in row order is shuffled once", async () => {
    const program = long({ total: (d) => d.col("id").cumsum(), step: (d) => d.col("id").diff() });
    expect((await expectSpread(program)).match(/Exchange/g)).toHaveLength(1);
    const text = await spark.session.use(() => program().toSQL());
    expect(text).toContain("over (order by id rows between unbounded preceding and current row)");
  });

  fullTest("rows that tie in a rank are shared between tasks", async () => {
    expect(await expectSpread(long({ rank: (d) => d.col("id").clip({ upper: 9000 }).rank() }))).toContain("share_id");
  });

  fullTest("a total that has become NaN stays so, and a huge value costs later windows no digits", async () => {
    const program = () => {
      const x = new pt.Series([1e300, 1, 2, 3, Infinity, 4, -Infinity, 5, 6]).toFrame("x").repartition(9);
      return x.assign({ total: (d) => d.col("x").cumsum(), moving: (d) => d.col("x").rolling(2).sum() });
    };
    const got = await spark.session.use(() => program().toDict("list"));
    expect(got.total).toEqual([1e300, 1e300, 1e300, 1e300, Infinity, Infinity, null, null, null]);
    expect(got.moving).toEqual([null, 1e300, 3, 5, null, null, null, null, 11]);
  });

  fullTest("rows that differ each time they are computed are ranked once", () =>
    spark.session.use(async () => {
      const noise = await pt.readSql(`select reflect('java.lang.Math', 'random') as x from range(${LONG})`);
      expect(await noise.col("x").rank().sum()).toBe((LONG * (LONG + 1)) / 2);
    }),
  );
});

describe("parity of windows without groups, over many partitions", () => {
  testCases(spark, sample(partitionedWindowCases(families().flatMap(familyCases)).toReversed(), inject("sparkCore") ? 2 : 60));
});
