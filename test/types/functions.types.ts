import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ k: ["a", "b"], x: [1, 2], y: [0.5, null] });
type All = { k: string; x: number; y: number | null };
const rowOf = <S>(_frame: { readonly "~row": S }): S => null as never;
const valueIn = <T>(_series: { readonly "~value": T }): T => null as never;
const anything = (): unknown => null;

// Each form of hint.
expectTypeOf(rowOf(df.applyBatch((batch) => batch, { returns: "*" }))).toEqualTypeOf<All>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: df.dtypes }))).toEqualTypeOf<All>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: ["int64", "str"] }))).toEqualTypeOf<{ c0: number; c1: string }>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: { id: "int64", on: "date" } }))).toEqualTypeOf<{ id: number; on: Date }>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: [["id", "bool"]] }))).toEqualTypeOf<{ id: boolean }>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: Object.entries(df.dtypes) }))).toEqualTypeOf<pt.Row>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: "*-k,y" }))).toEqualTypeOf<{ x: number }>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: "*-k-y+z:str" }))).toEqualTypeOf<{ x: number; z: string }>();
expectTypeOf(rowOf(df.applyBatch(anything, { returns: "a: decimal(5,2), b:list<str>" }))).toEqualTypeOf<{
  a: number;
  b: string[];
}>();
const wider = pt.transform(df, anything, { schema: "*,z:float64", partition: { by: "k" } });
expectTypeOf(rowOf(wider)).toEqualTypeOf<{ k: string; x: number; y: number | null; z: number }>();
// @ts-expect-error not in the hint
wider.col("w");
// @ts-expect-error a misspelt key
pt.transform(df, anything, { schema: "*", partition: { by: "kk" } });
// @ts-expect-error a misspelt column inside the function
df.applyBatch((batch) => batch.col("xx"), { returns: "int64" });
expectTypeOf(rowOf(df.applyBatch((batch) => ({ n: batch.col("y") }), { returns: { n: "float64" } }))).toEqualTypeOf<{
  n: number | null;
}>();

// Values, rows and columns.
expectTypeOf(valueIn(df.col("k").map((k) => k.length, { returns: "int64" }))).toEqualTypeOf<number>();
expectTypeOf(valueIn(df.col("y").map(async (y) => y, { returns: "float64" }))).toEqualTypeOf<number | null>();
expectTypeOf(valueIn(df.col("y").map((y) => y + 1, { returns: "float64", naAction: "ignore" }))).toEqualTypeOf<number | null>();
expectTypeOf(valueIn(await df.col("x").map((x) => x.toFixed()))).toEqualTypeOf<string>();
expectTypeOf(valueIn(await df.col("x").apply((x) => x > 1))).toEqualTypeOf<boolean>();
expectTypeOf(valueIn(df.apply((row) => row.k.repeat(row.x), { axis: 1, returns: "str" }))).toEqualTypeOf<string>();
expectTypeOf(valueIn(await df.apply((row) => row.x, { axis: 1 }))).toEqualTypeOf<number>();
expectTypeOf(rowOf(await df.apply((row) => ({ z: row.x }), { axis: 1 }))).toEqualTypeOf<{ z: number }>();
expectTypeOf(rowOf(df.select(["x"]).apply((xs) => xs.map(Math.sqrt), { returns: "float64" }))).toEqualTypeOf<{ x: number }>();
expectTypeOf(rowOf(await df.select(["x"]).apply((xs) => xs.map(String)))).toEqualTypeOf<{ x: string }>();
expectTypeOf(valueIn(await df.apply((values) => values.length))).toEqualTypeOf<number>();
expectTypeOf(rowOf(await df.select(["x"]).map((x) => x > 0))).toEqualTypeOf<{ x: boolean }>();
expectTypeOf(rowOf(await df.mapPartitions((part) => [{ n: part.length }]))).toEqualTypeOf<{ n: number }>();
expectTypeOf(rowOf(await df.applyBatch((batch) => batch.toFrame().select(["k"])))).toEqualTypeOf<{ k: string }>();
expectTypeOf(valueIn(await df.transformBatch((batch) => batch.col("k")))).toEqualTypeOf<string>();
await df.transform({ x: (xs) => xs.map((x) => x + 1), y: "cumsum" });

// Groups.
const groups = df.groupby("k");
expectTypeOf(valueIn(groups.apply((group, key) => key.repeat(group.length), { returns: "str" }))).toEqualTypeOf<string>();
expectTypeOf(rowOf((await groups.apply((group) => ({ n: group.length }))).resetIndex())).toEqualTypeOf<{
  k: string;
  n: number;
}>();
expectTypeOf(rowOf(groups.apply((group) => group, { returns: "*" }))).toEqualTypeOf<{ x: number; y: number | null }>();
expectTypeOf(valueIn(await groups.col("x").transform((xs) => xs.map((x) => x / 2)))).toEqualTypeOf<number>();

// Vectorised functions.
const ratio = pt.udf((a, b) => a.map((x, i) => x / b[i]), { returns: "float64" });
expectTypeOf(rowOf(df.assign({ r: (d) => ratio(d.col("x"), 2) }).select(["r"]))).toEqualTypeOf<{ r: number }>();
const longest = pt.udaf((texts: string[]) => Math.max(...texts.map((text) => text.length)), { returns: "int64" });
expectTypeOf(rowOf(groups.agg({ n: (g) => longest(g.col("k")) }))).toEqualTypeOf<{ n: number }>();
// @ts-expect-error one argument too many
longest(df.col("k"), df.col("k"));
pt.udf((texts: string[]) => texts.map((text) => text.toUpperCase()), { returns: "str" })(df.col("k"));

// Untyped frames and worker functions take anything.
declare const loose: pt.DataFrame;
const remote = pt.workerFunction(new URL("file:///module.js"));
expectTypeOf(valueIn(loose.col("any").map(remote, { returns: "float64" }))).toEqualTypeOf<number>();
loose.col("any").map((x: number) => x + 1, { returns: "int64" });
loose.applyBatch(remote, { returns: "*,z:int64" }).col("other");
pt.udf(remote, { returns: "float64" })(df.col("x"), df.col("y"));
expectTypeOf(rowOf(df.repartition(2).coalesce(1))).toEqualTypeOf<All>();
