import * as pt from "pintail";
import { describe, expect, test } from "vitest";

// More rows than one row group, so that several threads scan them. The references are plain loops.
const ROWS = 130_000;
const wave = (i) => Math.sin(i * 12.9898) * 10 + Math.cos(i / 5000);
const isGap = (i) => i < 3 || i % 7 === 2 || i % 11 === 3 || (i > 60_000 && i < 70_000);
const values = Array.from({ length: ROWS }, (_, i) => (isGap(i) ? null : wave(i)));
const series = new pt.Series(values);

function expectClose(got, want, unit = 1) {
  const agrees = (a, b) => (a === null || b === null ? a === b : Math.abs(a - b) <= 1e-9 * (Math.abs(b) + unit));
  const row = want.findIndex((value, i) => !agrees(got[i], value));
  expect({ length: got.length, row, value: got[row] }).toEqual({ length: want.length, row: -1, value: want[row] });
}

function running(items, step) {
  let carried = null;
  return items.map((item, i) => {
    carried = step(carried, item, i);
    return carried;
  });
}

function weightedMeans(items, { alpha, adjust = true, ignoreNa = false }) {
  let old = 1;
  return running(items, (mean, x) => {
    if (mean === null) return x;
    if (x !== null || !ignoreNa) old *= 1 - alpha;
    if (x === null) return mean;
    const fresh = adjust ? 1 : alpha;
    const next = mean * (old / (old + fresh)) + x * (fresh / (old + fresh));
    old = adjust ? old + fresh : 1;
    return next;
  });
}

describe("over several row groups", () => {
  test("windows that need no sort keep row order", async () => {
    const frame = new pt.DataFrame({ x: values });
    const x = frame.col("x");
    const result = frame.assign({
      total: x.cumsum(),
      lag: x.shift(3000),
      top: x.rolling(3, { minPeriods: 1 }).max(),
      next: x.bfill(),
    });
    expect(result.toSQL()).not.toMatch(/order by/);
    const local = await result.collect();
    const totals = running(values, (total, value) => total + value);
    const top = (window) =>
      window.every((value) => value === null) ? null : Math.max(...window.map((value) => value ?? -Infinity));
    expectClose(
      local.col("total"),
      values.map((value, i) => (value === null ? null : totals[i])),
    );
    expectClose(
      local.col("lag"),
      values.map((_, i) => values[i - 3000] ?? null),
    );
    expectClose(
      local.col("top"),
      values.map((_, i) => top(values.slice(Math.max(0, i - 2), i + 1))),
    );
    expectClose(local.col("next"), running(values.toReversed(), (last, value) => value ?? last).reverse());
  });

  test("interpolate draws a line across each gap", async () => {
    const line = new pt.Series(values.map((value, i) => (value === null ? null : i / 4)));
    const last = values.findLastIndex((value) => value !== null);
    expectClose(
      await line.interpolate().toList(),
      values.map((_, i) => (i < 4 ? null : Math.min(i, last) / 4)),
    );
  });

  test("ewm carries its weights through many blocks and a long gap", async () => {
    const options = { alpha: 0.3, adjust: false };
    expectClose(await series.ewm(options).mean().toList(), weightedMeans(values, options));
  });

  test("a group's rows stay in order", async () => {
    const frame = pt.range(ROWS).assign({ k: (d) => d.col("id").mod(3) });
    const counts = await frame.groupby("k").cumcount().toList();
    expectClose(
      counts,
      values.map((_, i) => Math.floor(i / 3)),
    );
  });
});

describe("digits", () => {
  const some = values.slice(0, 2500);

  test.each([1e-300, 1, 1e300].flatMap((unit) => [1e-15, 0.4, 1 - 1e-12, 1].map((alpha) => [unit, alpha])))(
    "ewm of values near %d with alpha %d",
    async (unit, alpha) => {
      const scaled = some.map((value) => value && value * unit);
      for (const options of [{ alpha }, { alpha, adjust: false }, { alpha, adjust: false, ignoreNa: true }])
        expectClose(await new pt.Series(scaled).ewm(options).mean().toList(), weightedMeans(scaled, options), unit);
    },
  );

  test("the ewm of a constant is that constant", async () => {
    const means = await new pt.Series(some.map((value) => value && 0.1)).ewm({ alpha: 0.7 }).mean().toList();
    expect(new Set(means)).toEqual(new Set([null, 0.1]));
  });

  test("skew and kurt do not feel a jump in level outside the window", async () => {
    const small = some.slice(0, 200).map((value) => value && Math.round(value * 64) / 64);
    const lifted = small.map((value, i) => (value === null ? null : value + (i < 103 ? 0 : 2 ** 30)));
    const away = (list) => list.filter((_, i) => i < 100 || i > 115);
    for (const name of ["skew", "kurt"]) {
      const [got, want] = await Promise.all(
        [lifted, small].map((x) => new pt.Series(x).rolling(9, { minPeriods: 4 })[name]().toList()),
      );
      expectClose(away(got), away(want));
    }
  });

  test("a product that starts at zero stays zero in a group", async () => {
    const frame = pt.range(600).assign({ k: (d) => d.col("id").mod(1), x: (d) => d.col("id").mul(1e100) });
    const products = await frame.groupby("k").cumprod().toRecords();
    expect(products).toEqual(Array(600).fill({ id: 0, x: 0 }));
  });
});
