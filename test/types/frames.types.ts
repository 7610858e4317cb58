import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ a: [1, 2], b: ["x", null] });
expectTypeOf(df.toRecords()).resolves.toEqualTypeOf<{ a: number; b: string | null }[]>();
expectTypeOf(new pt.DataFrame([{ n: 1 }]).col("n").toList()).resolves.toEqualTypeOf<number[]>();
expectTypeOf(new pt.DataFrame({ f: Float64Array.of(1) }).col("f").toList()).resolves.toEqualTypeOf<number[]>();
// @ts-expect-error a misspelt column
df.col("c");
// @ts-expect-error not selected
df.select(["a"]).col("b");

const assigned = df.assign({ c: (d) => d.col("a"), e: (d) => d.col("c"), one: 1, a: df.col("b") });
expectTypeOf(assigned.select(["a", "c", "one"]).toRecords()).resolves.toEqualTypeOf<
  { a: string | null; c: number; one: number }[]
>();
assigned.col("e");
// @ts-expect-error a misspelt column after assign
assigned.col("cc");
// @ts-expect-error a misspelt column inside a callback
df.assign({ c: (d) => d.col("aa") });

// Without a type argument any name compiles.
new pt.DataFrame([[1]], { columns: ["n"] }).col("anything");
declare const untyped: pt.DataFrame;
untyped.assign({ z: (d) => d.col("whatever") }).col("else");

// A typed frame goes wherever a less exact one is wanted.
export const anyFrame: pt.DataFrame = df;
export const fewerColumns: pt.DataFrame<{ a: number }> = df;
export const anySeries: pt.Series = df.col("a");
export const numbers: pt.Series<number | null> = df.col("a");
export const indexed: pt.DataFrame = new pt.DataFrame({ a: [1] }, { index: new pt.Index(["u"], { name: "row" }) });
// @ts-expect-error the frame lacks a column
export const moreColumns: pt.DataFrame<{ a: number; z: number }> = df;

expectTypeOf(pt.getOption("display.max_rows")).toEqualTypeOf<number | null>();
pt.setOption("Display.Max_Rows", 5);
// @ts-expect-error a misspelt option
pt.getOption("display.maxrow");
// @ts-expect-error a value of the wrong type
pt.setOption("compute.eager_check", 1);

const index = new pt.Index(["u"], { name: "row" });
const named = new pt.DataFrame({ a: [1] }, { index });
expectTypeOf<keyof (typeof named)["~levels"]>().toEqualTypeOf<"row">();
export const anyIndex: pt.Index = named.index;
