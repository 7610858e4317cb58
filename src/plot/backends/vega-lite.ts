import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import { DEFAULT_HEIGHT, type Library, locate } from "./library.js";
import { titleText } from "./vega-encoding.js";
import { viewOf } from "./vega-views.js";

const PACKAGES = ["vega", "vega-lite"];
const DEFAULT_WIDTH = 700;

// The little that is used of the two packages, whose own types may not be installed.
interface Vega {
  parse(spec: unknown): unknown;
  View: new (runtime: unknown, options: { renderer: "none" }) => { toSVG(): Promise<string>; finalize(): void };
}
interface VegaLite {
  compile(spec: unknown): { spec: unknown };
}

// By path, so that a bundler does not demand the packages.
const load = (path: string): Promise<unknown> => import(/* webpackIgnore: true */ /* @vite-ignore */ pathToFileURL(path).href);

export const vegaLite: Library = {
  // The specs use nothing past version 5, which is the one that most front ends know.
  mediaType: "application/vnd.vegalite.v5+json",
  spec(request) {
    const { title, note, size } = request;
    const [width, height] = size ?? [DEFAULT_WIDTH, DEFAULT_HEIGHT];
    return {
      $schema: "https://vega.github.io/schema/vega-lite/v6.json",
      ...((title || note) && { title: { text: titleText(title) ?? "", ...(note && { subtitle: note }) } }),
      width,
      height,
      autosize: { type: "fit", contains: "padding" },
      padding: 12,
      ...viewOf(request),
      config: {
        // A mark's description would put axis titles into an expression.
        mark: { aria: false },
        view: { stroke: null },
        axis: { gridColor: "#eeeeee", labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal" },
        legend: { labelFontSize: 11, titleFontSize: 12, titleFontWeight: "normal" },
        title: { fontSize: 16, fontWeight: "normal", subtitleColor: "#666666", offset: 12 },
      },
    };
  },
  scripts: () => locate("vega-lite", PACKAGES).map((main, i) => join(dirname(main), `${PACKAGES[i]}.min.js`)),
  draw: 'new vega.View(vega.parse(vegaLite.compile(spec).spec), { renderer: "svg", container: element, hover: true }).runAsync();',
  async svg(spec) {
    const [vega, { compile }] = (await Promise.all(locate("vega-lite", PACKAGES).map(load))) as [Vega, VegaLite];
    // Vega marks the rows that it reads, so it gets a copy.
    const view = new vega.View(vega.parse(compile(structuredClone(spec)).spec), { renderer: "none" });
    // XML cannot hold most control characters, even as entities.
    return (await view.toSVG().finally(() => view.finalize())).replace(/(?![\t\n\r])\p{Cc}/gu, "\ufffd");
  },
};
