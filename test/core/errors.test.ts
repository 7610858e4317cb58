import * as pt from "pintail";
import { expect, test } from "vitest";

const df = new pt.DataFrame({ price: [1, 2], city: ["a", "b"] }) as any;

test.each([
  ["an unknown column", () => df.col("prize"), "UNKNOWN_COLUMN", 'There is no column "prize". Did you mean "price"'],
  ["an unknown key", () => df.groupby("town"), "UNKNOWN_COLUMN", 'There is no column "town".'],
  [
    "an unknown option",
    () => df.sortValues("price", { ascnding: false }),
    "UNKNOWN_OPTION",
    'no option "ascnding". Did you mean "ascending"',
  ],
  ["inplace", () => df.dropna({ inplace: true }), "UNKNOWN_OPTION", "Frames are immutable"],
  ["an unknown dtype", () => df.astype("flaot64"), "INVALID_ARGUMENT", 'Did you mean "float64"'],
  ["a mean of text", () => df.col("city").mean(), "WRONG_DTYPE", 'column "city", whose dtype is str'],
  ["text minus a number", () => df.col("city").sub(1), "WRONG_DTYPE", 'between str and int64, in column "city"'],
  ["str on numbers", () => df.col("price").str.upper(), "WRONG_DTYPE", '"price"'],
  ["a missing Parquet file", () => pt.readParquet("no/such.parquet"), "FILE_NOT_FOUND", 'There is no file "no/such.parquet"'],
  ["a missing CSV file", () => pt.readCsv("none.csv"), "FILE_NOT_FOUND", '"none.csv"'],
  ["a missing JSON file", () => pt.readJson("none.json"), "FILE_NOT_FOUND", '"none.json"'],
  ["a glob with no match", () => pt.readParquet("no/*.parquet"), "FILE_NOT_FOUND", 'No file matches "no/*.parquet"'],
  ["integer overflow", () => new pt.Series([2n ** 62n]).mul(2).toList(), "OUT_OF_RANGE", "out of range"],
  ["a Scalar used as a number", () => df.col("price").sum() > 1, "INVALID_ARGUMENT", "Await it"],
])("%s is a PintailError in the user's terms", async (_name, act, code, message) => {
  const error = await Promise.resolve()
    .then(act)
    .catch((thrown) => thrown);
  expect(error).toBeInstanceOf(pt.PintailError);
  expect(error).toMatchObject({ code, message: expect.stringContaining(message) });
});

test("the engine's error is the cause", async () => {
  const error = await new pt.Series([2n ** 62n])
    .mul(2)
    .toList()
    .catch((thrown) => thrown);
  expect(error.cause.message).toMatch(/^Out of Range Error/);
});
