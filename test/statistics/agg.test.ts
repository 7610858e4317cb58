import * as pt from "pintail";
import { expect, test } from "vitest";

test("agg keeps a row for each of two functions with one name", async () => {
  const scaledBy = (factor) =>
    function top(values) {
      return values.max().mul(factor);
    };
  const out = new pt.DataFrame({ x: [1, 3], y: [2, 5] }).agg([scaledBy(1), scaledBy(2)]);
  expect(await out.toRecords({ index: true })).toEqual([
    { index: "top", x: 3, y: 5 },
    { index: "top", x: 6, y: 10 },
  ]);
});
