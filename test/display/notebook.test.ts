import * as pt from "pintail";
import { afterEach, expect, test, vi } from "vitest";

const DENO = Symbol.for("Jupyter.display");
const df = new pt.DataFrame({ name: ["<b>", "y", "z"], n: [1, 2, 3] });

afterEach(() => vi.unstubAllGlobals());

/** What IJavascript's `$$.display` is sent, until it is closed. */
function displayed(value): Promise<any[]> {
  const bundles = [];
  return new Promise((resolve) => {
    vi.stubGlobal("$$", { display: () => ({ mime: (bundle) => bundles.push(bundle), close: () => resolve(bundles) }) });
    value._toMime();
  });
}

test("Deno gets a frame's or a Series' rows as HTML and as text", async () => {
  for (const value of [df, df.col("name")])
    expect(await value[DENO]()).toEqual({ "text/html": await value.toHtml(), "text/plain": await value.toText() });
  expect((await df.col("n").rename(null)[DENO]())["text/html"]).toContain("<td>3</td>");
});

test("only display.max_rows rows are shown", async () => {
  const local = await df.collect();
  for (const value of [pt.range(1e12), local]) {
    const html = (await pt.optionContext({ "display.max_rows": 2 }, () => value[DENO]()))["text/html"];
    expect(html.match(/<tr>/g)).toHaveLength(2);
    expect(html).toContain("<p>Showing only the first 2 rows</p>");
  }
});

test("IJavascript gets a LocalFrame at once", async () => {
  const local: any = await df.collect();
  expect(local._toMime()).toEqual({ "text/html": await df.toHtml(), "text/plain": String(local) });
  expect(local._toHtml()).toContain("&lt;b&gt;");
});

test("IJavascript gets a placeholder for a lazy frame, then its rows or its error", async () => {
  expect(await displayed(df)).toEqual([{ "text/plain": "Running..." }, await df[DENO]()]);
  expect((await displayed(df.col("name").astype("int64")))[1]["text/plain"]).toMatch(/^PintailError: /);
});

test.each([
  ["plotly", "application/vnd.plotly.v1+json"],
  ["vega-lite", "application/vnd.vegalite.v5+json"],
] as const)("a %s figure offers its spec, and a page that needs no extension", async (backend, type) => {
  const figure: any = await df.plot.bar({ backend });
  for (const bundle of [figure[DENO](), figure._toMime()]) {
    expect(Object.keys(bundle)).toEqual([type, "text/html", "text/plain"]);
    expect(bundle[type]).toEqual(figure.spec);
    expect(/^<iframe [^<]*><\/iframe>$/.test(bundle["text/html"])).toBe(true);
  }
});
