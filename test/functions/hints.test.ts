import * as arrow from "apache-arrow";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";

const df = new pt.DataFrame({ a: [1, 2, 3], b: [0.5, 1.5, null], c: ["x", "y", "z"] });
const same = (batch) => batch;
const limited = (limit, work) => pt.optionContext({ "compute.shortcut_limit": limit }, work);

describe("hint forms", () => {
  const withZ = (batch) => batch.toRecords().map((row) => ({ ...row, z: row.a / 2 }));
  const all = { a: "int64", b: "float64", c: "str" };
  test.each([
    ["*", same, all],
    [df.dtypes, same, all],
    [Object.entries(df.dtypes), same, all],
    [new Map(Object.entries(df.dtypes)), same, all],
    [Object.values(df.dtypes), same, { c0: "int64", c1: "float64", c2: "str" }],
    [["float", "float", "string"], (batch) => batch.values, { c0: "float64", c1: "float64", c2: "str" }],
    [{ c: "str", a: "int8", b: "float32" }, same, { c: "str", a: "int8", b: "float32" }],
    ["*,z:float64", withZ, { ...all, z: "float64" }],
    ["z: decimal(5,2), *", withZ, { z: "decimal(5,2)", ...all }],
    ["*-a", same, { b: "float64", c: "str" }],
    ["*-a,b", same, { c: "str" }],
    ["*-a-b+z:double", withZ, { c: "str", z: "float64" }],
    ["*, -a, z:float", withZ, { b: "float64", c: "str", z: "float64" }],
    ["*~nothing", same, all],
    ["*+a:float64", same, { ...all, a: "float64" }],
    ['"p, q":list<int64>', (batch) => ({ "p, q": batch.col("a").map((a) => [a]) }), { "p, q": "list<int64>" }],
  ])("%j", async (returns, fn, dtypes) => {
    for (const result of [
      df.applyBatch(fn, { returns }),
      df.transformBatch(fn, { returns }),
      pt.transform(df, fn, { schema: returns }),
    ]) {
      expect(Object.entries(result.dtypes)).toEqual(Object.entries(dtypes));
      const records = await result.toRecords();
      expect(records.length).toBe(3);
      if ("z" in dtypes) expect(records.map((row) => row.z)).toEqual([0.5, 1, 1.5]);
      if ("c" in dtypes) expect(records.map((row) => row.c)).toEqual(["x", "y", "z"]);
    }
  });

  test.each([
    ["int32", 7, 7],
    ["decimal(4,1)", "1.5", 1.5],
    ["datetime64[Europe/Berlin]", new Date(0), new Date(0)],
    ["struct<p: int64, q: list<str>>", { p: 1, q: ["a"] }, { p: 1, q: ["a"] }],
    ["category", "a", "a"],
    ["int64", 2n ** 60n, 2n ** 60n],
    ["float64", Number.NaN, null],
    ["bool", undefined, null],
  ])("the dtype %s gives a Series", async (returns, value, expected) => {
    const result = df.col("a").map(() => value, { returns });
    expect([result.name, result.dtype, await result.toList()]).toEqual(["a", returns, [expected, expected, expected]]);
  });

  test("a label with a sign in it can be taken out", () => {
    expect(new pt.DataFrame({ "x-y": [1], x: [2] }).applyBatch(same, { returns: "*-x-y" }).columns).toEqual(["x"]);
  });

  test("categories and microseconds pass through", async () => {
    const time = pt.toDatetime(new pt.Series(["2020-01-01 00:00:00.000123", null]));
    const input = time
      .toFrame("t")
      .assign({ c: ["b", "a"] })
      .astype({ c: "category" });
    for (const returns of ["*", input.dtypes]) {
      const result = input.applyBatch(same, { returns });
      expect(await result.col("t").dt.microsecond.toList()).toEqual([123, null]);
      expect(await result.col("c").cat.codes.toList()).toEqual([1, 0]);
    }
    await expect(input.applyBatch(() => [{ t: null, c: "new" }], { returns: "*" }).toRecords()).rejects.toThrow(
      /"new" in column "c"/,
    );
  });

  test.each([
    ["flaot64", /Did you mean "float64"/],
    ["*-nope", /no column "nope"/],
    ["*,a:int64", /"a" twice/],
    ["*,z", /"z" where/],
    [[], /no columns/],
    [5, /returns takes a dtype/],
    [false, /returns takes a dtype/],
    [[["a"]], /returns takes a dtype/],
  ])("%j is refused at the call", (returns, message) => {
    expect(() => df.applyBatch(same, { returns })).toThrow(message);
  });
});

describe("results", () => {
  const returns = { n: "int64", s: "str" };
  test.each([
    ["records", () => [{ s: "a", n: 1 }, { n: 2 }]],
    ["columns", () => ({ n: Int32Array.of(1, 2), s: ["a", undefined] })],
    [
      "a Map",
      () =>
        new Map([
          ["n", [1n, 2n]],
          ["s", ["a", null]],
        ]),
    ],
    [
      "rows",
      () => [
        [1, "a"],
        [2, null],
      ],
    ],
    ["an Arrow table", () => arrow.tableFromArrays({ n: Float64Array.of(1, 2), s: ["a", null] })],
    [
      "a DataFrame",
      () =>
        pt
          .range(1, 3)
          .rename({ columns: { id: "n" } })
          .assign({ s: ["a", null] }),
    ],
    ["a LocalFrame", () => new pt.DataFrame({ n: [1, 2], s: ["a", null] }).collect()],
    ["an object of Series", () => ({ n: pt.range(1, 3).col("id"), s: ["a", null] })],
  ])("%s", async (name, fn) => {
    const expected = [
      { n: 1, s: "a" },
      { n: 2, s: null },
    ];
    expect(await df.applyBatch(fn, { returns }).toRecords()).toEqual(expected);
    if (name !== "rows") expect(await (await df.applyBatch(fn)).select(["n", "s"]).toRecords()).toEqual(expected);
  });

  test.each([
    [() => ({ n: ["one"], s: ["a"] }), /column "n": "one" is not a value of dtype int64/],
    [() => ({ n: [0.5], s: ["a"] }), /column "n": 0.5/],
    [() => ({ n: [true], s: ["a"] }), /column "n": true/],
    [() => ({ n: [1], s: [1] }), /column "s": 1/],
    [() => ({ n: [1, 2], s: ["a"] }), /1 values for column "s", and 2 for column "n"/],
    [() => [{ n: 1 }], /no column "s"/],
    [() => [{ n: 1, s: "a", t: 2 }], /column "t", which is not in the hint/],
    [() => [{ n: 1, s: "a" }, 3], /different shapes/],
    [() => 3, /must return records/],
    [() => {}, /returned nothing/],
  ])("a wrong one is an error that names the column: %s", async (fn, message) => {
    await expect(df.applyBatch(fn, { returns }).toRecords()).rejects.toMatchObject({
      code: "CALLBACK_FAILED",
      message: expect.stringMatching(message),
    });
  });

  test("one of the wrong length is an error that names the column", async () => {
    const short = (values) => values.slice(1);
    for (const result of [
      df.col("a").transformBatch(short, { returns: "int64" }),
      pt.udf(short, { returns: "int64" })(df.col("a")),
      df.transformBatch((batch) => ({ a: short(batch.col("a")) }), { returns: { a: "int64" } }),
      df.col("a").groupby([0, 0, 0]).transform(short, { returns: "int64" }),
      df.select(["a"]).apply(short, { returns: "int64" }),
    ])
      await expect(result.collect()).rejects.toThrow(/gave 2 values for column "a", but must give one for each of the 3 rows/);
  });

  test("a frame whose rows have moved cannot transform", async () => {
    const moved = df.transformBatch((batch) => batch.toFrame().sortValues("a", { ascending: false }), { returns: "*" });
    await expect(moved.toRecords()).rejects.toThrow(/another order/);
  });

  test("a function may fill the same array again", async () => {
    const buffer = new Float64Array(2);
    const fill = (values) => {
      buffer.set(values);
      return buffer;
    };
    const ids = pt.range(4).col("id");
    expect(await ids.transformBatch(fill, { returns: "float64", batchSize: 2 }).toList()).toEqual([0, 1, 2, 3]);
    expect(await (await ids.transformBatch(fill, { batchSize: 2 })).toList()).toEqual([0, 1, 2, 3]);
  });
});

describe("inference", () => {
  const counting = () => {
    const fn = (x) => {
      fn.calls++;
      return x < 20 ? x : 0.5;
    };
    return Object.assign(fn, { calls: 0 });
  };

  test("a hint avoids the inference run", () =>
    limited(10, async () => {
      const [hinted, unhinted, ids] = [counting(), counting(), pt.range(25).col("id")];
      const [lazy, inferred] = [ids.map(hinted, { returns: "float64" }), await ids.map(unhinted)];
      await lazy.explain();
      expect([hinted.calls, unhinted.calls]).toEqual([0, 10]);
      expect(await inferred.toList()).toEqual(await lazy.toList());
      expect([hinted.calls, unhinted.calls]).toEqual([25, 35]);
    }));

  test("a frame that fits is processed once", () =>
    limited(10, async () => {
      const ten = pt.range(10);
      const inOrder = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9];
      for (const [start, expected = inOrder] of [
        [(fn) => ten.col("id").map(fn)],
        [(fn) => ten.map(fn)],
        [(fn) => ten.apply((row) => fn(row.id), { axis: 1 })],
        [(fn) => ten.apply((values) => values.map(fn))],
        [(fn) => ten.applyBatch((batch) => ({ x: batch.col("id").map(fn) }), { batchSize: 4 })],
        [(fn) => ten.transformBatch((batch) => batch.col("id").map(fn))],
        [(fn) => ten.repartition(3).mapPartitions((batch) => batch.col("id").map(fn))],
        [(fn) => ten.groupby(ten.col("id").mod(3)).apply((group) => group.col("id").map(fn)), [0, 3, 6, 9, 1, 4, 7, 2, 5, 8]],
        [(fn) => ten.groupby(ten.col("id").mod(3)).transform((group) => group.col("id").map(fn))],
        [(fn) => pt.udf((values) => values.map(fn))(ten.col("id"))],
      ]) {
        const fn = counting();
        const result = await start(fn);
        expect((await result.collect()).values.flat(), String(start)).toEqual(expected);
        await result.collect();
        expect(fn.calls, String(start)).toBe(10);
      }
    }));

  test("whole numbers in the sample and 0.5 later give 0.5", () =>
    limited(10, async () => {
      const [ids, fn] = [pt.range(25), counting()];
      for (const result of await Promise.all([
        ids.col("id").map(fn),
        ids.applyBatch((batch) => batch.col("id").map((id) => ({ x: fn(id) }))),
        ids.applyBatch((batch) => new pt.DataFrame({ id: batch.col("id").map(fn) })),
      ])) {
        const local = await result.collect();
        expect([Object.values(local.dtypes), local.length, local.values[24]]).toEqual([["float64"], 25, [0.5]]);
      }
    }));

  test("a group is never cut, and a sample is never the answer", () =>
    limited(3, async () => {
      const [ids, sizes] = [pt.range(25), []];
      const result = await ids.groupby(ids.col("id").floordiv(10)).apply((group) => sizes[sizes.push(group.length) - 1]);
      expect(sizes).toEqual([10]);
      expect(await result.toList()).toEqual([10, 10, 5]);
      const centred = await ids.apply((values) => values.map((x) => x - values.length));
      expect(await centred.col("id").min()).toBe(-25);
      expect(await (await ids.apply((values) => values.length)).toList()).toEqual([25]);
      expect(await (await ids.apply((values) => [values[0], values.at(-1)])).col("id").toList()).toEqual([0, 24]);
    }));

  test("pt.transform never sees a partition twice", () =>
    limited(3, async () => {
      const seen = [];
      const input = pt.range(9).assign({ k: (d) => d.col("id").mod(3) });
      const result = await pt.transform(input, (part, key) => seen.push(key) && part, { partition: { by: "k" } });
      expect([await result.len(), seen]).toEqual([9, [0, 1, 2]]);
    }));

  test("other dtypes, and a later value that does not fit", () =>
    limited(2, async () => {
      const ids = pt.range(3).col("id");
      const dtypes = [(x) => `${x}`, (x) => x > 0, BigInt, (x) => new Date(x), (x) => [x], (x) => ({ x }), () => null];
      expect(await Promise.all(dtypes.map(async (fn) => (await ids.map(fn)).dtype))).toEqual([
        "str",
        "bool",
        "int64",
        "datetime64",
        "list<float64>",
        "struct<x: float64>",
        "float64",
      ]);
      await expect((await ids.map((x) => (x < 2 ? x : "two"))).toList()).rejects.toThrow(/column "id".*pass a hint/);
      const wider = await ids.map((x) => (x < 2 ? { x } : { x, y: 1 }));
      await expect(wider.toList()).rejects.toThrow(/"y"/);
    }));

  test("an empty frame calls nothing", async () => {
    const never = () => expect.unreachable();
    const none = df.head(0);
    expect((await none.applyBatch(never)).dtypes).toEqual(df.dtypes);
    expect(await (await none.col("c").map(never)).toList()).toEqual([]);
    expect(await none.groupby("c").apply(never, { returns: "int64" }).toList()).toEqual([]);
    expect(await pt.transform(none, never, { schema: "*" }).toRecords()).toEqual([]);
  });

  test("bad arguments reject", async () => {
    await expect(df.col("a").map((x) => x, { retruns: "int64" })).rejects.toThrow(/Did you mean "returns"/);
    await expect(df.applyBatch("same")).rejects.toThrow(/takes a function/);
    await expect(df.col("a").map(() => Symbol())).rejects.toMatchObject({ code: "CALLBACK_FAILED" });
  });
});
