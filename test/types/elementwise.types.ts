import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ n: [1, 2], x: [1.5, null], k: ["a", "b"], t: [new Date(), new Date()] });
const [n, x, k, t] = [df.col("n"), df.col("x"), df.col("k"), df.col("t")];
const numbers = df.select(["n", "x"]);

expectTypeOf(n.add(1).mul(n).toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(n.add(x).toList()).resolves.toEqualTypeOf<(number | null)[]>();
expectTypeOf(k.add("!").toList()).resolves.toEqualTypeOf<string[]>();
expectTypeOf(t.sub(t).toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(t.sub(pt.toTimedelta("1h")).toList()).resolves.toEqualTypeOf<Date[]>();
expectTypeOf(x.gt(1).and(k.eq("a")).not().toList()).resolves.toEqualTypeOf<boolean[]>();
expectTypeOf(n.sum().gt(1).item()).resolves.toEqualTypeOf<boolean>();
expectTypeOf(n.count().sub(n).toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(numbers.gt(0).toRecords()).resolves.toEqualTypeOf<{ n: boolean; x: boolean }[]>();
numbers.sub(numbers.mean()).col("x");
// @ts-expect-error a misspelt column after arithmetic
numbers.sub(numbers.mean()).col("xx");

expectTypeOf(x.fillna(0).toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(x.dropna().toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(numbers.fillna({ x: 0 }).toRecords()).resolves.toEqualTypeOf<{ n: number; x: number }[]>();
expectTypeOf(numbers.dropna({ subset: ["x"] }).toRecords()).resolves.toEqualTypeOf<{ n: number; x: number }[]>();
expectTypeOf(numbers.dropna({ axis: 1 })).toExtend<Promise<unknown>>();
// @ts-expect-error a misspelt column in subset
df.dropna({ subset: ["xx"] });

expectTypeOf(n.where((s) => s.gt(1)).toList()).resolves.toEqualTypeOf<(number | null)[]>();
expectTypeOf(n.mask(x.gt(1), "big").toList()).resolves.toEqualTypeOf<(number | string)[]>();
expectTypeOf(n.where(n.gt(1), (s) => s.neg()).toList()).resolves.toEqualTypeOf<number[]>();
numbers
  .where((d) => d.gt(1), n, { axis: 0 })
  .clip({ lower: 0 })
  .clip(0, { axis: 0 })
  .round({ x: 1 })
  .isin({ n: [1] })
  .col("n");
n.caseWhen([
  [n.gt(1), 0],
  [(s) => s.lt(0), x],
  [x.isna(), "none"],
]);
n.isin(new Set([1]))
  .or(n.isin(x))
  .or(n.isin([n.max()]))
  .or(n.isin(df.index));

expectTypeOf(df.astype({ n: "str", k: "category" }).select(["n", "x", "k"]).toRecords()).resolves.toEqualTypeOf<
  { n: string; x: number | null; k: string }[]
>();
expectTypeOf(x.astype("str").toList()).resolves.toEqualTypeOf<(string | null)[]>();
df.astype(df.dtypes).col("n");
// @ts-expect-error a misspelt column in astype
df.astype({ nn: "str" });
// @ts-expect-error a misspelt column after astype
df.astype("str").col("nn");

expectTypeOf(k.map({ a: 1, b: 2 }).toList()).resolves.toEqualTypeOf<(number | null)[]>();
expectTypeOf(n.map(new Map([[1, "one"]])).toList()).resolves.toEqualTypeOf<(string | null)[]>();
expectTypeOf(k.replace("a", null).toList()).resolves.toEqualTypeOf<(string | null)[]>();
df.replace({ k: { a: "A" } })
  .replace(["a"], ["b"])
  .replace(/a/, "b")
  .replace({ regex: "a", value: "b" })
  .col("k");
expectTypeOf(pt.toNumeric(k).toList()).resolves.toEqualTypeOf<(number | null)[]>();
expectTypeOf(pt.isna(null)).toEqualTypeOf<boolean>();
expectTypeOf(pt.isna(x).toList()).resolves.toEqualTypeOf<boolean[]>();

df.query("n > 1").col("k");
df.eval("y = n * 2\n`z z` = y == 4").select(["y", "z z", "n"]);
expectTypeOf(df.eval("n >= 2").toList()).resolves.toEqualTypeOf<unknown[]>();
expectTypeOf(df.eval("k.str.contains('a', na=False)").toList()).resolves.toEqualTypeOf<unknown[]>();
// @ts-expect-error a misspelt column after eval
df.eval("y = n * 2").col("yy");
(await df.compare(df)).col("n_self");

// Untyped frames accept everything.
declare const untyped: pt.DataFrame;
untyped
  .astype({ a: "int64" })
  .dropna({ subset: ["b"] })
  .fillna({ c: 0 })
  .add(untyped)
  .eval("z = 1")
  .col("any")
  .add(1)
  .div(2)
  .round(1)
  .sum();
untyped.combineFirst(df).update(df).transform({ a: "sqrt" }).col("any").sqrt().between(0, 1).astype("str").str.len();

// Code that is generic in the row type compiles.
export function doubled<S extends { n: number }>(frame: pt.DataFrame<S>, values: pt.Series<S["n"]>): unknown {
  return [values.mul(2).add(1).gt(3).not(), frame.isna().sum()];
}
