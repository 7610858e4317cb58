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
