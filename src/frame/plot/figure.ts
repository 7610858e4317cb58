import { writeFile } from "node:fs/promises";
import { extname } from "node:path";
import type { Runtime } from "../../engine/session/runtime.js";
import { invalidArgument, PintailError } from "../../errors.js";
import { showPath } from "../../io/file-errors.js";
import { toPath } from "../../io/files/paths.js";
import { checkWritable, replaceAtomically } from "../../io/write/atomic.js";
import { checkOptions, flag } from "../../options/arguments.js";
import { DEFAULT_HEIGHT, frameOfPage, type Library, pageOf, type Spec } from "../../plot/backends/library.js";
import type { PlotRequest } from "../../plot/request.js";
import { describeWith } from "../display/console.js";
import { displayWith, type MediaBundle } from "../display/notebook.js";
import { create, stateOf } from "../state.js";

interface FigureState {
  readonly library: Library;
  readonly request: PlotRequest;
  readonly spec: Spec;
  /** The session of the plotted frame, whose `allowedDirectories` hold for the figure too. */
  readonly runtime: Runtime;
}

/** A finished plot. It holds only the values that it draws. */
export class Figure {
  private constructor() {}

  /**
   * The backend's own description, as plain JSON: Plotly's `{ data, layout, config }`, or a Vega-Lite spec. Changes to it
   * show in `toHtml` and `save`.
   *
   * @example
   * const figure = await new pt.Series([3, 1, 2]).plot.line();
   * Object.keys(figure.spec); // => ["data", "layout", "config"]
   */
  get spec(): Record<string, unknown> {
    return stateOf<FigureState>(this).spec;
  }

  /**
   * One HTML document that works offline. With `{ iframe: true }` it comes inside an element, for a page or a notebook.
   *
   * @example
   * const figure = await new pt.Series([3, 1, 2]).plot.bar();
   * figure.toHtml().slice(0, 15); // => "<!doctype html>"
   */
  toHtml(options?: { readonly iframe?: boolean | null }): string {
    const framed = flag("iframe", checkOptions("toHtml", options, ["iframe"]).iframe ?? false);
    const { library, spec, request } = stateOf<FigureState>(this);
    const page = pageOf(library, spec, request.title);
    return framed ? frameOfPage(page, request.title, request.size?.[1] ?? DEFAULT_HEIGHT) : page;
  }

  /**
   * Writes the format that the path's ending names: `.html`, `.json` for the spec, or with vega-lite `.svg`.
   *
   * @example
   * const figure = await new pt.Series([3, 1, 2]).plot.bar({ backend: "vega-lite" });
   * await figure.save("bars.svg");
   */
  async save(path: string | URL): Promise<void> {
    const target = toPath(path);
    await checkWritable(target, stateOf<FigureState>(this).runtime);
    const content = await contentFor(this, target);
    await replaceAtomically(target, "overwrite", undefined, (scratch) => writeFile(scratch, content));
  }
}

function contentFor(figure: Figure, path: string): string | Promise<string> {
  const { library, spec } = stateOf<FigureState>(figure);
  const ending = extname(path).toLowerCase();
  if (ending === ".html" || ending === ".htm") return figure.toHtml();
  if (ending === ".json") return `${JSON.stringify(spec)}\n`;
  if (ending !== ".svg")
    throw invalidArgument(`A figure is saved as .html, .svg or .json, and ${showPath(path)} is none of them.`);
  if (library.svg) return library.svg(spec);
  throw new PintailError(
    "UNSUPPORTED",
    'Plotly needs a browser to make SVG. Save as .html, or plot with { backend: "vega-lite" }.',
  );
}

export function figureOf(library: Library, request: PlotRequest, runtime: Runtime): Figure {
  return create(Figure, { library, request, spec: library.spec(request), runtime } satisfies FigureState);
}

/**
 * The figure in each media type that a notebook may show. If the plotting package is missing, a front end that knows the
 * spec's type still draws it, and any other shows the install command.
 */
function bundleOf(figure: Figure): MediaBundle {
  const own = { [stateOf<FigureState>(figure).library.mediaType]: figure.spec };
  try {
    return { ...own, "text/html": figure.toHtml({ iframe: true }), "text/plain": String(figure) };
  } catch (error) {
    if (error instanceof PintailError) return { ...own, "text/plain": error.message };
    throw error;
  }
}

describeWith(
  Figure,
  (figure: Figure) =>
    `Figure { ${stateOf<FigureState>(figure).request.kind} }\nUse \`await figure.save("figure.html")\` to see it.`,
);
displayWith(Figure, bundleOf);
