import { mkdtempSync, readdirSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as pt from "pintail";
import { assertFrameEqual } from "pintail/testing";
import { Check, Column, DataFrameSchema } from "pintail/validate";
import { afterAll, expect, test } from "vitest";

const folder = mkdtempSync(join(tmpdir(), "pintail-periods-"));
afterAll(() => rmSync(folder, { recursive: true }));

const dtypes = { m: "period[M]", w: "period[W-FRI]", q: "period[Q-MAR]" };
const records = [
  { m: "2024-03", w: "2024-03-02/2024-03-08", q: "2024Q4", n: 1 },
  { m: null, w: "1969-12-27/1970-01-02", q: "1969Q1", n: 2 },
];
const df = new pt.DataFrame(records, { dtypes });

test("typed formats give periods back, also among categories and in lists", async () => {
  const nested = df.groupby("n").agg({ all: { column: "w", aggfunc: "unique" } });
  for (const [i, frame] of [df.setIndex("q"), df.astype({ m: "category" }), nested].entries()) {
    await frame.toParquet(join(folder, `${i}.parquet`));
    await frame.toIpc(join(folder, `${i}.arrow`));
    await frame.toTable(`periods_${i}`);
    const copies = [
      pt.readParquet(join(folder, `${i}.parquet`)),
      pt.readIpc(join(folder, `${i}.arrow`)),
      pt.readTable(`periods_${i}`),
      pt.fromArrow(await frame.toArrow()),
      frame.cache(),
    ];
    for (const copy of copies) await assertFrameEqual(await copy, frame);
  }
});

test("Arrow marks periods as pandas does", async () => {
  const table = await df.toArrow();
  expect(Object.fromEntries(table.schema.fields[0].metadata)).toEqual({
    "ARROW:extension:name": "pandas.period",
    "ARROW:extension:metadata": '{"freq":"M"}',
  });
  expect(table.getChild("m").get(0)).toBe(650n);
});

test("text formats, folders and SQL get the text", async () => {
  const options = { dtype: dtypes };
  await df.toCsv(join(folder, "a.csv"));
  await df.toJson(join(folder, "a.jsonl"));
  await df.toExcel(join(folder, "a.xlsx"));
  await assertFrameEqual(await pt.readCsv(join(folder, "a.csv"), options), df);
  await assertFrameEqual(await pt.readJson(join(folder, "a.jsonl"), options), df);
  await assertFrameEqual(await pt.readExcel(join(folder, "a.xlsx"), options), df);

  await df.toParquet(join(folder, "parts"), { partitionCols: ["q"] });
  expect(readdirSync(join(folder, "parts"))).toEqual(["q=1969Q1", "q=2024Q4"]);
  expect((await pt.readParquet(join(folder, "parts"))).dtypes.q).toBe("period[Q-MAR]");

  await df.toTable("months");
  await df.toTable("months", { mode: "append" });
  expect(await (await pt.sql`select * from months`).toRecords()).toEqual([...records, ...records]);
  expect(await (await pt.sql`select * from ${df}`).toRecords()).toEqual(records);
  expect(await df.toKysely().execute()).toEqual(records);
  await expect(df.astype({ m: "period[D]" }).toTable("months", { mode: "append" })).rejects.toThrow(/period\[M\]/);
});

test("messages name a period by its text", async () => {
  const s = df.setIndex("q").col("n");
  await expect(s.loc(["2024Q4", "2030Q1"]).toList()).rejects.toThrow(/no label 2030Q1/);
  expect(() => df.col("m").dt.toPeriod("M")).toThrow(/period\[M\].*toTimestamp/);
  expect(() => s.resample("D").sum()).toThrow(/shorter than the periods/);
  expect(() => df.astype({ m: "period[ME]" })).toThrow(/Write "M"/);
});

test("a schema checks, coerces and stores periods", async () => {
  const schema = new DataFrameSchema({ m: new Column("period[M]", Check.ge("2024-01"), { coerce: true }) });
  const copy = DataFrameSchema.fromJSON(JSON.stringify(schema));
  const report = await copy.report(new pt.DataFrame({ m: ["2024-10-05", "March 2023"] }));
  expect(await report.valid.toRecords()).toEqual([{ m: "2024-10" }]);
  expect(await report.failureCases.col("failureCase").toList()).toEqual(["2023-03"]);
});

test("JavaScript and the engine agree on every period's text", async () => {
  const times = pt.dateRange("1899-12-25", { periods: 150, freq: "9973h7min3s11ms" });
  const dates = await times.toList();
  for (const freq of ["Y-FEB", "Q-JAN", "M", "W-TUE", "B", "D", "h", "ms"]) {
    const texts = await times.toPeriod(freq).astype("str").toList();
    expect(await times.toPeriod(freq).toList()).toEqual(texts);
    for (const values of [dates, texts]) expect(await new pt.Index(values, { dtype: `period[${freq}]` }).toList()).toEqual(texts);
  }
});

test("long frames group, shift and bin periods as short ones do", async () => {
  const months = pt.periodRange("2000-01", { periods: 12, freq: "M" });
  const long = await pt
    .range(120_000)
    .assign({ m: (d) => d.col("id").mod(12).add(months.min()) })
    .cache();
  const m = long.col("m");
  expect(await m.valueCounts().sortIndex().index.toList()).toEqual(await months.toList());
  expect(await m.sub(long.groupby(long.col("id").mod(2)).col("m").transform("min")).max()).toBe(10);
  expect(await m.cummax().shift().tail(1).toList()).toEqual(["2000-12"]);
  expect(await m.median()).toBe("2000-06");
  expect(
    await long
      .groupby(pt.grouper({ key: "m", freq: "Q" }))
      .size()
      .toList(),
  ).toEqual([30_000, 30_000, 30_000, 30_000]);
});
