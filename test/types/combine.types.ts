import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const left = new pt.DataFrame({ k: ["a"], v: [1], x: [true] });
const right = new pt.DataFrame({ k: ["a"], v: ["s"], y: [2] });
const row = <S>(frame: { readonly "~row": S }) => expectTypeOf<S>(frame["~row"]);

row(left.merge(right, { on: "k" })).toEqualTypeOf<{ k: string; v_x: number; x: boolean; v_y: string; y: number }>();
row(left.merge(right.select(["k", "y"]))).toEqualTypeOf<{ k: string; v: number; x: boolean; y: number }>();
row(left.merge(right, { on: ["k"], how: "left", suffixes: ["", "_r"] })).toEqualTypeOf<{
  k: string;
  v: number;
  x: boolean;
  v_r: string | null;
  y: number | null;
}>();
row(pt.merge(left.select(["k", "x"]), right.select(["k", "y"]), { how: "outer", indicator: true })).toEqualTypeOf<{
  k: string;
  x: boolean | null;
  y: number | null;
  _merge: "left_only" | "right_only" | "both";
}>();
row(left.select(["k"]).merge(right.select(["k", "v"]), { leftOn: "k", rightOn: "v", how: "right" })).toEqualTypeOf<{
  k_x: string | null;
  k_y: string;
  v: string;
}>();
row(left.select(["k"]).merge(right.select(["k"]), { how: "cross" })).toEqualTypeOf<{ k_x: string; k_y: string }>();
row(left.select(["v"]).merge(right.col("y"), { leftOn: "v", rightIndex: true })).toEqualTypeOf<{ v: number; y: number }>();
left.merge(right, { leftOn: left.col("v"), rightOn: right.col("y") }).col("key_0");
left.merge(right, { leftOn: left.col("v"), rightOn: right.col("y") }).col("k_x");
// @ts-expect-error a misspelt key
left.merge(right, { on: "kk" });
// @ts-expect-error a key that only the left has
left.merge(right, { on: ["k", "x"] });
// @ts-expect-error a misspelt option
left.merge(right, { on: "k", hwo: "left" });
// @ts-expect-error the column now has a suffix
left.merge(right, { on: "k" }).col("v");

// Levels are keys too.
left.setIndex("k").merge(right, { on: "k" }).col("k");
left.setIndex("k").merge(right.setIndex("k"), { on: "k" }).resetIndex().col("k");

// Options in a variable, and frames with unknown columns, accept any name.
declare const untyped: pt.DataFrame;
declare const options: pt.MergeOptions;
untyped.merge(right, { leftOn: "anything", rightOn: "k" }).col("else");
untyped.merge(untyped, options).col("else");
const suffixes = ["_l", "_r"];
left.merge(right, { on: "k", suffixes }).col("v_l");

row(left.select(["v"]).join(right, { rsuffix: "_r" })).toEqualTypeOf<{
  v: number;
  k: string | null;
  v_r: string | null;
  y: number | null;
}>();
row(left.select(["x"]).join([right.select(["k"]), right.col("y")], { how: "inner" })).toEqualTypeOf<{
  x: boolean;
  k: string;
  y: number;
}>();
// @ts-expect-error a misspelt key
left.join(right, { on: "kk" });

row(pt.mergeAsof(left, right, { leftOn: "v", rightOn: "y", by: "k" })).toEqualTypeOf<{
  k: string;
  v_x: number;
  x: boolean;
  v_y: string | null;
  y: number | null;
}>();

row(pt.concat([left, right])).toEqualTypeOf<{ k: string; v: number | string; x: boolean | null; y: number | null }>();
row(pt.concat([left, left.select(["k"])])).toEqualTypeOf<{ k: string; v: number | null; x: boolean | null }>();
row(pt.concat({ left, right }, { join: "inner" })).toEqualTypeOf<{ k: string; v: number | string }>();
row(pt.concat([left.col("x"), right.col("y")], { axis: 1 })).toEqualTypeOf<{ x: boolean | null; y: number | null }>();
expectTypeOf(pt.concat([left.col("v"), right.col("y")]).toList()).resolves.toEqualTypeOf<number[]>();
pt.concat([left.col("v"), left.col("v")])
  .toFrame()
  .col("v");
pt.concat([left, left], { keys: ["a", "b"], names: ["from"] })
  .resetIndex()
  .col("from");
pt.concat([left, untyped]).col("anything");
// @ts-expect-error a misspelt column after concat
pt.concat([left, right]).col("z");

row(left.melt({ idVars: "k", valueVars: ["v"], valueName: "n" })).toEqualTypeOf<{ k: string; variable: string; n: number }>();
row(pt.melt(left, { idVars: ["k"] })).toEqualTypeOf<{ k: string; variable: string; value: number | boolean }>();
// @ts-expect-error a misspelt column
left.melt({ idVars: "kk" });
row(new pt.DataFrame({ tags: [["a"]] }).explode("tags")).toEqualTypeOf<{ tags: string | null }>();
expectTypeOf(left.select(["v"]).stack().toList()).resolves.toEqualTypeOf<number[]>();

(await left.pivot({ index: "k", columns: "x", values: "v" })).resetIndex().col("True");
await left.pivotTable({ index: ["k"], columns: "x", aggfunc: { v: ["min", (s) => s.max()] } });
await untyped.pivotTable({ index: "a", values: "b", aggfunc: (s) => s.max() });
// @ts-expect-error a misspelt column
await left.pivotTable({ index: "k", values: "vv" });
await (await left.unstack<pt.Series>()).toList();
