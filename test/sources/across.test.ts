import * as pt from "pintail";
import { expect, test } from "vitest";
import { files } from "../support/files.js";
import { freshDatabase } from "./databases.js";
import { bucket } from "./s3.js";

files();
const [{ con, run }, { at, options }] = [await freshDatabase("postgres"), await bucket()];

test("a frame from PostgreSQL merges with one from S3", async () => {
  await run("create table shops (shop int primary key, city text)", "insert into shops values (2, 'Oslo'), (1, 'Lima')");
  // Long enough to be fetched in ranges.
  const sales = pt.range(9000).assign({ shop: (df) => df.col("id").mod(3) });
  await sales.toParquet(at("sales.parquet"), options);
  const [remote, shops]: any[] = [await pt.readParquet(at("sales.parquet"), options), await pt.readTable("shops", { con })];
  const merged = remote.merge(shops, { on: "shop" });
  expect(await merged.len()).toBe(6000);
  expect(await merged.tail(3).toRecords()).toEqual([
    { id: 8996, shop: 2, city: "Oslo" },
    { id: 8998, shop: 1, city: "Lima" },
    { id: 8999, shop: 2, city: "Oslo" },
  ]);
});
