import { readFileSync } from "node:fs";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { analyseFlights, flightFeatures } from "../../examples/flights-analysis.js";
import { differ, observe } from "../parity/compare.js";

const { features, ...recorded } = JSON.parse(readFileSync("fixtures/examples/flights.json", "utf8"));

test.each(Object.keys(recorded))("the flights example's %s equals pandas'", async (name) => {
  expect(differ(await observe((await analyseFlights())[name]), recorded[name])).toBeUndefined();
});

test("the flights example's features equal pandas', and come from one call of three kernels", async () => {
  const frame = await flightFeatures();
  expect(differ(await observe((await frame.compute()).iloc(pt.slice(null, null, 30_011))), features)).toBeUndefined();
  const [plan] = (await frame.explain()).split("\n\n");
  expect(plan.match(/Kernels.*|Sort.*|Join.*/g)).toEqual(["Kernels rolling mean, ewm, shift by origin"]);
});

test("the flights example's SQL", async () => {
  const results = await analyseFlights();
  const text = Object.entries(results).map(([name, frame]) => `-- ${name}\n${frame.toSQL()};\n`);
  await expect(text.join("\n").replaceAll(/'[^']*\/node_modules\//g, "'node_modules/")).toMatchFileSnapshot(
    "../snapshots/flights.sql",
  );
});
