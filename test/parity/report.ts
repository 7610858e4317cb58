// Lists the recorded cases that differ, without a test runner:
// npm run parity -- FAMILY|FILE.jsonl … [--only TEXT] [--shape NAME] [--mode cache] [--every N] [--spark sc://127.0.0.1:15002] [--jobs N]
import { parseArgs } from "node:util";
import * as pt from "pintail";
import { differenceOrGap } from "../spark/gaps.js";
import { MODES, removeFiles } from "./modes.js";
import { families, familyCases, readCases } from "./recorded.js";
import { difference } from "./run-case.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    only: { type: "string", default: "" },
    shape: { type: "string" },
    mode: { type: "string", default: "memory" },
    every: { type: "string", default: "1" },
    spark: { type: "string" },
    jobs: { type: "string" },
  },
});
if (!MODES[values.mode]) throw new Error(`The modes are ${Object.keys(MODES).join(", ")}.`);
const cases = (positionals.length ? positionals : families())
  .flatMap((name) => (name.endsWith(".jsonl") ? readCases(name) : familyCases(name)))
  .filter(({ pintail, shape }) => pintail.includes(values.only) && shape === (values.shape ?? shape))
  .filter((_, i) => i % Number(values.every) === 0);
const spark = values.spark ? await pt.connect(values.spark) : undefined;

let failed = 0;
const waiting = cases.values();
async function work() {
  for (const one of waiting) {
    const problem = await (spark ? differenceOrGap(spark, one) : difference(one, values.mode));
    if (problem) console.log(`[${one.shape}] ${one.pintail}\n    ${problem}`);
    if (problem) failed++;
  }
}
await Promise.all(Array.from({ length: Number(values.jobs ?? (spark ? 3 : 1)) }, work));
await spark?.close();
removeFiles();
console.log(`${cases.length - failed} passed, ${failed} failed`);
process.exitCode = Number(failed > 0);
