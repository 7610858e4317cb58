import * as pt from "pintail";
import { expect, test } from "vitest";

test("toDatetime refuses two columns for one part of a time", () => {
  expect(() => pt.toDatetime({ year: [2020], month: [1], day: [1], h: [1], hour: [2] })).toThrow(/but not "hour"/);
});

test("toDatetime names no column for a Scalar that it cannot read", async () => {
  const attempt = async () => await pt.toDatetime(new pt.Series([true, "a"]).at(0));
  await expect(attempt()).rejects.toThrow(/^A value is not text/);
});
