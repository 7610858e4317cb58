import * as pt from "pintail";
import { describe, expect, test } from "vitest";

const day = (n) => new Date(Date.UTC(2024, 0, n));
const frame = new pt.DataFrame({ k: ["a", "b", "a", "b"], t: [1, 1, 2, 2].map(day), x: [1, 2, 4, 1], y: [1, 5, 3, 7] });
const x = frame.col("x");

describe("bad input", () => {
  test.each([
    [() => x.interpolate({ method: "cubic" }), /method must be one of .*"slinear", not "cubic"/],
    [() => x.rolling(2, { winType: "triang" }), /no option "winType"/],
    [() => x.ewm({ halflife: "2D" }), /halflife must be a number/],
    [() => x.ewm(), /exactly one of com, span, halflife and alpha/],
    [() => x.rolling(), /window must be a whole number/],
    [() => x.rolling(2, { on: "t" }), /Roll the frame, then pick with col/],
    [() => frame.rolling("2D"), /needs times, but the index has dtype int64/],
    [() => frame.rolling(2, { on: "tt" }), /no column "tt"/],
    [() => frame.rolling(2).mean(), /column "k", whose dtype is str/],
    [() => frame.groupby("k").cumsum({ axis: 1 }), /no option "axis"/],
    [() => frame.cumsum({ axis: 1 }), /Select columns of one kind/],
    [() => x.shift(1, { fillValue: [1] }), /single value/],
    [() => x.rolling(2).corr([1, 2, 3, 4]), /a Series or a DataFrame/],
    [() => x.rolling(2).agg(() => 1), /aggregation of this window/],
  ])("%s", (call, message) => {
    expect(call).toThrow(pt.PintailError);
    expect(call).toThrow(message);
  });

  test("unsorted times are an error when the query runs", async () => {
    const shuffled = new pt.DataFrame({ t: [1, 3, 2].map(day), x: [1, 2, 3] });
    await expect(shuffled.rolling("2D", { on: "t" }).sum().toRecords()).rejects.toThrow(/column "t" to be sorted/);
  });

  test("an integer product that overflows is an error", async () => {
    await expect(new pt.Series(Array(40).fill(3)).cumprod().toList()).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
  });
});

describe("where pandas differs", () => {
  test("unsigned differences can be negative", async () => {
    for (const dtype of ["uint8", "uint64"]) expect(await x.astype(dtype).diff().toList()).toEqual([null, 1, 2, -3]);
  });

  test("a covariance within groups has one row for each row", async () => {
    expect(await frame.groupby("k").col("x").rolling(2).cov(frame.col("y")).toList()).toEqual([null, 3, null, -1]);
  });
});

describe("plans", () => {
  test("results go back into their frame without a join", async () => {
    const groups = frame.groupby("k").col("x");
    const result = frame.assign({
      rank: groups.rank(),
      sum: groups.rolling(2).sum().droplevel(0),
      mean: x.ewm({ alpha: 1 }).mean(),
    });
    expect(result.toSQL()).not.toMatch(/join/);
    expect(await result.col("sum").toList()).toEqual([null, null, 5, 3]);
  });

  test("times that the plan knows to be sorted and unique need one window", () => {
    const sql = frame.groupby("t").col("x").sum().rolling("7D").mean().toSQL();
    expect(sql.match(/ over /g)).toHaveLength(1);
  });

  test("a row of many columns is worked through", async () => {
    const wide = new pt.DataFrame([Array.from({ length: 60 }, (_, i) => (i % 2 ? null : i))]);
    const [row] = await wide.ffill({ axis: 1 }).cumsum({ axis: 1 }).toRecords();
    expect(row[59]).toBe(1740);
  });
});
