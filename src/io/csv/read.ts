import { availableParallelism } from "node:os";
import type { Table } from "../../plan/table.js";
import { badFile, blamesContent, showPath } from "../file-errors.js";
import { commonHeaderAxis, dataRows, FEWEST_CLEARED_ROWS, noteTotals, positionsIn } from "../grid/rows.js";
import { checkColumnCount } from "../limits.js";
import { type Selection, selectLabels } from "../read/columns.js";
import type { Origin } from "../read/table.js";
import { KIND } from "../text/kinds.js";
import { openParts } from "../text/parts.js";
import { engineCanRead, isGzip, storedPath, textTail } from "../text/text-file.js";
import { type CleanCopy, cleanCopy, copiedFiles } from "./clean-copy.js";
import { Parser } from "./keep-parsed.js";
import { type CsvLayout, csvLayout } from "./layout.js";
import { decimalCommasBeside } from "./number-marks.js";
import type { CsvSettings } from "./options.js";
import { type CsvRecord, readRecords } from "./records.js";
import { checkRows } from "./row-check.js";
import { type Delimited, type Survey, survey } from "./survey.js";

type Common = Omit<Delimited, "files" | "sample" | "keepAlive">;

function rowsOf({ file, dialect, start, labels }: CsvLayout, settings: CsvSettings): AsyncGenerator<CsvRecord[]> {
  const bounds = { start, width: labels.length, bareRowsAreData: labels.length === 1 };
  return dataRows(file.path, readRecords(file, dialect), bounds, settings);
}

/** The files as they are, if their beginnings allow one strict scan of them all. */
function inPlace(layouts: readonly CsvLayout[], common: Common): Delimited | null {
  const shape = ({ dialect, start, labels }: CsvLayout): string => JSON.stringify([dialect.sep, start, labels]);
  const [{ dialect, start, file, sample }] = layouts;
  if (!layouts.every((layout) => layout.regular && shape(layout) === shape(layouts[0]))) return null;
  if (!engineCanRead(layouts.map((layout) => layout.file))) return null;
  const [sep, quote] = [dialect.sep as string, dialect.quote as string];
  return {
    ...common,
    sample: sample.map(({ fields }) => fields),
    keepAlive: layouts.map((layout) => layout.file.copy),
    files: { paths: layouts.map((layout) => storedPath(layout.file)), gzip: isGzip(file), sep, quote, skip: start, longest: 0 },
  };
}

// The engine's rows may have 2 MB. It refuses a longer one, except at the end of a file, where it may drop it without a word.
const TAIL = 1 << 20;

/** The last lines that are not blank. Null if the last is too long for the engine. */
async function lastLines({ file }: CsvLayout): Promise<string[] | null> {
  const tail = await textTail(file, TAIL);
  const lines = tail.slice(-TAIL / 16).split(/[\r\n]+/);
  const last = tail.slice(Math.max(...["\n", "\r"].map((end) => tail.lastIndexOf(end, tail.trimEnd().length - 1))) + 1);
  return Buffer.byteLength(last) > TAIL / 2 ? null : lines.filter(Boolean).slice(-FEWEST_CLEARED_ROWS);
}

// The check in JavaScript has one thread, and is about as fast as the engine's survey on this many.
const MOST_CORES_FOR_ROW_CHECK = 8;
// It also opens files one after another.
const MOST_FILES_FOR_ROW_CHECK = 32;

/** The kinds of cell in every selected column. Null if a row is one that the engine must not read. */
async function kindsInPlace(
  source: Delimited,
  layouts: readonly CsvLayout[],
  selection: Selection,
  settings: CsvSettings,
  parser: Parser,
): Promise<Survey | null> {
  const files = layouts.map(({ file }) => file);
  const checked =
    availableParallelism() > MOST_CORES_FOR_ROW_CHECK || files.length > MOST_FILES_FOR_ROW_CHECK
      ? "unknown"
      : await checkRows(files, source, selection, settings, (first) => parser.guess(source, first));
  if (checked === "irregular") return null;
  if (checked === "unknown") return survey(source, selection, settings);
  const kept = selection.kept.filter((label) => !checked.kinds.has(label) && source.labels.includes(label));
  const rest = kept.length ? (await survey(source, { ...selection, kept }, settings)).kinds : [];
  return { ...checked, kinds: new Map([...rest, ...checked.kinds]) };
}

/** Null if the engine refuses some row, or would not give the rows that pandas does. */
async function surveyInPlace(
  source: Delimited,
  layouts: readonly CsvLayout[],
  selection: Selection,
  settings: CsvSettings,
  parser: Parser,
): Promise<Survey | null> {
  // Reading to the end also shows whether a gzip file was cut short, which the engine does not notice.
  const tails = async (): Promise<(string[] | null)[]> => {
    const all: (string[] | null)[] = [];
    for (const layout of layouts) all.push(await lastLines(layout));
    return all;
  };
  const [checking, ending] = [
    kindsInPlace(source, layouts, selection, settings, parser).catch((error) =>
      blamesContent(error) ? null : Promise.reject(error),
    ),
    tails(),
  ];
  // The check may start a guess, which must not outlive a failure.
  await Promise.allSettled([checking, ending]);
  const [ends, found] = [await ending, await checking];
  // With one column, the engine takes a blank line for a missing value.
  const blankLines = source.labels.length === 1 && (found?.kinds.get(source.labels[0]) ?? 0) & KIND.empty;
  const { sep } = source.files;
  const cleared = ends.some(
    (lines) => !lines || (lines.length === FEWEST_CLEARED_ROWS && lines.every((line) => !line.replaceAll(sep, ""))),
  );
  if (!found || cleared || blankLines) return null;
  for (const [i, lines] of ends.entries()) noteTotals(layouts[i].file.path, lines?.at(-1)?.split(sep), settings);
  return found;
}

async function copied(layouts: readonly CsvLayout[], common: Common, settings: CsvSettings): Promise<Delimited> {
  const copies: CleanCopy[] = [];
  let { nrows } = settings;
  for (const layout of layouts) {
    const copy = await cleanCopy(rowsOf(layout, { ...settings, nrows }), positionsIn(layout, common.labels));
    copies.push(copy);
    noteTotals(layout.file.path, copy.last, settings);
    if (nrows !== undefined) nrows -= copy.rows;
  }
  return { ...common, ...copiedFiles(copies) };
}

/** A frame over CSV files, read by DuckDB. Files with different headers are matched by name. */
export async function csvTable(listed: Origin, settings: CsvSettings): Promise<Table> {
  const { origin, files } = await openParts(listed, settings);
  const layouts: CsvLayout[] = [];
  for (const file of files) layouts.push(await csvLayout(file, settings));
  const labels = [...new Set(layouts.flatMap((layout) => layout.labels))];
  checkColumnCount(origin.paths[0], labels.length);
  const selection = selectLabels([...new Set([...labels, ...origin.partitions.keys()])], settings);
  const [first] = layouts;
  const common = { origin, labels };
  const columnAxis = commonHeaderAxis(layouts);

  const locate = async (label: string, value: string): Promise<string> => {
    for (const layout of layouts) {
      const position = layout.labels.indexOf(label);
      for await (const rows of rowsOf(layout, { ...settings, onBadLines: "skip" })) {
        const row = rows.find(({ fields }) => fields[position] === value);
        if (row) return `${showPath(layout.file.path)}, line ${row.line}`;
      }
    }
    return showPath(origin.paths[0]);
  };
  const unnamed = new Set(layouts.flatMap((layout) => [...layout.unnamed]));
  const parser = new Parser({ selection, settings, unnamed, locate, decimalCommas: decimalCommasBeside(first.dialect.sep) });
  try {
    const own = inPlace(layouts, common);
    const found = own && (await surveyInPlace(own, layouts, selection, settings, parser));
    if (own && found) {
      const table = await parser.table(own, found);
      // A small file is checked with no statement that would report its end.
      settings.run.onProgress?.({ fraction: 1 });
      return { ...table, columnAxis };
    }
    await parser.abandon();
    const copy = await copied(layouts, common, settings);
    const kinds = await survey(copy, selection, settings).catch((error) => {
      throw blamesContent(error) ? badFile(origin.paths[0], "cannot be read as CSV.", error) : error;
    });
    return { ...(await parser.table(copy, kinds)), columnAxis };
  } finally {
    await parser.abandon();
  }
}
