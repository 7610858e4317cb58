import { appendFileSync } from "node:fs";
import fc from "fast-check";
import { test } from "vitest";

// PROPERTY_RUNS sets the number of cases for each property, and PROPERTY_SEED where they start.
// PROPERTY_LOG names a file that gets a line of counts for each property.
const { PROPERTY_RUNS, PROPERTY_SEED = "1", PROPERTY_LOG } = process.env;
const LONGEST_CASE = 30_000;

/** A test that `check` holds for `runs` values. It may return a word for what happened, which is counted. */
export function property<T>(
  name: string,
  runs: number,
  values: fc.Arbitrary<T>,
  check: (value: T) => Promise<string | undefined>,
) {
  const numRuns = Number(PROPERTY_RUNS ?? runs);
  test(name, { timeout: numRuns * LONGEST_CASE }, async () => {
    const counts = {};
    const counted = async (value: T) => {
      const outcome = (await check(value)) ?? "held";
      counts[outcome] = (counts[outcome] ?? 0) + 1;
    };
    await fc.assert(fc.asyncProperty(values, counted), { numRuns, seed: Number(PROPERTY_SEED), timeout: LONGEST_CASE });
    if (PROPERTY_LOG) appendFileSync(PROPERTY_LOG, `${name}: ${JSON.stringify(counts)}\n`);
  });
}
