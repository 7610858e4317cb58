import { describe, expect, inject, test } from "vitest";
import { type Case, families, familyCases } from "../../parity/recorded.js";
import { differenceOrGap } from "../gaps.js";
import { useOtherSettings } from "./other-settings.js";
import { sparkSession } from "./sessions.js";

// PARITY=text,windows runs only those families.
const chosen = process.env.PARITY?.split(",") ?? families();
const AT_ONCE = 4;

const everyNth = (cases: Case[], step: number) => cases.filter((_, i) => i % step === 0);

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

describe("parity on Spark", () => {
  const spark = sparkSession();
  test.each(chosen)("%s", async (family) => {
    expect(await problemsIn(spark.session, everyNth(familyCases(family), inject("sparkCore") ? 41 : 1))).toBe("");
  });
});

describe("parity without ANSI mode, in another time zone and with case-sensitive names", () => {
  const spark = sparkSession();
  useOtherSettings(spark);
  test.each(chosen)("%s", async (family) => {
    expect(await problemsIn(spark.session, everyNth(familyCases(family), inject("sparkCore") ? 199 : 11))).toBe("");
  });
});
