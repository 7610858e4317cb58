import * as pt from "pintail";
import { expect, test } from "vitest";
import { jsonLines } from "../support/json-lines.js";
import { backend } from "./backend.js";
import { plotsMoveLittle } from "./many-rows.js";

const [inputs, ...cases] = jsonLines("fixtures/plots/statistics.jsonl");

function expectNear(got: number[], expected: number[], tolerance: number) {
  const scale = Math.max(...expected.map(Math.abs));
  expect(got).toHaveLength(expected.length);
  expect(Math.max(0, ...got.map((value, i) => Math.abs(value - expected[i])))).toBeLessThanOrEqual(
    Math.max(0, tolerance * scale),
  );
}

const levels = (box) => [box.lowerWhisker, box.q1, box.median, box.q3, box.upperWhisker];

test.each(cases)("$kind of $input with $options is what pandas draws", async ({ kind, input, options, expected }) => {
  const { series, edges } = await pt.optionContext({ "plotting.max_rows": 10_000 }, () =>
    new pt.DataFrame(inputs[input]).plot[kind]({ ...options, backend }),
  );
  expect(series).toHaveLength(expected.length);
  for (const [i, wanted] of expected.entries()) {
    if (kind === "box") {
      expectNear(levels(series[i].boxes[0]), wanted.levels, 1e-14);
      expect(series[i].boxes[0].outliers).toEqual(wanted.outliers);
    } else {
      expect(edges ?? series[i].x).toEqual(wanted.x);
      expectNear(series[i].values, wanted.values, kind === "kde" ? 1e-6 : 1e-12);
    }
  }
});

test("boxes by a column are the boxes of its groups, in its order, with no missing group", async () => {
  const key = inputs.pair.a.map((_, row) => ["z", "m", null, "a"][row % 4]);
  const df = new pt.DataFrame<any>({ ...inputs.pair, key });
  const { labels, series } = await df.plot.box({ by: "key", backend });
  expect(labels).toEqual(["a", "m", "z"]);
  for (const [i, label] of labels.entries()) {
    const alone = await df.filter(df.col("key").eq(label)).plot.box({ backend });
    expect(series.map(({ boxes }) => boxes[i])).toEqual(alone.series.map(({ boxes }) => ({ ...boxes[0], label })));
  }
  const ranked = df.assign({ key: df.col("key").astype("category").cat.reorderCategories(["z", "a", "m"]) });
  expect((await ranked.plot.box({ by: "key", backend })).series[1].boxes).toEqual([2, 0, 1].map((i) => series[1].boxes[i]));
  const capped = await pt.optionContext({ "plotting.max_rows": 2 }, () => df.plot.box({ by: "key", backend }));
  expect(capped.labels).toEqual(["a", "m"]);
  expect(capped.note).toMatch(/only the first 2 groups/);
});

test("thinned outliers keep the extremes and the lone points", async () => {
  const crowd = Array.from({ length: 100 }, (_, i) => 50 + i / 100);
  const values = new pt.Series([...new Array(1000).fill(0), ...crowd, -400, 300, 900]);
  const { series, note } = await pt.optionContext({ "plotting.max_rows": 20 }, () => values.plot.box({ backend }));
  expect(series[0].boxes[0]).toMatchObject({ outliers: [-400, 50.99, 300, 900], outlierCount: 103 });
  expect(note).toBe("Showing 4 of 103 outliers");
  expect((await values.plot.box({ showfliers: false, backend })).series[0].boxes[0].outliers).toEqual([]);
});

test("columns with no values", async () => {
  const df = new pt.DataFrame({ a: [1.5], key: ["k"] });
  for (const empty of [df.head(0), df.assign({ a: df.col("a").mul(Number.NaN) })]) {
    expect(await empty.plot.hist({ bins: 2, density: true, backend })).toMatchObject({
      edges: [0, 0.5, 1],
      series: [{ values: [0, 0] }],
    });
    expect((await empty.plot.box({ backend })).series[0].boxes).toEqual([]);
    expect((await empty.plot.box({ by: "key", backend })).series[0].boxes).toEqual([]);
    await expect(empty.plot.kde()).rejects.toThrow('column "a" has fewer than two different values');
  }
  await expect(new pt.Series([0.1, 0.1, 0.1]).plot.kde()).rejects.toThrow("fewer than two different values");
});

test("infinities", async () => {
  const values = new pt.Series([1, 2, 3, 4, 5, 6, Infinity]);
  await expect(values.plot.hist()).rejects.toThrow("the Series has infinite values. Pass range");
  await expect(values.plot.kde()).rejects.toThrow("the Series has infinite values");
  expect((await values.plot.hist({ bins: 2, range: [0, 6], backend })).series[0].values).toEqual([2, 4]);
  expect(levels((await values.plot.box({ backend })).series[0].boxes[0])).toEqual([1, 2.5, 4, 5.5, 6]);
  expect((await values.plot.line({ backend })).series[0].values.at(-1)).toBeNull();
});

test("a plot of 300,000 rows moves only what it draws", () => plotsMoveLittle(300_000));

test.each(["uint8", "float32", "decimal(9,2)"])("a column of %s is drawn as its float64 values are", async (dtype) => {
  const values = new pt.Series([1, 2, 2, null, 3, 200]);
  for (const kind of ["line", "hist", "box"])
    expect(await values.astype(dtype as any).plot[kind]({ backend })).toEqual(
      await values.astype("float64").plot[kind]({ backend }),
    );
});

test("constant columns and keys, and keys of other dtypes", async () => {
  const df = pt.range(4).assign({ five: 5, all: "all", low: (d) => d.col("id").lt(2), day: new Date("2024-03-01") });
  const medians = async (options) =>
    (await df.plot.box({ ...options, backend })).series[0].boxes.map((box) => [box.label, box.median]);
  expect(await medians({ y: "five" })).toEqual([["five", 5]]);
  expect(await medians({ y: "id", by: "all" })).toEqual([["all", 1.5]]);
  expect(await medians({ y: "id", by: "day" })).toEqual([["2024-03-01", 1.5]]);
  expect(await medians({ y: ["id", "five"], by: "low", whis: 0 })).toEqual([
    ["False", 2.5],
    ["True", 0.5],
  ]);
  for (const bins of [2, [4, 5, 6]]) expect((await df.plot.hist({ y: "five", bins, backend })).series[0].values).toEqual([0, 4]);
});
