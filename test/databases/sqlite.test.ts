import Sqlite from "better-sqlite3";
import * as pt from "pintail";
import { afterAll, expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { numbers, sqliteBackend } from "./backend.js";
import { readingSuite } from "./reading.js";
import { writingSuite } from "./writing.js";

const database = new Sqlite(":memory:");
const backend = sqliteBackend(database);
const { con, run } = backend;
afterAll(() => con.destroy());

readingSuite(backend);
writingSuite(backend);

test("integers past 2^53 are exact, and the connection keeps its settings", async () => {
  await run("create table large (n integer)", "insert into large values (9007199254740993), (-9223372036854775808), (1)");
  for (const df of [await pt.readTable("large", { con }), await pt.readSql("select n + 0 as n from large", { con })])
    expect(await df.col("n").toList({ int64: "bigint" })).toEqual([9007199254740993n, -(2n ** 63n), 1n]);
  expect(database.prepare("select 1 as one").get()).toEqual({ one: 1 });
});

test("a column gets a dtype that holds its values, whatever its declared type", async () => {
  await run(
    "create table loose (mixed integer, part integer, epoch timestamp, iso datetime, odd date, free, flag boolean)",
    "insert into loose values (3, 1, 1700000000, '2024-01-02T03:04:05.678Z', '2023-02-30', 'i1', 1)",
    "insert into loose values (2.5, 0.5, 0, '2024-01-02', null, null, 0), ('n/a', null, null, null, null, null, null)",
  );
  const df = await pt.readTable("loose", { con });
  expect(Object.values(df.dtypes)).toEqual(["object", "float64", "int64", "datetime64", "str", "str", "bool"]);
  expect(await df.toDict("list")).toEqual({
    mixed: [3, 2.5, "n/a"],
    part: [1, 0.5, null],
    epoch: [1700000000, 0, null],
    iso: [new Date("2024-01-02T03:04:05.678Z"), new Date("2024-01-02"), null],
    odd: ["2023-02-30", null, null],
    free: ["i1", null, null],
    flag: [true, false, null],
  });
  const dates = new pt.DataFrame({ epoch: [new Date(0)] }).toTable("loose", { con, mode: "append" });
  await expect(dates).rejects.toMatchObject(failure("WRONG_DTYPE", /"epoch"/));
  const long = await pt.readSql("select 1.00000000000000000001 as free");
  await expect(long.toTable("loose", { con, mode: "append" })).rejects.toMatchObject(failure("INVALID_VALUE", /"free"/));
  await run("insert into loose (epoch) values ('soon')");
  await expect(df.toRecords()).rejects.toMatchObject(failure("INVALID_VALUE", /"epoch" is read as int64.*"soon"/));
  await run("insert into loose (free) values (x'00')");
  await expect(pt.readTable("loose", { con })).rejects.toMatchObject(failure("WRONG_DTYPE", /"free" has bytes/));
});

test.each(["overwrite", "append"] as const)("a full disk in the middle of an %s loses nothing", async (mode) => {
  const small = sqliteBackend();
  await small.run(
    "create table kept (id integer)",
    `insert into kept select n from ${numbers(small, 3)}`,
    "pragma max_page_count = 20",
  );
  await expect(pt.range(20_000).toTable("kept", { con: small.con, mode })).rejects.toMatchObject(
    failure("OUT_OF_DISK", /disk is full/),
  );
  expect(await small.run("begin", "commit", "select id from kept")).toEqual([{ id: 0 }, { id: 1 }, { id: 2 }]);
  const df = await pt.readTable("kept", { con: small.con });
  await small.con.destroy();
  await expect(df.len()).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
});
