import * as pt from "pintail";
import { expectTypeOf } from "vitest";

declare const df: pt.DataFrame<{ k: string; g: number; x: number | null; ok: boolean }, { at: Date }>;
type RowOf<F> = F extends { readonly "~row": infer S } ? S : never;
type ValueOf<F> = F extends { readonly "~value": infer T } ? T : never;
const rowOf = <F>(_frame: F) => expectTypeOf<RowOf<F>>();
const valueIn = <F>(_values: F) => expectTypeOf<ValueOf<F>>();

// pt.where and pt.select
const [k, g, x, ok] = [df.col("k"), df.col("g"), df.col("x"), df.col("ok")];
valueIn(pt.where(ok, "a", "b")).toEqualTypeOf<string>();
valueIn(pt.where(ok, x, 0)).toEqualTypeOf<number | null>();
valueIn(pt.where(ok, ok, 2)).toEqualTypeOf<number>();
valueIn(pt.select([ok, g.gt(1)], [g, 5])).toEqualTypeOf<number>();
valueIn(pt.select([ok], ["a"], null)).toEqualTypeOf<string | null>();
expectTypeOf(await pt.where(g.sum().gt(0), "a", "b")).toEqualTypeOf<string>();
pt.where(ok, k, "none").str.upper();
rowOf(df.assign({ c: (d) => pt.where(d.col("ok"), 1, 0) }).select(["c"])).toEqualTypeOf<{ c: number }>();

// An Index's operators
df.filter(df.index.month.eq(1).and(ok));
valueIn(new pt.Index([1]).add(1)).toEqualTypeOf<number>();
df.index.month.add(1).getLevelValues(0);
df.index.max().sub(df.index).getLevelValues(0);
df.index.month.mul(g).cumsum();
df.index.duplicated().not();
valueIn(new pt.Index(["a"]).where([true])).toEqualTypeOf<string | null>();

// Keys of sorts
df.sortValues("k", { key: (s) => s.str.lower() }).sortIndex({ key: (labels) => labels.month });
k.sortValues({ key: (s) => s.str.len() });
// @ts-expect-error numbers have no str
g.sortValues({ key: (s) => s.str.len() });
rowOf(await df.sortIndex({ axis: 1, key: (labels) => labels.str.len() })).toEqualTypeOf<RowOf<typeof df>>();

// Groups
const groups = df.groupby("k", { groupKeys: false });
rowOf(groups.assign({ z: (d) => d.col("g").sub(d.col("g").sum()) }).select(["k", "z"])).toEqualTypeOf<{ k: string; z: number }>();
// @ts-expect-error no such column
groups.assign({ z: (d) => d.col("y") });
rowOf(groups.take([0])).toEqualTypeOf<{ g: number; x: number | null; ok: boolean }>();
rowOf(groups.sample({ n: 1 })).toEqualTypeOf<RowOf<typeof df>>();
groups.col("x").ohlc().col("open");
rowOf(groups.corr({ numericOnly: true })).toEqualTypeOf<{ g: number | null; x: number | null; ok: number | null }>();
groups.ohlc().col("x_close");
valueIn(groups.pipe((by) => by.col("g").sum())).toEqualTypeOf<number>();

// Null for a default, and lists and mappings in a Series or an Index
rowOf(df.sortValues("x", { ascending: null, ignoreIndex: null })).toEqualTypeOf<RowOf<typeof df>>();
df.dropna({ subset: null, how: null }).head(null);
df.dropna({ subset: new pt.Index(["x"]) });
df.select(new pt.Index(["x"]));
df.astype(new pt.Series({ g: "float64" }));
df.merge(df, { leftOn: [1, null], rightOn: "g" });
valueIn(g.astype("string[python]")).toEqualTypeOf<string>();
valueIn(k.astype("int64[pyarrow]")).toEqualTypeOf<number>();
valueIn(k.astype("M8[ns]")).toEqualTypeOf<Date>();
valueIn(k.astype("O")).toEqualTypeOf<string>();
