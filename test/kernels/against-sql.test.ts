import * as pt from "pintail";
import { expect, test } from "vitest";
import { files } from "../support/files.js";
import { compareWithSql, everywhere, randomFrame, randomProgram } from "./programs.js";

const { at } = files();

test("kernels give what their SQL gives, across the edges of chunks and files", async () => {
  const frames = await everywhere(randomFrame(1, 10_500), at("parts"));
  let used = 0;
  for (let seed = 0; seed < 45; seed++) used += Number(await compareWithSql(frames[seed % 3], randomProgram(seed)));
  expect(used).toBeGreaterThan(37);
});

test("so do short windows in the groups that hold only their values", async () => {
  const id = pt.range(100_000).col("id");
  const x = id.mul(id).mod(1009).div(8);
  const df = id.toFrame().assign({ k: id.mod(17_000), x: x.where(id.mod(11).ne(0)), y: x.mod(7) });
  const rolling = (size: number) => `df.groupby("k").col("x").rolling(${size}, { minPeriods: 1 })`;
  for (const job of [`${rolling(4)}.agg(["mean", "first", "max"])`, `${rolling(1)}.sum()`, `${rolling(3)}.cov(df.col("y"))`])
    expect(await compareWithSql(df, `return ${job};`)).toBe(true);
});
