import { appendFile, stat, truncate } from "node:fs/promises";
import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { flag, oneOf, string } from "../../options/arguments.js";
import { call, cast, coalesce, compare, concatText, text, when } from "../../plan/build.js";
import { FLOAT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { labelsOf, mapColumns, type Table } from "../../plan/table.js";
import { csvCopy } from "../../sql/duckdb/copy.js";
import { plain } from "../../verbs/convert.js";
import { asText } from "../../verbs/elementwise/as-text.js";
import { tableQuery } from "../../verbs/queries.js";
import { badFile } from "../file-errors.js";
import { FEWEST_CLEARED_ROWS } from "../grid/rows.js";
import { areDistinctNames } from "../json/structure.js";
import { character, optional, timeFormat } from "../read/options.js";
import { checkEncoding, UTF8 } from "../text/encodings.js";
import { replaced } from "../text/expressions.js";
import { readBytes, type TextFile } from "../text/text-file.js";
import { eachKind, formatTime, timeFormats, withoutZone } from "../write/cells.js";
import { type Given, gridOf, wantsGzip } from "../write/options.js";
import { copyQuery } from "../write/query.js";
import type { Destination, FileOutput, FileWriter } from "../write/table.js";
import { openForAppend, type TextOutput, writeThrough } from "../write/text-output.js";
import { readRecords } from "./records.js";

export const TO_CSV_OPTIONS = [
  ...["index", "indexLabel", "columns", "header", "mode", "partitionCols", "compression", "sep", "quotechar", "lineterminator"],
  ...["naRep", "floatFormat", "dateFormat", "decimal", "encoding", "escapeFormulas"],
];

interface CsvStyle extends TextOutput {
  readonly sep: string;
  readonly quote: string;
  readonly naRep: string;
  readonly floatFormat: string | undefined;
  readonly dateFormat: string | undefined;
  readonly decimal: string;
  readonly escapeFormulas: boolean;
}

export async function csvStyle(path: string, given: Given, run: RunOptions): Promise<CsvStyle> {
  const sep = character("sep", given.sep ?? (/\.tsv(\.gz)?$/i.test(path) ? "\t" : ","));
  const quotechar = character("quotechar", given.quotechar ?? '"');
  const naRep = string("naRep", given.naRep ?? "");
  if (sep === quotechar || Buffer.byteLength(sep + quotechar) > 2)
    throw invalidArgument("sep and quotechar must be two different ASCII characters.");
  const floatFormat = optional(given.floatFormat, (value) => string("floatFormat", value));
  if (floatFormat !== undefined && !/^([^%]|%%)*%[-+ 0#]*\d{0,2}(\.\d{1,2})?[efgEG]([^%]|%%)*$/.test(floatFormat))
    throw invalidArgument(`floatFormat is a format such as "%.2f", not ${quote(floatFormat)}.`);
  const encoding = string("encoding", given.encoding ?? UTF8);
  return {
    sep,
    quote: quotechar,
    naRep,
    floatFormat,
    dateFormat: optional(given.dateFormat, timeFormat),
    decimal: character("decimal", given.decimal ?? "."),
    escapeFormulas: flag("escapeFormulas", given.escapeFormulas ?? false),
    gzip: wantsGzip(path, given.compression),
    encoding: await checkEncoding(encoding),
    marked: /^utf[-_]?(8[-_]sig|16|32)$/i.test(encoding),
    lineEnd: oneOf("lineterminator", given.lineterminator ?? "\n", ["\n", "\r\n", "\r"]),
    signal: run.signal,
  };
}

// What a spreadsheet would evaluate. An apostrophe in front makes it text.
const FORMULA = "^([=+\\-@\\t\\r])";

function cell(x: Expr, style: CsvStyle, timeFormat: string | undefined): Expr {
  const { floatFormat, decimal } = style;
  const withMark = (number: Expr): Expr =>
    decimal === "." ? number : replaced(cast(number, STR), "\\.", decimal.replace("\\", "\\\\"));
  switch (x.dtype.kind) {
    case "int":
      return x;
    case "float":
      return withMark(floatFormat ? call("file_format_float", [cast(x, FLOAT64), text(floatFormat)], STR) : x);
    case "decimal":
      return withMark(x);
    case "str":
      return style.escapeFormulas ? replaced(x, FORMULA, "'\\1") : x;
    case "date":
    case "datetime":
      return timeFormat === undefined ? asText(x) : formatZoned(x, timeFormat);
    case "binary":
      return call("file_base64", [x], STR);
    default:
      return asText(x);
  }
}

/** The engine formats wall clocks, so the zone's directives are filled in from the text that has the offset. */
function formatZoned(x: Expr, format: string): Expr {
  const zone = x.dtype.kind === "datetime" ? x.dtype.zone : null;
  const offset = zone === null ? text("") : replaced(asText(x), "^.*([-+]\\d\\d):(\\d\\d)$", "\\1\\2");
  const pieces = format.split(/(?<=(?:^|[^%])(?:%%)*)(%[zZ])/).filter(Boolean);
  if (!/%[zZ]/.test(format)) return formatTime(withoutZone(x), format);
  return concatText(
    ...pieces.map((piece) => (piece === "%z" ? offset : piece === "%Z" ? (zone ?? "") : formatTime(withoutZone(x), piece))),
  );
}

export async function csvCells(table: Table, style: CsvStyle, run: RunOptions): Promise<Table> {
  const values = table.columns.map(({ expr }) => plain(expr));
  const formats = style.dateFormat === undefined ? await timeFormats(table.rows, values, run) : undefined;
  return mapColumns(table, (_, __, i) => {
    const written = eachKind(values[i], (x) => {
      const value = cell(x, style, style.dateFormat ?? formats?.get(x));
      return x === values[i] ? value : cast(value, STR);
    });
    // The engine writes a null as nothing and empty text as "". pandas quotes only a row that would otherwise be blank.
    const filled = style.naRep || values.length === 1 ? coalesce(cast(written, STR), text(style.naRep)) : written;
    return values.length > 1 && ["str", "object"].includes(values[i].dtype.kind)
      ? when(compare("ne", filled, text("")), filled)
      : filled;
  });
}

/** `readCsv` takes several bare rows at the end for a spreadsheet's leftovers. Quoting a field in the last marks them as data. */
async function markMissingRows(path: string, width: number, { sep, quote: mark, lineEnd }: CsvStyle): Promise<void> {
  const row = sep.repeat(width - 1) + lineEnd;
  const bare = row.repeat(FEWEST_CLEARED_ROWS);
  const { size } = await stat(path);
  const tail = (await readBytes(path, Math.max(0, size - bare.length - 1), bare.length + 1)).toString();
  if (width < 2 || (tail !== bare && tail !== lineEnd.slice(-1) + bare)) return;
  await truncate(path, size - row.length);
  await appendFile(path, mark + mark + row);
}

async function checkSameHeader(file: TextFile, names: readonly string[], { sep, quote: mark }: CsvStyle): Promise<void> {
  for await (const [first] of readRecords(file, { sep, quote: mark, escape: null, comment: null, skipSpaces: false })) {
    if (!first) continue;
    if (JSON.stringify(first.fields) === JSON.stringify(names)) return;
    const advice = "Select the same columns in the same order, or pass { header: false } to append anyway.";
    throw badFile(file.path, `starts with ${quote(first.fields)}, but the rows to append have ${quote(names)}. ${advice}`);
  }
}

/** `header` is undefined by default: a header is written unless the file has one already. */
async function csvWriter(target: string, header: boolean | undefined, given: Given, run: RunOptions): Promise<FileWriter> {
  const style = await csvStyle(target, given, run);
  const { sep, quote: mark, lineEnd } = style;
  const isPlain = (name: string): boolean =>
    name === name.trim() && ![sep, mark, "\r", "\n"].some((special) => name.includes(special));
  return {
    extension: `${sep === "\t" ? "tsv" : "csv"}${style.gzip ? ".gz" : ""}`,
    async write(table, path, old) {
      const labels = labelsOf(table);
      const names = style.escapeFormulas ? labels.map((label) => label.replace(new RegExp(FORMULA), "'$1")) : labels;
      const existing = old === null ? null : await openForAppend(old, style);
      if (existing && header === undefined) await checkSameHeader(existing, names, style);
      const wanted = header ?? !existing;
      // The engine renames columns that differ only in case, and leaves spaces round a name unquoted.
      const byEngine = wanted && areDistinctNames(names) && names.every((name, i) => isPlain(name) && name === labels[i]);
      const line =
        names.map((name) => (isPlain(name) ? name : mark + name.replaceAll(mark, mark + mark) + mark)).join(sep) || mark + mark;
      const query = tableQuery(await csvCells(table, style, run));
      await writeThrough(path, wanted && !byEngine ? line + lineEnd : "", style, existing, async (body) => {
        await copyQuery(query, body, csvCopy(sep, mark, lineEnd, byEngine), run);
        await markMissingRows(body, labels.length, style);
      });
    },
  };
}

export async function csvOutput(table: Table, given: Given, { path, run }: Destination): Promise<FileOutput> {
  const { grid, header } = gridOf(table, given);
  return { table: grid, writer: await csvWriter(path, header, given, run) };
}
