import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { escapeHtml } from "../../display/markup.js";
import { PintailError } from "../../errors.js";
import type { PlotRequest } from "../request.js";

export type Spec = Record<string, unknown>;

/** A drawing library that pintail knows. */
export interface Library {
  /** The type under which notebook front ends draw a spec themselves. */
  readonly mediaType: string;
  spec(request: PlotRequest): Spec;
  /** The paths of the library's builds for browsers. */
  scripts(): string[];
  /** Browser code that draws `spec` in `element`. */
  readonly draw: string;
  svg?(spec: Spec): Promise<string>;
}

export const DEFAULT_HEIGHT = 450;

/** The main file of each optional package. */
export function locate(backend: string, packages: readonly string[]): string[] {
  const require = createRequire(import.meta.url);
  try {
    return packages.map((name) => require.resolve(name));
  } catch (cause) {
    if ((cause as NodeJS.ErrnoException).code !== "MODULE_NOT_FOUND") throw cause;
    const needs = packages.length > 1 ? "optional packages" : "an optional package";
    throw new PintailError("MISSING_PACKAGE", `The ${backend} backend needs ${needs}: npm install ${packages.join(" ")}`, {
      cause,
    });
  }
}

/** One HTML document that holds the library and the spec, and so works offline. */
export function pageOf(library: Library, spec: Spec, title: string | null): string {
  const json = JSON.stringify(spec).replaceAll("<", "\\u003c");
  const sources = library.scripts().map((path) => readFileSync(path, "utf8").replace(/^\/\/# sourceMappingURL=.*$/m, ""));
  return [
    "<!doctype html>",
    '<html lang="en">',
    "<head>",
    '<meta charset="utf-8">',
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    '<link rel="icon" href="data:,">',
    `<title>${escapeHtml(title ?? "Figure")}</title>`,
    "<style>body { margin: 0; background: white; }</style>",
    "</head>",
    "<body>",
    '<div id="figure"></div>',
    `<script id="spec" type="application/json">${json}</script>`,
    ...sources.map((source) => `<script>${source.replace(/<\/(?=script)/gi, "<\\/")}</script>`),
    "<script>",
    'const element = document.getElementById("figure");',
    'const spec = JSON.parse(document.getElementById("spec").textContent);',
    library.draw,
    "</script>",
    "</body>",
    "</html>\n",
  ].join("\n");
}

/** A page as an element for another page. The sandbox keeps its scripts and their globals to itself. */
export function frameOfPage(page: string, title: string | null, height: number): string {
  const attributes = `title="${escapeHtml(title ?? "Figure")}" sandbox="allow-scripts allow-downloads"`;
  return `<iframe ${attributes} style="width: 100%; height: ${height + 10}px; border: 0" srcdoc="${escapeHtml(page)}"></iframe>`;
}
