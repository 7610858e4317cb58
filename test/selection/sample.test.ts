import * as pt from "pintail";
import { expect, test } from "vitest";

const ids = (frame) => frame.col("id").toList();

test.each([{ n: 20 }, { frac: 0.02 }, { n: 20, replace: true }])(
  "a sample %o has the same rows in every query",
  async (options) => {
    const drawn = pt.range(1000).sample(options);
    const rows = await ids(drawn);
    expect(rows).toHaveLength(20);
    expect(await ids(drawn)).toEqual(rows);
    expect(await drawn.index.toList()).toEqual(rows);
    expect(await ids(pt.range(1000).sample(options))).not.toEqual(rows);
  },
);

test("a sample joined with itself matches every row", async () => {
  const drawn = pt.range(300_000).sample({ frac: 0.01 });
  expect(await drawn.merge(drawn, { on: "id" }).len()).toBe(3000);
});

test("a seed fixes the rows, and a share gives those of its count", async () => {
  const frame = pt.range(50_000);
  const rows = await ids(frame.sample({ n: 500, randomState: 7 }));
  expect(await ids(frame.sample({ frac: 0.01, randomState: 7 }))).toEqual(rows);
  const others = new Set(await ids(frame.sample({ n: 500, randomState: 8 })));
  expect(rows.filter((id) => others.has(id)).length).toBeLessThan(20);
});

test("rows are drawn evenly, with and without replacement", async () => {
  const counts = await pt.range(10).sample({ n: 20_000, replace: true, randomState: 1 }).col("id").valueCounts().toList();
  expect(counts).toHaveLength(10);
  for (const count of counts) expect(Math.abs(count - 2000)).toBeLessThan(200);
  const mean = await pt.range(100_000).sample({ frac: 0.1, randomState: 1 }).col("id").mean();
  expect(Math.abs((mean as number) - 50_000)).toBeLessThan(1200);
});
