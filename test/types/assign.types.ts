import * as pt from "pintail";
import { expectTypeOf } from "vitest";

declare const df: pt.DataFrame<{ n: number; gappy: number | null; k: string; t: string }>;
const row = <S>(frame: { readonly "~row": S }): S => frame["~row"];

// A callback reads the columns that the call made before it.
const made = row(
  df.assign({
    twice: (d) => d.col("n").mul(2),
    same: (d) => d.col("twice"),
    more: (d) => d.col("same").add(1).abs().round(1),
    gaps: (d) => d.col("more").sub(d.col("gappy")),
    filled: (d) => d.col("gaps").fillna(0),
    share: (d) => d.col("n").div(d.col("twice")),
    big: (d) => d.col("twice").gt(3),
    count: (d) => d.col("big").cumsum(),
    before: (d) => d.col("twice").shift(),
    step: (d) => d.col("twice").diff(),
    tag: "x",
    text: (d) => d.col("tag").add(d.col("k")),
    loud: (d) => d.col("text").str.upper(),
    chosen: (d) => d.col("twice").where(d.col("big")),
  }),
);
expectTypeOf<Pick<typeof made, "twice" | "same" | "more" | "filled" | "share" | "count">>().toEqualTypeOf<{
  twice: number;
  same: number;
  more: number;
  filled: number;
  share: number;
  count: number;
}>();
expectTypeOf<Pick<typeof made, "gaps" | "before" | "step" | "chosen" | "big" | "text" | "loud">>().toEqualTypeOf<{
  gaps: number | null;
  before: number | null;
  step: number | null;
  chosen: number | null;
  big: boolean;
  text: string;
  loud: string | null;
}>();

// A column that the call replaces has its old values or its new ones, and the accessors of both.
const parsed = row(
  df.assign({
    t: (d) => pt.toDatetime(d.col("t")),
    year: (d) => d.col("t").dt.year,
    last: (d) => d.col("t").shift(),
    day: (d) => d.col("t").dt.floor("D"),
  }),
);
expectTypeOf(parsed.t).toExtend<Date | null>();
expectTypeOf(parsed.year).toEqualTypeOf<number | null>();
expectTypeOf<NonNullable<typeof parsed.last>>().toEqualTypeOf<string | Date>();
expectTypeOf(parsed.day).toBeUnknown();
expectTypeOf(row(df.assign({ text: (d) => d.col("t"), t: (d) => pt.toDatetime(d.col("t")) })).text).toEqualTypeOf<string>();
const both = df.assign({
  n: (d) => d.col("n").abs(),
  m: (d) =>
    d
      .col("n")
      .mul(2)
      .map((n) => n.toFixed(), { returns: "str" }),
});
expectTypeOf(row(both).n).toEqualTypeOf<number>();
// @ts-expect-error a callback sees the old values of its own column
df.assign({ n: (d) => d.col("n").str.len() });
// @ts-expect-error nor does it see the column that it makes
df.assign({ m: (d) => d.col("m") });

// Names that are known only at run time.
declare const name: string;
df.assign({ [name]: 1, next: (d) => d.col(name) }).col("anything");

// Functions that are generic in the row or the values.
export const column = <S, K extends Extract<keyof S, string>>(frame: pt.DataFrame<S>, key: K): pt.Series<S[K]> => frame.col(key);
export const lagged = <T>(series: pt.Series<T>): pt.Series<T | null> => series.shift();
export const flagged = async <S>(frame: pt.DataFrame<S>): Promise<boolean> =>
  (await frame.assign({ ok: true }).toRecords())[0].ok;
