import * as pt from "pintail";
import { expect, test } from "vitest";

test("set operations refuse to match times with a zone to times without", () => {
  const naive = new pt.Series([1], { index: [new Date("2024-01-01T00:00:00Z")] });
  const zoned = naive.tzLocalize("UTC");
  for (const operation of ["union", "intersection", "difference", "symmetricDifference"] as const)
    expect(() => naive.index[operation](zoned.index)).toThrow(/with a zone cannot be matched/);
});
