import { readFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { MARKUP } from "../plot/backend.js";
import { scratchFolder } from "../support/files.js";
import { SCREENSHOTS, startChromium } from "./chromium.js";

const withPage = await startChromium();
const folder = scratchFolder();

const weather = (await pt.readCsv<any>("node_modules/vega-datasets/data/seattle-weather.csv")).assign({
  date: (d) => pt.toDatetime(d.col("date")),
  gust: (d) => d.col("wind").pow(2).mul(3),
});
const temperatures = ["temp_min", "temp_max"];
const monthly = weather.groupby(weather.col("date").dt.month.rename("month")).agg({ precipitation: "mean", wind: "mean" });
const kinds = weather.groupby("weather").agg({ temp_min: "mean", temp_max: "mean" });
const marked = new pt.DataFrame<any>(new Map(MARKUP.map((name, i) => [name, MARKUP.map((_, row) => 1 + row + i)])) as any, {
  index: MARKUP,
});

/** Each plot, the marks that it must draw, and some text that it must show. */
const PLOTS: Record<string, [(options) => Promise<pt.Figure>, keyof typeof MARKS.plotly, number, string]> = {
  line: [(o) => weather.plot.line({ ...o, x: "date", y: temperatures }), "line", 2, "1,000 evenly spaced rows of 1,461"],
  area: [(o) => monthly.plot.area(o), "area", 2, "precipitation"],
  bar: [(o) => kinds.plot.bar({ ...o, rot: 30 }), "bar", 10, "drizzle"],
  barh: [(o) => kinds.sub(6).plot.barh({ ...o, stacked: true }), "bar", 10, "snow"],
  scatter: [(o) => weather.plot.scatter({ ...o, x: "temp_min", y: "temp_max", c: "wind" }), "point", 1000, "wind"],
  hist: [(o) => weather.plot.hist({ ...o, y: temperatures, bins: 20 }), "bar", 40, "Frequency"],
  box: [(o) => weather.plot.box({ ...o, y: ["wind", ...temperatures] }), "box", 3, "temp_max"],
  kde: [(o) => weather.plot.kde({ ...o, y: temperatures }), "line", 2, "Density"],
  pie: [(o) => weather.col("weather").valueCounts().plot.pie(o), "slice", 5, "fog"],
  "box-by": [(o) => weather.plot.box({ ...o, y: temperatures, by: "weather", vert: false }), "box", 10, "rain"],
  "scatter-groups": [
    (o) => weather.head(200).plot.scatter({ ...o, x: "date", y: "temp_max", c: "weather", s: "gust", alpha: 0.6 }),
    "point",
    200,
    "sun",
  ],
  "hist-log": [(o) => weather.col("wind").plot.hist({ ...o, bins: [0, 1, 2, 4, 6, 8, 10], logy: true }), "bar", 6, "100"],
  "line-limits": [
    (o) => monthly.plot.line({ ...o, xlim: [3, 9], ylim: [0, null], stacked: true, grid: false }),
    "line",
    2,
    "month",
  ],
  "area-labels": [(o) => kinds.plot.area({ ...o, stacked: false }), "area", 2, "drizzle"],
  "line-hours": [
    (o) =>
      new pt.Series([1, 3, null, 2, 4], { index: [9, 10, 11, 12, 13].map((h) => new Date(Date.UTC(2024, 0, 1, h))) }).plot.line(
        o,
      ),
    "line",
    1,
    "10",
  ],
};

const MARKS = {
  plotly: {
    line: ".scatterlayer .lines:has(path)",
    area: ".scatterlayer .js-fill",
    bar: ".bars .point",
    point: ".scatterlayer .point",
    box: "path.box",
    slice: ".slice",
  },
  "vega-lite": {
    line: ".role-mark.mark-line path",
    area: ".role-mark.mark-area path",
    bar: ".role-mark.mark-rect path",
    point: ".role-mark.mark-symbol path",
    box: ".role-mark.layer_0_marks path",
    slice: ".role-mark.mark-arc path",
  },
};

async function open(page, figure: pt.Figure) {
  await figure.save(join(folder, "figure.html"));
  await page.goto(pathToFileURL(join(folder, "figure.html")).href);
}

const texts = async (page): Promise<string[]> =>
  (await page.locator("#figure svg text").allTextContents()).map((text) => text.replace(/\u200b|\u200c/g, ""));

describe.each(["plotly", "vega-lite"] as const)("%s", (backend) => {
  test.each(Object.keys(PLOTS))("draws %s", (name) =>
    withPage([700, 450], async (page) => {
      const [draw, mark, count, text] = PLOTS[name];
      await open(page, await draw({ backend, title: name }));
      await page.locator(MARKS[backend][mark]).first().waitFor({ state: "attached" });
      await page.screenshot({ path: join(SCREENSHOTS, `${backend}-${name}.png`) });
      expect(await page.locator(MARKS[backend][mark]).count()).toBe(count);
      expect(await texts(page)).toEqual(expect.arrayContaining([name, expect.stringContaining(text)]));
    }),
  );

  test("shows users' text as it is", () =>
    withPage([1100, 600], async (page) => {
      const options = { backend, title: MARKUP[0], xlabel: MARKUP[1], ylabel: MARKUP[3], figsize: [11, 6] } as const;
      await open(page, await marked.plot.barh(options));
      const bars = page.locator(MARKS[backend].bar);
      await bars.last().hover({ force: true });
      await page.screenshot({ path: join(SCREENSHOTS, `${backend}-text.png`) });
      expect(await bars.count()).toBe(MARKUP.length ** 2);
      expect(await texts(page)).toEqual(expect.arrayContaining(MARKUP));
      expect(await page.title()).toBe(MARKUP[0]);
      expect(await page.locator("#figure svg a").count()).toBe(0);
      expect(await page.evaluate("window.ran")).toBeUndefined();
    }));

  test("draws in a notebook's output", () =>
    withPage([720, 480], async (page) => {
      await page.setContent((await kinds.plot.bar({ backend }))[Symbol.for("Jupyter.display")]()["text/html"]);
      const bars = page.frameLocator("iframe").locator(MARKS[backend].bar);
      await bars.first().waitFor();
      expect(await bars.count()).toBe(10);
    }));

  test("contact sheet", () =>
    withPage([2000, 1000], async (page) => {
      const images = [...Object.keys(PLOTS), "text"].map((name) =>
        readFileSync(join(SCREENSHOTS, `${backend}-${name}.png`), "base64"),
      );
      await page.setContent(images.map((image) => `<img width="490" src="data:image/png;base64,${image}">`).join(""));
      expect(await page.evaluate("[...document.images].every((image) => image.naturalWidth)")).toBe(true);
      await page.screenshot({ path: join(SCREENSHOTS, `sheet-${backend}.png`), fullPage: true });
    }));
});
