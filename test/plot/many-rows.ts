import * as pt from "pintail";
import { expect } from "vitest";
import { backend } from "./backend.js";

/** Draws each kind of plot of `length` rows, and checks the figures and how few rows left the engine. */
export async function plotsMoveLittle(length: number): Promise<void> {
  let moved = 0;
  const session = await pt.connect({
    onQuery({ rows }) {
      moved += rows ?? 0;
    },
  });
  const df = session.range(length).assign({
    v: (d) =>
      d
        .col("id")
        .mul(10 / length)
        .exp(),
  });
  // On long data, the quartiles of a box come from a histogram, which has at most 16,384 buckets.
  const mostForBox = 1002 + (length >= 100_000 ? 16_384 : 0);
  // A density needs a deviation, before which two queries of one row each look for a large offset.
  const most = { line: 1001, area: 1001, bar: 1001, barh: 1001, scatter: 1001, pie: 1001, hist: 11, box: mostForBox, kde: 1003 };
  const drawn: any = {};
  for (const [kind, limit] of Object.entries(most)) {
    moved = 0;
    drawn[kind] = await df.col("v").plot[kind]({ backend });
    expect(moved, kind).toBeGreaterThan(0);
    expect(moved, kind).toBeLessThanOrEqual(limit);
  }
  await session.close();
  expect([drawn.line.x.length, drawn.line.x[0], drawn.line.x.at(-1)]).toEqual([1000, 0, length - 1]);
  expect(drawn.hist.series[0].values.reduce((a, b) => a + b)).toBe(length);
  const [box] = drawn.box.series[0].boxes;
  expect(box.median).toBeCloseTo(Math.exp(5 - 5 / length), 3);
  expect(box.outlierCount).toBeGreaterThan(length / 10);
  expect(box.outliers.at(-1)).toBeCloseTo(Math.exp(10 - 10 / length), 6);
  // The density of exp(U) for U uniform on 0 to 10 is 1 / (10 x).
  const { x, values } = drawn.kde.series[0];
  expect(values[500] * x[500] * 10).toBeCloseTo(1, 2);
}
