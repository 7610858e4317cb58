import * as pt from "pintail";
import { expect, test } from "vitest";
import { jsonLines } from "../support/json-lines.js";

// The expected values are pandas' own: see scripts/interchange/record.py, which also checks the way back.

const recorded = (name: string) => jsonLines(`fixtures/interchange/${name}.jsonl`);
const read = (path: string) => (path.endsWith(".parquet") ? pt.readParquet(path) : pt.readIpc(path));
const fixture = (name: string) => read(`fixtures/interchange/pandas/${name}`);

const asJson = (value) =>
  JSON.parse(
    JSON.stringify(value, (_, item) =>
      item instanceof Uint8Array ? [...item] : typeof item === "bigint" || item === Infinity ? String(item) : item,
    ),
  );

async function described(series, name) {
  const dtype = /^(date$|binary|decimal|list|struct)/.test(series.dtype) ? "object" : series.dtype;
  const categories = dtype === "category" && { categories: await series.cat.categories.toList(), ordered: series.cat.ordered };
  return asJson({ name, dtype, values: await series.toList(), ...categories });
}

async function answer(frame) {
  return {
    index: await Promise.all(frame.index.names.map((name, i) => described(frame.index.getLevelValues(i).toSeries(), name))),
    columns: await Promise.all(frame.columns.map((label) => described(frame.col(label), label))),
  };
}

test.each(recorded("pandas"))("$file reads as in pandas", async ({ file, ...expected }) => {
  expect(await answer(await fixture(file))).toEqual(expected);
});

test.each(recorded("axes"))("$file has the column axis that pandas wrote", async ({ file, levels }) => {
  const { columnIndex } = await read(`fixtures/interchange/axes/${file}`);
  const found = columnIndex.names.map((name, i) => described(columnIndex.getLevelValues(i).toSeries(), name));
  expect(await Promise.all(found)).toEqual(levels);
});

test.each(recorded("vega"))("$file of vega-datasets reads as in pandas", async ({ file, length, sample, sums, distinct }) => {
  const frame = await read(`node_modules/vega-datasets/data/${file}`);
  expect(await frame.len()).toBe(length);
  expect(await answer(await frame.iloc(pt.slice(null, null, 49_999)).compute())).toEqual(sample);
  for (const [label, sum] of Object.entries(sums))
    expect((await frame.col(label).astype("float64").sum()) / sum).toBeCloseTo(1, 9);
  expect(await frame.nunique().toDict()).toEqual(distinct);
});

test.each(["none", "gzip", "brotli", "zstd", "lz4"])("categories keep their order under the codec %s", async (codec) => {
  const size = (await fixture(`size-${codec}.parquet`)).col("size");
  expect(await size.cat.categories.toList()).toEqual(["small", "unused", "large"]);
  expect(await size.max()).toBe("large");
});

test.each(["odd.parquet", "odd.feather"])("%s has types that are not dtypes", async (file) => {
  const frame = await fixture(file);
  expect(frame.dtypes).toMatchObject({
    map: "list<struct<key: str, value: int64>>",
    time: "str",
    nothing: "float64",
    half: "float32",
    pair: "list<int32>",
    events: "list<struct<at: datetime64[Europe/Berlin], took: timedelta64>>",
  });
  expect(await frame.toDict("list")).toEqual({
    map: [[{ key: "a", value: 1 }], null],
    time: ["01:02:03.5", null],
    uuid: [file === "odd.parquet" ? "00000000-0000-0000-0000-000000000001" : new Uint8Array(16).fill(1, 15), null],
    nothing: [null, null],
    half: [1.5, -2],
    large: ["a", null],
    pair: [
      [1, 2],
      [3, 4],
    ],
    events: [[{ at: new Date("2024-07-01T12:00:00Z"), took: 2000 }, null], null],
    ...(file === "odd.feather" && { view: ["longer than twelve bytes", null] }),
  });
});

test("INT96 times, and labels of several levels", async () => {
  expect(await (await fixture("int96.parquet")).toRecords()).toEqual([{ t: new Date("2024-07-01T12:00:00Z") }]);
  expect(await (await fixture("column-levels.parquet")).toRecords()).toEqual([{ x_min: 1, x_max: 2 }]);
});

test.each(["times.parquet", "times.feather"])("%s keeps nanoseconds", async (file) => {
  const nanos = (await (await fixture(file)).toArrow()).getChild("nanos").data[0].values;
  expect([...nanos]).toEqual([1n, -1n, 1_700_000_000_123_456_789n]);
});
