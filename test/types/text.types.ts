import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ s: ["a"], gap: ["a", null], n: [1] });
declare const untyped: pt.DataFrame;
const value = <T>(held: { readonly "~value": T }): T => held["~value"];

expectTypeOf(value(df.col("s").str.upper())).toEqualTypeOf<string>();
expectTypeOf(value(df.col("gap").str.len())).toEqualTypeOf<number | null>();
expectTypeOf(value(df.col("gap").str.contains(/a/))).toEqualTypeOf<boolean>();
expectTypeOf(value(df.col("s").str.split(",").str.get(0))).toEqualTypeOf<string | null>();
expectTypeOf(value(df.col("s").str.split({ n: 1 }).str.slice(1))).toEqualTypeOf<string[]>();
expectTypeOf(value(df.col("s").str.extract("(a)", { expand: false }))).toEqualTypeOf<string | null>();
expectTypeOf(value((await df.col("s").str.split(",", { expand: true })).col("0"))).toEqualTypeOf<string | null>();
expectTypeOf(await df.col("s").str.cat({ sep: "," })).toEqualTypeOf<string>();
df.col("s")
  .str.cat([df.col("gap"), ["x"]])
  .str.strip();
df.col("s").str.replace({ a: "b" }, { regex: true });
df.col("s").str.extractall("(a)").resetIndex().col("match");
df.col("s").astype("category").str.upper();
untyped.col("anything").str.split(",").str.get(0).str.upper();
df.setIndex("s").index.str.upper().str.slice(0, 1).str.replace("a", "b").str.len();
df.filter(df.index.str.contains("a").not());
// @ts-expect-error numbers are not text
df.col("n").str.upper();
// @ts-expect-error a misspelt option
df.col("s").str.contains("a", { regexp: true });
// @ts-expect-error partition gives three columns
df.col("s").str.partition("-").col("3");

expectTypeOf(value(df.col("s").cat.renameCategories([1]))).toEqualTypeOf<number>();
expectTypeOf(value(df.col("s").cat.renameCategories((name) => name.length))).toEqualTypeOf<number>();
expectTypeOf(value(pt.cut(df.col("n"), [0, 1]))).toEqualTypeOf<string | null>();
expectTypeOf(value(await pt.cut(df.col("n"), 2, { labels: false }))).toEqualTypeOf<number | null>();
expectTypeOf(value(await pt.qcut([1, 2], 2, { labels: ["a", "b"] }))).toEqualTypeOf<string | null>();
expectTypeOf(value((await pt.getDummies(df.col("s"))).col("a"))).toEqualTypeOf<boolean>();
(await pt.getDummies(df, { columns: ["s"] })).col("s_a");
// @ts-expect-error a misspelt column
pt.getDummies(df, { columns: ["z"] });
