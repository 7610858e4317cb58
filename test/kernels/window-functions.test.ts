import * as pt from "pintail";
import { expect, test } from "vitest";

const returns = { returns: "float64" } as const;
const values = new pt.Series([1, 2, 4, 8, 16], { name: "v" });

test("a window's function runs as a kernel, and sees only the windows of the result", async () => {
  const seen = [];
  const kept = values.filter(values.ne(4));
  const lengths = kept.rolling(3, { minPeriods: 1, center: true, step: 2 }).apply((xs) => seen.push(xs), returns);
  expect(await lengths.toList()).toEqual([1, 2]);
  expect(seen).toEqual([
    [1, 2],
    [2, 8, 16],
  ]);
  expect(await lengths.explain()).toContain("rolling apply");
});

test("one that turns out to give promises is awaited", async () => {
  const firsts = values.rolling(2).apply((xs) => Promise.resolve(xs[0]), returns);
  expect(await firsts.toList()).toEqual([null, 1, 2, 4, 8]);
});

test.each([true, false])("its failures and wrong results name apply, with kernels %s", async (kernels) => {
  const run = (fn) => pt.optionContext({ "compute.kernels": kernels }, () => values.expanding().apply(fn, returns).toList());
  await expect(run(() => JSON.parse("{"))).rejects.toMatchObject({ code: "CALLBACK_FAILED", cause: expect.any(SyntaxError) });
  await expect(run(() => "7")).rejects.toThrow('The function given to apply gave a wrong value for column "v"');
  expect(await run((xs) => (xs.length < 4 ? undefined : xs.length === 4))).toEqual([null, null, null, 1, 0]);
});
