import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ k: ["x"], n: [1], v: [0.5], t: [new Date(0)] });
const row = <S>(frame: { readonly "~row": S }): S => frame["~row"];
const levels = <I>(labelled: { readonly "~levels": I }): I => labelled["~levels"];

expectTypeOf(row(df.drop({ columns: ["t", "v"] }))).toEqualTypeOf<{ k: string; n: number }>();
expectTypeOf(row(df.drop(["t", "v", "n"], { axis: 1 }))).toEqualTypeOf<{ k: string }>();
df.drop([0]).col("t");
df.drop({ index: [0] }).col("t");
df.drop({ columns: "nope", errors: "ignore" }).col("t");
// @ts-expect-error a misspelt column
df.drop({ columns: "kk" });

const renamed = df.select(["k", "n"]).rename({ columns: { k: "key" } });
expectTypeOf(row(renamed)).toEqualTypeOf<{ key: string; n: number }>();
// @ts-expect-error the old name is gone
renamed.col("k");
// @ts-expect-error a misspelt column
df.rename({ columns: { kk: "key" } });
df.rename({ columns: (label) => label.toUpperCase() }).col("K");
df.setIndex("k").rename({ index: (label) => label.toUpperCase() });
df.rename({ index: (label) => `r${label}` });
const mapping: Record<string, string> = { k: "key" };
df.rename({ columns: mapping }).col("key");
df.col("n").rename("total").toFrame().col("total");

const byKey = df.setIndex("k");
expectTypeOf(levels(byKey)).toEqualTypeOf<{ k: string }>();
// @ts-expect-error it is the index now
byKey.col("k");
// @ts-expect-error a misspelt column
df.setIndex("kk");
// @ts-expect-error a misspelt option
df.setIndex("k", { dorp: false });
df.setIndex("k", { drop: false }).col("k");
expectTypeOf(row(byKey.resetIndex()).k).toEqualTypeOf<string>();
// @ts-expect-error the level was dropped
byKey.resetIndex({ drop: true }).col("k");
df.resetIndex().col("index");
byKey.renameAxis("key").resetIndex().col("key");
byKey.resetIndex({ names: "key" }).col("key");
expectTypeOf(row(byKey.col("v").resetIndex({ name: "w" }))).toEqualTypeOf<{ k: string; w: number }>();

const two = byKey.setIndex("n", { append: true });
expectTypeOf(levels(two)).toEqualTypeOf<{ k: string; n: number }>();
expectTypeOf(levels(two.droplevel("k"))).toEqualTypeOf<{ n: number }>();
two.resetIndex({ level: "n" }).col("n");
two.sortValues(["k", "v"], { ascending: [true, false] });
// @ts-expect-error a misspelt column
two.sortValues("vv");

expectTypeOf(byKey.loc("x", "v").item()).resolves.toEqualTypeOf<number>();
expectTypeOf(byKey.loc("x", ["n", "v"]).toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(byKey.loc(["x"], "t").toList()).resolves.toEqualTypeOf<Date[]>();
expectTypeOf(row(df.loc((d) => d.col("n").gt(0), ["k"]))).toEqualTypeOf<{ k: string }>();
expectTypeOf(df.loc(df.col("v").idxmax(), "k").item()).resolves.toEqualTypeOf<string>();
df.loc(pt.slice(1, 3)).col("k");
df.loc(pt.slice(), pt.slice("k", "n")).col("k");
two.loc("x").col("v");
two.loc(pt.tuple("x", 1)).toList();
two.loc(["x", 1]).toList();
two.loc(["x", "y"]).col("v");
two.loc(pt.tuple(pt.slice(), 1)).col("v");
two.col("v").loc("x", 1).item();
two.col("v").loc(pt.slice(), 1).toList();
two.xs("x").col("v");
df.setIndex("t").loc("2024-01").col("v");
// @ts-expect-error a misspelt column
df.loc(df.col("n").gt(0), ["kk"]);
// @ts-expect-error a misspelt column
df.at(0, "kk");
df.iloc(pt.slice(null, null, -1)).col("k");
df.iloc([0], 1).toList();
df.iloc(0).toList();

expectTypeOf(row(df.filter({ items: ["k", "nope"] }))).toEqualTypeOf<{ k: string }>();
expectTypeOf(row(df.select(["n"]).addPrefix("a_"))).toEqualTypeOf<{ a_n: number }>();
expectTypeOf(row(df.select(["n"]).insert(0, "s", "a"))).toEqualTypeOf<{ n: number; s: string }>();
expectTypeOf(row(df.reindex({ columns: ["n"] }))).toEqualTypeOf<{ n: number | null }>();
expectTypeOf(df.get("n").toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(df.get("nope")).toEqualTypeOf<null>();
// @ts-expect-error a misspelt column
df.nlargest(1, "vv");
// @ts-expect-error a misspelt column
df.dropDuplicates(["kk"]);

// Without a type argument any name compiles.
declare const untyped: pt.DataFrame;
untyped
  .setIndex("a")
  .resetIndex()
  .drop({ columns: ["b"] })
  .rename({ columns: { c: "d" } })
  .sortValues("e")
  .col("f");
untyped.setIndex(["a", "b"]).loc("x").col("c");
untyped.loc("x", "c").item();
untyped.col("a").resetIndex().col("index");
untyped.get("a")?.toList();
