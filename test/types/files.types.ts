import * as pt from "pintail";
import { expectTypeOf } from "vitest";

const typed = await pt.readCsv<{ price: number }, { id: string }>("sales.csv", { indexCol: "id", dtype: { price: "float64" } });
expectTypeOf(typed.toRecords({ index: true })).resolves.toEqualTypeOf<{ id: string; price: number }[]>();
// @ts-expect-error a misspelt column
typed.col("prices");
(await pt.readJson("sales.jsonl", { lines: true })).col("anything");
// @ts-expect-error pandas' spelling
pt.readCsv("sales.csv", { index_col: 0 });

const session = await pt.connect();
expectTypeOf((await session.readExcel<{ a: number }>("book.xlsx", { sheetName: 1 })).toRecords()).resolves.toEqualTypeOf<
  { a: number }[]
>();
(await pt.readExcel("book.xlsx", { sheetName: null })).Sales.col("anything");

expectTypeOf(typed.toCsv()).resolves.toBeString();
expectTypeOf(typed.col("price").toJson("out.json", { orient: "index" })).resolves.toBeVoid();
// @ts-expect-error no such mode
typed.toExcel("out.xlsx", { mode: "replace" });
