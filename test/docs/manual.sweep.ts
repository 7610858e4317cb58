import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { filesUnder, runSnippet, samplesOf, typeErrors } from "./snippets.js";

// The examples of the generated reference are those of examples.sweep.ts.
const written = filesUnder("docs", ".md").filter((page) => dirname(page) === "docs");
// PAGES=docs/options.md checks only that page.
const pages = process.env.PAGES?.split(",") ?? ["README.md", "CONTRIBUTING.md", ...written];

const samples = pages.flatMap(samplesOf);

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
