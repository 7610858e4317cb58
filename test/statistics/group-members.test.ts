import * as pt from "pintail";
import { expect, test } from "vitest";

const ROWS = 120_000;
const long = pt.range(ROWS).assign({ k: (d) => d.col("id").mod(4) });

test("a sample of each group is repeatable, has no row twice, and is spread over the group", async () => {
  const drawn = long.groupby("k").sample({ n: 1000, randomState: 5 });
  const rows = await drawn.toRecords();
  expect(await drawn.toRecords()).toEqual(rows);
  expect(await long.groupby("k").sample({ n: 1000, randomState: 6 }).toRecords()).not.toEqual(rows);
  expect(rows.map(({ k }) => k)).toEqual([0, 1, 2, 3].flatMap((k) => new Array(1000).fill(k)));
  expect(new Set(rows.map(({ id }) => id)).size).toBe(4000);
  // Five standard errors of a uniform mean.
  for (const mean of await drawn.groupby("k").col("id").mean().toList())
    expect(Math.abs(Number(mean) - ROWS / 2)).toBeLessThan(5500);
});

test("with replacement, each group draws its own positions, all equally often", async () => {
  const groups = long.head(20).groupby("k");
  const ids = await groups.col("id").sample({ n: 2000, replace: true, randomState: 1 }).toList();
  const positions = ids.map((id) => Math.floor(id / 4));
  expect(ids.map((id) => id % 4)).toEqual([0, 1, 2, 3].flatMap((k) => new Array(2000).fill(k)));
  expect(positions.slice(0, 2000)).not.toEqual(positions.slice(2000, 4000));
  for (let id = 0; id < 20; id++) expect(Math.abs(ids.filter((one) => one === id).length - 400)).toBeLessThan(90);
});

test("take and assign work on a long frame", async () => {
  expect(await long.groupby("k").col("id").take([-1, 1]).toList()).toEqual([0, 1, 2, 3].flatMap((k) => [ROWS - 4 + k, 4 + k]));
  const made = long.groupby("k").assign({ step: (g) => g.col("id").diff(), from: (g) => g.col("id").sub(g.col("id").min()) });
  expect(await made.tail(1).toRecords()).toEqual([{ id: ROWS - 1, k: 3, step: 4, from: ROWS - 4 }]);
});

test("assign refuses a callback whose result is not on the group's rows", async () => {
  const df = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 2, 3] });
  const groups = df.groupby("k");
  const outside = [
    (g) => df.col("x").sub(g.col("x")),
    (g) => g.col("x").valueCounts(),
    (g) => g.col("x").resetIndex({ drop: true }),
  ];
  for (const z of [...outside, (g) => g, () => [1, 2, 3]]) expect(() => groups.assign({ z })).toThrow(/callback for "z"/);
  expect(() => groups.assign({ z: (g) => g.col("x").add(df.col("x").sub(g.col("x").cumsum())) })).toThrow("from outside");
  expect(
    await groups
      .assign({ z: (g) => g.col("x").cumsum().sub(df.col("x")) })
      .col("z")
      .toList(),
  ).toEqual([0, 0, 1]);
});
