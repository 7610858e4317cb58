import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyseFlights } from "../../examples/flights-analysis.js";
import { differ, observe } from "../parity/compare.js";

const recorded = JSON.parse(readFileSync("fixtures/examples/flights.json", "utf8"));

test.each(Object.keys(recorded))("the flights example's %s equals pandas'", async (name) => {
  expect(differ(await observe((await analyseFlights())[name]), recorded[name])).toBeUndefined();
});

test("the flights example's SQL", async () => {
  const results = await analyseFlights();
  const text = Object.entries(results).map(([name, frame]) => `-- ${name}\n${frame.toSQL()};\n`);
  await expect(text.join("\n").replaceAll(/'[^']*\/node_modules\//g, "'node_modules/")).toMatchFileSnapshot(
    "../snapshots/flights.sql",
  );
});
