import { readdirSync } from "node:fs";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { jsonLines } from "../support/json-lines.js";
import { problemsIn } from "./suite.js";

// These answers were recorded from pandas 3.0 apart from the suite. Their inputs are built with the public constructors.
const FOLDER = "fixtures/sample-cases";

function asCase({ pandas, pintail, inputs, expected, notes }) {
  const builders = Object.entries(inputs).map(([name, source]) => [name, () => new Function("pt", `return ${source};`)(pt)]);
  const { kind, columns, data } = expected;
  const byColumn = kind === "frame" ? columns.map((_, i) => data.map((row) => row[i])) : kind === "series" ? [data] : data;
  return {
    family: "samples",
    pandas,
    pintail,
    notes,
    shape: "plain",
    inputs: Object.fromEntries(builders),
    expected: { ...expected, data: byColumn },
  };
}

test.each(readdirSync(FOLDER))("%s", async (file) => {
  expect(await problemsIn(jsonLines(`${FOLDER}/${file}`).map(asCase), "memory")).toBe("");
});
