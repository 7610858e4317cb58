import * as pt from "pintail";
import { expect, test } from "vitest";

const df = new pt.DataFrame({ a: [1, 2], b: [3, null] });

test("a list or a mapping that only a query could give is refused, with the call that fetches it", () => {
  const lazy = new pt.Series(["a", "b"]).str.lower();
  expect(() => df.dropna({ subset: lazy as never })).toThrow("await series.toList()");
  expect(() => df.astype(lazy)).toThrow("await series.toDict()");
  expect(() => df.groupby("a").select(new pt.Index(["B"]).str.lower() as never)).toThrow("await index.toList()");
});

test("null does not switch off a session's confinement", async () => {
  await expect(pt.connect({ allowedDirectories: null as never })).rejects.toThrow("allowedDirectories");
});

test("an unknown option is refused even if it is null", () => {
  expect(() => df.sortValues("a", { bogus: null } as never)).toThrow("bogus");
});

test("a misspelt label among merge keys is not taken for a value", () => {
  const three = pt.concat([df, df.head(1)]);
  expect(() => three.merge(df, { on: ["a", "bb"] as never })).toThrow('There is no column "bb"');
});

test("Arrow's names with parameters keep them", () => {
  const dtypeOf = (values, dtype: string) => new pt.Series(values, { dtype }).dtype;
  expect(dtypeOf([new Date(0)], "timestamp[ns, tz=Europe/Berlin][pyarrow]")).toBe("datetime64[Europe/Berlin]");
  expect(dtypeOf([new Date(0)], "date32[day][pyarrow]")).toBe("date");
  expect(dtypeOf([1.5], "decimal128(5, 2)[pyarrow]")).toBe("decimal(5,2)");
});

test("pt.where and an Index's operators on a frame's own rows need no join", () => {
  const sorted = df.sortValues("b");
  const made = sorted.assign({ c: pt.where(sorted.index.mod(2).eq(0), sorted.col("a"), sorted.index.add(1)) });
  expect(made.toSQL()).not.toMatch(/join/i);
});
