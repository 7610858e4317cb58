import * as pt from "pintail";
import { describe, expect, test } from "vitest";

describe.each([true, false])("with kernels %s", (kernels) => {
  const run = (series: pt.Series) => pt.optionContext({ "compute.kernels": kernels }, () => series.toList());

  test("a weighted variance loses no digits to an offset", async () => {
    // The weights are 1, 2 and 4 sevenths, so 0, 7 and 0 have a mean of 2 and a biased variance of 10.
    const got = await run(new pt.Series([1e15, 1e15 + 7, 1e15]).ewm({ alpha: 0.5 }).var({ bias: true }));
    for (const [row, wanted] of [0, 98 / 9, 10].entries()) expect(got[row]).toBeCloseTo(wanted, 12);
  });

  test("it holds across many blocks of weights", async () => {
    // Values that alternate between 0 and 3 end up with weights of 1/3 and 2/3.
    const values = pt.range(20_000).col("id").mod(2).mul(3);
    const got = await run(values.ewm({ alpha: 0.5 }).var({ bias: true }).iloc(pt.slice(100)));
    expect(Math.max(...got.map((variance) => Math.abs(variance - 2)))).toBeLessThan(1e-12);
  });

  test("times that fall are refused, except between groups", async () => {
    const df = new pt.DataFrame({ k: ["a", "b", "a"], x: [3, 9, 6], at: [1, 0, 2].map((day) => new Date(day * 864e5)) });
    const options = { halflife: "1D", times: df.col("at") };
    await expect(run(df.col("x").ewm(options).mean())).rejects.toThrow("ewm needs times to be sorted, oldest first");
    expect(await run(df.groupby("k").col("x").ewm(options).mean().round(12))).toEqual([3, 5, 9]);
  });
});

test("explain names the kernels of ranks and weighted spreads", async () => {
  const df = new pt.DataFrame({ k: [1, 1, 2], x: [3, 9, 6] });
  expect(await df.groupby("k").col("x").rolling(2).rank().explain()).toContain("rolling rank");
  expect(await df.col("x").ewm({ span: 2 }).std().explain()).toContain("ewm cov");
});
