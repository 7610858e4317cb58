import * as pt from "pintail";
import { Column, DataFrameSchema } from "pintail/validate";
import * as v from "valibot";
import { expectTypeOf } from "vitest";
import { z } from "zod";

declare const df: pt.DataFrame<{ k: string; n: number; t: Date; ok: boolean }>;
const row = <S>(frame: { readonly "~row": S }): S => frame["~row"];
const levels = <I>(labelled: { readonly "~levels": I }): I => labelled["~levels"];
type Some = { k?: string; n?: number; t?: Date; ok?: boolean };

// A reader's schema.
const tips = await pt.readCsv("tips.csv", { schema: { day: "date", tip: "float64" }, sep: ";" });
expectTypeOf(row(tips)).toEqualTypeOf<{ day: Date | null; tip: number | null }>();
const byDay = await pt.readParquet("tips.parquet", { schema: { day: "date", tip: "float64" }, indexCol: "day" });
expectTypeOf([row(byDay), levels(byDay)] as const).toEqualTypeOf<readonly [{ tip: number | null }, { day: Date | null }]>();
const zod = z.object({ n: z.string().transform(Number), kind: z.enum(["a", "b"]), note: z.string().optional() });
expectTypeOf(row(await pt.readJson("a.json", { schema: zod }))).toEqualTypeOf<{
  n: number;
  kind: "a" | "b";
  note?: string | null;
}>();
expectTypeOf(row(await pt.readSql("select 1", { schema: v.object({ n: v.number() }) }))).toEqualTypeOf<{ n: number }>();
const declared = new DataFrameSchema({ n: new Column("int64"), s: new Column("str", { nullable: true }) });
expectTypeOf(row(await pt.readTable("t", { schema: declared }))).toEqualTypeOf<{ n: number; s: string | null }>();
expectTypeOf(row((await pt.readExcel("a.xlsx", { schema: declared, sheetName: null })).first).n).toEqualTypeOf<number>();
// @ts-expect-error a misspelt option
pt.readCsv("tips.csv", { schema: { day: "date" }, sepp: ";" });

// describe has only the columns that it describes.
expectTypeOf(row(df.describe())).toEqualTypeOf<{ n: number | null; t?: unknown }>();
// @ts-expect-error text is left out beside numbers
df.describe().col("k");
df.describe({ include: "all" }).col("k");
df.select(["k", "ok"]).describe().col("k");

// Columns that are chosen at run time may be absent, and have their types if they are there.
expectTypeOf(row(df.loc(pt.slice(), pt.slice("k", "n")))).toEqualTypeOf<Some>();
expectTypeOf(row(df.iloc(pt.slice(), pt.slice(0, 2)))).toEqualTypeOf<Some>();
expectTypeOf(row(df.iloc([0], pt.slice()))).toEqualTypeOf(row(df));
const chosen = df.columns.filter((name) => name.length > 1);
expectTypeOf(row(df.drop({ columns: chosen }))).toEqualTypeOf<Some>();
expectTypeOf(row(df.drop(chosen, { axis: 1 }))).toEqualTypeOf<Some>();
expectTypeOf(row(df.select(chosen))).toEqualTypeOf<Some>();
expectTypeOf(df.drop({ columns: chosen }).col("n").toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(row(df.filter({ like: "n" }).select(["n"]))).toEqualTypeOf<{ n: number }>();
expectTypeOf(row(df.selectDtypes({ include: "number" }))).toEqualTypeOf<{ n: number }>();
// @ts-expect-error a misspelt column in a list
df.drop({ columns: ["k", "nn"] });

// unstack gives a Series if no level is left.
const two = df.setIndex(["k", "t"]);
expectTypeOf((await df.select(["n"]).unstack()).toList()).resolves.toEqualTypeOf<(number | null)[]>();
(await df.setIndex("k").unstack()).toList();
(await two.unstack(["k", "t"])).toList();
expectTypeOf(levels(await two.unstack("t"))).toEqualTypeOf<{ k: string }>();
(await two.unstack()).resetIndex().col("k");
(await new pt.DataFrame({ n: [1] }, { index: [["a", "x"]] }).unstack()).columns;
(await (await pt.readCsv("a.csv", { indexCol: [0, 1] })).unstack()).columns;

// The labels of an index.
expectTypeOf(df.setIndex("k").index.toList()).resolves.toEqualTypeOf<string[]>();
expectTypeOf(df.groupby("t").col("n").sum().index.max().item()).resolves.toEqualTypeOf<Date | null>();
expectTypeOf(df.setIndex("t").col("n").idxmax().item()).resolves.toEqualTypeOf<Date>();
expectTypeOf(two.index.toList()).resolves.toEqualTypeOf<(string | Date)[][]>();
expectTypeOf(two.index.getLevelValues("t").toList()).resolves.toEqualTypeOf<Date[]>();
expectTypeOf(df.groupby("k").col("n").nlargest(1).index.toList()).resolves.toEqualTypeOf<unknown[][]>();
expectTypeOf(new pt.Series([1], { index: new pt.Index(["u"], { name: "row" }) }).index.toList()).resolves.toEqualTypeOf<
  string[]
>();
export const wider: pt.Index<string | Date> = df.setIndex("k").index;
export const named: pt.Index<unknown, "k"> = df.setIndex("k").index;

// groupby's one signature.
df.groupby((d) => d.col("n").gt(1)).size();
df.setIndex("k").groupby({ level: "k", asIndex: false }).sum().col("k");
// @ts-expect-error a misspelt option
df.groupby({ level: 0, srot: false });
export const grouped = <S>(frame: pt.DataFrame<S>, key: Extract<keyof S, string>) => [
  frame.groupby(key).size(),
  frame.groupby([key]).size(),
];

// resample keeps only the level that it bins.
expectTypeOf(levels(two.resample("D", { level: "t" }).sum())).toEqualTypeOf<{ t: Date }>();
