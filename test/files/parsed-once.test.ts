import { appendFileSync } from "node:fs";
import fc from "fast-check";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { failure, warningsOf } from "../support/failures.js";
import { files, plainDuckDB } from "../support/files.js";
import { collectUntil } from "../support/garbage.js";

const { file } = files();
const ROWS = 70_000;
// Over 2 MB, so that parsing starts before the last rows are checked.
const LARGE = `n,day,note\n${Array.from({ length: ROWS }, (_, i) => `${i},Jan ${10 + (i % 9)} 2024,some text of kind ${i % 3}\n`).join("")}`;
const SUM = (ROWS * (ROWS - 1)) / 2;

async function logged() {
  const log: string[] = [];
  const session = await pt.connect(undefined, { onQuery: ({ sql }) => void log.push(sql) });
  const tables = async () => (await session.sql`select 1 from duckdb_tables()`).len();
  return { session, tables, parses: () => log.filter((sql) => sql.includes("read_csv") && !/limit 1$/.test(sql)).length };
}

test("a large file is parsed once, dates too, and its SQL still names the file", async () => {
  const { session, parses } = await logged();
  const frame = await session.readCsv(file(LARGE), { parseDates: ["day"] });
  const last = frame.assign({ day: frame.col("day").dt.day }).tail(1);
  expect(await frame.col("n").sum()).toBe(SUM);
  expect(await last.toDict("index")).toEqual({ 69999: { n: 69_999, day: 16, note: "some text of kind 0" } });
  expect(await (await session.sql`select max(day) as day from ${frame}`).toRecords()).toEqual([{ day: new Date("2024-01-18") }]);
  expect(parses()).toBe(1);
  expect(await plainDuckDB(last.toSQL())).toEqual([{ n: 69_999n, day: 16, note: "some text of kind 0" }]);
  await session.close();
});

test("the rows are freed by unpersist, by a change and with the frame", async () => {
  const { session, tables } = await logged();
  const path = file(LARGE);
  await (async () => {
    const frame = await session.readCsv(path, { parseDates: ["day"] });
    appendFileSync(path, "1,Jan 1 2025,\n");
    expect([await frame.col("day").max(), await tables()]).toEqual([new Date("2025-01-01"), 1]);
    await frame.unpersist();
    expect([await frame.col("day").max(), await tables()]).toEqual([new Date("2025-01-01"), 0]);
    expect([await (await session.readCsv(path)).len(), await tables()]).toEqual([ROWS + 1, expect.any(Number)]);
  })();
  expect(await collectUntil(async () => (await tables()) === 0)).toBe(true);
  await session.close();
});

test.each([
  ["2.6", "float64", 2.6],
  ["007", "str", "007"],
  ["NA", "int64", null],
])("a last %s overrules what was parsed before it", async (last, dtype, value) => {
  const frame = await pt.readCsv(file(`${LARGE}${last},,\n`));
  expect([frame.dtypes.n, await frame.col("n").tail(1).toList()]).toEqual([dtype, [value]]);
});

test("a late bad row or date is named, and nothing stays stored", async () => {
  const { session, tables } = await logged();
  await expect(session.readCsv(file(`${LARGE}1,2,3,4\n`))).rejects.toMatchObject(failure("BAD_FILE", /line 70002/));
  await expect(session.readCsv(file(`${LARGE}1,Feb 30 2024,x\n`), { parseDates: ["day"] })).rejects.toMatchObject(
    failure("INVALID_VALUE", /line 70002/),
  );
  expect(await tables()).toBe(0);
  await session.close();
});

test("the check of bytes finds what the engine's survey of a copy does", async () => {
  const spellings = [
    "1",
    "-0",
    "25",
    "007",
    "+3",
    " 4",
    "1.5",
    "1.234",
    "2.",
    ".5",
    "1e5",
    "1.5E-3",
    "inf",
    "9223372036854775808",
    "true",
    "FALSE",
    "tRue",
    "",
    "NA",
    "null",
    "-999",
    "x",
    "é",
    "a,b",
    'q"',
    "two\nlines",
    "1_0",
    "1 000",
    "1.000.000",
    "2,5",
    "0x1F",
  ];
  const cell = fc.tuple(fc.constantFrom(...spellings), fc.boolean());
  const options = fc.constantFrom({}, { naValues: ["-999", "x"] }, { keepDefaultNa: false }, { usecols: [1] }, { decimal: "," });
  const written = ([text, quoted]: [string, boolean]) =>
    quoted || /[",\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
  const property = fc.asyncProperty(
    fc.array(fc.tuple(cell, cell), { minLength: 3, maxLength: 3 }),
    options,
    fc.constantFrom("\n", "\r\n"),
    async (columns, given, end) => {
      // The first 100 rows are taken apart, so the odd cell comes after them.
      const rows = Array.from(
        { length: 160 },
        (_, i) => `${columns.map((pair, j) => written(pair[Number(i === 110 + 20 * j)])).join()},z`,
      );
      const path = file(["a,b,c,d", ...rows].join(end));
      const outcome = (more: object) =>
        pt
          .readCsv(path, { header: 0, sep: ",", ...given, ...more })
          .then(async (frame) => [frame.dtypes, await frame.toDict("list")]);
      expect(await outcome({})).toEqual(await outcome({ skipfooter: 0, nrows: 1000 }));
    },
  );
  await warningsOf(() => fc.assert(property, { seed: 5, numRuns: 15 }));
});

test("ISO dates are left to the engine's reader only if every one exists", async () => {
  const read = (last: string) =>
    pt.readCsv(file(`n,day\n${"1,2024-01-31 23:59:59\n".repeat(150)}2,${last}\n`), { parseDates: ["day"] });
  for (const [last, time] of [
    ["2000-02-29", "2000-02-29"],
    ["2024-04-30T01:02:03.5", "2024-04-30T01:02:03.5Z"],
    ["2024-1-2 3:04", "2024-01-02T03:04Z"],
    ["NA", null],
  ])
    expect(await (await read(last)).col("day").tail(2).toList()).toEqual([
      new Date("2024-01-31T23:59:59Z"),
      time && new Date(time),
    ]);
  for (const last of ["1900-02-29", "2023-02-29", "2024-04-31", "2024-01-01 24:00:00", "infinity", "2024-01-01T00:00:00Z"])
    await expect(read(last)).rejects.toMatchObject(failure("INVALID_VALUE", /line 152/));
});
