import { writeFile } from "node:fs/promises";
import { PintailError, quote } from "../../../errors.js";
import { type CsvLayout, csvLayout } from "../../../io/csv/layout.js";
import { decimalCommasBeside } from "../../../io/csv/number-marks.js";
import type { CsvSettings } from "../../../io/csv/options.js";
import { readRecords } from "../../../io/csv/records.js";
import { type Delimited, survey } from "../../../io/csv/survey.js";
import { typedTable } from "../../../io/csv/typing.js";
import { badFile, showPath, warn } from "../../../io/file-errors.js";
import { sourceName } from "../../../io/files/paths.js";
import { selectLabels } from "../../../io/read/columns.js";
import { openText } from "../../../io/text/text-file.js";
import { BINARY, BOOL, INT64, STR } from "../../../plan/dtype.js";
import type { TableSource } from "../../../plan/source.js";
import type { Table } from "../../../plan/table.js";
import * as statements from "../../../sql/spark/files.js";
import { csvFieldName, OpenedText } from "../../../sql/spark/read.js";
import { notOnSpark } from "../../../sql/spark/refusal.js";
import { discard, scratchPath } from "../../session/scratch.js";
import { inReadingOrder, plainPath } from "./paths.js";
import type { ReadScope } from "./read-scope.js";

// The first lines come here, so that the layout is found as on DuckDB. Spark then reads every field as text, and the same
// rules give the dtypes.

const HEAD_LINES = 1000;

/** Java's name for an encoding in which a line ends as in ASCII. */
export function javaCharset(encoding = "utf-8"): string {
  if (/^(utf|ucs)[-_]?(16|32|2)/i.test(encoding)) throw notOnSpark(`The encoding ${quote(encoding)}`);
  if (/^utf[-_]?8/i.test(encoding)) return "UTF-8";
  return /^latin[-_]?1$/i.test(encoding) ? "ISO-8859-1" : encoding;
}

function refuseUnsupported({ sep, escape: escapechar, skiprows, skipBlankLines }: CsvSettings): void {
  if (sep instanceof RegExp) throw notOnSpark("A pattern as sep");
  if (escapechar !== null) throw notOnSpark("The option escapechar");
  if (typeof skiprows === "function") throw notOnSpark("A list or a function as skiprows", "Pass a number.");
  if (!skipBlankLines) throw notOnSpark("{ skipBlankLines: false }");
}

/** The layout of a file's first lines, and how many of Spark's rows come before its data. */
async function layoutOf(
  { runtime }: ReadScope,
  path: string,
  lines: readonly Uint8Array[],
  settings: CsvSettings,
): Promise<[CsvLayout, number]> {
  const copy = scratchPath(await runtime.scratchFolder(), /\.(tsv|tab)(\.\w+)?$/i.test(path) ? "tsv" : "csv");
  try {
    await writeFile(copy, Buffer.concat(lines.flatMap((line) => [line, Buffer.from("\n")])), { flag: "wx", mode: 0o600 });
    const layout = await csvLayout(await openText(copy, settings.encoding, settings.run.signal), settings);
    let before = 0;
    for await (const records of readRecords(layout.file, layout.dialect)) {
      before += records.filter(({ position, fields, text }) => position < layout.start && fields.length && text.trim()).length;
      if (records.some(({ position }) => position >= layout.start)) break;
    }
    return [layout, before];
  } catch (error) {
    throw error instanceof PintailError ? new PintailError(error.code, error.message.replaceAll(copy, path)) : error;
  } finally {
    await discard(copy);
  }
}

interface Inspected {
  readonly path: string;
  readonly layout: CsvLayout;
  readonly before: number;
  /** How many of Spark's rows `skipfooter` covers. It counts blank and comment lines, which Spark leaves out. */
  readonly after: number;
  readonly files: number;
  /** Some quoted field has a line end, so a file cannot be split between tasks. */
  readonly multiLine: boolean;
}

async function inspect(scope: ReadScope, settings: CsvSettings): Promise<Inspected> {
  const { inputs } = scope;
  const text = await scope.open(
    { format: "text", paths: inputs, schema: statements.LINE_SCHEMA },
    statements.placeColumns("text"),
  );
  const files = await scope.rows<[string, bigint, Uint8Array | null, boolean, boolean, boolean]>(
    statements.surveyLines(text.name, settings.quote, settings.comment),
    [STR, INT64, BINARY, BOOL, BOOL, BOOL],
  );
  const filled = files.filter(([, , opening]) => opening !== null);
  const [first] = inReadingOrder(new Map(filled.map(([file, time]) => [file, Number(time)])), inputs);
  const path = first === undefined ? inputs[0] : plainPath(first);
  const count = HEAD_LINES + Number(settings.skiprows ?? 0);
  const head =
    first === undefined ? [] : await scope.rows<[Uint8Array]>(statements.firstLines(text.name, first, count), [BINARY]);
  const [layout, before] = await layoutOf(scope, path, head.flat(), settings);

  const header = filled.find(([file]) => file === first)?.[2];
  for (const [file, , opening, invalid, , commented] of filled) {
    if (invalid && javaCharset(settings.encoding) === "UTF-8") throw badFile(plainPath(file), "is not UTF-8. Pass its encoding.");
    if (commented) throw notOnSpark("A comment that starts within a line");
    if (before && header && Buffer.compare(opening as Uint8Array, header) !== 0)
      throw badFile(plainPath(file), `has another header than ${showPath(path)}. On Spark, read them apart and use concat.`);
  }
  const { skipfooter = 0, comment } = settings;
  const footer =
    first !== undefined && skipfooter
      ? await scope.rows<[Uint8Array]>(statements.lastLines(text.name, first, skipfooter), [BINARY])
      : [];
  const lines = footer.map(([bytes]) => Buffer.from(bytes).toString().trim());
  const after = lines.filter((line) => line && !(comment !== null && line.startsWith(comment))).length;
  return { path, layout, before, after, files: filled.length, multiLine: files.some((file) => file[4]) };
}

/** A numbered view of the rows of data, as text. */
async function openRows(
  scope: ReadScope,
  { layout, before, after, files, multiLine }: Inspected,
  settings: CsvSettings,
): Promise<TableSource> {
  const { dialect, labels } = layout;
  const { nrows, skipfooter = 0, onBadLines } = settings;
  if (files > 1 && (before > 1 || skipfooter))
    throw notOnSpark("Skipping a title or a footer in several files", "Read them apart.");
  const marks = {
    sep: (dialect.sep as string).replaceAll("\\", "\\\\"),
    quote: dialect.quote ?? "",
    escape: dialect.quote ?? "",
    ignoreLeadingWhiteSpace: String(dialect.skipSpaces),
  };
  const options = {
    ...marks,
    ...(dialect.comment !== null && { comment: dialect.comment }),
    header: String(before === 1),
    multiLine: String(multiLine),
    encoding: javaCharset(settings.encoding),
  };
  const [schema, places] = [statements.textFields(labels.length), statements.placeColumns("csv")];
  const common = { format: "csv", paths: scope.inputs };
  const checking = { ...options, columnPruning: "false", columnNameOfCorruptRecord: statements.BAD_LINE };
  const checked = await scope.open({ ...common, options: checking, schema: `${schema}, ${statements.BAD_LINE} string` }, places);

  const start = before > 1 ? before : 0;
  const numbered = async (view: TableSource): Promise<TableSource> => {
    const { source, length } = await scope.number(view);
    const end = Math.min(length - after, start + (nrows ?? length));
    return start || end < length ? scope.view(statements.selectRowRange(source.name, start, end)) : source;
  };
  // Lines that are not read may be bad.
  const read = start || skipfooter || nrows !== undefined ? await numbered(checked) : checked;
  const [[count, file, line]] = await scope.rows<[bigint, string, string]>(
    statements.countLongLines(read.name, labels.length, marks),
    [INT64, STR, STR, INT64],
  );
  if (!count) return numbered(await scope.open({ ...common, options, schema }, places));
  const problem = `has a line with more than ${labels.length} fields: ${quote(line)}.`;
  if (onBadLines === "error") throw badFile(plainPath(file), `${problem} Pass { onBadLines: "skip" } to leave such lines out.`);
  if (onBadLines === "warn") warn(`${showPath(plainPath(file))} ${problem} Lines skipped: ${count}.`);
  return numbered(await scope.view(statements.withoutLongLines(checked.name, labels.length, marks)));
}

export async function clusterCsvTable(scope: ReadScope, settings: CsvSettings): Promise<Table> {
  refuseUnsupported(settings);
  javaCharset(settings.encoding);
  const inspected = await inspect(scope, settings);
  const { layout, path } = inspected;
  const rows = await openRows(scope, inspected, settings);
  // Spark puts the columns that folders' names give after those of the files.
  const folders = (await scope.columnsOf(rows)).slice(layout.labels.length).map(({ name }) => name);
  const partitions = folders.filter((name) => !layout.labels.includes(name));
  const labels = [...layout.labels, ...partitions];
  const { sep, quote: mark } = layout.dialect;
  const source: Delimited = {
    origin: { runtime: scope.runtime, name: sourceName(scope.inputs), paths: [path], partitions: new Map() },
    files: { paths: scope.inputs, gzip: false, sep: sep as string, quote: mark ?? "", skip: layout.start, longest: 0 },
    labels,
    // A line that is left out must not decide a dtype.
    sample: settings.skipfooter
      ? []
      : layout.sample.slice(0, settings.nrows).flatMap(({ fields }) => (fields.length > layout.labels.length ? [] : [fields])),
    keepAlive: new OpenedText(rows, [...layout.labels.map((_, i) => csvFieldName(i)), ...partitions]),
  };
  const selection = selectLabels(labels, settings);
  const table = await typedTable(source, await survey(source, selection, settings), {
    selection,
    settings,
    unnamed: layout.unnamed,
    locate: async () => showPath(scope.inputs.join(", ")),
    decimalCommas: decimalCommasBeside(sep),
  });
  return { ...table, columnAxis: layout.columnAxis };
}
