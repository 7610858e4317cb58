import { join } from "node:path";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { scratchFolder } from "../support/files.js";

const folder = scratchFolder();

// DuckDB fetches the winners' other columns in a second scan only when there are several of them.
test.each([
  ["head", (df) => df.groupby("k").head(2), [0, 1, 2, 4]],
  ["tail", (df) => df.groupby("k").tail(2), [1, 2, 3, 4]],
  ["head past ten rows", (df) => df.groupby("k").head(11), [0, 1, 2, 3, 4]],
  ["head after a sort", (df) => df.sortValues("t", { ascending: false }).groupby("k").head(1), [4, 3]],
  ["dropDuplicates after a sort", (df) => df.sortValues("x").dropDuplicates("k"), [3, 1]],
])("the top rows of groups in one wide Parquet file: %s", async (name, pick, rows) => {
  const path = join(folder, `${name}.parquet`);
  const columns = { k: ["a", "b", "a", "a", "b"], i: [0, 1, 2, 3, 4], x: [2.5, 1.5, 4, 0.5, 3], t: ["p", "q", "r", "s", "t"] };
  await new pt.DataFrame(columns).toParquet(path);
  const { index, data } = await pick(await pt.readParquet(path)).toDict("split");
  expect(index).toEqual(rows);
  expect(data).toEqual(rows.map((row) => Object.values(columns).map((values) => values[row])));
});
