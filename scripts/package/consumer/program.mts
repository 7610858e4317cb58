import assert from "node:assert/strict";
import { tableFromIPC, tableToIPC } from "apache-arrow";
import * as pt from "pintail";
import { assertFrameEqual } from "pintail/testing";
import { Check, Column, DataFrameSchema } from "pintail/validate";

const sales = new pt.DataFrame({ shop: ["a", "b", "a"], amount: [1, 2, 4] });
const totals = sales.groupby("shop").agg({ amount: "sum" }).resetIndex();
const records: { shop: string | null; amount: number | null }[] = await totals.toRecords();
assert.deepEqual(records, [
  { shop: "a", amount: 5 },
  { shop: "b", amount: 2 },
]);
// @ts-expect-error A misspelt column does not compile.
assert.throws(() => sales.col("amuont"), pt.PintailError);

// Each of these loads a package on first use.
await sales.toParquet("sales.parquet");
await assertFrameEqual(await pt.readParquet("sales.parquet"), sales);
await sales.toExcel("sales.xlsx");
await assertFrameEqual(await pt.readExcel("sales.xlsx"), sales);
await sales.toCsv("sales.csv", { encoding: "latin1" });
await assertFrameEqual(await pt.readCsv("sales.csv", { encoding: "latin1" }), sales);
await sales.toIpc("sales.arrow", { compression: "lz4" });
await assertFrameEqual(await pt.readIpc("sales.arrow"), sales);
await assertFrameEqual(pt.fromArrow(tableFromIPC(tableToIPC(await sales.toArrow()))), sales);
assert.deepEqual(await sales.toKysely().where("amount", ">", 2).execute(), [{ shop: "a", amount: 4 }]);

const schema = new DataFrameSchema({ amount: new Column("int64", Check.inRange(1, 3)) });
await assert.rejects(schema.validate(sales), pt.PintailError);

const events: pt.QueryEvent[] = [];
const session = await pt.connect({ onQuery: (event) => events.push(event) });
assert.equal(await session.range(3).len(), 3);
assert.equal(events.length, 1);
await session.close();
