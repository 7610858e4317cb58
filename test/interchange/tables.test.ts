import { join } from "node:path";
import * as pt from "pintail";
import { assertFrameEqual } from "pintail/testing";
import { expect, test } from "vitest";
import { plainDuckDB, scratchFolder } from "../support/files.js";

const folder = scratchFolder();
const frame = new pt.DataFrame({ k: ["b", "a", "c"], n: [1, 2, 3] });

test("a database file keeps the index and the order of many rows", async () => {
  const path = join(folder, "data.duckdb");
  const shuffled = () => pt.range(300_000).sortValues("id", { ascending: false });
  const first = await pt.connect(path);
  await first.use(() => shuffled().toTable("ids"));
  await first.use(() => frame.setIndex("k").toTable("keyed"));
  await first.close();
  const second = await pt.connect(path, { readOnly: true });
  const ids = await second.readTable("IDS");
  expect(await ids.head(2).index.toList()).toEqual([299_999, 299_998]);
  expect(await ids.col("id").diff().ne(-1).sum()).toBe(1);
  const keyed = await second.readTable("keyed");
  await assertFrameEqual(keyed, frame.setIndex("k"));
  await expect(keyed.toTable("other")).rejects.toThrow(/read-only/);
  await second.close();
  expect(await plainDuckDB(`attach '${path}' as d (read_only); use d; ${keyed.toSQL()}`)).toEqual([
    { k: "b", n: 1n },
    { k: "a", n: 2n },
    { k: "c", n: 3n },
  ]);
});

test("modes", async () => {
  const keyed = frame.astype({ n: "category" }).setIndex("k");
  await keyed.toTable("modes", { mode: "append" });
  await new pt.DataFrame({ n: [0], k: ["z"] }).setIndex("k").toTable("modes", { mode: "append" });
  await frame.toTable("modes", { mode: "ignore" });
  await expect(frame.toTable("modes", { mode: "error" })).rejects.toMatchObject({ code: "FILE_EXISTS" });
  await expect(frame.toTable("modes", { mode: "append" })).rejects.toThrow(/has the columns/);
  await expect(keyed.assign({ n: 0.5 }).toTable("modes", { mode: "append" })).rejects.toThrow(/"n" is int64.*float64/);
  const back = (await pt.readTable("modes")).col("n");
  expect(await back.toDict()).toEqual({ b: 1, a: 2, c: 3, z: 0 });
  expect(await back.cat.categories.toList()).toEqual([1, 2, 3, 0]);
});

test("a replacement is atomic, may read the old table, and may race another", async () => {
  await frame.setIndex("k").toTable("whole");
  await expect(frame.astype({ k: "int64" }).toTable("whole")).rejects.toThrow(pt.PintailError);
  const old = await pt.readTable("whole");
  await old.tail(2).toTable("whole");
  await assertFrameEqual(await pt.readTable("whole"), frame.setIndex("k").tail(2));
  await Promise.all([1, 2, 3].map((n) => pt.range(n).toTable("whole")));
  await assertFrameEqual(await pt.readTable("whole"), pt.range(3));
});

test("a frame follows its table until the dtypes change", async () => {
  const kinds = (values) => new pt.DataFrame({ n: values, kind: values }, { dtypes: { kind: "category" } });
  await kinds([1, 2]).toTable("changing");
  const old = await pt.readTable("changing");
  await kinds([2, 1, 2]).toTable("changing");
  expect(await old.col("n").sum()).toBe(5);
  for (const values of [[7], [0.5]]) {
    await kinds(values).toTable("changing");
    await expect(old.toRecords()).rejects.toThrow(/has changed since it was read/);
  }
});

test("tables and views that pintail did not write", async () => {
  await pt.sql`create schema archive`;
  await pt.sql`create table archive.plain as select range::int as n, to_seconds(range) as took, 'x'::enum('x') as e from range(4)`;
  await pt.sql`delete from archive.plain where n = ${1}`;
  await pt.sql`create view latest as select n from archive.plain order by n desc`;
  await new pt.DataFrame({ e: ["x"], took: [5], n: [9] }, { dtypes: { took: "timedelta64" } }).toTable("archive.plain", {
    mode: "append",
  });
  const plain = await pt.readTable(["memory", "archive", "plain"]);
  expect(await plain.col("took").toDict()).toEqual({ 0: 0, 1: 2000, 2: 3000, 3: 5 });
  expect(await (await pt.readTable("archive.plain", { indexCol: "n", columns: ["e"] })).index.toList()).toEqual([0, 2, 3, 9]);
  expect(await (await pt.readTable("latest")).col("n").toDict()).toEqual({ 0: 9, 1: 3, 2: 2, 3: 0 });
  await expect(frame.toTable("latest")).rejects.toThrow(/is a view/);
  await expect(pt.readTable("lates")).rejects.toThrow(/no table "lates". Did you mean "latest"/);
});
