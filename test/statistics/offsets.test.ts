import * as pt from "pintail";
import { expect, test } from "vitest";

// Multiples of 2^-10 above 2^40 are exact in a float, so the exact answers are those of 0…n-1, scaled.
const [OFFSET, STEP] = [2 ** 40, 2 ** -10];
const varianceOfSteps = (n: number, step: number) => ((n * (n + 1)) / 12) * step ** 2;
const expectDigits = (value, exact: number) => expect(Math.abs(value / exact - 1)).toBeLessThan(1e-10);

// In order, the running means would be exact too.
const SHUFFLE = 7919;

function inMemory(n: number) {
  const id = Array.from({ length: n }, (_, i) => (i * SHUFFLE) % n);
  return new pt.DataFrame({ id, x: id.map((i) => OFFSET + i * STEP) });
}
const computed = (n: number) =>
  pt.range(n).assign({ id: (d) => d.col("id").mul(SHUFFLE).mod(n), x: (d) => d.col("id").mul(STEP).add(OFFSET) });

test.each([
  ["in memory", inMemory, 3000],
  ["on a long scan", computed, 120_000],
])("a large offset costs no digits %s", async (_, make, n) => {
  const df = make(n).assign({ k: (d) => d.col("id").mod(3) });
  const [x, id] = [df.col("x"), df.col("id")];
  expectDigits(await x.var(), varianceOfSteps(n, STEP));
  expectDigits(await x.std(), Math.sqrt(varianceOfSteps(n, STEP)));
  expectDigits(await x.cov(id), varianceOfSteps(n, 1) * STEP);
  expectDigits(await x.corr(id), 1);
  const grouped = await df.groupby("k").col("x").var().toList();
  expect(grouped).toHaveLength(3);
  for (const value of grouped) expectDigits(value, varianceOfSteps(n / 3, 3 * STEP));
});

test("a group near zero keeps its digits beside one with an offset", async () => {
  const far = Array.from({ length: 100 }, (_, i) => OFFSET + i * STEP);
  const df = new pt.DataFrame({ k: [...far.map(() => 0), 1, 1, 1, 2, 2], x: [...far, 0, 1e-9, 2e-9, -Infinity, 1] });
  const [first, second, third] = await df.groupby("k").col("x").var().toList();
  expectDigits(first, varianceOfSteps(100, STEP));
  expectDigits(second, 1e-18);
  expect(third).toBeNull();
});
