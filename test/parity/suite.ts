import { afterAll, describe, expect, test } from "vitest";
import { removeFiles } from "./modes.js";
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

/** Declares a test for each family. `picks` chooses among a family's cases. */
export function testParity(mode: string, picks: (one: Case, position: number) => boolean = () => true): void {
  describe(`parity, mode ${mode}`, () => {
    afterAll(removeFiles);
    test.each(chosen)("%s", async (family) => expect(await problemsIn(familyCases(family).filter(picks), mode)).toBe(""));
  });
}
