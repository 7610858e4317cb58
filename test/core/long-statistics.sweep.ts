import * as pt from "pintail";
import { afterAll, beforeAll, expect, test } from "vitest";
import { seeded } from "../support/random.js";

// Columns that are long enough for quantiles to be found by a histogram, and for correlations to be simplified.

const LENGTH = 520_000;
const random = seeded(13);
const floats = (value: (row: number) => number) => Float64Array.from({ length: LENGTH }, (_, row) => value(row));
const uniform = () => random.int(2 ** 30) / 2 ** 30;

const data = {
  even: floats(() => uniform() * 2000 - 1000),
  skewed: floats(() => Math.exp(30 * uniform())),
  few: floats(() => random.int(3) / 10),
  zeros: floats(() => Math.max(0, uniform() - 0.4)),
  infinite: floats((row) => (row === 77 ? Infinity : row)),
  gaps: floats((row) => (row % 10 ? 1e9 + uniform() : Number.NaN)),
  whole: Int32Array.from({ length: LENGTH }, () => random.int(2 ** 30)),
  constant: floats(() => 0.1),
  late: floats((row) => Number(row > 500_000)),
  huge: floats((row) => (row === 400_000 ? 1e300 : row)),
};

let session: pt.Session;
let frame: pt.DataFrame;
beforeAll(async () => {
  session = await pt.connect({ threads: 4 });
  frame = session.use(() => new pt.DataFrame(data));
});
afterAll(() => session.close());

function quantiles(values: Float64Array | Int32Array, levels: number[]): number[] {
  const sorted = Float64Array.from(values)
    .filter((value) => !Number.isNaN(value))
    .sort();
  return levels.map((level) => {
    const place = (sorted.length - 1) * level;
    const [low, high] = [sorted[Math.floor(place)], sorted[Math.ceil(place)]];
    return low === high ? low : low * (1 - (place % 1)) + high * (place % 1);
  });
}

test.each(["even", "skewed", "few", "zeros", "infinite", "gaps", "whole"])("describe of the column %s is exact", async (name) => {
  const described = await frame
    .col(name)
    .describe({ percentiles: [0.001, 0.25, 0.5, 0.9] })
    .toList();
  expect(described.slice(3)).toEqual(quantiles(data[name], [0, 0.001, 0.25, 0.5, 0.9, 1]));
});

test("a median after a filter serves as a bound", async () => {
  const kept = frame.filter(frame.col("even").gt(-900)).col("even");
  const length = data.even.filter((value) => value > -900).length;
  expect(await kept.lt(kept.median()).sum().item()).toBe(length >> 1);
});

test("a constant has no correlation, and a column that varies only at its end has", async () => {
  const { data: cells } = await frame.select(["constant", "late", "even"]).corr().toDict("split");
  expect(cells[0]).toEqual([null, null, null]);
  expect([cells[1][1], cells[2][2]]).toEqual([1, 1]);
});

test("a value too large to square makes its column's correlations missing", async () => {
  const { data: cells } = await frame.select(["huge", "even"]).corr().toDict("split");
  expect(cells).toEqual([
    [null, null],
    [null, 1],
  ]);
});
