import * as pt from "pintail";
import { expect, test } from "vitest";

test("rsplit cuts from the end at an overlapping separator of astral characters", async () => {
  expect(await new pt.Series(["😀😀😀"]).str.rsplit("😀😀").toList()).toEqual([["😀", ""]]);
});

test("a match has no group that the pattern does not name", async () => {
  const replaced = pt.optionContext({ "compute.pandas_fallback": true }, () =>
    new pt.Series(["a"]).str.replace(/a/, (match) => String(match.group("constructor"))),
  );
  expect(await replaced.toList()).toEqual(["null"]);
});
