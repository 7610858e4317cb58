import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";

const SOURCE = new URL("../../src/", import.meta.url);
const DECLARATION = /^export (?:declare |abstract |async )*(?:function\*?|class|const|let|interface|type) (\w+)/gm;

// Both of each pair are spelt in the published types (snapshots/public-api.txt), so neither can be renamed.
const EXCEPTIONS = {
  Aggregated: "the result types of agg, on groups and on windows",
  DropnaOptions: "the options of dropna, and the dropna option of statistics",
  Index: "pandas' Index, and pandera's in pintail/validate",
  IndexOptions: "the options of those two classes",
  Keep: "the keep option of duplicated, and that of nlargest",
  Mapped: "the result types of operators, and of the dt accessor",
};

test("no two files export the same name", () => {
  const files = new Map<string, Set<string>>();
  for (const file of readdirSync(SOURCE, { recursive: true, encoding: "utf8" }).filter((name) => name.endsWith(".ts"))) {
    for (const [, name] of readFileSync(new URL(file, SOURCE), "utf8").matchAll(DECLARATION))
      files.set(name, (files.get(name) ?? new Set()).add(file));
  }
  const repeated = [...files].filter(([name, { size }]) => size > (Object.hasOwn(EXCEPTIONS, name) ? 2 : 1));
  expect(repeated.map(([name, places]) => `${name}: ${[...places].join(", ")}`)).toEqual([]);
  expect(Object.keys(EXCEPTIONS).filter((name) => files.get(name)?.size !== 2)).toEqual([]);
});
