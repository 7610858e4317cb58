import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { seriesOf } from "../../src/frame/instances.js";
import { tableOf } from "../../src/frame/operands.js";
import { mapColumns } from "../../src/plan/table.js";
import { tryAstype } from "../../src/verbs/elementwise/astype.js";

// What pandas cannot tell us: the deliberate differences, and the dtypes that it lacks.

const typed = (dtype: string, ...values: unknown[]) => new pt.Series(values, { dtype });
const exact = (series) => series.toList({ decimal: "string" });

describe("integers", () => {
  test.each([
    ["a sum", () => typed("int8", 100).add(100)],
    ["a product", () => typed("int64", 2n ** 62n).mul(2)],
    ["a power", () => typed("int64", 2).pow(63)],
    ["a large power", () => typed("int64", 2).pow([1000])],
    ["an unsigned difference", () => typed("uint8", 1).sub(2)],
    ["an unsigned negation", () => typed("uint32", 1).neg()],
    ["the magnitude of the least", () => typed("int8", -128).abs()],
    ["a cast", () => typed("int64", 4294967297).astype("uint32")],
    ["a cast of a float", () => typed("float64", 2 ** 63).astype("int64")],
    ["a quotient that a float would round", () => typed("int64", 2n ** 60n + 1n).floordiv([1])],
  ])("%s that does not fit is an error", async (_name, make) => {
    await expect(make().toList()).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
  });

  test("stay exact at the ends of their range", async () => {
    expect(await typed("int64", -2).pow(63).toList()).toEqual([-(2n ** 63n)]);
    expect(
      await typed("int64", -1, 1, 0)
        .pow(2n ** 62n + 1n)
        .toList(),
    ).toEqual([-1, 1, 0]);
    expect(
      await typed("uint64", 2n ** 64n - 2n)
        .round(-1)
        .toList(),
    ).toEqual([2n ** 64n - 6n]);
    expect(
      await typed("uint64", 2n ** 64n - 1n)
        .gt(-1)
        .toList(),
    ).toEqual([true]);
    expect(
      await typed("int64", 1)
        .lt(2n ** 70n)
        .toList(),
    ).toEqual([true]);
  });

  test("with gaps stay integers", async () => {
    const gaps = typed("int64", 7, null);
    const results = [gaps.add(1), gaps.mod(4), gaps.fillna(0), gaps.where([false, true]), gaps.clip(0, 5), gaps.astype("int64")];
    expect(results.map(({ dtype }) => dtype)).toEqual(Array(6).fill("int64"));
    expect(await gaps.astype("int8").toList()).toEqual([7, null]);
  });
});

describe("decimals", () => {
  const prices = typed("decimal(4,2)", "0.30", "-2.35", "99.95", null);

  test("add, multiply and divide with a remainder exactly", async () => {
    expect(await exact(prices.add(0.1))).toEqual(["0.40", "-2.25", "100.05", null]);
    expect(await exact(prices.mul(prices))).toEqual(["0.0900", "5.5225", "9990.0025", null]);
    expect(await exact(prices.mod(0.1))).toEqual(["0.00", "0.05", "0.05", null]);
    expect(await prices.floordiv(0.1).toList()).toEqual([3, -24, 999, null]);
    expect(await prices.floordiv(0).toList()).toEqual([Infinity, -Infinity, Infinity, null]);
  });

  test("grow past 18 digits", async () => {
    const large = typed("decimal(18,9)", "999999999.999999999");
    expect(await exact(large.add(large))).toEqual(["1999999999.999999998"]);
    expect(await exact(large.mul(10))).toEqual(["9999999999.999999990"]);
  });

  test("round halves to even", async () => {
    expect(await exact(prices.round(1))).toEqual(["0.30", "-2.40", "100.00", null]);
  });

  test("convert", async () => {
    expect(await prices.astype("Int64").toList()).toEqual([0, -2, 99, null]);
    expect(await prices.astype("str").toList()).toEqual(["0.30", "-2.35", "99.95", null]);
    expect(await exact(typed("str", "0.1").astype("decimal(22,20)"))).toEqual(["0.10000000000000000000"]);
    await expect(prices.astype("decimal(3,2)").toList()).rejects.toThrow(/99\.95.*out of range/);
  });
});

describe("astype", () => {
  const gaps = new pt.Series([1.5, null], { name: "x" });

  test("compute.eager_check decides whether a gap may become an integer", async () => {
    await expect(gaps.astype("int64").toList()).rejects.toThrow(/missing value in column "x" to int64.*"Int64"/);
    expect(await pt.optionContext({ "compute.eager_check": false }, () => gaps.astype("int64")).toList()).toEqual([1, null]);
  });

  test("a filtered-out value cannot fail", async () => {
    const text = new pt.Series(["1", "x"]);
    expect(await text.filter(text.ne("x")).astype("int64").toList()).toEqual([1]);
  });

  test("the variant that does not throw gives null", async () => {
    const tried = (series, dtype) => seriesOf(mapColumns(tableOf(series), (_, column) => tryAstype(column, dtype))).toList();
    expect(await tried(new pt.Series(["7", "1.5", "x", "300", null]), "uint8")).toEqual([7, null, null, null, null]);
    expect(await tried(new pt.Series(["2024-02-29", "2023-02-29"]), "datetime64")).toEqual([new Date("2024-02-29"), null]);
    expect(await tried(new pt.Series([1, "a", 2.5]), "float64")).toEqual([1, null, 2.5]);
  });

  test("lists only widen", async () => {
    expect(await new pt.Series([[1], null]).astype("list<float64>").toList()).toEqual([[1], null]);
    expect(() => new pt.Series([[1.7]]).astype("list<int64>")).toThrow(/cannot convert/);
  });

  test("toNumeric never rounds a long integer", async () => {
    const ids = new pt.Series(["9007199254740993", "0.5"]);
    await expect(pt.toNumeric(ids, { errors: "coerce" }).toList()).rejects.toThrow(/would round "9007199254740993"/);
  });
});

describe("arguments", () => {
  const df: any = new pt.DataFrame({ a: [1, null], value: ["x", "y"] });
  const a = df.col("a");

  test.each([
    [() => a.add(), /needs its argument other/],
    [() => a.add(1, { level: 0 }), /no option "level"/],
    [() => a.add(1, { axis: 1 }), /axis of a Series/],
    [() => df.eq(1, { fillValue: 0 }), /no option "fillValue"/],
    [() => a.add(Promise.resolve(1)), /Await it/],
    [() => a.fillna({ method: "ffill" }), /use ffill/],
    [() => df.fillna({ limit: 1 }), /value first/],
    [() => df.fillna(0, { inplace: true }), /immutable/],
    [() => a.isin([a]), /one value to look for/],
    [() => a.transform("constructor"), /knows no function/],
    [() => a.gt("2024"), /int64 and str, in column "a"/],
    [() => a.mean().add([1]), /A Scalar combines/],
  ])("%s is refused", (call, message) => {
    expect(call).toThrow(pt.PintailError);
    expect(call).toThrow(message);
  });

  test("a column may be called like an option", async () => {
    expect(
      await df
        .replace({ value: { x: "z" } })
        .col("value")
        .toList(),
    ).toEqual(["z", "y"]);
    expect(await new pt.DataFrame({ decimals: [1.26], b: [1.26] }).round({ decimals: 1 }).toRecords()).toEqual([
      { decimals: 1.3, b: 1.26 },
    ]);
  });

  test("dropna along columns rejects", async () => {
    await expect(df.dropna({ axis: 1, how: "some" })).rejects.toThrow(/how must be/);
  });
});
