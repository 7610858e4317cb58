// A bounded load test: npm run load [-- REQUESTS]
import { runLoad, type Sample } from "./run.js";

const total = Number(process.argv[2] ?? 10_000);
if (!Number.isInteger(total) || total < 1000 || total > 1e6) throw new Error("Give a number of requests from 1000 to 1000000.");

function show(label: string, { tables, rssMb, heapMb }: Sample): void {
  console.log(`${label.padEnd(28)} ${tables} temporary tables, ${rssMb} MB resident, ${heapMb} MB heap`);
}

const started = performance.now();
const { right, hungUp, interrupted, faults, samples, before, after, longestBlockMs } = await runLoad(total, (sample, count) =>
  show(`${sample.requests} requests, ${count} faults`, sample),
);

/** The peak of the last quarter is near that of the half before it. The first quarter is the warm-up. */
function levelsOff(figure: keyof Sample, slack: number): boolean {
  const peak = (from: number, to: number): number =>
    Math.max(...samples.slice(samples.length * from, samples.length * to).map((sample) => sample[figure]));
  return peak(0.75, 1) <= peak(0.25, 0.75) * 1.15 + slack;
}

const verdicts = {
  "every finished answer is right": faults.length === 0 && right + interrupted === total,
  "memory levels off": levelsOff("rssMb", 20) && after.heapMb <= before.heapMb + 20,
  "temporary tables level off": levelsOff("tables", 100) && after.tables <= before.tables,
};

show("Before", before);
show("After collection", after);
console.log(`${total} requests in ${Math.round((performance.now() - started) / 1000)} s: ${right} finished and right.`);
console.log(`${hungUp} clients hung up, which stopped ${interrupted} unfinished requests.`);
console.log(`The event loop's longest delay was ${longestBlockMs} ms.`);
for (const fault of faults.slice(0, 20)) console.log(fault);
for (const [claim, holds] of Object.entries(verdicts)) console.log(`${holds ? "pass" : "FAIL"}  ${claim}`);
process.exitCode = Object.values(verdicts).every(Boolean) ? 0 : 1;
