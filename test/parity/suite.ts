import { afterAll, describe, expect, test } from "vitest";
import { MODES, removeFiles } from "./modes.js";
import { type Case, families, familyCases } from "./recorded.js";
import { difference } from "./run-case.js";

// PARITY=text,windows runs only those families.
const chosen = process.env.PARITY?.split(",") ?? families();
const AT_ONCE = 4;

export async function problemsIn(cases: Case[], mode: string): Promise<string> {
  const problems = cases.map(() => "");
  const waiting = cases.entries();
  const work = async () => {
    for (const [i, one] of waiting) {
      const problem = await difference(one, mode);
      if (problem) problems[i] = `[${one.shape}] ${one.pintail}\n    ${problem}\n`;
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return problems.join("");
}

/**
 * Whether `npm test` runs a family's case at this position. The periods are prime to the
 * six shapes in a row that a case can have, and each mode takes other cases.
 */
function isSampled(mode: string, position: number): boolean {
  return mode === "memory" ? position % 19 === 0 : position % 97 === Object.keys(MODES).indexOf(mode);
}

// The first seven of every thirteen cases take these. Thirteen is prime to the six shapes too.
const SECOND_MODES = ["cache", "parquet", "sql", "cache", "parquet", "sql", "joining"];
const TURNS = 13;

/** The sweep runs each case from memory, and about half in one more mode. PARITY_MODES=all runs each in every mode. */
function isSwept(mode: string, position: number): boolean {
  const hasTurn = mode === "memory" || SECOND_MODES[position % TURNS] === mode;
  return !isSampled(mode, position) && (hasTurn || process.env.PARITY_MODES === "all");
}

/** Declares a test for each mode and family, of the sampled cases or of the rest. */
export function testParity(part: "sample" | "rest"): void {
  afterAll(removeFiles);
  describe.each(chosen)("parity: %s", (family) => {
    const cases = familyCases(family);
    test.each(Object.keys(MODES))("%s", async (mode) => {
      const picked = cases.filter((_, position) => (part === "sample" ? isSampled : isSwept)(mode, position));
      expect(await problemsIn(picked, mode)).toBe("");
    });
  });
}
