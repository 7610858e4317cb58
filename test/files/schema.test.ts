import * as pt from "pintail";
import { Check, Column, DataFrameSchema } from "pintail/validate";
import * as v from "valibot";
import { describe, expect, test } from "vitest";
import { z } from "zod";
import { failure } from "../support/failures.js";
import { files } from "../support/files.js";

const { at, file } = files();
const tips = file("day,tip,zip,paid,note\n2024-01-02,1,10115,true,a\n2024-01-03,,10.50,false,\n");
const [second, third] = [new Date("2024-01-02"), new Date("2024-01-03")];

describe("a dtype for each column", () => {
  const schema = { tip: "float64", day: "date", zip: "str" };

  test("every reader gives those columns, in that order, converted", async () => {
    const source = new pt.DataFrame({ day: ["2024-01-02", "2024-01-03"], tip: [1, null], zip: ["10115", "10.50"], more: [1, 2] });
    await source.toJson(at("t.json"));
    await source.toExcel(at("t.xlsx"));
    await source.toParquet(at("t.parquet"));
    await source.toIpc(at("t.arrow"));
    await source.toTable("schema_tips");
    const frames = [
      await pt.readCsv(tips, { schema }),
      await pt.readJson(at("t.json"), { schema }),
      await pt.readExcel(at("t.xlsx"), { schema }),
      ...Object.values(await pt.readExcel(at("t.xlsx"), { schema, sheetName: null })),
      await pt.readParquet(at("t.parquet"), { schema }),
      await pt.readIpc(at("t.arrow"), { schema }),
      await pt.readTable("schema_tips", { schema }),
      await pt.readSql("select * from {source}", { params: { source }, schema }),
    ];
    for (const frame of frames) {
      expect(Object.entries(frame.dtypes)).toEqual(Object.entries(schema));
      expect(await frame.toRecords()).toEqual([
        { tip: 1, day: second, zip: "10115" },
        { tip: null, day: third, zip: "10.50" },
      ]);
    }
  });

  test("a missing column or a value that does not fit fails at the read", async () => {
    await expect(pt.readCsv(tips, { schema: { tipp: "int64" } })).rejects.toMatchObject(failure("UNKNOWN_COLUMN", /"tip"/));
    await expect(pt.readCsv(tips, { schema: { zip: "int64" } })).rejects.toThrow(/10\.50/);
    await expect(pt.readCsv(tips, { schema: { zip: "flaot" } })).rejects.toThrow(/Unknown dtype/);
    await expect(pt.readCsv(tips, { schema: "str" })).rejects.toThrow(/schema is a dtype for each column/);
    const read = (value, dtype) => pt.readSql(`select ${value} as x`, { schema: { x: dtype } });
    for (const [value, dtype] of [
      ["2.5", "int64"],
      ["2.5::double", "int64"],
      ["300", "int8"],
      ["'no'", "bool"],
      ["2", "bool"],
      ["'soon'", "date"],
    ])
      await expect(read(value, dtype)).rejects.toMatchObject(failure("INVALID_VALUE", /for the column "x", which holds/));
    await expect(read("[1]", "date")).rejects.toMatchObject(failure("WRONG_DTYPE", /"x"/));
    for (const [value, dtype, expected] of [
      ["2.0", "int8", 2],
      ["'False'", "bool", false],
      ["1", "bool", true],
      ["null", "str", null],
      ["'a'", "category", "a"],
    ])
      expect(await (await read(value, dtype)).toRecords()).toEqual([{ x: expected }]);
  });

  test("a bad value far into a long file is found", async () => {
    await pt
      .range(150_000)
      .assign({ x: (d) => d.col("id").mask(d.col("id").eq(149_000), 0.5) })
      .toParquet(at("long.parquet"));
    await expect(pt.readParquet(at("long.parquet"), { schema: { x: "int32" } })).rejects.toThrow(/holds "0.5"/);
    expect(await (await pt.readParquet(at("long.parquet"), { schema: { id: "int32" } })).col("id").max()).toBe(149_999);
  });

  test("indexCol makes a level of a column, and a stored level that the schema names is a column", async () => {
    const byDay = await pt.readCsv(tips, { schema, indexCol: "day" });
    expect([byDay.columns, await byDay.index.toList()]).toEqual([
      ["tip", "zip"],
      [second, third],
    ]);
    await byDay.toParquet(at("indexed.parquet"));
    const named = await pt.readParquet(at("indexed.parquet"), { schema });
    expect([named.columns, await named.index.toList()]).toEqual([
      ["tip", "day", "zip"],
      [0, 1],
    ]);
    expect((await pt.readParquet(at("indexed.parquet"), { schema: { tip: "float32" } })).index.names).toEqual(["day"]);
    await expect(pt.readCsv(tips, { schema, indexCol: 0 })).rejects.toThrow(/indexCol must give it by its label/);
  });
});

test.each([
  ["dtypes", { day: "date" }],
  ["a DataFrameSchema", new DataFrameSchema({ day: new Column("date"), absent: new Column("date", { required: false }) })],
  ["Zod", z.object({ day: z.date(), absent: z.date().optional() })],
])("dates follow the reader's options: %s", async (_, schema) => {
  for (const options of [{ dayfirst: true }, { dateFormat: "%d/%m/%Y" }])
    expect(await (await pt.readCsv(file("day\n02/01/2024\n"), { ...options, schema })).toRecords()).toEqual([{ day: second }]);
  await new pt.DataFrame({ day: [second] }).toExcel(at("day.xlsx"));
  expect(await (await pt.readExcel(at("day.xlsx"), { schema })).toRecords()).toEqual([{ day: second }]);
});

describe("a DataFrameSchema", () => {
  test("converts what loses nothing, and keeps its own rules", async () => {
    const columns = { day: new Column("date"), tip: new Column("float64", { nullable: true }), zip: new Column("str") };
    const frame = await pt.readCsv(tips, {
      schema: new DataFrameSchema({ ...columns, absent: new Column("str", { required: false }) }),
    });
    expect(frame.dtypes).toEqual({ day: "date", tip: "float64", zip: "str", paid: "bool", note: "str" });
    expect(await frame.col("zip").toList()).toEqual(["10115", "10.50"]);
    const filtered = await pt.readCsv(tips, { schema: new DataFrameSchema(columns, { strict: "filter" }), indexCol: "day" });
    expect([filtered.columns, await filtered.index.toList()]).toEqual([
      ["tip", "zip"],
      [second, third],
    ]);
  });

  test("reports every failure", async () => {
    const schema = new DataFrameSchema({ tip: new Column("int64", Check.gt(1)), zip: new Column("int64") });
    const error = await pt.readCsv(tips, { schema }).catch((thrown) => thrown);
    expect(error.report.counts.map(({ column }) => column).sort()).toEqual(["tip", "tip", "zip"]);
  });
});

describe("a Standard Schema", () => {
  test.each([
    ["Zod", z.object({ day: z.date(), zip: z.string(), tip: z.number().nullable(), note: z.string().optional() })],
    ["Valibot", v.object({ day: v.date(), zip: v.string(), tip: v.nullable(v.number()), note: v.optional(v.string()) })],
  ])("%s gets dates and text where it wants them, and the frame stays lazy", async (_, schema) => {
    const frame = await pt.readCsv(tips, { schema });
    expect(frame.columns).toEqual(["day", "zip", "tip", "note"]);
    expect(await frame.toRecords()).toEqual([
      { day: second, zip: "10115", tip: 1, note: "a" },
      { day: third, zip: "10.50", tip: null, note: null },
    ]);
    expect(frame.toSQL()).toContain("read_csv");
  });

  test("the frame holds what the schema gives", async () => {
    const schema = z
      .object({ day: z.coerce.date(), tip: z.number().default(0.5), note: z.string().nullable() })
      .transform(async ({ note, ...rest }) => ({ ...rest, Tip: note?.toUpperCase() }));
    const frame = await pt.readCsv(tips, { schema, indexCol: "day" });
    expect(await frame.toRecords({ index: true })).toEqual([
      { day: second, tip: 1, Tip: "A" },
      { day: third, tip: 0.5, Tip: null },
    ]);
  });

  test("a change in a late batch decides the dtype", async () => {
    const schema = z.object({ id: z.number().transform((id) => (id === 4999 ? 0.5 : id)) });
    const frame = await pt.readSql("select * from {ids}", { params: { ids: pt.range(5000) }, schema });
    expect(await frame.col("id").tail(2).toList()).toEqual([4998, 0.5]);
  });

  test("a failure names the row and the key", async () => {
    await expect(pt.readCsv(tips, { schema: z.object({ tip: z.number() }) })).rejects.toMatchObject(
      failure("VALIDATION_FAILED", /position 1 fails the schema: tip: .*null/),
    );
  });

  test("a file with no rows has the schema's columns, or fails", async () => {
    const empty = file("a,b\n");
    expect((await pt.readCsv(empty, { schema: z.object({ b: z.string() }) })).dtypes).toEqual({ b: "str" });
    await expect(pt.readCsv(empty, { schema: z.object({ c: z.string() }) })).rejects.toThrow(/no column "c"/);
  });
});
