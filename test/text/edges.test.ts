import * as pt from "pintail";
import { expect, test } from "vitest";

test("rsplit cuts from the end at an overlapping separator of astral characters", async () => {
  expect(await new pt.Series(["😀😀😀"]).str.rsplit("😀😀").toList()).toEqual([["😀", ""]]);
});
