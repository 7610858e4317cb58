import { expect, test } from "vitest";
import { files } from "../support/files.js";
import { compareWithSql, everywhere, randomFrame, randomProgram } from "./programs.js";

const { at } = files();
const FIRST_SEED = Number(process.env.SEED ?? 1000);

// DuckDB's row groups have 122,880 rows, and each goes to a thread of its own.
test.each([
  { length: 10_500, programs: 200 },
  { length: 260_000, programs: 15 },
])("kernels give what their SQL gives on $length rows", { timeout: 600_000 }, async ({ length, programs }) => {
  const frames = await everywhere(randomFrame(FIRST_SEED, length), at(`parts-${length}`));
  const failures: string[] = [];
  let used = 0;
  for (let seed = FIRST_SEED + length; seed < FIRST_SEED + length + programs; seed++)
    used += Number(await compareWithSql(frames[seed % 3], randomProgram(seed)).catch((error) => failures.push(error.message)));
  expect(failures).toEqual([]);
  expect(used).toBeGreaterThan(0.8 * programs);
});
