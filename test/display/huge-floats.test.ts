import * as pt from "pintail";
import { expect, test } from "vitest";

test("floats from 1e21 on print with exponents, as in pandas", async () => {
  expect(await new pt.Series([1e30, 1.5]).toText()).toBe("0    1.000000e+30\n1    1.500000e+00\ndtype: float64");
  expect(await new pt.Series([1e30]).toText()).toBe("0    1.000000e+30\ndtype: float64");
});
