import { expect, test } from "vitest";
import { runLoad } from "../../scripts/load/run.js";

test("mixed requests, a tenth of them aborted, give right answers and leave no table behind", async () => {
  const { right, hungUp, interrupted, faults, before, after } = await runLoad(200);
  expect(faults).toEqual([]);
  expect([hungUp, right + interrupted]).toEqual([20, 200]);
  expect(interrupted).toBeGreaterThanOrEqual(5);
  expect(after.tables).toBeLessThanOrEqual(before.tables);
});
