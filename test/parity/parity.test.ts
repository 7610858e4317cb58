import { describe, expect, test } from "vitest";
import { difference } from "./compare.js";
import { families, familyCases } from "./recorded.js";

// PARITY=strings,windows runs only those families.
const chosen = process.env.PARITY?.split(",") ?? families();

describe.each(chosen)("parity: %s", (family) => {
  const byExpression = new Map();
  for (const one of familyCases(family)) byExpression.set(one.pintail, [...(byExpression.get(one.pintail) ?? []), one]);
  for (const [expression, cases] of byExpression) {
    test(expression, async () => {
      const problems = await Promise.all(cases.map(difference));
      expect(problems.flatMap((problem, i) => (problem ? [`[${cases[i].shape}] ${problem}`] : [])).join("\n")).toBe("");
    });
  }
});
