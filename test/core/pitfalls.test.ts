import { join } from "node:path";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { plainDuckDB, scratchFolder } from "../support/files.js";

const folder = scratchFolder();

describe("a float column of 1, NaN and null", () => {
  const fromParquet = async () => {
    await plainDuckDB(`copy (select unnest([1, 'nan'::double, null]) as x) to '${join(folder, "nan.parquet")}'`);
    return pt.readParquet(join(folder, "nan.parquet"));
  };
  test.each([
    ["an array", async () => new pt.DataFrame({ x: [1, NaN, null] }, { dtypes: { x: "float64" } })],
    ["a typed array", async () => new pt.DataFrame({ x: Float64Array.of(1, NaN, NaN) })],
    ["Parquet", fromParquet],
    ["a computation", async () => new pt.DataFrame({ a: [1, 0, null] }).assign({ x: (d) => d.col("a").div(d.col("a")) })],
  ])("from %s has one value", async (_name, make) => {
    const x = (await make()).col("x");
    expect([await x.count(), await x.mean(), await x.filter(x.gt(5)).len(), await x.toList()]).toEqual([
      1,
      1,
      0,
      [1, null, null],
    ]);
  });
});

test("every key of every record is a column", async () => {
  expect(await new pt.DataFrame([{ a: 1, b: null }]).toRecords()).toEqual([{ a: 1, b: null }]);
  const late = new pt.DataFrame([...Array.from({ length: 5000 }, () => ({ a: 1 })), { a: 2, z: "last" }]);
  expect(await late.tail(2).toRecords()).toEqual([
    { a: 1, z: null },
    { a: 2, z: "last" },
  ]);
});

test("text keys that look like dates stay text", async () => {
  const totals = new pt.DataFrame({ month: ["2024-06", "2024-05", "2024-06"], n: [1, 2, 3] }).groupby("month").sum();
  expect([totals.index.dtype, await totals.index.toList()]).toEqual(["str", ["2024-05", "2024-06"]]);
});

test.each([3, 400])("__proto__, constructor and the empty string are ordinary columns, with %i rows", async (length) => {
  const record = JSON.parse('{"__proto__": 1, "constructor": 2, "": 3, "rowid": 4, "ROWID": 5}');
  const df = new pt.DataFrame(Array.from({ length }, () => record));
  const [first] = await df
    .assign({ sum: df.col("__proto__").add(df.col("constructor")).add(df.col("")) })
    .sortValues("")
    .toRecords();
  expect(Object.entries(first)).toEqual([...Object.entries(record), ["sum", 6]]);
  expect(Object.getPrototypeOf(first)).toBe(Object.prototype);
  expect([Object.keys(df.dtypes), Object.keys(await df.toDict("list"))]).toEqual([Object.keys(record), Object.keys(record)]);
});

test("4294967297 into uint32 is a range error", async () => {
  expect(() => new pt.Series([4294967297], { dtype: "uint32" })).toThrow(expect.objectContaining({ code: "OUT_OF_RANGE" }));
  await expect(new pt.Series([4294967297]).astype("uint32").toList()).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
});

describe("long and wide programs", () => {
  const chained = (steps, label) => {
    let df: pt.DataFrame = pt.range(2).assign({ [label(0)]: (d) => d.col("id") });
    for (let i = 1; i <= steps; i++) df = df.assign({ [label(i)]: (d) => d.col(label(i - 1)).add(1) });
    return df;
  };

  test("1,000 chained assigns of one column", async () => {
    expect(
      await chained(1000, () => "x")
        .col("x")
        .toList(),
    ).toEqual([1000, 1001]);
    expect(chained(2000, () => "x").toSQL().length / chained(1000, () => "x").toSQL().length).toBeLessThan(2.2);
  });

  test("1,000 chained assigns of new columns", async () => {
    const [, second] = (await chained(1000, (i) => `c${i}`).collect()).values;
    expect(second).toEqual([1, ...Array.from({ length: 1001 }, (_, i) => i + 1)]);
  });

  test("a row sum over 2,000 columns", async () => {
    const wide = (width) =>
      new pt.DataFrame(Object.fromEntries(Array.from({ length: width }, (_, i) => [`c${i}`, [i, i % 2 ? null : 0.5]])));
    expect(await wide(2000).sum({ axis: 1 }).toList()).toEqual([1999000, 500]);
    expect(wide(2000).sum({ axis: 1 }).toSQL().length / wide(1000).sum({ axis: 1 }).toSQL().length).toBeLessThan(2.4);
  });

  test("doubling a Series sixty times stays small", async () => {
    let s = new pt.Series([0.5, 1]);
    for (let i = 0; i < 60; i++) s = s.add(s);
    expect(s.toSQL().length).toBeLessThan(20_000);
    expect(await s.toList()).toEqual([2 ** 59, 2 ** 60]);
  });

  test("1,000 chained filters", async () => {
    let df = pt.range(1003);
    for (let i = 0; i < 1000; i++) df = df.filter((d) => d.col("id").ne(i));
    expect(await df.col("id").toList()).toEqual([1000, 1001, 1002]);
  });
});

test("a sample is the same rows when collected twice, or joined with itself", async () => {
  const sample = pt.range(200_000).sample({ frac: 0.01 });
  const ids = await sample.col("id").toList();
  expect(await sample.col("id").toList()).toEqual(ids);
  expect(await sample.merge(sample, { on: "id" }).col("id").toList()).toEqual(ids);
});

describe("streams", () => {
  test("a query that fails at row 900,000 makes the iterator throw, with the cause", async () => {
    const df = pt.range(1_000_000).assign({
      small: (d) =>
        d
          .col("id")
          .sub(900_000 - 2 ** 31)
          .astype("int32"),
    });
    let seen = 0;
    const drain = async () => {
      for await (const batch of df.batches()) seen += batch.length;
    };
    await expect(drain()).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
    expect(seen).toBeLessThanOrEqual(900_000);
  });

  test("another query while a stream is open leaves the stream complete", async () => {
    let next = 0;
    for await (const batch of pt.range(500_000).batches({ size: 100_000 })) {
      expect([await pt.range(7).len(), batch.col("id")[0]]).toEqual([7, next]);
      next += batch.length;
    }
    expect(next).toBe(500_000);
  });

  test("many streams can be open at once, and left early", async () => {
    const streams = Array.from({ length: 12 }, () => pt.range(1e9).rows());
    expect(await Promise.all(streams.map(async (rows) => (await rows.next()).value))).toEqual(streams.map(() => ({ id: 0 })));
    await Promise.all(streams.map((rows) => rows.return()));
    expect(await pt.range(3).len()).toBe(3);
  });
});

test("changing the input afterwards does not change the frame", async () => {
  const [list, typed] = [[1, 2], Float64Array.of(1, 2)];
  const df = new pt.DataFrame({ list, typed });
  list[0] = typed[0] = 9;
  expect(await df.toDict("list")).toEqual({ list: [1, 2], typed: [1, 2] });
});

test.each([1, 300])("every dtype comes back as it went in, %i times over", async (copies) => {
  const values = {
    int8: -128,
    uint16: 65535,
    int64: -(2n ** 63n),
    uint64: 2n ** 64n - 1n,
    float32: 1.5,
    float64: 0.1 + 0.2,
    bool: true,
    str: 'it\'s "a" \\ \0 ? $1 😀 longer than twelve bytes',
    binary: Uint8Array.of(0, 255, 39),
    date: new Date("1969-07-20"),
    datetime64: new Date("0001-01-01T00:00:00.001Z"),
    "datetime64[Europe/Berlin]": new Date("2024-10-27T00:30:00Z"),
    timedelta64: -1.5,
    "decimal(4,1)": -999.9,
    "decimal(30,2)": 12.34,
    category: "a",
    "list<list<int64>>": [[1, null], [], null],
    "struct<a: str, b: list<bool>>": { a: "x", b: [false] },
    object: "mixed",
  };
  const columns = Object.fromEntries(
    Object.entries(values).map(([dtype, value]) => [dtype, Array.from({ length: copies }, () => [value, null]).flat()]),
  );
  const dtypes = Object.fromEntries(Object.keys(values).map((dtype) => [dtype, dtype]));
  const df = new pt.DataFrame(columns, { dtypes });
  expect([df.dtypes, await df.toDict("list")]).toEqual([dtypes, columns]);
});

test("exact values can be asked for", async () => {
  const df = new pt.DataFrame({ n: [1], d: ["12345678901234567890.12"] }, { dtypes: { d: "decimal(22,2)" } });
  expect(await df.toRecords({ int64: "bigint", decimal: "string" })).toEqual([{ n: 1n, d: "12345678901234567890.12" }]);
});

test("a join does not change which rows a head, a slice or a top-n below it keeps", async () => {
  const df = pt.range(300_000).assign({ g: (d) => d.col("id").mod(10) });
  const kept = await df.cache();
  const three = new pt.DataFrame({ g: [3] });
  expect(await kept.iloc(pt.slice(100_000, null)).merge(three, { on: "g" }).len()).toBe(20_000);
  expect(await kept.nlargest(1500, "id").merge(three, { on: "g" }).len()).toBe(150);
  expect(
    await kept
      .nlargest(1500, "id")
      .filter((d) => d.col("g").gt(three.col("g").max()))
      .len(),
  ).toBe(900);
});

test("toDict keeps index times that differ by less than a millisecond", async () => {
  const times = ["2024-01-01 00:00:00", "2024-01-01 00:00:00.000001", "2024-01-01 00:00:00.000002"];
  expect(await new pt.Series([1, 2, 3], { index: new pt.Index(times, { dtype: "datetime64" }) }).toDict()).toEqual({
    "2024-01-01T00:00:00.000Z": 1,
    "2024-01-01T00:00:00.000001Z": 2,
    "2024-01-01T00:00:00.000002Z": 3,
  });
});

test("a typed array beside a Series is a column", async () => {
  expect(await new pt.DataFrame({ a: new pt.Series([1, 2]), b: Uint8Array.of(3, 4) }).toDict("list")).toEqual({
    a: [1, 2],
    b: [3, 4],
  });
});
