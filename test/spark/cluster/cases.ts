import { expect, test } from "vitest";
import type { Case } from "../../parity/recorded.js";
import { differenceOrGap } from "../gaps.js";

const AT_ONCE = 4;
const CASES_IN_A_TEST = 100;

async function problemsIn(session, cases: Case[]) {
  const problems: string[] = [];
  const waiting = cases.values();
  const work = async () => {
    for (const one of waiting) {
      const problem = await differenceOrGap(session, one);
      if (problem) problems.push(`[${one.shape}] ${one.pintail}\n    ${problem}`);
    }
  };
  await Promise.all(Array.from({ length: AT_ONCE }, work));
  return problems.join("\n");
}

/** `count` cases at even distances, or all if there are no more. */
export function sample(cases: Case[], count: number): Case[] {
  return cases.length <= count ? cases : Array.from({ length: count }, (_, i) => cases[Math.floor((i * cases.length) / count)]);
}

/** A long list is cut into tests that each end well within the time limit. */
export function testCases(spark, cases: Case[]) {
  for (let start = 0; start < cases.length; start += CASES_IN_A_TEST) {
    const part = cases.slice(start, start + CASES_IN_A_TEST);
    const title = `${start + 1}–${start + part.length}, ${part[0].family} to ${part.at(-1).family}`;
    test(title, async () => expect(await problemsIn(spark.session, part)).toBe(""));
  }
}
