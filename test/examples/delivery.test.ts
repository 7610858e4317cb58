import { readFileSync } from "node:fs";
import { beforeAll, expect, test } from "vitest";
import { analyseDeliveries } from "../../examples/delivery-analysis.js";
import { writeDeliveryData } from "../../examples/delivery-data.js";
import { differ, observe } from "../parity/compare.js";
import { scratchFolder } from "../support/files.js";

const recorded = JSON.parse(readFileSync("fixtures/examples/delivery.json", "utf8"));
const folder = scratchFolder();
let tables: Awaited<ReturnType<typeof analyseDeliveries>>;

beforeAll(async () => {
  await writeDeliveryData(folder);
  tables = await analyseDeliveries(folder);
});

test("every table of the delivery example is recorded", () => {
  expect(Object.keys(tables)).toEqual(Object.keys(recorded));
});

test.each(Object.keys(recorded))("the delivery example's %s equals pandas'", async (name) => {
  expect(differ(await observe(tables[name]), recorded[name])).toBeUndefined();
});
