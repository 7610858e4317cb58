import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { failure, refusal } from "../support/failures.js";
import { files } from "../support/files.js";

const { at } = files();
const one = (value: unknown, dtype?: string) => new pt.DataFrame({ x: [value] }, { dtypes: dtype && { x: dtype } });
const DAY = new Date("2024-02-29T01:02:03.500Z");
const BIG = 2n ** 63n + 1n;

// Two values with their dtypes, where inference would not give them.
const PAIRS = {
  "numbers and text": [[[1, null]], [["i2", ""]]],
  "no items and text": [[[]], [["a"]]],
  "lists of lists": [[[[true], null]], [[["a"], []]]],
  "a list of lists and a list": [[[[1]]], [[2]]],
  "times and timedeltas": [[[DAY]], [[1.5], "list<timedelta64>"]],
  "timedeltas and integers": [[[1500], "list<timedelta64>"], [[7]]],
  "signed and unsigned": [[[-(2n ** 62n) - 1n]], [[BIG]]],
  "fields of other dtypes": [[{ a: 1, b: [DAY] }], [{ a: "x", b: ["y"] }]],
  "fields in another order": [[{ a: 1, b: 2 }], [{ b: 3.5, a: 4 }]],
  "fields that differ by case": [[{ id: 1, ID: 2 }], [{ id: "a", ID: 3 }]],
  "other fields": [
    [{ a: BIG, t: DAY, n: -1.5, text: "2024-01-01 00:00:00" }],
    [{ A: [1, "a", DAY], bytes: Uint8Array.of(0, 255) }],
  ],
  "structs in lists": [[[{ a: 1 }, null]], [[{ a: "x" }]]],
  "a list and a number": [[[1, "a", 1e19, -Infinity]], [5]],
};

describe.each(Object.entries(PAIRS))("%s", (_, [first, second]) => {
  const [a, b] = [first[0], second[0]];
  const pair = (rows: unknown[][]) =>
    new pt.DataFrame(rows, {
      columns: ["a", "b"],
      dtypes: { ...(first[1] && { a: first[1] }), ...(second[1] && { b: second[1] }) },
    });

  test("keep their values where two columns meet", async () => {
    const frame = pair([
      [a, b],
      [null, b],
    ]);
    const [x, y] = [frame.col("a"), frame.col("b")];
    const met = frame.assign({ fill: x.fillna(y), where: x.where(x.notna(), y), first: x.combineFirst(y) });
    expect(await met.select(["fill", "where", "first"]).toDict("list")).toEqual({ fill: [a, b], where: [a, b], first: [a, b] });
    expect(await pt.concat([x, y]).toList()).toEqual([a, null, b, b]);
    expect(await frame.melt().col("value").toList()).toEqual([a, null, b, b]);
    expect(await frame.head(1).stack().toList()).toEqual([a, b]);
  });
});

test("lists of other item dtypes match as keys by their values", async () => {
  const [left, right] = [new pt.DataFrame({ k: [[1], []], n: [1, 2] }), new pt.DataFrame({ k: [["1"], []], m: [3, 4] })];
  expect(await left.merge(right, { on: "k" }).toRecords()).toEqual([{ k: [], n: 2, m: 4 }]);
  expect(await left.merge(right, { on: "k", how: "outer" }).col("k").toList()).toEqual([[], [1], ["1"]]);
  expect(await left.col("k").isin(right.col("k")).toList()).toEqual([false, true]);
});

test("nested values are written as JSON of what they hold", async () => {
  const frame = new pt.DataFrame(
    { x: [{ id: [1, "a"], ID: 1500, at: DAY, part: "-0.50" }] },
    { dtypes: { x: "struct<id: list<object>, ID: timedelta64, at: datetime64[Asia/Tokyo], part: decimal(2,2)>" } },
  );
  const json = '{"id":[1,"a"],"ID":1500.0,"at":"2024-02-29 01:02:03.5Z","part":-0.50}';
  expect(await frame.col("x").astype("str").toList()).toEqual([json]);
  expect(await frame.col("x").str.get("ID").toList()).toEqual([1500]);
});

test("appending to a table pairs fields by name, and keeps mixed items", async () => {
  await one({ a: [1, "a"], b: 1 }).toTable("nested");
  await one({ b: 2, a: ["i3"] }).toTable("nested", { mode: "append" });
  expect(await (await pt.readTable("nested")).col("x").toList()).toEqual([
    { a: [1, "a"], b: 1 },
    { a: ["i3"], b: 2 },
  ]);
});

describe("depth", () => {
  const nest = (depth: number, wrap = (value): unknown => [value]) => Array.from({ length: depth }).reduce(wrap, 1);
  const list: unknown[] = [];
  list.push(list, list);
  const record = { a: {}, b: {} };
  record.a = record.b = record;
  const endless = () => ({
    get next() {
      return endless();
    },
  });

  test("100 levels are held and written", async () => {
    const frame = new pt.DataFrame({ list: [nest(100)], record: [nest(100, (a) => ({ a }))] });
    await frame.toIpc(at("deep.arrow"));
    expect(await (await pt.readIpc(at("deep.arrow"))).toRecords()).toEqual([
      { list: nest(100), record: nest(100, (a) => ({ a })) },
    ]);
  });

  test.each([
    [list, /contains itself/],
    [record, /contains itself/],
    [nest(101), /100 levels/],
    [nest(50_000), /100 levels/],
    [endless(), /100 levels/],
  ])("value %# is refused", async (value, message) => {
    const refused = expect.objectContaining({ name: "PintailError", message: expect.stringMatching(message) });
    expect(() => one(value)).toThrow(refused);
    expect(() => one(value, "object")).toThrow(refused);
    expect(() => new pt.Series(["a", value])).toThrow(refused);
    expect(() => one(value, "int64")).toThrow(pt.PintailError);
    const series = new pt.Series([1]);
    await expect(series.map(() => value)).rejects.toEqual(refused);
    await expect(series.map(() => value, { returns: "object" }).toList()).rejects.toEqual(refused);
    await expect(series.map(() => value, { returns: "list<str>" }).toList()).rejects.toBeInstanceOf(pt.PintailError);
  });

  test("so is a dtype", async () => {
    expect(() => one(null, `${"list<".repeat(5000)}str${">".repeat(5000)}`)).toThrow(refusal("LIMIT_EXCEEDED", /100 levels/));
    await expect(pt.readSql(`select null::int${"[]".repeat(101)} as x`)).rejects.toMatchObject(failure("LIMIT_EXCEEDED", /"x"/));
  });
});
