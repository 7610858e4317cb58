import * as pt from "pintail";
import { expect, test } from "vitest";

const df = new pt.DataFrame({ k: ["a", "b"], n: [1, 2], x: [-1.5, 2] });

test("a stray inplace is refused with advice", () => {
  expect(() => df.col("x").abs({ inplace: true })).toThrow(/abs has no option "inplace".*immutable/);
});

test("an async method rejects a stray option, and does not throw", async () => {
  const result = df.compare(df, {}, { bogus: 1 });
  await expect(result).rejects.toMatchObject({ code: "UNKNOWN_OPTION" });
});

test("methods with rest parameters still get every argument", () => {
  expect(df.pipe((_frame, ...rest) => rest, 1, { a: 2 })).toEqual([1, { a: 2 }]);
});

test("an index of several levels is not a column of values", () => {
  const indexed = df.setIndex(["k", "n"]);
  expect(() => indexed.assign({ z: indexed.index })).toThrow(/getLevelValues/);
});
