import * as pt from "pintail";
import { expect, test } from "vitest";
import { failure } from "../support/failures.js";

// The cases of test/parity/cases/own-index.cases are short enough to be written into the query. These take a join.

const LENGTH = 300;
const counts = Array.from({ length: LENGTH }, (_, i) => i);
const repeating = () =>
  pt
    .range(LENGTH)
    .assign({ k: (d) => d.col("id").mod(7) })
    .setIndex("k")
    .sortValues("id", { ascending: false });

test("long values on a frame's own index line up by position, time after time", async () => {
  const df = repeating();
  const wide = df.assign({ n: new pt.Series(counts, { index: df.index }) }).assign({ again: df.col("id") });
  expect(await wide.col("n").add(wide.col("again")).toList()).toEqual(counts.map(() => LENGTH - 1));
  expect(await wide.index.toList()).toEqual(counts.map((i) => (LENGTH - 1 - i) % 7));
});

test("a mask is matched by position, also where the option would allow a join on its values", async () => {
  const df = new pt.DataFrame({ n: [1, 2, 3] }, { index: ["b", "a", "B"] });
  const kept = pt.optionContext({ "compute.ops_on_diff_frames": true }, () => df.filter(df.index.str.lower().isin(["a"])));
  expect(await kept.col("n").toDict()).toEqual({ a: 2 });
});

test("values on another frame's index are still another frame", () => {
  const [df, other] = [repeating(), repeating()];
  expect(() => df.assign({ n: new pt.Series(counts, { index: other.index }) })).toThrow(
    expect.objectContaining(failure("DIFFERENT_FRAMES", /join/)),
  );
});

test("equal resamples are computed as one", () => {
  const df = new pt.DataFrame({ a: [1, 3], b: [2, 8] }, { index: [new Date("2021-01-05"), new Date("2021-02-05")] });
  const joins = (series) => series.toSQL().match(/\bjoin\b/g).length;
  const sums = df.col("a").resample("MS").sum();
  expect(joins(sums.div(df.col("b").resample("MS").max()))).toBe(joins(sums));
});
