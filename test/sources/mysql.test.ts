import * as pt from "pintail";
import { expect, test } from "vitest";
import { failure } from "../support/failures.js";
import { freshDatabase, serverSuites } from "./databases.js";

const backend = await freshDatabase("mysql");
const { con, run, reopen } = backend;

serverSuites(backend);

test("values are exact, whatever the pool's options, which stay as they were", async () => {
  await run(
    `create table exact (big bigint unsigned, signed_big bigint, flag tinyint(1), day date, moment datetime(6), span time(1), single float,
      price decimal(10,2) unsigned, vast decimal(65,30), bits bit(9), doc json, bytes varbinary(4), size enum('s', 'm'))`,
    `insert into exact values
      (18446744073709551615, -9007199254740993, 7, '0042-05-06', '2021-03-14 02:30:00.000001', '-838:00:00.5', 16777216, 99999999.99,
        123456789012.125, 257, '{"a": "é"}', x'00ff', 'm')`,
    "insert into exact (flag, day) values (0, '0000-00-00'), (1, null), (-3, null)",
  );
  const odd = reopen({ typeCast: () => "wrong", decimalNumbers: true, nestTables: true, timezone: "+05:45" });
  for (const on of [con, odd.con]) {
    for (const df of [
      await pt.readTable("exact", { con: on }),
      await pt.readSql("select * from exact order by big desc, flag + 0 = -3, flag", { con: on }),
    ]) {
      expect(Object.values(df.dtypes).join(" ")).toBe(
        "uint64 int64 int8 date datetime64 timedelta64 float32 decimal(10,2) decimal(38,3) uint64 str binary str",
      );
      const [first] = await df.toRecords({ decimal: "string" });
      expect(first).toMatchObject({
        big: 2n ** 64n - 1n,
        signed_big: -9007199254740993n,
        span: -838 * 3_600_000 - 500,
        single: 16777216,
      });
      expect(first).toMatchObject({ price: "99999999.99", vast: "123456789012.125", bits: 257, doc: '{"a": "é"}', size: "m" });
      expect([...first.bytes]).toEqual([0, 255]);
      expect(await df.col("flag").toList()).toEqual([7, 0, 1, -3]);
      expect(await df.col("day").dt.year.toList()).toEqual([42, null, null, null]);
      expect(await df.col("moment").head(1).astype("str").toList()).toEqual(["2021-03-14 02:30:00.000001"]);
    }
  }
  const df = await pt.readTable("exact", { con });
  await df.head(1).toTable("exact", { con, mode: "append" });
  expect(await df.tail(1).toRecords()).toEqual(await df.head(1).toRecords());
  expect(await run("select big from exact limit 1")).toEqual([{ big: 2 ** 64 }]);
});

test("a lax session loses nothing, and keeps its mode", async () => {
  const lax = reopen();
  await lax.run(
    "set sql_mode = 'NO_BACKSLASH_ESCAPES'",
    "create table lax (id int auto_increment primary key, s varchar(3), t datetime)",
  );
  const append = (columns) => new pt.DataFrame(columns).toTable("lax", { con: lax.con, mode: "append" });
  await expect(append({ s: ["ok", "too long"] })).rejects.toMatchObject(failure("INVALID_VALUE", /'s'/));
  await expect(append({ t: [new Date(1500)] })).rejects.toMatchObject(failure("INVALID_VALUE", /"t".*01\.5/));
  await append({ id: [0], s: ["\\'"] });
  expect(await lax.run("select id, s, @@sql_mode as mode from lax")).toEqual([{ id: 0, s: "\\'", mode: "NO_BACKSLASH_ESCAPES" }]);
});

test("a time with a zone keeps its instant in a TIMESTAMP", async () => {
  const east = reopen();
  await east.run("set time_zone = '+05:45'", "create table stamps (t timestamp null)");
  const df = await pt.readSql("select '2020-01-01 00:00:00+00'::timestamptz as t");
  await df.toTable("stamps", { con: east.con, mode: "append" });
  expect(await run("select unix_timestamp(t) as seconds from stamps")).toEqual([{ seconds: Date.UTC(2020, 0) / 1000 }]);
});

test("what MySQL cannot hold or undo is refused", async () => {
  await expect(new pt.DataFrame({ x: [Infinity] }).toTable("inf", { con })).rejects.toMatchObject(
    failure("INVALID_VALUE", /"x".*Infinity/),
  );
  await run("create table fragile (id int) engine = MyISAM");
  await expect(pt.range(1).toTable("fragile", { con, mode: "append" })).rejects.toMatchObject(failure("UNSUPPORTED", /MyISAM/));
});
