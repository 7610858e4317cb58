import * as pt from "pintail";
import { expectTypeOf } from "vitest";

declare const df: pt.DataFrame<{ k: string; g: number; x: number | null; t: Date }>;
declare const untyped: pt.DataFrame;
type RowOf<F> = F extends { readonly "~row": infer S } ? S : never;
const rowOf = <F>(_frame: F) => expectTypeOf<RowOf<F>>();

const byK = df.groupby("k");
const named = byK.agg({
  total: { column: "x", aggfunc: "sum" },
  last: { column: "t", aggfunc: "max" },
  range: { column: "g", aggfunc: (s) => s.max() },
  n: (g) => g.col("x").count(),
});
rowOf(named).toEqualTypeOf<{ total: number; last: Date; range: number | null; n: number }>();
expectTypeOf<(typeof named)["~levels"]>().toEqualTypeOf<{ k: string }>();
named.resetIndex().col("k");
rowOf(byK.agg({ x: "mean", k: "count" })).toEqualTypeOf<{ x: number | null; k: number }>();
rowOf(byK.agg({ g: ["min", "max"], t: "first" })).toEqualTypeOf<{ g_min: number; g_max: number; t_first: Date }>();
rowOf(byK.select(["g"]).agg(["min", "std"])).toEqualTypeOf<{ g_min: number; g_std: number | null }>();
rowOf(byK.col("g").agg({ total: "sum" })).toEqualTypeOf<{ total: number }>();
rowOf(byK.col("t").aggregate(["min", "count"])).toEqualTypeOf<{ min: Date; count: number }>();
rowOf(byK.sum({ numericOnly: true })).toEqualTypeOf<{ g: number; x: number }>();
rowOf(df.groupby(["k", "g"], { asIndex: false }).agg({ x: "sum" })).toEqualTypeOf<{ k: string; g: number; x: number }>();
rowOf(df.groupby("k", { asIndex: false }).size()).toEqualTypeOf<{ k: string; size: number }>();
rowOf(df.groupby("k", { asIndex: false }).col("g").max()).toEqualTypeOf<{ k: string; g: number }>();
rowOf(byK.head(1)).toEqualTypeOf<RowOf<typeof df>>();
byK.col("x").sum().resetIndex().col("x");
df.groupby(df.col("k")).count().resetIndex().col("k");
df.groupby(["k", (d) => d.col("g").gt(1)]).size();
df.groupby([1, 2, 1]).size();
df.setIndex("k").groupby({ level: "k" }).max().resetIndex().col("k");
df.col("k").valueCounts().resetIndex().select(["k", "count"]);
df.valueCounts(["k"], { normalize: true }).resetIndex().select(["k", "proportion"]);
byK.filter((g) => g.col("x").sum().gt(1)).col("k");
df.assign({ share: (d) => d.col("g").div(d.groupby("k").col("g").transform("sum")) });

// @ts-expect-error a misspelt key
df.groupby("kk");
// @ts-expect-error a misspelt key in a list
df.groupby(["k", "gg"]);
// @ts-expect-error a misspelt column
byK.col("xx");
// @ts-expect-error a misspelt column inside agg
byK.agg({ xx: "sum" });
// @ts-expect-error a misspelt column in a named aggregation
byK.agg({ total: { column: "xx", aggfunc: "sum" } });
// @ts-expect-error a misspelt column in a callback
byK.agg({ total: (g) => g.col("xx").sum() });
// @ts-expect-error a misspelt aggregation
byK.agg({ x: "summ" });
// @ts-expect-error a column that agg did not keep
named.col("x");
// @ts-expect-error the key is in the index
byK.count().col("k");
// @ts-expect-error a misspelt option
byK.sum({ mincount: 1 });

// Keys and aggregations that are known only at run time still compile.
declare const keys: ("k" | "g")[];
declare const key: "k" | "g";
declare const names: string[];
declare const spec: Record<string, pt.AggName>;
df.groupby(keys).col("x").sum();
df.groupby(key).sum().col("x");
df.groupby(names).sum().col("x");
untyped.groupby(names).agg(spec).col("anything");
untyped
  .groupby("a")
  .agg({ b: "sum", c: ["min"], d: { column: "e", aggfunc: "max" } })
  .resetIndex()
  .select(["a", "b_sum", "c_min", "d"]);
untyped.groupby("a").mean().col("anything").dt;
untyped.groupby("a").agg(["min"]).col("b_min");
untyped.groupby({ level: 0 }).sum().resetIndex().col("anything");
untyped.describe().col("anything");

const worst = untyped
  .assign({ late: (d) => d.col("delay").gt(15) })
  .groupby("origin")
  .agg({ flights: { column: "delay", aggfunc: "count" }, lateShare: { column: "late", aggfunc: "mean" } })
  .filter((d) => d.col("flights").ge(1000))
  .nlargest(5, "lateShare");
// @ts-expect-error the result's columns are known, even from an untyped frame
worst.col("lateshare");

expectTypeOf(await df.col("x").sum()).toEqualTypeOf<number>();
expectTypeOf(await df.col("x").sum({ minCount: 1 })).toEqualTypeOf<number | null>();
expectTypeOf(await df.col("t").mean()).toEqualTypeOf<Date | null>();
expectTypeOf(await df.col("k").max()).toEqualTypeOf<string | null>();
expectTypeOf(await df.col("x").quantile(0.5)).toEqualTypeOf<number | null>();
expectTypeOf(await df.col("x").quantile([0.5]).toList()).toEqualTypeOf<(number | null)[]>();
expectTypeOf(await df.any({ axis: null })).toEqualTypeOf<boolean>();
expectTypeOf(await df.count({ axis: 1 }).toList()).toEqualTypeOf<number[]>();
df.quantile([0.5], { numericOnly: true }).col("x");
df.agg({ x: ["min"], g: "max" }).col("x");
df.agg({ x: "min" }).toList();
df.col("x").agg((s) => s.max());
new pt.Series([1, 2]).groupby(["a", "b"]).sum();
