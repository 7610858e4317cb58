import type { RunOptions } from "../../engine/engine.js";
import { streamBatches } from "../../engine/execute.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { string } from "../../options/arguments.js";
import { call, cast, when } from "../../plan/build.js";
import { FLOAT64, OBJECT, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, type Field, labelsOf, mapColumns, type Table } from "../../plan/table.js";
import type { Vector } from "../../plan/vector.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { convert, type ObjectPart, objectParts, plain, wrongType } from "../../verbs/convert.js";
import { asText } from "../../verbs/elementwise/as-text.js";
import { tableQuery } from "../../verbs/queries.js";
import { type Content, writeArchive } from "../packing/zip.js";
import { type Given, gridOf, writtenFields } from "../write/options.js";
import type { Destination, FileOutput, FileWriter } from "../write/table.js";
import { addSheet } from "./add-sheet.js";
import { DECLARATION, fixedParts, MAIN, SHEET_PART, STYLE, type Styles } from "./parts.js";
import { columnLetters, DAYS_TO_1904, MILLIS_PER_DAY, MOST_COLUMNS, MOST_ROWS, SERIAL_1970 } from "./sheet.js";
import { openWorkbook } from "./workbook.js";
import { encodeCellText } from "./xml.js";

export const TO_EXCEL_OPTIONS = ["index", "indexLabel", "columns", "header", "mode", "partitionCols", "sheetName", "naRep"];

const MOST_CHARACTERS = 32_767;
// Excel has no dates before 1900, and counts a leap day in that year.
const FIRST_DATE = Date.UTC(1900, 2, 1);
const LAST_DATE = Date.UTC(10_000, 0, 1) - 1;

function exceeds(problem: string): PintailError {
  return new PintailError("LIMIT_EXCEEDED", `${problem} Write CSV or Parquet instead.`);
}

/** Mixed values, with each list or record as the text of its JSON. */
function nestedAsText(x: Expr): Expr {
  const { holds, value } = objectParts(x).at(-1) as ObjectPart;
  return when(holds, convert(value, OBJECT), x);
}

/** A column in a dtype whose values a cell can hold. */
function forCells(column: Field): Expr {
  const x = plain(column.expr);
  const { dtype } = x;
  if (dtype.kind === "datetime" && dtype.zone !== null)
    throw wrongType("toExcel", column, "Excel has no time zones: remove it with dt.tzLocalize(null) first.");
  if (dtype.kind === "float" && dtype.bits === 32) return cast(asText(x), FLOAT64);
  if (dtype.kind === "object") return nestedAsText(x);
  if (dtype.kind === "binary") return call("file_base64", [x], STR);
  return dtype.kind === "list" || dtype.kind === "struct" ? asText(x) : x;
}

/** What the cells of a workbook depend on. */
interface Target {
  readonly styles: Styles;
  readonly from1904: boolean;
}

/** Text is never a formula. The `literal` style keeps it text even when someone edits the cell. */
function textCell(text: string, { styles }: Target, style = /^[=+\-@]/.test(text) ? styles.literal : 0): string {
  const space = /^\s|\s$/.test(text) ? ' xml:space="preserve"' : "";
  return `${style ? ` s="${style}"` : ""} t="inlineStr"><is><t${space}>${encodeCellText(text)}</t></is></c>`;
}

const numberCell = (number: number, style = 0): string => `${style ? ` s="${style}"` : ""}><v>${number}</v></c>`;

/** A decimal's digits as a number, if a float has just those digits. Otherwise they stay text. */
function exactNumber(digits: string): number | string {
  const significant = (text: string): string => text.replace(/e.*|\D/g, "").replace(/^0+|0+$/g, "");
  const number = Number(digits);
  return Math.abs(number) < 2 ** 53 && significant(digits) === significant(number.toExponential()) ? number : digits;
}

function cellValues(vector: Vector): unknown[] {
  const values = vectorToArray(vector, { decimal: "string" });
  return vector.dtype.kind === "decimal" ? values.map((digits) => digits && exactNumber(digits as string)) : values;
}

/** What follows a cell's reference. Values that a cell's number would change are written as text. */
function cell(value: unknown, column: Field, target: Target): string {
  const { styles, from1904 } = target;
  const { kind } = column.expr.dtype;
  if (typeof value === "number") {
    if (!Number.isFinite(value)) return textCell(value > 0 ? "inf" : "-inf", target);
    return kind === "timedelta" ? numberCell(value / MILLIS_PER_DAY, styles.duration) : numberCell(value);
  }
  if (typeof value === "boolean") return ` t="b"><v>${Number(value)}</v></c>`;
  if (value instanceof Date) {
    const millis = value.getTime();
    if (millis < (from1904 ? Date.UTC(1904, 0, 2) : FIRST_DATE) || millis > LAST_DATE)
      return textCell(
        value
          .toISOString()
          .replace("T", " ")
          .replace(/(\.000)?Z/, ""),
        target,
      );
    return numberCell(
      millis / MILLIS_PER_DAY + SERIAL_1970 - (from1904 ? DAYS_TO_1904 : 0),
      kind === "date" ? styles.date : styles.datetime,
    );
  }
  const text = String(value);
  if (text.length <= MOST_CHARACTERS) return textCell(text, target);
  throw exceeds(`A value in ${describeField(column)} has ${text.length} characters, and an Excel cell holds ${MOST_CHARACTERS}.`);
}

interface Shape {
  readonly header: boolean;
  /** How many of the first columns are index levels. */
  readonly levels: number;
  readonly naRep: string;
}

async function* sheetXml(
  table: Table,
  { header, levels, naRep }: Shape,
  target: Target,
  run: RunOptions,
): AsyncGenerator<string> {
  const letters = table.columns.map((_, i) => columnLetters(i));
  // Excel shows #### in place of a date that does not fit.
  const widths = table.columns
    .map(({ expr }, i) =>
      ["date", "datetime"].includes(expr.dtype.kind) ? `<col min="${i + 1}" max="${i + 1}" width="20" customWidth="1"/>` : "",
    )
    .join("");
  yield `${DECLARATION}<worksheet xmlns="${MAIN}">${widths && `<cols>${widths}</cols>`}<sheetData>`;
  let line = header ? 1 : 0;
  if (header)
    yield `<row r="1">${labelsOf(table)
      .map((label, i) => `<c r="${letters[i]}1"${textCell(label, target, target.styles.header)}`)
      .join("")}</row>`;
  for await (const { length, vectors } of streamBatches(tableQuery(table), run)) {
    if (line + length > MOST_ROWS) throw exceeds(`The frame has more rows than the ${MOST_ROWS} of an Excel sheet.`);
    const arrays = vectors.map(cellValues);
    let xml = "";
    for (let row = 0; row < length; row++) {
      line++;
      let cells = "";
      // A missing label is empty text, since a reader fills a blank one from above.
      for (const [i, values] of arrays.entries())
        if (values[row] !== null || naRep || i < levels)
          cells += `<c r="${letters[i]}${line}"${cell(values[row] ?? naRep, table.columns[i], target)}`;
      // Empty text tells a row of missing values from a blank one.
      xml += `<row r="${line}">${cells || `<c r="A${line}"${textCell("", target)}`}</row>`;
    }
    yield xml;
  }
  yield "</sheetData></worksheet>";
}

function excelWriter(header: boolean, levels: number, given: Given, run: RunOptions): FileWriter {
  const sheetName = string("sheetName", given.sheetName ?? "Sheet1");
  if (!/^(?!')[^\\/?*[\]:\p{Cc}]+(?<!')$/u.test(sheetName) || sheetName.length > 31)
    throw invalidArgument(
      `sheetName has 1 to 31 characters, none of \\ / ? * [ ] : and no ' at either end, unlike ${quote(sheetName)}.`,
    );
  const naRep = string("naRep", given.naRep ?? "");
  return {
    extension: "xlsx",
    async write(table, path, existing) {
      if (table.columns.length > MOST_COLUMNS)
        throw exceeds(`The frame has more columns than the ${MOST_COLUMNS} of an Excel sheet.`);
      const cells = mapColumns(table, (_, column) => forCells(column));
      const old = existing === null ? null : await openWorkbook(existing, run.signal);
      try {
        const { sheetPart, parts, styles } = old
          ? await addSheet(old, sheetName)
          : { sheetPart: SHEET_PART, parts: fixedParts(sheetName), styles: STYLE };
        const entries = new Map<string, Content>(
          old ? [...old.archive.sizes.keys()].map((name) => [name, old.archive.read(name)]) : [],
        );
        for (const [name, xml] of parts) entries.set(name, [xml]);
        entries.set(sheetPart, sheetXml(cells, { header, levels, naRep }, { styles, from1904: old?.from1904 ?? false }, run));
        await writeArchive(path, entries);
      } finally {
        old?.archive.close();
      }
    },
  };
}

export function excelOutput(table: Table, given: Given, { path, run }: Destination): FileOutput {
  if (/\.(xls|xlsb|xlsm|ods|csv)$/i.test(path))
    throw invalidArgument("toExcel writes only .xlsx files. Change the path's extension.");
  const { grid, header = true } = gridOf(table, given);
  return { table: grid, writer: excelWriter(header, writtenFields(table, given).levels.length, given, run) };
}
