import * as pt from "pintail";
import { expect, test } from "vitest";
import { backend } from "./backend.js";

const df = new pt.DataFrame({
  city: ["b", "a", "b", null],
  n: [3, 1, null, 2],
  m: [0.5, 1.5, 2.5, 3.5],
  ok: [true, false, true, true],
});
const valuesOf = ({ series }) => Object.fromEntries(series.map(({ name, values }) => [name, values]));

test("by default, the numeric columns are drawn against the index, in row order", async () => {
  const plot = await df.sortValues("m", { ascending: false }).plot.line({ backend });
  expect(plot).toMatchObject({ kind: "line", x: [3, 2, 1, 0], legend: true, note: null, xAxis: { type: "number", label: null } });
  expect(valuesOf(plot)).toEqual({ n: [2, null, 1, 3], m: [3.5, 2.5, 1.5, 0.5] });
  expect(Object.keys(valuesOf(await df.plot.line({ x: "m", backend })))).toEqual(["n"]);
});

test("bars stand on labels, also repeated, missing or of several levels", async () => {
  expect(await df.plot.bar({ x: "city", y: "n", backend })).toMatchObject({
    x: ["b", "a", "b", "NaN"],
    xAxis: { type: "category", label: "city" },
    yAxis: { type: "number", label: "n" },
    legend: false,
  });
  const plot = await df.head(2).setIndex(["city", "ok"]).col("m").plot.barh({ xlabel: "size", backend });
  expect(plot).toMatchObject({ x: ["(b, True)", "(a, False)"], yAxis: { label: "city, ok" }, xAxis: { label: "size" } });
});

test("areas stack by default, count a missing value as 0, and refuse mixed signs", async () => {
  const plot = await df.plot.area({ backend });
  expect([plot.stacked, valuesOf(plot).n]).toEqual([true, [3, 1, 0, 2]]);
  const mixed = df.assign({ m: df.col("m").sub(1) });
  await expect(mixed.plot.area()).rejects.toThrow('column "m" has both positive and negative values');
  expect((await mixed.plot.area({ stacked: false, backend })).alpha).toBeLessThan(1);
});

test("times are clock readings in their zone, and timedeltas are seconds", async () => {
  const t = new pt.Series([new Date("2024-03-01T10:00:00Z"), new Date("2024-07-01T10:00:00.5Z"), null]);
  const times = new pt.DataFrame({ t }).assign({
    zoned: (d) => d.col("t").dt.tzLocalize("UTC").dt.tzConvert("Europe/Paris"),
    day: (d) => d.col("t").dt.date,
    wait: (d) => d.col("t").sub(d.col("t").dt.normalize()),
  });
  expect(await times.plot.line({ x: "zoned", xlim: ["2024-02-01", null], backend })).toMatchObject({
    x: ["2024-03-01 11:00:00", "2024-07-01 12:00:00.500000", null],
    xAxis: { type: "time", label: "zoned (Europe/Paris)", limits: ["2024-02-01 00:00:00", null] },
    yAxis: { label: "wait (seconds)" },
    series: [{ values: [36000, 36000.5, null] }],
  });
  expect(valuesOf(await times.plot.line({ y: "day", backend })).day[0]).toBe("2024-03-01 00:00:00");
  await expect(times.plot.line({ y: ["wait", "t"] })).rejects.toThrow('cannot share an axis with "wait"');
});

test("scatter groups by text, shades by numbers, sizes by area and drops incomplete points", async () => {
  const grouped = await df.plot.scatter({ x: "m", y: "n", c: "city", color: { a: "Red" }, backend });
  expect(grouped.groups.map(({ name, x, color }) => [name, x, color])).toEqual([
    ["b", [0.5], "#1f77b4"],
    ["a", [1.5], "red"],
    ["NaN", [3.5], "#2ca02c"],
  ]);
  const shaded = await df.plot.scatter({ x: "city", y: "m", c: "m", s: "n", colormap: ["white", "black"], backend });
  expect(shaded).toMatchObject({ colorLabel: "m", colorScale: ["white", "black"] });
  expect(shaded.groups).toMatchObject([{ x: ["b", "a", "NaN"], shades: [0.5, 1.5, 3.5], diameters: [2.41, 1.39, 1.96] }]);
  expect((await df.col("m").plot.scatter({ c: "DarkBlue", s: 36, backend })).groups).toMatchObject([
    { x: [0, 1, 2, 3], color: "darkblue", diameters: [8.33, 8.33, 8.33, 8.33] },
  ]);
});

test("a pie has a slice for each row", async () => {
  const { slices } = await df.plot.pie({ x: "city", y: "n", backend });
  expect(slices.map(({ name, value }) => `${name} ${value}`)).toEqual(["b 3", "a 1", "b 0", "NaN 2"]);
});

test.each(["bar", "barh", "pie", "scatter"])("plotting.max_rows caps %s, and the figure says so", async (kind) => {
  const draw = (most) => pt.optionContext({ "plotting.max_rows": most }, () => df.col("m").plot[kind]({ backend }));
  const drawn = (plot) => plot.series?.[0].values ?? plot.groups?.[0].y ?? plot.slices.map(({ value }) => value);
  const [cut, whole] = [await draw(3), await draw(4)];
  expect([drawn(cut), cut.note]).toEqual([[0.5, 1.5, 2.5], "Showing only the first 3 rows"]);
  expect([drawn(whole).length, whole.note]).toEqual([4, null]);
});

test.each(["line", "area"])("plotting.sample_ratio samples %s evenly, from the first row to the last", async (kind) => {
  const odd = pt.range(202).filter((d) => d.col("id").mod(2).eq(1));
  const draw = (options) => pt.optionContext(options, () => odd.sortValues("id", { ascending: false }).plot[kind]({ backend }));
  const sampled = await draw({ "plotting.sample_ratio": 0.05 });
  expect([sampled.x, sampled.note]).toEqual([[201, 151, 101, 51, 1], "Showing 5 evenly spaced rows of 101"]);
  expect((await draw({ "plotting.max_rows": 3 })).x).toEqual([201, 101, 1]);
  expect((await draw({ "plotting.max_rows": 3, "plotting.sample_ratio": 1 })).x).toHaveLength(101);
  expect((await draw({ "plotting.sample_ratio": 0.001 })).x).toEqual([201]);
  expect((await draw({ "plotting.sample_ratio": 0 })).x).toEqual([]);
  for (const most of [2, 7, 50, 100]) expect((await draw({ "plotting.max_rows": most })).x).toHaveLength(most);
});

test.each([
  ["line", { y: "nn" }, 'There is no column "nn"'],
  ["line", { y: "city" }, 'plot.line does not work on column "city"'],
  ["line", { y: [] }, "at least one column"],
  ["line", { y: ["n", "n"] }, "repeats a column"],
  ["line", { subplots: true }, 'plot.line has no option "subplots"'],
  ["line", { title: 3 }, "title must be a string"],
  ["line", { alpha: 2 }, "alpha must be a number from 0 to 1"],
  ["line", { figsize: [4] }, "figsize must be a list of two"],
  ["line", { color: "url(#x)" }, "color takes CSS colours"],
  ["line", { logy: true, ylim: [0, 1] }, "ylim must be a number above 0"],
  ["line", { backend: "matplotlib" }, "backend must be"],
  ["bar", { logx: true }, "logx needs numbers"],
  ["bar", { xlim: [0, 1] }, "xlim needs numbers or times"],
  ["scatter", { x: "n" }, "needs the columns x and y"],
  ["scatter", { x: "n", y: "m", c: "cty" }, 'Did you mean "city"'],
  ["scatter", { x: "n", y: "m", s: -1 }, "s must be a number, 0 or more"],
  ["scatter", { x: "n", y: "m", colormap: "viridis" }, "colormap needs c"],
  ["pie", {}, 'Pass one of ["n", "m"] as y'],
  ["hist", { bins: 0 }, "bins must be a whole number, 1 or more"],
  ["hist", { bins: [2, 1] }, "ascending edges"],
  ["hist", { range: [2, 1] }, "range must ascend"],
  ["hist", { range: [1, 1 + 2e-16] }, "cannot be cut into 10 bins"],
  ["kde", { bwMethod: "wide" }, "bwMethod must be"],
  ["kde", { ind: [] }, "ind must give from 1"],
  ["box", { whis: -1 }, "whis must be"],
  ["box", { signal: AbortSignal.abort() }, "abort"],
])("%s refuses %o", async (kind, options, message) => {
  const refusal = df.plot[kind](options);
  await expect(refusal).rejects.toBeInstanceOf(pt.PintailError);
  await expect(refusal).rejects.toThrow(message);
});

test("values that cannot be drawn are refused", async () => {
  await expect(df.select(["city", "ok"]).plot.bar()).rejects.toThrow("no column of numbers");
  await expect(df.col("m").mul(-1).plot.pie()).rejects.toThrow('negative values of column "m"');
});
