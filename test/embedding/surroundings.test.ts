import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { NEEDED_SETTINGS, SETTING_ALIASES } from "../../src/sql/duckdb/settings.js";
import { files, plainDuckDB } from "../support/files.js";

const { at } = files();

test("every setting of this DuckDB is either needed or known to be harmless", async () => {
  const harmless = JSON.parse(readFileSync(new URL("../../fixtures/duckdb-settings.json", import.meta.url), "utf8"));
  const known = [...Object.keys({ ...NEEDED_SETTINGS, ...SETTING_ALIASES }), ...Object.values(harmless).flat()];
  const all = await plainDuckDB("select name from duckdb_settings()");
  expect(known.sort()).toEqual(all.map(({ name }) => name).sort());
});

const HOSTILE = {
  Calendar: "buddhist",
  TimeZone: "Asia/Tehran",
  binary_as_string: true,
  default_collation: "nocase",
  default_null_order: "nulls_first",
  default_order: "desc",
  disable_timestamptz_casts: true,
  errors_as_json: true,
  explain_output: "all",
  ieee_floating_point_ops: false,
  integer_division: true,
  old_implicit_casting: true,
  preserve_identifier_case: false,
  preserve_insertion_order: false,
};

async function callersInstance() {
  const instance = await DuckDBInstance.create();
  const connection = await instance.connect();
  const set = async (settings) => {
    for (const [name, value] of Object.entries(settings)) await connection.run(`set global ${name} = '${value}'`);
  };
  const read = async () => (await connection.runAndReadAll("select name, value from duckdb_settings()")).getRows();
  return { instance, set, read };
}

async function expectRightAnswers() {
  const frame = new pt.DataFrame({ Key: ["b", "A", "a", null], n: [7, 2, 5, 0] });
  const [key, n] = [frame.col("Key"), frame.col("n")];
  expect(await n.div(2).toList()).toEqual([3.5, 1, 2.5, 0]);
  expect(await n.div(0).toList()).toEqual([Infinity, Infinity, Infinity, null]);
  expect(await key.sortValues().toList()).toEqual(["A", "a", "b", null]);
  expect(await key.nunique()).toBe(3);
  const times = new pt.Series([new Date("2024-03-15T23:30Z")]).dt.tzLocalize("UTC").dt.tzConvert("Europe/Paris");
  expect(await times.dt.strftime("%Y-%m-%d %H").toList()).toEqual(["2024-03-16 00"]);
  const own = await pt.readSql("select hour(timestamptz '2024-03-15 10:00:00+00') as Hours");
  expect(await own.toRecords()).toEqual([{ Hours: 10 }]);
  await expect(new pt.Series(["x"]).astype("int64").toList()).rejects.toMatchObject({
    code: "INVALID_VALUE",
    message: expect.not.stringContaining("exception_type"),
  });
  await plainDuckDB(`copy (select 'ab'::blob as bytes) to '${at("bytes.parquet")}'`);
  expect((await pt.readParquet(at("bytes.parquet"))).dtypes).toEqual({ bytes: "binary" });
  const long = Float64Array.from({ length: 300_000 }, (_, i) => i);
  const kept = await new pt.Series(long).add(1).cache();
  expect((await kept.diff().toList()).filter((step) => step !== 1)).toEqual([null]);
}

test.each(["before", "after"])("settings that the owner makes %s connect change no answer, and stay", async (when) => {
  const { instance, set, read } = await callersInstance();
  if (when === "before") await set(HOSTILE);
  await using session = await pt.connect(instance);
  if (when === "after") await set(HOSTILE);
  const settings = await read();
  await session.use(expectRightAnswers);
  expect(await read()).toEqual(settings);
});

test("locked settings are done without, or refused by name", async () => {
  const unordered = await callersInstance();
  const { TimeZone, preserve_insertion_order, default_null_order } = HOSTILE;
  await unordered.set({ TimeZone, preserve_insertion_order, default_null_order, lock_configuration: true });
  await using session = await pt.connect(unordered.instance);
  expect(await session.use(() => new pt.Series([2, null, 1]).sortValues().toList())).toEqual([1, 2, null]);

  for (const name of ["Calendar", "default_order", "integer_division"]) {
    const { instance, set } = await callersInstance();
    await set({ [name]: HOSTILE[name], lock_configuration: true });
    await expect(pt.connect(instance)).rejects.toMatchObject({ code: "UNSUPPORTED", message: expect.stringContaining(name) });
  }
});

test("SQL may not change a setting that answers depend on", async () => {
  await using session = await pt.connect();
  for (const statement of ["SET default_order = 'desc'", '/* x */ set global "Null_Order" to nulls_first', "reset calendar"])
    await expect(session.readSql(statement)).rejects.toMatchObject({ code: "UNSUPPORTED" });
  await session.readSql("set threads = 1");
  expect(await (await session.readSql("select current_setting('threads') as n")).toRecords()).toEqual([{ n: 1 }]);
});
