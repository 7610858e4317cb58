import * as pt from "pintail";
import { expect, test } from "vitest";
import { sentBy } from "../databases/backend.js";
import { failure } from "../support/failures.js";
import { freshDatabase, serverSuites } from "./databases.js";

const backend = await freshDatabase("postgres");
const { con, run, reopen } = backend;
const bothWays = async (table: string, on = con) => [
  await pt.readTable(table, { con: on }),
  await pt.readSql(`select * from ${table}`, { con: on }),
];

serverSuites(backend);

test("times keep their clock and their microseconds, under any settings", async () => {
  await run(
    "create table times (wall timestamp, instant timestamptz, day date, span interval, clock time)",
    "insert into times values ('2021-03-14 02:30:00.000001', '2021-03-14 02:30:00-05', '0044-03-15 BC', '1 month -1 day 0.5 s', '12:30')",
  );
  const odd = reopen({
    options: "-c timezone=Asia/Kathmandu -c datestyle=german -c extra_float_digits=-5",
    query_timeout: 60_000,
  });
  const settings = await odd.run("show all");
  for (const df of await bothWays("times", odd.con)) {
    expect(Object.values(df.dtypes)).toEqual(["datetime64", "datetime64[UTC]", "date", "timedelta64", "str"]);
    expect(await df.col("wall").astype("str").toList()).toEqual(["2021-03-14 02:30:00.000001"]);
    const [{ instant, day, span, clock }] = await df.toRecords();
    expect([instant, day.getUTCFullYear(), span, clock]).toEqual([
      new Date("2021-03-14T07:30Z"),
      -43,
      29 * 86_400_000 + 500,
      "12:30:00",
    ]);
  }
  await (await pt.readTable("times", { con })).toTable("times", { con: odd.con, mode: "append" });
  expect(await run("select count(distinct (wall, instant, day, span, clock))::int as n from times")).toEqual([{ n: 1 }]);
  const since = await pt.readSql("select 1 from times where wall > $1", { con, params: [new Date("2021-03-14T02:30Z")] });
  expect([await since.len(), await odd.run("show all")]).toEqual([2, settings]);
  await expect(pt.readSql("select 'infinity'::timestamp as until", { con })).rejects.toMatchObject(
    failure("INVALID_VALUE", /"until".*infinity/),
  );
});

test("numeric is exact, and its NaN is missing", async () => {
  await run(
    "create table exact (free numeric, fixed numeric(30,4), vast numeric)",
    "insert into exact values ('NaN', 'NaN', 1e40), (4, -0.0001, 'Infinity'), (8.000000000000000000001, 12345678901234567890.5, 'NaN')",
  );
  for (const df of await bothWays("exact")) {
    expect(df.dtypes).toEqual({ free: "decimal(38,21)", fixed: "decimal(30,4)", vast: "float64" });
    expect(await df.toDict("list", { decimal: "string" })).toEqual({
      free: [null, "4.000000000000000000000", "8.000000000000000000001"],
      fixed: [null, "-0.0001", "12345678901234567890.5000"],
      vast: [1e40, Infinity, null],
    });
    expect(await df.filter(df.col("free").gt(5)).index.toList()).toEqual([2]);
  }
  const df = await pt.readTable("exact", { con });
  await new pt.DataFrame({ free: [1e-30] }).toTable("exact", { con, mode: "append" });
  await expect(df.toRecords()).rejects.toMatchObject(failure("INVALID_VALUE", /"free".*Read the table again/));
});

test("arrays are lists, and other types are text", async () => {
  const id = "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11";
  await run(
    "create type mood as enum ('sad', 'glad')",
    "create domain positive as int check (value > 0)",
    "create table others (id uuid, doc jsonb, mood mood, count positive, code char(5), tags text[], ids uuid[])",
    `insert into others values ('${id}', '{"a": 1}', 'sad', 3, 'ab', '{"a,b",null}', '{${id}}')`,
  );
  const row = { id, doc: '{"a": 1}', mood: "sad", count: 3, code: "ab   ", tags: ["a,b", null], ids: [id] };
  const df = await pt.readTable("others", { con });
  await df.toTable("others", { con, mode: "append" });
  for (const read of await bothWays("others")) expect(await read.toRecords()).toEqual([row, row]);
  expect(await sentBy(df.filter(df.col("id").eq(id)))).toMatch(/t.id in \(\$1::uuid\)/);
  expect(await df.filter(df.col("mood").gt("happy").and(df.col("id").ne("none"))).len()).toBe(2);
  expect(await (await pt.readSql("select 1 from others where doc ? $1", { con, params: ["a"] })).len()).toBe(2);

  const lists = await pt.readSql(
    `select unnest([['"', '\\', 'NULL', null, ''], [], null]) as s, [1, null]::tinyint[] as n, ['\\x00'::blob] as b, [1.5]::decimal(4,2)[] as d`,
  );
  await lists.toTable("lists", { con });
  const back = await pt.readTable("lists", { con });
  expect([back.dtypes, await back.toRecords()]).toEqual([lists.dtypes, await lists.toRecords()]);
  await expect(pt.readSql("select array[[1], [2]] as grid", { con })).rejects.toMatchObject(
    failure("INVALID_VALUE", /"grid".*dimensions/),
  );
});

test("a value longer than a socket's buffer, and notices between the rows", async () => {
  await run("create function loud(n int) returns int language plpgsql as $$ begin raise notice 'row %', n; return n; end $$");
  const df = await pt.readSql("select loud(n) as n, repeat('é', n * 3000) as s from generate_series(0, 99) as n", { con });
  expect(await df.col("s").str.len().toList()).toEqual(Array.from({ length: 100 }, (_, n) => n * 3000));
});

test("labels that agree in their first 63 bytes, and text with a NUL, are refused", async () => {
  const [a, b] = ["a", "b"].map((end) => "é".repeat(32) + end);
  const long = new pt.DataFrame({ [a]: [1], [b]: [2] }).toTable("long", { con });
  await expect(long).rejects.toMatchObject(failure("INVALID_ARGUMENT", new RegExp(`63 bytes.*${a}.*${b}`)));
  await expect(new pt.DataFrame({ s: ["a\0"] }).toTable("nul", { con })).rejects.toMatchObject(
    failure("INVALID_VALUE", /"s".*NUL/),
  );
});

test("a server that ends the connection in the middle of a query", async () => {
  const ending =
    "select n, case when n = 5000 then pg_terminate_backend(pg_backend_pid()) end from generate_series(1, 99999) as n";
  await expect(pt.readSql(ending, { con })).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
  expect(await run("select 1 as one")).toEqual([{ one: 1 }]);
});
