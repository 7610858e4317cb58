import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { refusal } from "../support/failures.js";
import { files } from "../support/files.js";
import { watched } from "./watched.js";

const { folder } = files();

const LENGTH = 30_000;
const keyed = (rows: pt.DataFrame, groups = 7) => rows.assign({ k: (d) => d.col("id").mod(groups) });
const totals = (rows: pt.DataFrame) => keyed(rows).groupby("k").col("id").cumsum();
/** The sum of k, k + 7, k + 14 … up to `row`. */
const totalAt = (row: number) => ((Math.floor(row / 7) + 1) * (row + (row % 7))) / 2;
const TOTALS = Array.from({ length: LENGTH }, (_, row) => totalAt(row));
const steps = async (frame: pt.DataFrame | pt.Series) =>
  (await frame.explain()).split("\n\n")[0].match(/(Kernels|Sort|Join).*?(?= by|$)/gm);

describe("choosing", () => {
  test("explain names the kernels, and those of one step share a call", async () => {
    const df = keyed(pt.range(LENGTH));
    const group = df.groupby("k").col("id");
    const features = df.assign({ a: group.cumsum(), b: group.diff(), c: df.col("id").rolling(50).median(), d: group.cumcount() });
    expect(await steps(features)).toEqual(["Kernels cumsum, rolling quantile, shift, cumcount"]);
  });

  test("after a sort, the rows are sorted once", async () => {
    const sorted = keyed(pt.range(LENGTH)).sortValues("k");
    expect(await steps(sorted.col("id").cumsum().shift().ewm({ span: 3 }).mean())).toEqual([
      "Kernels ewm",
      "Kernels shift",
      "Kernels cumsum",
      "Sort",
    ]);
  });

  test("a short or expanding mean of a whole column streams as SQL, unless other windows need a kernel", async () => {
    const df = keyed(pt.range(LENGTH));
    const means = df.assign({ a: df.col("id").rolling(3).mean(), b: df.col("id").expanding().mean() });
    expect(await steps(means)).toBeNull();
    expect(await steps(means.assign({ c: df.col("id").ewm({ span: 3 }).mean() }))).toEqual([
      "Kernels rolling mean, expanding mean, ewm",
    ]);
  });

  test("mergeAsof needs no sort and no join", async () => {
    const merged = pt.mergeAsof(keyed(pt.range(LENGTH)), keyed(pt.range(100)).assign({ v: 1 }), { on: "id", by: "k" });
    expect(await steps(merged)).toEqual(["Kernels mergeAsof (left)", "Kernels mergeAsof (right)"]);
  });

  test("a kept mergeAsof stores only the right side's columns", async () => {
    const { session, statements } = await watched();
    const left = await keyed(session.range(250_000)).astype({ k: "str" }).cache();
    const right = session.range(3).assign({ id: (d) => d.col("id").mul(100_000), label: (d) => d.col("id").astype("str") });
    const kept = await pt.mergeAsof(left, right, { on: "id" }).compute();
    expect(statements.at(-1)).toMatch(/\nselect [^\n]* as \w+\nfrom in_order\w*$/);
    await left.unpersist();
    expect(await kept.col("k").eq("0").sum()).toBe(Math.ceil(250_000 / 7));
    expect(await kept.iloc([99_999, 249_999]).toRecords({ index: true })).toEqual([
      { index: 99_999, id: 99_999, k: "4", label: "0" },
      { index: 249_999, id: 249_999, k: "1", label: "200000" },
    ]);
    await session.close();
  });

  test("a long mergeAsof finds its matches, where totals are computed by a statement of their own", async () => {
    const left = await pt.range(120_000).cache();
    const right = await pt
      .range(2)
      .assign({ id: (d) => d.col("id").mul(100_000), v: [5, 6] })
      .cache();
    const matched = await pt.mergeAsof(left, right, { on: "id" }).col("v").toList();
    expect(matched).toEqual(Array.from({ length: 120_000 }, (_, id) => (id < 100_000 ? 5 : 6)));
  });

  test("the option turns them off, and toSQL and toKysely never have them", async () => {
    const series = totals(pt.range(LENGTH));
    await pt.optionContext({ "compute.kernels": false }, async () => {
      expect(await series.explain()).not.toMatch(/kernel/i);
      expect(await series.toList()).toEqual(TOTALS);
    });
    expect(series.toSQL()).toMatch(/over \(/);
    expect(series.toSQL() + series.toFrame().toKysely().compile().sql).not.toMatch(/kernel/i);
  });
});

describe("errors", () => {
  test("an integer total that overflows names its column, unless its rows were dropped or are in no group", async () => {
    const df = new pt.DataFrame({ k: ["a", null, null, "a"], n: [1n, 2n ** 62n, 2n ** 62n, 2n] });
    const grouped = (dropna: boolean) => df.groupby("k", { dropna }).col("n").cumsum().toList();
    await expect(grouped(false)).rejects.toEqual(refusal("OUT_OF_RANGE", /sum of column "n" overflows/));
    expect(await grouped(true)).toEqual([1, null, null, 3]);
    const kept = df.filter(df.col("k").notna()).groupby("k", { dropna: false }).col("n").cumsum();
    expect(await df.assign({ kept }).col("kept").toList()).toEqual([1, null, null, 3]);
  });

  test("times that rise and then fall are refused, also far into a stream", async () => {
    const id = pt.range(200_000).col("id");
    const at = pt.toDatetime(id.mask(id.eq(190_000), 5), { unit: "s" });
    const rolled = id.toFrame().assign({ at }).rolling("1min", { on: "at" }).sum();
    const drain = async () => {
      for await (const _ of rolled.batches());
    };
    await expect(drain()).rejects.toEqual(refusal("INVALID_VALUE", /needs column "at" to be sorted/));
  });

  test("mergeAsof checks both sides' keys, even if no column of the right side is read", async () => {
    const [good, bad] = [new pt.DataFrame({ t: [1, 2, 3] }), new pt.DataFrame({ t: [1, 3, 2] })];
    await expect(pt.mergeAsof(bad, good, { on: "t" }).len()).rejects.toEqual(refusal("INVALID_VALUE", /left keys/));
    await expect(pt.mergeAsof(good, bad, { on: "t" }).len()).rejects.toEqual(refusal("INVALID_VALUE", /right keys/));
  });
});

describe("surroundings", () => {
  test("concurrent queries and streams of one frame each have their own state", async () => {
    const series = totals(pt.range(LENGTH));
    const streamed = async () => {
      const values = [];
      for await (const batch of series.toFrame().batches({ size: 1000 })) values.push(...batch.col("id"));
      return values;
    };
    for (const result of await Promise.all([series.toList(), streamed(), series.toList(), streamed()]))
      expect(result).toEqual(TOTALS);
  });

  test("an abort ends a kernel's query, and timers run meanwhile", async () => {
    const controller = new AbortController();
    let ticks = 0;
    const timer = setInterval(() => ++ticks === 5 && controller.abort(), 5);
    const endless = pt.range(1e12).col("id").ewm({ span: 5 }).mean().sum();
    await expect(endless.item({ signal: controller.signal })).rejects.toEqual(refusal("ABORTED"));
    clearInterval(timer);
    expect(await totals(pt.range(LENGTH)).toList()).toEqual(TOTALS);
  });

  test("a stream that is left early frees its connection", async () => {
    const { session } = await watched();
    for await (const _ of totals(session.range(1e9)).toFrame().batches()) break;
    expect(await totals(session.range(LENGTH)).toList()).toEqual(TOTALS);
    await session.close();
  });

  test("they run in a confined session, whose own SQL cannot call them", async () => {
    const { session, statements } = await watched({ allowedDirectories: [folder] });
    expect(await totals(session.range(LENGTH)).toList()).toEqual(TOTALS);
    const [call] = statements.at(-1).match(/pintail_kernel_\w+\(cast\(\d+ as double\)/);
    const replayed = session.readSql(`select ${call}, 1) as v`).then((frame) => frame.toRecords());
    await expect(replayed).rejects.toThrow(/Only pintail's own queries/);
    await session.close();
  });

  test("they run on a caller's instance, for one session after another", async () => {
    const instance = await DuckDBInstance.create();
    for (let i = 0; i < 2; i++) {
      const session = await pt.connect(instance);
      expect(await steps(totals(session.range(LENGTH)))).toEqual(["Kernels cumsum"]);
      expect(await totals(session.range(LENGTH)).toList()).toEqual(TOTALS);
      await session.close();
    }
    instance.closeSync();
  });

  test("they run on a file that is read only", async () => {
    const path = `${folder}/read-only.duckdb`;
    await (await pt.connect(path)).close();
    const session = await pt.connect(path, { readOnly: true });
    expect(await totals(session.range(LENGTH)).toList()).toEqual(TOTALS);
    await session.close();
  });
});

describe("pt.udf", () => {
  const ids = pt.range(LENGTH).col("id");
  const doubled = Array.from({ length: LENGTH }, (_, row) => 2 * row);

  /** A function that doubles, and the first value of each batch that it has seen. */
  function recording(wrap = (values: number[]): unknown => values) {
    const firsts: number[] = [];
    const fn = pt.udf(
      (xs: number[]) => {
        firsts.push(xs[0]);
        return wrap(xs.map((x) => 2 * x));
      },
      { returns: "int64" },
    );
    return { fn, firsts };
  }
  const everyBatch = Array.from({ length: Math.ceil(LENGTH / 2048) }, (_, i) => 2048 * i);

  test("runs inside the query, and sees each row once and in order", async () => {
    const { fn, firsts } = recording();
    expect(await steps(fn(ids))).toEqual(["Kernels udf"]);
    expect(await fn(ids).toList()).toEqual(doubled);
    expect(firsts).toEqual(everyBatch);
  });

  test("sees each row once when its result is read twice, or cut short", async () => {
    const { fn, firsts } = recording();
    const result = fn(ids);
    expect(await result.sub(result.min()).toList()).toEqual(doubled);
    expect(await result.head(2).toList()).toEqual([0, 2]);
    expect(firsts).toEqual([...everyBatch, ...everyBatch]);
  });

  test("one that turns out to give promises is not called twice", async () => {
    const { fn, firsts } = recording((values) => Promise.resolve(values));
    expect(await fn(ids).toList()).toEqual(doubled);
    expect(firsts).toEqual(everyBatch);
  });

  test("its error is the cause, and it runs with the caller's options", async () => {
    const cause = new Error("no");
    const failing = recording(() => {
      throw cause;
    });
    await expect(failing.fn(ids).toList()).rejects.toMatchObject({ code: "CALLBACK_FAILED", cause });
    expect(failing.firsts).toEqual([0]);
    const { fn } = recording((values) => values.map(() => pt.getOption("display.max_rows")));
    expect(await pt.optionContext({ "display.max_rows": 7 }, () => fn(ids).max().item())).toBe(7);
  });
});
