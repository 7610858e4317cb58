import * as pt from "pintail";

/** The frame in fixtures/interchange/format-2. It has what that format added, and must not change. */
export function storedAxisSample() {
  const sizes = new pt.Index(["lo", "hi", "lo"], { dtype: "category" });
  const levels = [
    [10, "All", null],
    new pt.Index(["2024-03", "2024-01", "2024-03"], { dtype: "period[M]" }),
    [true, false, false],
    new pt.Index(["2024-10-27T00:30:00Z", "2024-10-27T01:30:00Z", null], { dtype: "datetime64[Europe/Berlin]" }),
    sizes,
  ];
  return new pt.DataFrame([[1, 2.5, "2024Q1"]], { index: ["r"], dtypes: { 2: "period[Q]" } }).setAxis(
    pt.MultiIndex.fromArrays(levels, { names: ["mixed", "month", null, "at", "size"] }),
    { axis: 1 },
  );
}

/** The frame in fixtures/interchange/format-1. It uses every part of that format, and must not change. */
export function storedSample() {
  const frame = new pt.DataFrame(
    {
      x: [2, 1, null],
      X: ["b", "a", "b"],
      "": [1, "~two", new Date(0)],
      at: ["2024-10-27T00:30:00Z", null, "2024-10-27T01:30:00Z"],
      took: [1500, null, -1],
      spans: [[1], null, []],
      point: [{ a: 1 }, { a: null }, null],
      key: ["k", "k", "j"],
      n: [9, 8, 7],
    },
    { dtypes: { at: "datetime64[Europe/Berlin]", took: "timedelta64", spans: "list<timedelta64>" } },
  );
  return frame
    .assign({
      x: (d) => d.col("x").astype("category").cat.setCategories([3, 2, 1], { ordered: true }),
      X: (d) => d.col("X").astype("category").cat.setCategories(["b", "unused", "a"]),
    })
    .setIndex(["key", "n"])
    .renameAxis(["key", null]);
}
