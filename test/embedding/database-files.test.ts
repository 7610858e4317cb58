import { linkSync, readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { files } from "../support/files.js";

const { at, file } = files();
const OPEN_ALREADY = { code: "CONNECTION_FAILED", message: expect.stringContaining("has it open already") };

async function otherInstance(path) {
  const instance = await DuckDBInstance.create(path);
  const connection = await instance.connect();
  const close = () => {
    connection.closeSync();
    instance.closeSync();
  };
  return { instance, run: (sql) => connection.run(sql), close };
}

async function tablesIn(path) {
  await using session = await pt.connect(path);
  return await (
    await session.readSql("select table_name as name from duckdb_tables() where database_name = current_database() order by 1")
  )
    .col("name")
    .toList();
}

async function database(name) {
  await using session = await pt.connect(at(name));
  await session.range(3).toTable("first");
  return at(name);
}

describe.skipIf(process.platform === "win32")("one database file", () => {
  test("is refused while another instance has it open, under any name", async () => {
    const path = await database("taken.duckdb");
    linkSync(path, at("link.duckdb"));
    const other = await otherInstance(path);
    for (const name of [path, at("link.duckdb")])
      for (const readOnly of [false, true]) await expect(pt.connect(name, { readOnly })).rejects.toMatchObject(OPEN_ALREADY);
    other.close();
    expect(await tablesIn(path)).toEqual(["first"]);
  });

  test("takes no write while a later instance has it open, and keeps the tables of both", async () => {
    const path = at("later.duckdb");
    const session = await pt.connect(path);
    await session.range(3).toTable("first");
    const other = await otherInstance(path);
    const twice = { code: "IO_ERROR", message: expect.stringContaining("open twice") };
    await expect(session.range(3).toTable("lost")).rejects.toMatchObject(twice);
    await expect(session.readSql("create table lost as select 1")).rejects.toMatchObject(twice);
    await expect(pt.connect(other.instance)).rejects.toMatchObject(twice);
    await other.run("create table second as select 1");
    await session.close();
    other.close();
    expect(await tablesIn(path)).toEqual(["first", "second"]);
  });

  test("is given up, unharmed, once another instance has written to it", async () => {
    const path = at("visited.duckdb");
    const session = await pt.connect(path);
    await session.range(3).toTable("first");
    const other = await otherInstance(path);
    await other.run("create table second as select 1");
    other.close();
    await expect(session.range(3).toTable("third")).rejects.toThrow("has changed");
    await session.close();
    expect(await tablesIn(path)).toEqual(["first", "second"]);
  });
});

test("a file opens again at once, whatever its last session did", async () => {
  const path = await database("again.duckdb");
  const session = await pt.connect(path);
  await session.use(async () => {
    await new pt.Series(new Float64Array(5000)).cumsum().cache();
    await (await pt.range(1e6).persist("DISK_ONLY")).rows().next();
    await pt
      .readSql("select error('no')")
      .then((frame) => frame.rows().next())
      .catch(() => {});
    await Promise.all([0, 1, 2].map((i) => pt.range(9).toTable(`t${i}`)));
  });
  await session.close();
  expect(await tablesIn(path)).toEqual(["first", "t0", "t1", "t2"]);
});

test("a file that is no database is refused, and stays as it was", async () => {
  await pt.range(2).toParquet(at("rows.parquet"));
  const others = Object.entries({ "a.csv": "a\n1\n", "a.tsv": "a\n1\n", "a.json": '[{"a":1}]', "a.txt": "text", "a.db": "" });
  for (const path of [at("rows.parquet"), ...others.map(([name, content]) => file(content, name))]) {
    const before = readFileSync(path);
    for (const readOnly of [false, true])
      await expect(pt.connect(path, { readOnly })).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
    expect(readFileSync(path)).toEqual(before);
  }
  await expect(pt.connect(at("rows.parquet"))).rejects.toThrow("readParquet");
});
