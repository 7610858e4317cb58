import { existsSync, mkdirSync, readFileSync } from "node:fs";
import Module from "node:module";
import { join } from "node:path";
import { inspect } from "node:util";
import * as pt from "pintail";
import { afterEach, expect, test, vi } from "vitest";
import { scratchFolder } from "../support/files.js";
import { MARKUP } from "./backend.js";

const folder = scratchFolder();
const series = new pt.Series([3, 1, 2], { name: "n", index: ["a", "b", "a"] });
const KINDS = ["line", "area", "bar", "barh", "scatter", "hist", "box", "kde", "pie"];

afterEach(() => vi.restoreAllMocks());

test("plotting.backend chooses Plotly, Vega-Lite or an object", async () => {
  expect((await series.plot.bar()).spec).toMatchObject({ data: [{ type: "bar", name: "n", y: [3, 1, 2] }] });
  const using = (backend) => pt.optionContext({ "plotting.backend": backend }, () => series.plot.bar());
  expect((await using("vega-lite")).spec).toMatchObject({
    mark: { type: "bar" },
    data: { values: [{ to: 3 }, { to: 1 }, { to: 2 }] },
  });
  const own = {
    prefix: "drew",
    async plot(request) {
      return `${this.prefix} ${request.kind} ${request.x}`;
    },
  };
  expect(await using(own)).toBe("drew bar a,b,a");
});

test("repeated labels keep their own bars and slices", async () => {
  const [bars, pie]: any[] = [(await series.plot.bar()).spec, (await series.plot.pie()).spec];
  expect([new Set(bars.data[0].x).size, new Set(pie.data[0].labels).size]).toEqual([3, 3]);
});

test.each(KINDS)("a %s's spec is plain JSON, and saves as SVG with no browser", async (kind) => {
  for (const backend of ["plotly", "vega-lite"]) {
    const figure = await series.plot[kind]({ backend, title: "Counts" });
    if (backend === "vega-lite") await figure.save(join(folder, "figure.svg"));
    await figure.save(join(folder, "figure.json"));
    expect(JSON.parse(readFileSync(join(folder, "figure.json"), "utf8"))).toStrictEqual(figure.spec);
  }
  const svg = readFileSync(join(folder, "figure.svg"), "utf8");
  expect(svg).toMatch(/^<svg.*class="mark-\w+ role-mark[^>]*><(path|line).*>Counts</s);
  expect(svg).not.toMatch(/NaN|undefined/);
});

test("the page holds its library, and follows changes to the spec", async () => {
  const figure = await series.plot.line();
  (figure.spec.layout as any).font = { family: "Garamond" };
  await figure.save(join(folder, "figure.HTML"));
  const page = readFileSync(join(folder, "figure.HTML"), "utf8");
  expect(page === figure.toHtml()).toBe(true);
  expect([page.includes('"family":"Garamond"'), page.includes("plotly.js"), /<script[^>]* src=/.test(page)]).toEqual([
    true,
    true,
    false,
  ]);
  expect(inspect(figure)).toMatch(/^Figure \{ line \}/);
});

test.each(MARKUP)("%s stays text", async (text) => {
  const df = new pt.DataFrame(new Map([[text, [1, 2]]]) as any, { index: [text, "other"] });
  const options = { title: text, xlabel: text, legend: true };
  expect((await df.plot.bar(options)).toHtml().match(/<\/script/g)).toHaveLength(3);
  await (await df.plot.bar({ ...options, backend: "vega-lite" })).save(join(folder, "text.svg"));
  const svg = readFileSync(join(folder, "text.svg"), "utf8").replaceAll("\u200b", "");
  expect(svg).not.toMatch(/<(script|b|a)\b/);
  expect(svg).toContain(`>${text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;")}</text>`);
});

test("save refuses what it cannot write", async () => {
  const figure = await series.plot.line();
  await expect(figure.save(join(folder, "a.svg"))).rejects.toThrow('{ backend: "vega-lite" }');
  await expect(figure.save(join(folder, "a.png"))).rejects.toThrow("saved as .html, .svg or .json");
  await expect(figure.save(join(folder, "absent/a.json"))).rejects.toMatchObject({ code: "FILE_NOT_FOUND" });
  expect(existsSync(join(folder, "a.svg"))).toBe(false);
});

test("save keeps to the allowedDirectories of the frame's session", async () => {
  const allowed = join(folder, "allowed");
  mkdirSync(allowed);
  const session = await pt.connect({ allowedDirectories: [allowed] });
  const figure = await session.range(3).plot.kde();
  await expect(figure.save(join(folder, "outside.json"))).rejects.toMatchObject({ code: "ACCESS_DENIED" });
  await session.close();
  await figure.save(join(allowed, "inside.json"));
  expect(existsSync(join(allowed, "inside.json"))).toBe(true);
});

test("a missing package gives its install command, and the spec needs none", async () => {
  const resolve = (Module as any)._resolveFilename;
  vi.spyOn(Module as any, "_resolveFilename").mockImplementation((name: any, ...rest) =>
    resolve.call(Module, /^(plotly|vega)/.test(name) ? `./absent/${name}` : name, ...rest),
  );
  const [plotly, vega] = [await series.plot.line(), await series.plot.line({ backend: "vega-lite" })];
  expect(() => plotly.toHtml()).toThrow("npm install plotly.js-dist-min");
  await expect(plotly.save(join(folder, "b.html"))).rejects.toMatchObject({ code: "MISSING_PACKAGE" });
  await expect(vega.save(join(folder, "b.svg"))).rejects.toThrow("npm install vega vega-lite");
  expect(plotly[Symbol.for("Jupyter.display")]()).toEqual({
    "application/vnd.plotly.v1+json": plotly.spec,
    "text/plain": expect.stringContaining("npm install"),
  });
});

test("a row with no value keeps its place, and a frame with no rows still draws", async () => {
  const gap = new pt.Series([1, null, 2], { index: ["first", "gap", "last"] });
  await (await gap.plot.bar({ backend: "vega-lite" })).save(join(folder, "gap.svg"));
  expect(readFileSync(join(folder, "gap.svg"), "utf8")).toMatch(/>first<.*>gap<.*>last</s);
  vi.spyOn(console, "warn").mockImplementation(() => {});
  for (const kind of KINDS.filter((name) => name !== "kde")) {
    await (await gap.head(0).plot[kind]({ backend: "vega-lite", title: kind })).save(join(folder, "empty.svg"));
    expect(readFileSync(join(folder, "empty.svg"), "utf8")).toContain(`>${kind}<`);
  }
});
