import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, runSnippet, typeErrors } from "./snippets.js";

// PAGES=docs/options.md checks only that page.
const pages = process.env.PAGES?.split(",") ?? ["README.md", "CONTRIBUTING.md", ...filesUnder("docs", ".md")];

const samples = pages.flatMap((page) => {
  const text = readFileSync(page, "utf8");
  return [...text.matchAll(/^```ts\n(.*?)^```$/gms)].map((match) => ({
    where: `${page}:${text.slice(0, match.index).split("\n").length}`,
    code: match[1].trimEnd(),
  }));
});

const DATA = "node_modules/vega-datasets/data";
const FILES = { "flights.parquet": `${DATA}/flights-3m.parquet`, "airports.csv": `${DATA}/airports.csv` };

test("the manual's samples type-check", () => {
  expect(typeErrors(samples)).toBe("");
});

test.each(samples)("the sample at $where runs", (sample) => runSnippet(sample, FILES));

test("the manual's links lead somewhere", () => {
  const links = (page) =>
    [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:|#)([^)#]+)[^)]*\)/g)].map(([, target]) =>
      join(dirname(page), target),
    );
  expect(pages.flatMap(links).filter((target) => !existsSync(target))).toEqual([]);
});
