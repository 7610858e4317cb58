import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ k: ["a", "b"], t: [new Date(0), new Date(1)], x: [1, 2], ok: [true, false] });

expectTypeOf(df.col("ok").cumsum().toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(df.col("k").shift().toList()).resolves.toEqualTypeOf<(string | null)[]>();
expectTypeOf(df.col("t").diff().toList()).resolves.toEqualTypeOf<(number | null)[]>();
expectTypeOf(df.groupby("k").col("x").cummax().toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(df.groupby("k").cumcount().toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(df.rank({ numericOnly: true }).toRecords()).resolves.toEqualTypeOf<{ x: number | null; ok: number | null }[]>();
df.shift([1, 2]).col("x_2");
df.shift({ freq: "D" }).diff({ axis: 1 }).pctChange(2).ffill({ limit: 1 }).interpolate({ method: "time" }).col("x");
// @ts-expect-error the key is not among a transform's columns
df.groupby("k").cumsum().col("k");
// @ts-expect-error groups have no axis
df.groupby("k").rank({ axis: 1 });
// @ts-expect-error a Series has one axis
df.col("x").cumsum({ axis: 1 });

const rolled = df.select(["t", "x"]).rolling("2D", { on: "t" });
expectTypeOf(rolled.mean().toRecords()).resolves.toEqualTypeOf<{ x: number | null; t: Date }[]>();
expectTypeOf(rolled.col("x").corr(df.col("x")).toList()).resolves.toEqualTypeOf<(number | null)[]>();
rolled.select(["x"]).sum().col("t");
rolled.agg({ x: ["min", "max"] }).col("x_min");
// @ts-expect-error a misspelt column
rolled.col("xx");
// @ts-expect-error a misspelt column
df.rolling("2D", { on: "tt" });
// @ts-expect-error not a statistic of windows
rolled.agg("prod");

df.groupby("k").col("x").ewm({ span: 2 }).mean().resetIndex().col("k");
df.groupby("k").expanding(2).col("x").quantile(0.5).resetIndex().col("x");
df.groupby("k", { asIndex: false }).col("x").rolling(2).sum().col("k");

declare const untyped: pt.DataFrame;
untyped.rolling("2D", { on: "when" }).col("any").mean();
untyped.rolling(2).mean().col("any");
untyped.groupby("any").rolling(2).col("thing").mean().toList();
untyped.groupby("any").cumsum({ numericOnly: true }).col("thing");
