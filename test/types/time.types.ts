import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ t: [new Date()], x: [1], k: ["a"], maybe: [new Date(), null] });
declare const untyped: pt.DataFrame;

expectTypeOf(df.col("t").dt.year.toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(df.col("maybe").dt.dayName().toList()).resolves.toEqualTypeOf<(string | null)[]>();
expectTypeOf(df.col("maybe").dt.isMonthEnd.toList()).resolves.toEqualTypeOf<boolean[]>();
expectTypeOf(df.col("t").dt.floor("h").dt.tzLocalize("UTC").toList()).resolves.toEqualTypeOf<Date[]>();
df.col("x").dt.floor("h").dt.totalSeconds();
df.col("t").sub(df.col("t")).dt.days;
df.setIndex("t").index.year;
untyped.col("anything").dt.year;
df.col("t").dt.isocalendar().col("week");
// @ts-expect-error: numbers have no year
df.col("x").dt.year;
// @ts-expect-error: text has no days
df.col("k").dt.days;

expectTypeOf(pt.toDatetime("2024-01-01")).toEqualTypeOf<Date>();
expectTypeOf(pt.toDatetime("2024-01-01", { errors: "coerce" })).toEqualTypeOf<Date | null>();
expectTypeOf(pt.toDatetime(df.col("k")).toList()).resolves.toEqualTypeOf<Date[]>();
expectTypeOf(pt.toDatetime(["2024", null]).toList()).resolves.toEqualTypeOf<(Date | null)[]>();
expectTypeOf(pt.toTimedelta("1h")).toEqualTypeOf<pt.Timedelta>();
df.assign({ parsed: (d) => pt.toDatetime(d.col("k"), { format: "%Y" }) }).col("parsed").dt.year;
pt.toDatetime(new pt.DataFrame({ year: [2024], month: [1], day: [1] })).dt.year;
// @ts-expect-error: no such option
pt.toDatetime("2024", { dayFirst: true });
// @ts-expect-error: no such option
pt.toDatetime(df.col("k"), { utc: true, dayFirst: true });

const bins = df.select(["t", "x"]).resample("D", { on: "t" });
expectTypeOf(bins.sum().toRecords()).resolves.toEqualTypeOf<{ x: number }[]>();
expectTypeOf(bins.col("x").max().toList()).resolves.toEqualTypeOf<(number | null)[]>();
bins.mean().resetIndex().col("t").dt.year;
bins.agg({ total: { column: "x", aggfunc: "sum" }, top: (g) => g.col("x").max() }).col("top");
bins.agg({ x: ["min", "max"] }).col("x_min");
bins.agg({ latest: { column: "t", aggfunc: "max" } });
bins.col("t").max();
bins.ohlc().col("x_open");
bins.col("x").agg(["min", "max"]).col("min");
bins.col("x").agg((s) => s.max().sub(s.min()));
df.setIndex("t").col("x").resample("D").ffill({ limit: 1 }).betweenTime("1:00", "2:00").resetIndex().col("t");
df.groupby("k").resample("D", { on: "t" }).col("x").sum().resetIndex().select(["k", "t", "x"]);
untyped.resample("D", { on: "any" }).agg({ other: "sum" }).col("other");
untyped.resample("D").mean().col("other");
// @ts-expect-error: no such column
df.resample("D", { on: "time" });
// @ts-expect-error: no such column
bins.col("y");
// @ts-expect-error: no such column
bins.agg({ x: "sum" }).col("y");

const months = df.col("t").dt.toPeriod("M");
expectTypeOf(months.toList()).resolves.toExtend<string[]>();
expectTypeOf(months.add(1).sub(2).dt.startTime.toList()).resolves.toEqualTypeOf<Date[]>();
expectTypeOf(months.sub(months.min()).toList()).resolves.toExtend<(number | null)[]>();
expectTypeOf(months.diff().toList()).resolves.toEqualTypeOf<(number | null)[]>();
df.assign({ m: months }).groupby("k").col("m").min().dt.asfreq("Q").dt.qyear;
df.astype({ k: "period[M]" }).col("k").dt.year;
df.setIndex("t").toPeriod("M").resetIndex().col("t").dt.endTime;
df.setIndex("t").col("x").toPeriod("M").toTimestamp().resetIndex().col("t").dt.floor("D");
untyped.col("anything").dt.startTime;
// @ts-expect-error: periods have no zone
months.dt.tzLocalize("UTC");
// @ts-expect-error: only periods start
df.col("t").dt.startTime;

const month = pt.dateOffset({ months: 1 });
expectTypeOf(df.col("t").add(month).sub(month).toList()).resolves.toEqualTypeOf<Date[]>();
expectTypeOf(df.setIndex("t").col("x").asfreq("D").toList()).resolves.toEqualTypeOf<(number | null)[]>();
// @ts-expect-error: no such field
pt.dateOffset({ monts: 1 });

const monthly = df.select(["t", "k", "x"]).groupby([pt.grouper({ key: "t", freq: "ME" }), "k"]);
expectTypeOf(monthly.sum().resetIndex().toRecords()).resolves.toEqualTypeOf<{ t: Date; k: string; x: number }[]>();
df.setIndex("t")
  .groupby(pt.grouper({ freq: "ME" }))
  .col("x")
  .sum();
// A bin may be empty.
expectTypeOf(
  df
    .groupby(pt.grouper({ key: "t", freq: "ME" }))
    .col("x")
    .max()
    .toList(),
).resolves.toEqualTypeOf<(number | null)[]>();
(await df.pivotTable({ index: pt.grouper({ key: "t", freq: "ME" }), columns: "k", values: "x" })).resetIndex().col("t");
// @ts-expect-error: no such column
df.groupby(pt.grouper({ key: "time", freq: "ME" }));
expectTypeOf(bins.col("x").quantile(0.9).toList()).resolves.toEqualTypeOf<(number | null)[]>();
expectTypeOf(bins.col("x").transform("sum").toList()).resolves.toEqualTypeOf<number[]>();
