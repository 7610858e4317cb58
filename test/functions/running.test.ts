import { setImmediate as nextTurn } from "node:timers/promises";
import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";

const df = new pt.DataFrame({ k: ["a", "b", null, "a"], x: [1, 2, 3, 4] });

/** Ways to call `fn` on each value of the column `id`, ten rows or fewer at a time. */
const forms = {
  map: (ids, fn, options) => ids.col("id").map(fn, { returns: "int64", ...options }),
  rows: (ids, fn, options) => ids.apply((row) => fn(row.id), { axis: 1, returns: "int64", ...options }),
  udf: (ids, fn, options) =>
    pt.udf(async ([id]) => [await fn(id)], { returns: "int64", batchSize: 1, ...options })(ids.col("id")),
  applyBatch: (ids, fn, options) =>
    ids.applyBatch(async (b) => [await fn(b.col("id")[0])], { returns: "int64", batchSize: 1, ...options }),
  "groupby.apply": (ids, fn, options) => ids.groupby("id").apply((_group, id) => fn(id), { returns: "int64", ...options }),
  "groupby.transform": (ids, fn, options) =>
    ids.groupby("id").transform((_group, id) => fn(id), { returns: "int64", ...options }),
};

describe.each(Object.entries(forms))("%s", (_name, form) => {
  test.each([undefined, 4])("async calls keep their order, with a concurrency of %s", async (concurrency) => {
    let [running, most] = [0, 0];
    const slow = async (id) => {
      most = Math.max(most, ++running);
      for (let turn = 0; turn < 5 - (id % 5); turn++) await nextTurn();
      running--;
      return -id - 1;
    };
    expect(await form(pt.range(30), slow, { concurrency }).toList()).toEqual(Array.from({ length: 30 }, (_, id) => -id - 1));
    expect(most).toBe(concurrency ?? 1);
  });

  test("an error is the cause, nothing starts after it, and no table is left", async () => {
    const instance = await DuckDBInstance.create();
    const [session, connection] = [await pt.connect(instance), await instance.connect()];
    const tables = async () => (await connection.runAndReadAll("select 1 from duckdb_tables()")).getRows().length;
    const input = session.range(3000).applyBatch((batch) => batch, { returns: "*" });

    const cause = new Error("boom");
    let calls = 0;
    const failing = (id) => (++calls && id >= 5 ? Promise.reject(cause) : nextTurn(id));
    await expect(form(input, failing, { concurrency: 3 }).toList()).rejects.toMatchObject({ code: "CALLBACK_FAILED", cause });
    await nextTurn();
    expect([calls < 12, await tables()]).toEqual([true, 0]);

    const controller = new AbortController();
    const stuck = () => new Promise(() => controller.abort());
    await expect(form(input, stuck).toList({ signal: controller.signal })).rejects.toMatchObject({ code: "ABORTED" });
    expect(await tables()).toBe(0);

    await form(input.head(3), (id) => id).toList();
    expect(await tables()).toBe(0);
    await session.close();
    connection.closeSync();
    instance.closeSync();
  });

  test("closing the session ends a call that never settles", async () => {
    const session = await pt.connect();
    const stuck = () => new Promise(() => void session.close());
    await expect(form(session.range(3), stuck).toList()).rejects.toMatchObject({ code: "SESSION_CLOSED" });
  });
});

test("an error names the group", async () => {
  const cause = new TypeError("boom");
  const picky = (input) => {
    if (input.length === 1) throw cause;
    return 0;
  };
  const returns = "int64";
  for (const [result, key] of [
    [df.groupby("k").apply(picky, { returns }), 'group "b"'],
    [df.groupby(["k", "x"]).apply(picky, { returns }), 'group ["a", 1]'],
    [df.groupby("k").col("x").transform(picky, { returns }), 'group "b"'],
    [df.groupby("k").agg({ n: (g) => pt.udaf(picky, { returns })(g.col("x")) }), 'group "b"'],
    [pt.transform(df, (part) => [picky(part)], { schema: returns, partition: "k" }), 'partition "b"'],
  ]) {
    const error = await result.collect().catch((error) => error);
    expect(error.message).toContain(key);
    expect(error.cause).toBe(cause);
  }
});

describe("a function sees each row once", () => {
  const counted = () => {
    const seen = [];
    return { seen, see: (x) => seen[seen.push(x) - 1] };
  };

  test("when a query reads its result twice", async () => {
    const passed = (frame) => frame.applyBatch((batch) => batch, { returns: "*" });
    for (const make of [
      (see) => df.assign({ y: df.col("x").map(see, { returns: "int64" }) }),
      (see) => df.applyBatch((batch) => batch.toRecords().map((row) => ({ ...row, y: see(row.x) })), { returns: "*,y:int64" }),
    ]) {
      for (const [read, total] of [
        [(made) => made.col("y").sub(made.col("y").mean()).abs().sum(), 4],
        [(made) => made.merge(made, { on: "y" }).col("y").sum(), 10],
        [
          (made) =>
            pt
              .concat([made, made.filter(made.col("y").gt(2))])
              .col("y")
              .sum(),
          17,
        ],
        [
          (made) =>
            pt
              .concat([made, passed(made)])
              .col("y")
              .sum(),
          20,
        ],
        [
          (made) =>
            pt
              .concat([passed(passed(made)), passed(made), made])
              .col("y")
              .sum(),
          30,
        ],
      ]) {
        const { seen, see } = counted();
        expect([await read(make(see)), seen], String(read)).toEqual([total, [1, 2, 3, 4]]);
      }
    }
  });

  test("when its rows are read both alone and beside their parent's", async () => {
    const { seen, see } = counted();
    const y = df.filter(df.col("x").gt(2)).col("x").map(see, { returns: "int64" });
    const wide = df.assign({ y }).col("y");
    expect(await pt.concat([wide, y, wide.add(1)]).toList()).toEqual([null, null, 3, 4, 3, 4, null, null, 4, 5]);
    expect(await pt.concat([y, wide]).toList()).toEqual([3, 4, null, null, 3, 4]);
    expect(seen).toEqual([3, 4, 3, 4]);
  });

  test("and none that is in no group, or that no result reads", async () => {
    const { seen, see } = counted();
    await df
      .assign({ y: df.col("x").map(see, { returns: "int64" }) })
      .col("x")
      .toList();
    await df
      .groupby("k")
      .col("x")
      .transform((values) => values.map(see), { returns: "int64" })
      .toList();
    await df
      .groupby("k")
      .agg({ n: (g) => pt.udaf((values) => values.map(see).length, { returns: "int64" })(g.col("x")) })
      .toRecords();
    expect(seen).toEqual([1, 4, 2, 1, 4, 2]);
  });
});

test("groups and batches that span the engine's chunks stay whole and in order", async () => {
  const ids = pt.range(20_000).assign({ k: (d) => d.col("id").mod(3).astype("str") });
  const ends = (values) => `${values.length} ${values[0]} ${values.at(-1)}`;
  expect(await ids.groupby("k").col("id").apply(ends, { returns: "str" }).toList()).toEqual([
    "6667 0 19998",
    "6667 1 19999",
    "6666 2 19997",
  ]);
  const counted = ids
    .groupby("k")
    .col("id")
    .transform((values) => values.map((_, i) => i), { returns: "int64" });
  expect(await counted.eq(ids.col("id").floordiv(3)).all()).toBe(true);
  const sizes = ids.applyBatch((batch) => [batch.length], { returns: "int64", batchSize: 7000 });
  expect([await sizes.toList(), await sizes.index.toList()]).toEqual([
    [7000, 7000, 6000],
    [0, 1, 2],
  ]);
});

test("a udf takes Series, Scalars and constants, and works in a group expression", async () => {
  const scaled = pt.udf((x, by, plus) => x.map((value, i) => value / by[i] + plus[i]), { returns: "float64" });
  expect(await scaled(df.col("x"), df.col("x").max(), 1).toList()).toEqual([1.25, 1.5, 1.75, 2]);
  const last = pt.udaf((values) => values.at(-1), { returns: "float64" });
  const result = df.groupby("k").agg({
    top: (g) => scaled(g.col("x"), g.col("x").sum(), 0).max(),
    small: (g) => last(g.filter(g.col("x").lt(2)).col("x")).add(1),
  });
  expect(await result.toRecords()).toEqual([
    { top: 0.8, small: 2 },
    { top: 1, small: null },
  ]);
  expect(() => scaled(1, 2, 3)).toThrow(/at least one Series/);
  expect(() => pt.udaf((values) => values[0])).toThrow(/needs the dtype/);
});

test("a function can ask for exact values", async () => {
  const kinds = df.col("x").map((x) => typeof x, { returns: "str", int64: "bigint" });
  expect(await kinds.unique().toList()).toEqual(["bigint"]);
});

test("a sparse input does not hold back the rows between its values", async () => {
  const ids = pt.range(350_000);
  const rare = ids.col("id").filter(ids.col("id").mod(100_000).eq(0));
  const sizes = rare.transformBatch((values) => values.map(() => values.length), { returns: "int64" });
  expect(await ids.assign({ sizes }).col("sizes").dropna().toList()).toEqual([2, 2, 1, 1]);
});
