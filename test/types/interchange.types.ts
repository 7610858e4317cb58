import type { Table } from "apache-arrow";
import { type Kysely, sql } from "kysely";
import * as pt from "pintail";
import { assertFrameEqual, assertSeriesEqual } from "pintail/testing";
import { expectTypeOf } from "vitest";

const df = new pt.DataFrame({ id: [1], name: ["a"] });

expectTypeOf(await df.toKysely().where("id", ">", 5).execute()).toEqualTypeOf<{ id: number; name: string }[]>();
// @ts-expect-error a misspelt column
df.toKysely().where("idd", ">", 5);
// @ts-expect-error a value of the wrong type
df.toKysely().where("id", "=", "five");
df.toKysely({ indexCol: "index", alias: "t" }).where("t.index", ">", 5);
df.setIndex("name")
  .toKysely({ indexCol: ["name"] })
  .where("name", "like", "a%");
(await pt.readParquet("a.parquet")).toKysely().where("anything", ">", 5).select("other");

const totals = df
  .toKysely()
  .clearSelect()
  .select(({ fn }) => ["name", fn.sum<number>("id").as("total")])
  .groupBy("name");
expectTypeOf(await (await pt.fromKysely(totals)).toRecords()).toEqualTypeOf<{ name: string; total: number }[]>();
expectTypeOf(await (await pt.fromKysely(totals, { indexCol: "name" })).toRecords()).toEqualTypeOf<{ total: number }[]>();
// @ts-expect-error a misspelt index column
pt.fromKysely(totals, { indexCol: "nam" });
(await pt.fromKysely(sql`select 1 as a`, { indexCol: "a" })).col("anything");
(await pt.fromKysely((await pt.readIpc("a.arrow")).toKysely({ indexCol: "i" }), { indexCol: "i" })).col("anything");

declare const db: Kysely<{ people: { age: number } }>;
expectTypeOf(await (await pt.fromKysely(db.selectFrom("people").select("age"))).col("age").toList()).toEqualTypeOf<number[]>();

expectTypeOf(await (await pt.sql<{ n: number }>`select ${df}`).toRecords()).toEqualTypeOf<{ n: number }[]>();
expectTypeOf(await df.toArrow()).toEqualTypeOf<Table>();
// @ts-expect-error a misspelt column
pt.fromArrow<{ a: number }>((await df.collect()).toArrow()).col("b");

await assertFrameEqual(df, await df.collect());
await assertSeriesEqual(df.col("id"), df.col("name"));
// @ts-expect-error a Series is not a frame
await assertFrameEqual(df, df.col("id"));
