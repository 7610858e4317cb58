import * as pt from "pintail";
import { expect, test } from "vitest";
import { fixedParts, SHEET_PART } from "../../src/io/excel/parts.js";
import { columnLetters } from "../../src/io/excel/sheet.js";
import { writeArchive } from "../../src/io/packing/zip.js";
import { warningsOf } from "../support/failures.js";
import { files } from "../support/files.js";

const { at } = files();
const path = at("sheet.xlsx");

/** A cell of null is not stored, as the later ones of merged cells are not. Text that starts with # is an error. */
async function sheet(...rows: unknown[][]) {
  const content = (value) =>
    typeof value === "number"
      ? `><v>${value}</v>`
      : value[0] === "#"
        ? ` t="e"><v>${value}</v>`
        : ` t="inlineStr"><is><t>${value}</t></is>`;
  const cells = (row, line) =>
    row.map((value, i) => (value === null ? "" : `<c r="${columnLetters(i)}${line}"${content(value)}</c>`));
  const xml = rows.map((row, i) => `<row r="${i + 1}">${cells(row, i + 1).join("")}</row>`).join("");
  const parts = [...fixedParts("S"), [SHEET_PART, `<worksheet><sheetData>${xml}</sheetData></worksheet>`]];
  await writeArchive(path, new Map(parts.map(([part, text]) => [part, [text]])));
  return path;
}

test("a list in indexCol fills merged labels, and nothing else", async () => {
  await sheet(["a", "b", "c", "v"], ["N", 1, "x", 1], [null, null, "y", null], [null, 2, "x", 3], ["S", null, "x", 4]);
  const frame = await pt.readExcel(path, { indexCol: [0, 1, 2] });
  expect(await frame.resetIndex().toDict("list")).toEqual({
    a: ["N", "N", "N", "S"],
    b: [1, 1, 2, 2],
    c: ["x", "y", "x", "x"],
    v: [1, null, 3, 4],
  });
  expect(await (await pt.readExcel(path, { indexCol: 0 })).index.toList()).toEqual(["N", null, null, "S"]);
  expect(await (await pt.readExcel(path, { usecols: "B,D", indexCol: [0] })).index.toList()).toEqual([1, 1, 2, 2]);
});

test("a missing label is not taken for a merged one", async () => {
  const frame = new pt.DataFrame({ a: ["N", null], b: [1, 2], v: [3, 4] });
  await frame.setIndex(["a", "b"]).toExcel(path);
  expect(await (await pt.readExcel(path, { indexCol: [0, 1] })).resetIndex().toRecords()).toEqual(await frame.toRecords());
});

test("error cells are missing values, even if there is nothing else", async () => {
  const records = async (...rows) => (await pt.readExcel(await sheet(...rows))).toRecords();
  expect(await records(["#N/A"], ["#REF!"], ["#NUM!"])).toEqual([{ "Unnamed: 0": null }, { "Unnamed: 0": null }]);
  expect(await records(["a", "b"], [1, "#DIV/0!"], ["#N/A", "#N/A"])).toEqual([
    { a: 1, b: null },
    { a: null, b: null },
  ]);
});

test("notes below a table get a warning that says how to leave them out", async () => {
  const table = [
    ["name", "age", "town"],
    ["Ann", 30, "Oslo"],
    ["Bo", 40, "Rome"],
  ];
  const warnings = async (...rows) => warningsOf(async () => pt.readExcel(await sheet(...table, ...rows)));
  expect(await warnings(["Cy"])).toEqual([]);
  expect(await warnings([], ["Cy", 50])).toEqual([]);
  expect(await warnings(["Some notes"], [null, "and more"])).toEqual([expect.stringMatching(/from row 4.*skipfooter: 2 /)]);
  expect(await warnings([], ["Source: a census"])).toEqual([expect.stringMatching(/from row 5.*skipfooter: 2 /)]);
  expect(await (await pt.readExcel(path, { skipfooter: 2 })).col("name").toList()).toEqual(["Ann", "Bo"]);
});

test("notes spread over the cells above a table are not taken for its header", async () => {
  const notes = [["Read me"], ["first", null, null, "please"], ["these", "are", null, "notes"]];
  await sheet(...notes, ["name", "age", "town", "score"], ["Ann", 30, "Oslo", 1], ["Bo", 40, "Rome", 2]);
  const outcome = await pt.readExcel(path).then(
    ({ columns }) => columns.join(),
    (error) => error.message,
  );
  expect(outcome).toMatch(/^name,age,town,score$|skiprows: 3/);
});

test("a decimal is a number unless a float would round it", async () => {
  const frame = new pt.DataFrame(
    { id: ["1721088047408560273", "5"], price: ["0.10", "1234567890123456.78"] },
    { dtypes: { id: "decimal(38,0)", price: "decimal(20,2)" } },
  );
  await frame.toExcel(path);
  const back = await pt.readExcel(path, { dtype: "str" });
  expect(await back.toDict("list")).toEqual({ id: ["1721088047408560273", "5"], price: ["0.1", "1234567890123456.78"] });
});
