import * as pt from "pintail";
import { Check, Column, DataFrameSchema, Index, type Infer, inferSchema, reportBy, validateBy } from "pintail/validate";
import * as v from "valibot";
import { z } from "zod";

type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type RowOf<F extends { "~row": unknown }> = F["~row"];
const same = <A, B>(_proof: Same<A, B>) => {};

const untyped = await pt.readParquet("sales.parquet");
const typed = new pt.DataFrame({ price: ["8"], state: ["FL"], kind: ["a"] });

const columns = {
  price: new Column("int64", Check.inRange(5, 20), { coerce: true }),
  city: new Column("str", { nullable: true }),
  sold: new Column("datetime64", [], { required: false }),
};
const strict = new DataFrameSchema(columns, { strict: true });
const loose = new DataFrameSchema(columns);

type Declared = { price: number; city: string | null; sold?: Date };
const exact = await strict.validate(untyped);
same<RowOf<typeof exact>, Declared>(true);
same<Infer<typeof loose>, Declared>(true);
// @ts-expect-error: a strict schema rules other columns out
exact.col("pirce");
// @ts-expect-error: prices are numbers
exact.col("price").str.len();

const inline = await new DataFrameSchema({ a: new Column("bool"), kind: new Column("category") }, { strict: "filter" }).validate(
  typed,
);
same<RowOf<typeof inline>, { a: boolean; kind: string }>(true);

const kept = await loose.validate(await typed.collect());
same<RowOf<typeof kept>, { state: string; kind: string; price: number; city: string | null; sold?: Date }>(true);
const open = await loose.validate(untyped);
open.col("anything");
export const prices: number[] = await open.col("price").toList();

const report = await strict.report(typed.setIndex("state"));
same<RowOf<typeof report.valid>, Declared>(true);
same<RowOf<typeof report.invalid>, { price: string; kind: string }>(true);
report.valid.resetIndex().col("state");
report.failureCases.col("failureCase");

const edited = strict
  .addColumns({ n: new Column("float64") })
  .removeColumns(["sold"])
  .updateColumn("city", { nullable: false });
same<Infer<typeof edited>, { price: number; city: string; n: number }>(true);
const narrow = strict.selectColumns(["price"]).updateColumns({ price: { dtype: "str", nullable: true } });
same<Infer<typeof narrow>, { price: string | null }>(true);
// @ts-expect-error: no such column
strict.removeColumns(["prize"]);
// @ts-expect-error: no such option
new Column("str", [], { nulable: true });

const patterns = new DataFrameSchema({ "n_.*": new Column("int64", { regex: true }) }, { strict: true });
(await patterns.validate(untyped)).col("n_1");
(await (await inferSchema(typed)).validate(untyped)).col("anything");
(await DataFrameSchema.fromJSON("{}").validate(untyped)).col("anything");
export const general: DataFrameSchema[] = [loose, strict, edited];

const centred = new Check((s) => s.mean().between(4, 6));
const paired = new Check((df: pt.DataFrame<{ a: number }>) => df.col("a").gt(0));
new DataFrameSchema(
  {
    a: new Column("int64", [centred, new Check((n) => n % 2 === 0, { elementWise: true }), Check.isin(untyped.col("id"))]),
    b: new Column("str", [new Check((s) => s.str.len().gt(0)), z.email(), new Check(v.string(), { name: "text" })]),
    c: new Column("str", new Check(async (text) => text.startsWith("a"), { elementWise: true })),
    d: new Column("float64", Check.le(untyped.col("x").max()), { nullable: true }),
    e: new Column("str", v.string(), { nullable: true }),
    f: new Column(),
  },
  {
    index: [new Index("str", { name: "id" }), new Column("int64")],
    checks: [
      new Check((df) => df.col("a").lt(df.col("d"))),
      paired,
      Check.ne(0),
      new Check((row) => row.a !== row.d, { elementWise: true }),
    ],
  },
);
// @ts-expect-error: a lazy check returns lazy booleans
new Check((s) => s !== null);

const florida = new DataFrameSchema({ price: new Column("int64", { coerce: true }) });
const other = new DataFrameSchema({ price: new Column("int64", { coerce: true, nullable: true }) });
const byState = await validateBy(typed, "state", { FL: florida, CA: florida });
same<RowOf<typeof byState>, { state: string; kind: string; price: number }>(true);
const withDefault = await reportBy(typed, ["state"], new Map([["FL", florida]]), { default: other });
same<RowOf<typeof withDefault.valid>["price"], number | null>(true);
(await validateBy(untyped, "any", { a: florida, b: strict })).col("other");
// @ts-expect-error: no such key column
validateBy(typed, "stat", { FL: florida });
