import { createRequire } from "node:module";
import * as arrow from "apache-arrow";
import * as pt from "pintail";
import { expect, onTestFinished, test } from "vitest";

const fieldsOf = (table) => table.schema.fields.map(({ name, type }) => `${name}: ${type}`);
const listOf = (type) => new arrow.List(new arrow.Field("item", type, true));

test("dtypes become Arrow's own types", async () => {
  const frame = new pt.DataFrame(
    { n: [1, null], s: ["a", null], c: ["b", "a"], t: [new Date(5), null], d: [1.5, null], b: [true, null], m: ["-1.25", null] },
    { dtypes: { c: "category", t: "datetime64[UTC+05:30]", d: "timedelta64", m: "decimal(5,2)" } },
  );
  for (const table of [await frame.toArrow(), (await frame.collect()).toArrow()]) {
    expect(table).toBeInstanceOf(arrow.Table);
    expect(fieldsOf(table)).toEqual([
      "n: Int64",
      "s: Utf8",
      "c: Dictionary<Int8, Utf8>",
      "t: Timestamp<MICROSECOND, +05:30>",
      "d: Duration<MICROSECOND>",
      "b: Bool",
      "m: Decimal[5e+2]",
    ]);
    expect(table.get(0).toJSON()).toMatchObject({ n: 1n, s: "a", c: "b", t: 5, d: 1500n, b: true });
    expect(String(table.getChild("m").get(0))).toBe("-125");
    expect(table.get(1).toArray()).toEqual([null, null, "a", null, null, null, null]);
  }
});

test("the index travels unless it runs 0…n-1, and indexCol chooses another", async () => {
  const frame = pt.range(4).assign({ k: ["a", "b", "c", "d"] });
  const filtered = await frame.filter((d) => d.col("id").gt(1)).toArrow();
  expect(fieldsOf(filtered)).toEqual(["id: Int64", "k: Utf8", "__index_level_0__: Int64"]);
  expect(await pt.fromArrow(filtered).index.toList()).toEqual([2, 3]);
  expect(await pt.fromArrow(filtered, { indexCol: "k" }).toDict("split")).toEqual({
    index: ["c", "d"],
    columns: ["id"],
    data: [[2], [3]],
  });
  expect(fieldsOf(await frame.head(2).toArrow())).toHaveLength(2);
  expect(fieldsOf(await frame.tail(2).toArrow({ index: false }))).toHaveLength(2);
  const keyed = await frame.setIndex("k").toArrow();
  expect(pt.fromArrow(keyed, { indexCol: false }).columns).toEqual(["k", "id"]);
  expect(pt.fromArrow(keyed.select(["id"])).index.names).toEqual([null]);
  expect(() => pt.fromArrow(keyed, { indexCol: "kk" })).toThrow(/no column "kk". Did you mean "k"/);
});

test("slices and chunks of every layout, past one chunk of the engine", async () => {
  const make = (value) => Array.from({ length: 3000 }, (_, i) => (i % 7 === 3 ? null : value(i)));
  const point = new arrow.Struct([
    new arrow.Field("a", new arrow.Int32(), true),
    new arrow.Field("b", listOf(new arrow.Utf8()), true),
  ]);
  const columns = {
    flag: [make((i) => i % 3 === 0), new arrow.Bool()],
    n: [make((i) => i), new arrow.Int16()],
    text: [make((i) => "é".repeat(i % 11) + i), new arrow.Utf8()],
    large: [make((i) => `value number ${i}`), new arrow.LargeUtf8()],
    kind: [make((i) => `kind number ${i % 5}`), new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32())],
    items: [make((i) => [i, null, 2].slice(i % 4)), listOf(new arrow.Float64())],
    point: [make((i) => ({ a: i, b: [`a long item ${i}`] })), point],
  };
  const whole = new arrow.Table(
    Object.fromEntries(Object.entries(columns).map(([name, [values, type]]) => [name, arrow.vectorFromArray(values, type)])),
  );
  const frame = pt.fromArrow(whole.slice(13, 2900).concat(whole.slice(5, 5), whole.slice(1, 10)));
  const expected = Object.fromEntries(
    Object.entries(columns).map(([name, [values]]) => [name, [...values.slice(13, 2900), ...values.slice(1, 10)]]),
  );
  expect(await frame.toDict("list")).toEqual(expected);
  const sorted = pt.fromArrow(await frame.iloc(pt.slice(null, null, -1)).toArrow());
  expect(await sorted.col("point").toList()).toEqual(expected.point.toReversed());
  expect(await sorted.col("text").toList()).toEqual(expected.text.toReversed());
});

test("apache-arrow's own dictionaries of text sort as text, whatever their size", async () => {
  for (const size of [3, 1500]) {
    const words = Array.from({ length: size }, (_, i) => `w${size - i}`);
    const column = pt.fromArrow(arrow.tableFromArrays({ words })).col("words");
    expect(column.dtype).toBe("category");
    expect(await column.sortValues().toList()).toEqual(words.toSorted());
  }
});

test("chunks with different dictionaries", async () => {
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int8(), 1, true);
  const [a, b] = [
    ["z", "y"],
    ["x", "z"],
  ].map((values) => new arrow.Table({ k: arrow.vectorFromArray(values, type) }));
  const column = pt.fromArrow(a.concat(b)).col("k");
  expect(await column.toList()).toEqual(["z", "y", "x", "z"]);
  expect(await column.cat.categories.toList()).toEqual(["z", "y", "x"]);
});

test("NaN is missing, and neither side sees the other's changes", async () => {
  const values = Float64Array.of(1, Number.NaN);
  const frame = pt.fromArrow(arrow.makeTable({ x: values }));
  values[0] = 9;
  expect(await frame.col("x").count()).toBe(1);
  const local = await frame.collect();
  local.toArrow().getChild("x").set(0, 7);
  expect(local.col("x")).toEqual([1, null]);
});

test("the CommonJS copy of apache-arrow is read, and is the one in use if the program has loaded it", async () => {
  const require = createRequire(import.meta.url);
  const common = require("apache-arrow");
  // Test files share this process, and the others use the ES copy.
  onTestFinished(() => void delete require.cache[require.resolve("apache-arrow")]);
  const table = await pt.fromArrow(common.tableFromArrays({ a: Int32Array.of(1, 2), s: ["u", "v"] })).toArrow();
  expect(table).toBeInstanceOf(common.Table);
  expect(table.get(1).toJSON()).toEqual({ a: 2, s: "v" });
  expect((await (await import("../../src/engine/arrow/load.js?afresh")).importArrow()).Int32).toBe(common.Int32);
});

test("bad input is refused by name", () => {
  const text = (valueOffsets, data) =>
    new arrow.Table({ s: arrow.makeVector(arrow.makeData({ type: new arrow.Utf8(), valueOffsets, data })) });
  expect(() => pt.fromArrow([{ a: 1 }])).toThrow(/takes an apache-arrow Table/);
  expect(() => pt.fromArrow(text(Int32Array.of(0, 99), Uint8Array.of(65)))).toThrow(/column "s".*offsets/);
  expect(() => pt.fromArrow(text(Int32Array.of(0, 1, 2), Uint8Array.of(0xc3, 0xa9)))).toThrow(/column "s".*UTF-8/);
  const months = arrow.makeVector({ type: new arrow.IntervalYearMonth(), data: Int32Array.of(1) });
  expect(() => pt.fromArrow(new arrow.Table({ months }))).toThrow(/column "months".*Interval/);
});
