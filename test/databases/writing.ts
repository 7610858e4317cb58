import * as pt from "pintail";
import { describe, expect, test } from "vitest";
import { failure } from "../support/failures.js";
import type { Backend } from "./backend.js";

const EXACT = { int64: "bigint", decimal: "string" } as const;

/** For each dtype, SQL for its extremes and a missing value. */
const EXTREMES = {
  tinyint: ["-128", "127"],
  smallint: ["-32768", "32767"],
  integer: ["-2147483648", "2147483647"],
  bigint: ["-9223372036854775808", "9007199254740993"],
  utinyint: ["0", "255"],
  usmallint: ["0", "65535"],
  uinteger: ["0", "4294967295"],
  ubigint: ["0", "18446744073709551615"],
  float: ["16777216", "1.1754944e-38"],
  double: ["16777217.25", "-1.2345678901234567e-300"],
  "decimal(38,10)": ["-9999999999999999999999999999.9999999999", "0.0000000001"],
  "decimal(9,2)": ["-0.05", "1200000.10"],
  boolean: ["true", "false"],
  varchar: ["", "a''b\"c\\N\\\t\r\n? é😀 "],
  blob: ["", "\\x00\\xFF\\x5C"],
  date: ["0042-05-06", "9999-12-31"],
  timestamp: ["0001-01-01 00:00:00", "2021-03-14 02:30:00.000001"],
  timestamp_ns: ["1969-12-31 23:59:59.999999", "2021-03-14 02:30:00"],
  interval: ["-1 microsecond", "100000 days 0.5 seconds"],
};

/** The dtypes, the index and the values, with the microseconds that a Date lacks. */
async function contents(frame) {
  const micros = frame.columns.includes("timestamp") && (await frame.col("timestamp").dt.microsecond.toList());
  return { dtypes: frame.dtypes, names: frame.index.names, values: await frame.toDict("split", EXACT), micros };
}

export function writingSuite({ con, run, tables, name }: Backend) {
  const column = async (table: string, label = "id") => (await pt.readTable(table, { con })).col(label).toList();
  /** 30,000 rows of which one, far from the first, cannot be written. */
  const failingLate = () =>
    pt.range(30_000).assign({ id: (d) => d.col("id").where(d.col("id").ne(29_000)).astype("float64").fillna(0.5) });

  describe("writing", () => {
    test("every dtype comes back unchanged", async () => {
      const lists = Object.entries(EXTREMES).map(([type, [a, b]]) => `unnest(['${a}', null, '${b}']::${type}[]) as "${type}"`);
      const plain = await pt.readSql(`select ${lists}`);
      const frame = plain.assign({
        zoned: plain.col("timestamp_ns").dt.tzLocalize("UTC").dt.tzConvert("Asia/Kathmandu"),
        month: plain.col("timestamp_ns").dt.toPeriod("M"),
        kind: plain.col("varchar").astype("category"),
      });
      const mixed = new pt.DataFrame({ mixed: [1, "~a", 2.5, true, null] });
      for (const written of [
        frame,
        frame.head(0),
        mixed,
        frame.setIndex(["integer", "date"]),
        frame.sortValues("integer", { ascending: false }).setIndex("double").renameAxis(null),
      ]) {
        await written.toTable("typed", { con });
        expect(await contents(await pt.readTable("typed", { con }))).toEqual(await contents(written));
      }
      await frame.toTable("typed", { con });
      await frame.toTable("typed", { con, mode: "append" });
      expect(await contents(await pt.readTable("typed", { con }))).toEqual(
        await contents(pt.concat([frame, frame], { ignoreIndex: true })),
      );
    });

    test("names go as identifiers", async () => {
      const labels = ['a"b', "c`d", "e?f", "g'h; --", "$1", "select", "x.y", "rowid", "row_pos", "pt_0", "é", "__proto__"];
      const table = ['we`ird"?; drop'];
      await new pt.DataFrame(new Map(labels.map((label, i) => [label, [i, -1]]))).toTable(table, { con });
      const back = await pt.readTable(table, { con });
      const found = back.filter(back.col("e?f").gt(0));
      expect(await found.toDict("split")).toEqual({ index: [0], columns: labels, data: [labels.map((_, i) => i)] });
    });

    test("modes", async () => {
      await pt.range(2).toTable("modes", { con, mode: "append" });
      await pt.range(1).toTable("modes", { con, mode: "append" });
      await pt.range(9).toTable("modes", { con, mode: "ignore" });
      await expect(pt.range(9).toTable("modes", { con, mode: "error" })).rejects.toMatchObject({ code: "FILE_EXISTS" });
      expect(await column("modes")).toEqual([0, 1, 0]);
      const df = pt.range(5);
      await df.filter(df.col("id").gt(3)).toTable("modes", { con });
      expect(await run("select * from modes")).toEqual([{ id: name === "postgres" ? "4" : 4 }]);
    });

    test("a table is read and written back through a pool of one connection", async () => {
      await pt.range(3000).toTable("loop", { con });
      const df = await pt.readTable("loop", { con });
      await df.toTable("loop", { con, mode: "append" });
      await df.add(1).toTable("loop", { con });
      expect([await df.len(), await df.col("id").sum()]).toEqual([6000, 3000 * 3001]);
    });

    test("an append converts exactly, or writes nothing", async () => {
      await run("create table shop (id int, code varchar(10), price decimal(6,2), day date, note varchar(5) default 'none')");
      const append = (columns) => new pt.DataFrame(columns).toTable("shop", { con, mode: "append" });
      await append({ code: [58], id: [2], price: [19.99], day: [new Date("2024-02-29")] });
      await append({ code: ["a", 59], id: [null, null] });
      expect(await run("select code, note from shop")).toEqual(["58", "a", "59"].map((code) => ({ code, note: "none" })));
      await expect(append({ id: [1, 2.5] })).rejects.toMatchObject(failure("INVALID_VALUE", /"id".*2\.5/));
      await expect(append({ day: [new Date(1000)] })).rejects.toMatchObject(failure("INVALID_VALUE", /"day"/));
      await expect(append({ id: ["1"] })).rejects.toMatchObject(failure("WRONG_DTYPE", /"id"/));
      await expect(append({ cod: ["a"] })).rejects.toMatchObject(failure("UNKNOWN_COLUMN", /Did you mean "code"/));
      if (name !== "sqlite") {
        await expect(append({ price: [0.125] })).rejects.toMatchObject(failure("INVALID_VALUE", /"price".*0\.125/));
        await expect(append({ note: ["too long"] })).rejects.toMatchObject({ code: "INVALID_VALUE" });
      }
      expect([await column("shop", "price"), await column("shop", "day")]).toEqual([
        [19.99, null, null],
        [new Date("2024-02-29"), null, null],
      ]);
    });

    test("16,384 rows of 4 columns: every row, or none", async () => {
      await run("create table wide (id int primary key, a int, b int, c int)");
      const df = pt.range(16_384).assign({ a: 1, b: 2, c: 3 });
      const repeated = df.assign({ id: df.col("id").mod(16_383) });
      await expect(repeated.toTable("wide", { con, mode: "append" })).rejects.toMatchObject({ code: "INVALID_VALUE" });
      expect(await column("wide")).toEqual([]);
      await df.toTable("wide", { con, mode: "append" });
      expect(await column("wide")).toEqual(await df.col("id").toList());
    });

    test("an overwrite that fails late leaves the old rows, and no other table", async () => {
      await pt.range(2).toTable("precious", { con });
      const before = await tables();
      const failing = pt.range(200_000).assign({ id: (d) => d.col("id").add(2n ** 63n - 199_000n) });
      for (const table of ["precious", "fresh"])
        await expect(failing.toTable(table, { con })).rejects.toMatchObject({ code: "OUT_OF_RANGE" });
      expect([await column("precious"), await tables()]).toEqual([[0, 1], before]);
    });

    test("a caller's transaction is neither committed nor ended", async () => {
      await pt.range(2).toTable("ledger", { con });
      const undone = con.transaction().execute(async (trx) => {
        const ids = async () => (await pt.readTable("ledger", { con: trx })).col("id").toList();
        await pt.range(1).toTable("ledger", { con: trx, mode: "append" });
        await expect(failingLate().toTable("ledger", { con: trx, mode: "append" })).rejects.toMatchObject({
          code: "INVALID_VALUE",
        });
        expect(await ids()).toEqual([0, 1, 0]);
        await pt.range(4).toTable("ledger", { con: trx });
        expect(await ids()).toEqual([0, 1, 2, 3]);
        const created = pt.range(1).toTable("unborn", { con: trx });
        await (name === "mysql" ? expect(created).rejects.toMatchObject(failure("UNSUPPORTED", /would commit/)) : created);
        throw new Error("undo");
      });
      await expect(undone).rejects.toThrow("undo");
      await con.connection().execute(async (one) => {
        await one.executeQuery({ sql: "begin", parameters: [], query: { kind: "RawNode" } } as never);
        await pt.range(7).toTable("ledger", { con: one });
        await one.executeQuery({ sql: "rollback", parameters: [], query: { kind: "RawNode" } } as never);
      });
      expect(await column("ledger")).toEqual([0, 1]);
      expect(await tables()).not.toContain("unborn");
    });

    test("a table that a foreign key refers to is not replaced", async () => {
      await run(
        "create table parent (id int primary key)",
        "create table child (id int, foreign key (id) references parent (id) on delete cascade)",
        "insert into parent values (1)",
        "insert into child values (1)",
      );
      await expect(pt.range(1).toTable("parent", { con })).rejects.toBeInstanceOf(pt.PintailError);
      expect([await column("parent"), await column("child")]).toEqual([[1], [1]]);
    });

    test("a dtype that no type holds is refused, and so are nanoseconds", async () => {
      const nested = new pt.DataFrame({ point: [{ x: 1 }] });
      await expect(nested.toTable("nested", { con })).rejects.toMatchObject(failure("WRONG_DTYPE", /"point".*struct/));
      const fine = await pt.readSql("select '2020-01-01 00:00:00.000000001'::timestamp_ns as t");
      await expect(fine.toTable("fine", { con })).rejects.toMatchObject(failure("INVALID_VALUE", /"t".*000000001/));
    });
  });
}
