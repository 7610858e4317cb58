import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { plainDuckDB, scratchFolder } from "../support/files.js";

const folder = scratchFolder();

test("a frame made in a session stays with it, and fails once it is closed", async () => {
  const session = await pt.connect({ threads: 1, memoryLimit: "200MB", tempDirectory: folder });
  const [ranged, local] = [session.range(3), await session.use(async () => new pt.Series([1]))];
  expect(await ranged.len()).toBe(3);
  await session[Symbol.asyncDispose]();
  await session.close();
  for (const frame of [ranged, local]) await expect(frame.len()).rejects.toMatchObject({ code: "SESSION_CLOSED" });
  expect(await pt.range(2).len()).toBe(2);
});

test("a read-only database file still takes local data", async () => {
  const path = join(folder, "data.duckdb");
  await (await pt.connect(path)).close();
  const session = await pt.connect(path, { readOnly: true });
  expect(await session.use(() => new pt.Series(new Float64Array(5000).fill(1)).sum())).toBe(5000);
  await session.close();
});

test("a DuckDBInstance is left open and as it was, and its settings do not change answers", async () => {
  const instance = await DuckDBInstance.create(":memory:", {
    preserve_insertion_order: "false",
    default_null_order: "nulls_first",
  });
  const session = await pt.connect(instance);
  const values = Array.from({ length: 300_000 }, (_, i) => i || null);
  const series = session.use(() => new pt.Series(values));
  expect((await series.toList()).every((value, i) => value === values[i])).toBe(true);
  expect(await series.sortValues().head(1).toList()).toEqual([1]);
  await session.close();
  const names = await (await instance.connect()).runAndReadAll("select database_name from duckdb_databases() where not internal");
  expect(names.getRows()).toEqual([["memory"]]);
  instance.closeSync();
});

test("files of two sessions do not mix, and the error says how to move one", async () => {
  const path = join(folder, "one.parquet");
  await plainDuckDB(`copy (select 1 as id) to '${path}'`);
  const session = await pt.connect();
  const [here, there] = [await pt.readParquet(path), await session.use(() => pt.readParquet(path))];
  await expect(here.merge(there, { on: "id" }).len()).rejects.toMatchObject({
    code: "DIFFERENT_SESSIONS",
    message: expect.stringContaining("fromLocal"),
  });
  expect(
    await pt
      .fromLocal(await here.collect())
      .merge(there, { on: "id" })
      .len(),
  ).toBe(1);
  await session.close();
});

test("an abort interrupts the query, and the session goes on", async () => {
  const endless = pt.range(1e13).col("id").mod(7).sum();
  await expect(endless.item({ signal: AbortSignal.timeout(20) })).rejects.toMatchObject({ code: "ABORTED" });
  await expect(pt.range(1).toRecords({ signal: AbortSignal.abort() })).rejects.toMatchObject({ code: "ABORTED" });
  expect(await pt.range(2).len()).toBe(2);
});

test("a database that cannot be opened is a clear error", async () => {
  await expect(pt.connect(join(folder, "no/such/folder.duckdb"))).rejects.toMatchObject({ code: "CONNECTION_FAILED" });
  await expect(pt.connect({ thread: 1 } as never)).rejects.toMatchObject({ code: "UNKNOWN_OPTION" });
});
