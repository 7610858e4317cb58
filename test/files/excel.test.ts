import { copyFileSync, existsSync, readFileSync } from "node:fs";
import { text } from "node:stream/consumers";
import * as pt from "pintail";
import { expect, test } from "vitest";
import { fixedParts, SHEET_PART } from "../../src/io/excel/parts.js";
import { openArchive, writeArchive } from "../../src/io/packing/zip.js";
import { failure, warningsOf } from "../support/failures.js";
import { files } from "../support/files.js";

const { at, file } = files();
const [CELLS, UNTIDY] = ["fixtures/files/cells.xlsx", "fixtures/files/untidy.xlsx"];

async function withSheet(name: string, xml: string) {
  await writeArchive(at(name), new Map([...fixedParts("S"), [SHEET_PART, xml]].map(([part, content]) => [part, [content]])));
  return at(name);
}

test("an untidy sheet reads as the clean one", async () => {
  const [untidy, clean] = [await pt.readExcel(UNTIDY), await pt.readExcel(CELLS, { sheetName: "Sales" })];
  expect([untidy.dtypes, await untidy.toRecords()]).toEqual([clean.dtypes, await clean.toRecords()]);
});

test("times of day and codes are text", async () => {
  expect(await (await pt.readExcel(CELLS, { sheetName: "Clock" })).toRecords()).toEqual([{ at: "09:30:00", zip: "00501" }]);
});

test("a cell to the right of the header, far down, starts a column", async () => {
  const frame = await pt.readExcel(CELLS, { sheetName: "Wide" });
  expect((await frame.toRecords()).at(-1)).toEqual({ a: 1, b: 2, "Unnamed: 2": null, "Unnamed: 3": "note" });
});

test("several sheets", async () => {
  const warnings = await warningsOf(async () => {
    const all = await pt.readExcel(CELLS, { sheetName: null });
    expect(Object.keys(all)).toEqual(["Kinds", "Sales", "Report", "Wide", "Clock", "Empty"]);
    expect([all.Report.columns, all.Empty.columns]).toEqual([all.Sales.columns, []]);
  });
  expect(warnings).toEqual([expect.stringContaining("totals")]);
  expect(Object.keys(await pt.readExcel(CELLS, { sheetName: ["Sales", 0] }))).toEqual(["0", "Sales"]);
});

test("prefixed names, cells with no reference and cached formulas, as other programs write them", async () => {
  const row = (...cells: string[]) => `<x:row>${cells.join("")}</x:row>`;
  const guided = '<x:c t="inlineStr"><x:is><x:t>東&#x1F600;_x000D_a</x:t><x:rPh><x:t>ひがし</x:t></x:rPh></x:is></x:c>';
  const rows =
    row('<x:c t="str"><x:v>a</x:v></x:c>', '<x:c t="str"><x:v>b</x:v></x:c>') +
    row(guided, "<x:c><x:f>1+1</x:f><x:v>2</x:v></x:c>");
  const path = await withSheet("other.xlsx", `<x:worksheet xmlns:x="s"><x:sheetData>${rows}</x:sheetData></x:worksheet>`);
  expect(await (await pt.readExcel(path)).toRecords()).toEqual([{ a: "東😀\ra", b: 2 }]);
});

test("faults are named", async () => {
  const refused = (path: string, options: object, code: string, message: RegExp) =>
    expect(pt.readExcel(path, options)).rejects.toMatchObject(failure(code, message));
  await refused(CELLS, { sheetName: "sales" }, "UNKNOWN_LABEL", /Did you mean "Sales"/);
  await refused(CELLS, { sheetName: "Empty" }, "BAD_FILE", /sheetName/);
  await refused(CELLS, { sheetName: "Sales", dtype: { name: "int64" } }, "INVALID_VALUE", /sheet "Sales", row \d/);
  await refused(file("a,b\n"), {}, "BAD_FILE", /readCsv/);
  await refused(file(Buffer.from("d0cf11e0a1b11ae1", "hex")), {}, "BAD_FILE", /97-2003/);
  await refused(file(readFileSync(CELLS).subarray(0, 4000)), {}, "BAD_FILE", /damaged/);
  await refused(await withSheet("torn.xlsx", "<worksheet><sheetData><row>"), {}, "BAD_FILE", /damaged/);
  await expect(pt.readCsv(CELLS)).rejects.toMatchObject(failure("BAD_FILE", /readExcel/));
});

test("a workbook that unpacks to too much is refused from its directory", async () => {
  const bytes = readFileSync(CELLS);
  bytes.writeUInt32LE(3_000_000_000, bytes.lastIndexOf(SHEET_PART) - 46 + 24);
  await expect(pt.readExcel(file(bytes))).rejects.toMatchObject(failure("LIMIT_EXCEEDED", /2048 MiB/));
});

test("values come back, and text is never a formula", async () => {
  const columns = {
    "=name": ["=1+1", " <a> & _x0041_\r\n\x01😀", null],
    n: [2n ** 60n + 1n, -1, null],
    x: [0.1, Infinity, null],
    ok: [true, false, null],
    at: [new Date("2024-02-29T13:45:30.25Z"), new Date("1900-03-01"), null],
    span: [129_600_000, 1, null],
  };
  await new pt.DataFrame(columns, { dtypes: { span: "timedelta64" } }).toExcel(at("out.xlsx"), { sheetName: "R&D" });
  expect(await (await pt.readExcel(at("out.xlsx"), { sheetName: "R&D" })).toDict("list")).toEqual(columns);
  const archive = await openArchive(at("out.xlsx"));
  const xml = await text(archive.read(SHEET_PART)).finally(() => archive.close());
  expect(xml).toContain('t="inlineStr"><is><t>=1+1</t>');
  expect(xml).not.toContain("<f>");
});

test("a Series, with its index and a text for gaps", async () => {
  await new pt.Series([1, null], { name: "v", index: new pt.Index(["a", "b"], { name: "k" }) }).toExcel(at("series.xlsx"), {
    naRep: "-",
  });
  expect(await (await pt.readExcel(at("series.xlsx"))).toDict("list")).toEqual({ k: ["a", "b"], v: ["1", "-"] });
});

test("appending adds a sheet and keeps the others", async () => {
  copyFileSync(UNTIDY, at("grown.xlsx"));
  const frame = new pt.DataFrame({ at: [new Date("2024-05-06T07:08:09Z")], note: ["=x"] });
  await frame.toExcel(at("grown.xlsx"), { mode: "append", sheetName: "New" });
  const { New, Sales } = await pt.readExcel(at("grown.xlsx"), { sheetName: null });
  expect([await New.toRecords(), await Sales.toRecords()]).toEqual([
    await frame.toRecords(),
    await (await pt.readExcel(UNTIDY)).toRecords(),
  ]);
  await expect(frame.toExcel(at("grown.xlsx"), { mode: "a", sheetName: "new" })).rejects.toMatchObject(
    failure("FILE_EXISTS", /sheetName/),
  );
});

test("what a sheet cannot hold is refused, and leaves no file", async () => {
  const refused = (frame: pt.DataFrame, options: object, code: string, message: RegExp) =>
    expect(frame.toExcel(at("no.xlsx"), options)).rejects.toMatchObject(failure(code, message));
  await refused(new pt.DataFrame({ s: ["x".repeat(40_000)] }), {}, "LIMIT_EXCEEDED", /column "s".*32767/);
  await refused(new pt.DataFrame({ t: [new Date(0)] }, { dtypes: "datetime64[UTC]" }), {}, "WRONG_DTYPE", /tzLocalize/);
  await refused(pt.range(1), { sheetName: "a/b" }, "INVALID_ARGUMENT", /sheetName/);
  expect(existsSync(at("no.xlsx"))).toBe(false);
});
