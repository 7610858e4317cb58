import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { families } from "./recorded.js";

// Recording needs Python, so scripts/parity/record.py leaves digests by which Node can tell that a fixture is stale.

const digest = (lines: string[]) => createHash("sha256").update(lines.join("\n")).digest("hex").slice(0, 16);
const linesOf = (path: string) => readFileSync(path, "utf8").split(/\r?\n/).filter(Boolean);
const significantLines = (...paths: string[]) =>
  paths
    .flatMap(linesOf)
    .map((line) => line.replace(/^[ \t]+|[ \t]+$/g, ""))
    .filter((line) => line && !line.startsWith("#"));

test("each .cases file has a fixture, and each fixture a .cases file", () => {
  expect(families().map((family) => `${family}.cases`)).toEqual(readdirSync("test/parity/cases"));
});

test.each(families())("the fixture is as recorded from today's cases and inputs (npm run record -- %s)", (family) => {
  const [header, ...records] = linesOf(`fixtures/parity/${family}.jsonl`);
  expect(JSON.parse(header)).toEqual({
    version: readFileSync("scripts/requirements.txt", "utf8").match(/^pandas==(\S+)/m)?.[1],
    digests: {
      cases: digest(significantLines(`test/parity/cases/${family}.cases`)),
      inputs: digest(significantLines("scripts/parity/inputs.py", "scripts/parity/encode.py")),
      records: digest(records),
    },
  });
});
