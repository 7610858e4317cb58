import * as pt from "pintail";
import { assertFrameEqual, assertSeriesEqual } from "pintail/testing";
import { expect, test } from "vitest";

const series = (values, options?) => new pt.Series(values, options);
const kinds = (categories, ordered = false) => series(["a"], { dtype: "category" }).cat.setCategories(categories, { ordered });

// Each pair differs by default, and is equal under the options.
test.each([
  [series([1]), series([1], { dtype: "int8" }), /dtypes/, { checkDtype: false }],
  [series([1], { name: "a" }), series([1]), /names/, { checkNames: false }],
  [series([1], { index: [5] }), series([1]), /index values/, { checkIndex: false }],
  [series([1], { index: new pt.Index([0], { dtype: "int8" }) }), series([1]), /index dtypes/, { checkIndexType: false }],
  [series([1.001, null]), series([1.002, null]), /1 of 2 rows.\nAt position 0: \[left\] 1.001, \[right\] 1.002/, { rtol: 0.01 }],
  [series([1e9]), series([1e9 + 1]), /values/, { checkExact: false }],
  [series([1, 2], { index: ["a", "b"] }), series([2, 1], { index: ["b", "a"] }), /index/, { checkLike: true }],
  [kinds(["a", "b"]), kinds(["b", "a"]), /categories/, { checkCategoryOrder: false }],
  [kinds(["a"]), kinds(["a"], true), /ordered/, { checkCategorical: false }],
])("Series %#", async (left, right, message, options) => {
  await expect(assertSeriesEqual(left, right)).rejects.toMatchObject({
    code: "ASSERTION_FAILED",
    message: expect.stringMatching(message),
  });
  await assertSeriesEqual(left, right, options);
});

test.each([
  [[2n ** 60n], [2n ** 60n + 1n]],
  [
    [null, 1],
    [0, 1],
  ],
  [[Infinity], [1e308]],
  [[[1, 2]], [[1, 3]]],
  [[{ a: "x" }], [{ a: "y" }]],
  [
    [1, "1"],
    ["1", "1"],
  ],
  [[new Date(0)], [0]],
  [[Uint8Array.of(1)], [Uint8Array.of(2)]],
])("values %# differ whatever the dtypes", async (left, right) => {
  await expect(assertSeriesEqual(series(left), series(right), { checkDtype: false })).rejects.toThrow(/values are different/);
  await assertSeriesEqual(series(left), series(left));
});

test("frames", async () => {
  const frame = new pt.DataFrame({ a: [0.1, 0.2], b: ["x", "y"] });
  const close = frame.assign({ a: frame.col("a").add(1e-12) });
  await assertFrameEqual(await frame.collect(), close);
  await assertFrameEqual(frame.select(["b", "a"]).sortValues("a", { ascending: false }), frame, { checkLike: true });
  await expect(assertFrameEqual(frame, close, { checkExact: true, obj: "Prices" })).rejects.toThrow(/^Prices column "a" values/);
  await expect(assertFrameEqual(frame, frame.select(["b", "a"]))).rejects.toThrow(/columns are different/);
  await expect(assertFrameEqual(frame, frame.head(1))).rejects.toThrow(/shapes/);
  await expect(assertFrameEqual(frame, frame.col("a"))).rejects.toThrow(/Expected a DataFrame on the right/);
  await expect(assertFrameEqual(frame, frame, { checkTypes: false })).rejects.toMatchObject({ code: "UNKNOWN_OPTION" });
});
