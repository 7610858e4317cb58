// Lists the recorded cases that differ, without a test runner: npm run parity -- FAMILY|FILE.jsonl … [--only TEXT]
import { parseArgs } from "node:util";
import { difference } from "./compare.js";
import { families, familyCases, readCases } from "./recorded.js";

const { values, positionals } = parseArgs({ allowPositionals: true, options: { only: { type: "string", default: "" } } });
const cases = (positionals.length ? positionals : families())
  .flatMap((name) => (name.endsWith(".jsonl") ? readCases(name) : familyCases(name)))
  .filter(({ pintail }) => pintail.includes(values.only));

let failed = 0;
for (const one of cases) {
  const problem = await difference(one);
  if (problem) console.log(`[${one.shape}] ${one.pintail}\n    ${problem}`);
  if (problem) failed++;
}
console.log(`${cases.length - failed} passed, ${failed} failed`);
process.exitCode = Number(failed > 0);
