import { invalidArgument, PintailError } from "../../errors.js";
import { type ColumnAxis, commonAxis, padLabel } from "../../plan/column-axis.js";
import { joinLabels, type LabelParts, textPart } from "../../plan/label-parts.js";
import { numberedAxis } from "../../verbs/construct/column-labels.js";
import { badFile, badLine, showPath, warn } from "../file-errors.js";
import { checkColumnCount } from "../limits.js";
import { type GridSettings, isSkipped } from "../read/options.js";
import { filledLevels, findTitle, MOST_TITLE_ROWS, uniqueLabels, usedWidth } from "./header.js";

// Rows of text cells, from a CSV file or a sheet: where the table starts, and which rows belong to it.

export interface GridRow {
  /** None for a blank line. */
  readonly fields: readonly string[];
  /** As written, if it is from a text file. */
  readonly text?: string;
  /** The line on which it starts, from 1. */
  readonly line: number;
  /** Its position from 0, as `skiprows` counts. */
  readonly position: number;
  /** The line holds only a comment. Nothing but `skiprows` and `skipfooter` counts it. */
  readonly isComment?: boolean;
  /** It is the row below a header of several rows, and holds the names of the index. */
  readonly namesIndex?: boolean;
}

export interface GridHeader {
  readonly labels: readonly string[];
  /** The labels that stand for an empty name. */
  readonly unnamed: ReadonlySet<string>;
  /** The position of the first row that may hold data. */
  readonly start: number;
  /** Set where there is no header, so that columns are numbered, or several header rows. */
  readonly columnAxis?: ColumnAxis;
}

const levelRows = (header: readonly GridRow[]): (readonly string[])[] =>
  header.filter((row) => !row.namesIndex).map(({ fields }) => fields);

/** A level for each header row. Above an index that starts the table stand the levels' names. */
function headerAxis(header: readonly GridRow[], labels: readonly string[], { indexCol }: GridSettings): ColumnAxis | undefined {
  const rows = levelRows(header);
  if (rows.length < 2) return undefined;
  const columns = filledLevels(rows);
  // A label that was made unique, or that stands for an empty name, has only its own text.
  const partsOf = (label: string, i: number): LabelParts =>
    padLabel((joinLabels(columns[i] ?? []) === label ? columns[i] : [label]).map(textPart), rows.length);
  return {
    names: rows.map((cells) => (indexCol[0] === 0 && cells[0]) || null),
    labels: new Map(labels.map((label, i) => [label, partsOf(label, i)])),
  };
}

const SAMPLE_ROWS = 100;

/** The first rows that `skiprows` leaves: enough to see the header and what is below it. */
export async function sampleRows<R extends GridRow>(batches: AsyncIterable<readonly R[]>, settings: GridSettings): Promise<R[]> {
  const sample: R[] = [];
  let wanted = Math.max(0, ...(settings.header ?? [])) + SAMPLE_ROWS;
  let cells = 0;
  for await (const rows of batches) {
    for (const row of rows) {
      if (row.isComment || isSkipped(settings, row.position)) continue;
      if (!sample.length && !row.fields.length && settings.skipBlankLines) continue;
      sample.push(row);
      cells += row.fields.length;
      if (!row.fields.length) wanted++;
      if (sample.length >= wanted || (cells > 200_000 && sample.length > wanted - SAMPLE_ROWS + 4)) return sample;
    }
  }
  return sample;
}

const isBare = ({ fields }: GridRow): boolean => fields.every((field) => field === "");

/** The positions of the index columns among these names. A label may also be one of `others`. */
function indexPositions({ indexCol }: GridSettings, names: readonly string[], others: readonly string[]): number[] {
  const byLabel = (label: string): number => (names.includes(label) ? names : others).indexOf(label);
  return indexCol.map((key) => (typeof key === "string" ? byLabel(key) : key < 0 ? names.length + key : key));
}

/** Below a header of several rows, pandas writes the names of the index in a row that is otherwise empty. */
function withIndexNames<R extends GridRow>(header: R[], next: R | undefined, settings: GridSettings): R[] {
  if (header.length < 2 || !settings.indexCol.length || !next?.fields.length) return header;
  const index = indexPositions(settings, filledLevels(levelRows(header)).map(joinLabels), next.fields);
  return next.fields.every((field, i) => field === "" || index.includes(i)) ? [...header, { ...next, namesIndex: true }] : header;
}

/** The name of each column. One that `indexCol` gives by its name in the header keeps that name. */
function namesIn(header: readonly GridRow[], settings: GridSettings): string[] {
  const names = filledLevels(levelRows(header)).map(joinLabels);
  const own = header.find((row) => row.namesIndex)?.fields;
  const index = own ? indexPositions(settings, names, own) : [];
  return names.map((name, i) => (index.includes(i) && !settings.indexCol.includes(name) ? (own?.[i] ?? "") : name));
}

/** A sheet does not store the empty cells at the end of a row. They are put back, as a CSV file of it would have them. */
function cellsOf(sample: readonly GridRow[]): (readonly string[])[] {
  const width = Math.max(...sample.map(({ fields }) => fields.length));
  return sample.map(({ fields, text }) =>
    text === undefined ? [...fields, ...new Array(width - fields.length).fill("")] : fields,
  );
}

/** The sample's header rows. With no `header` option, a title above them is passed over. */
export function findHeader<R extends GridRow>(path: string, sample: readonly R[], settings: GridSettings): R[] {
  const rows = settings.skipBlankLines ? sample.filter(({ fields }) => fields.length) : sample;
  if (settings.header) {
    const missing = settings.header.find((position) => position >= rows.length);
    if (missing !== undefined)
      throw badFile(path, `has ${rows.length} rows, so header cannot be row ${missing} (counted from 0).`);
    const header = settings.header.map((position) => rows[position]);
    return withIndexNames(header, rows[Math.max(...settings.header) + 1], settings);
  }
  const title = settings.skiprows === undefined ? findTitle(cellsOf(sample)) : null;
  if (!title) return [rows.find((row) => !isBare(row)) ?? rows[0]];
  const { line, position } = sample[title.header];
  if (title.certain) return [sample[title.header]];
  const advice = `Pass { skiprows: ${position} } if the header is on line ${line}, or { header: 0 } if it is this one.`;
  throw badLine(path, sample[0].line, `this looks like a title above the header. ${advice}`);
}

function givenNames(
  path: string,
  names: readonly string[],
  width: number,
  { usecols, indexCol, dropsUnnamed }: GridSettings,
): readonly string[] {
  if (names.length >= width) return names;
  if (Array.isArray(usecols) && usecols.length === names.length && usecols.every((key) => typeof key === "number")) {
    const positions = usecols.toSorted((a, b) => a - b);
    return Array.from({ length: width }, (_, i) => names[positions.indexOf(i)] ?? "");
  }
  if (usecols !== undefined) return [...names, ...new Array<string>(width - names.length).fill("")];
  if (dropsUnnamed) return names;
  if (indexCol.length === width - names.length && indexCol.every((key, i) => key === i))
    return [...indexCol.map(() => ""), ...names];
  throw invalidArgument(
    `names has ${names.length} labels, but ${showPath(path)} has ${width} columns. Name each, or pass usecols.`,
  );
}

/** Names the columns. `header` holds the rows that `findHeader` gave. */
export function headerOf(
  path: string,
  sample: readonly GridRow[],
  header: readonly GridRow[],
  settings: GridSettings,
): GridHeader {
  const start = header.length ? Math.max(...header.map(({ position }) => position)) + 1 : (sample[0]?.position ?? 0);
  const first = sample.find(({ position, fields }) => position >= start && fields.length)?.fields ?? [];
  let names: readonly string[] = header.length ? namesIn(header, settings) : first.map((_, i) => String(i));
  checkColumnCount(path, names.length);
  if (settings.names) names = givenNames(path, settings.names, usedWidth(header.length ? names : first), settings);
  // R writes no name above its row labels.
  else if (settings.indexCol[0] === 0 && usedWidth(first) === names.length + 1) names = ["", ...names];
  if (!names.length) throw noColumns(path);
  const labels = uniqueLabels(names);
  const columnAxis = settings.names
    ? undefined
    : header.length
      ? headerAxis(header, labels, settings)
      : numberedAxis(labels.length);
  // With no row of its own for the index's name, what stands above the index names the levels.
  const namesLevels = header.length > 1 && !settings.names && settings.indexCol[0] === 0 && !header.some((row) => row.namesIndex);
  return { labels, unnamed: new Set(labels.filter((_, i) => names[i] === "" || (namesLevels && !i))), start, columnAxis };
}

/** The column axis of several files that are read as one. */
export function commonHeaderAxis(headers: readonly GridHeader[]): ColumnAxis | undefined {
  return commonAxis(headers.map(({ labels, columnAxis }) => ({ columns: labels.map((label) => ({ label })), columnAxis })));
}

export const noColumns = (path: string): PintailError => badFile(path, "is empty: it has no header and no rows.");

/** Throws, warns or does nothing, as `onBadLines` asks. If it returns, the caller leaves the line out. */
export function reportBadLine(error: PintailError, onBadLines: GridSettings["onBadLines"]): void {
  if (onBadLines === "warn") warn(`Skipped ${error.message}`);
  if (onBadLines === "error")
    throw new PintailError(error.code, `${error.message} To leave out such lines, pass { onBadLines: "skip" }.`);
}

/** Warns if the last row looks like a row of totals. It is read as data, as in pandas, but it doubles every sum. */
export function noteTotals(path: string, last: readonly string[] | undefined, { skipfooter, nrows }: GridSettings): void {
  const first = last?.find((field) => field.trim()) ?? "";
  if (skipfooter !== undefined || nrows !== undefined || !/^\W*(grand )?(totals?|sum)\W*$/i.test(first)) return;
  warn(`${showPath(path)} ends in what looks like a row of totals. Pass { skipfooter: 1 } to leave it out, or 0 to keep it.`);
}

/** A spreadsheet saves the cleared rows below a table as bare separators. One alone is taken for missing values. */
export const FEWEST_CLEARED_ROWS = 2;

/** Where a table's rows are. */
export interface Bounds {
  readonly start: number;
  readonly width: number;
  readonly bareRowsAreData: boolean;
}

/** For each label, its position in a heading, or -1. */
export function positionsIn(heading: GridHeader, labels: readonly string[]): number[] {
  const positions = new Map(heading.labels.map((label, i) => [label, i]));
  return labels.map((label) => positions.get(label) ?? -1);
}

/** The rows below the header, without those that `skiprows` and `skipfooter` name. As in pandas, a footer's blank and comment lines count. */
async function* bodyRows<R extends GridRow>(
  batches: AsyncIterable<readonly R[]>,
  start: number,
  settings: GridSettings,
): AsyncGenerator<R[]> {
  let held: R[] = [];
  for await (const rows of batches) {
    held = held.concat(rows.filter(({ position }) => position >= start && !isSkipped(settings, position)));
    yield held.splice(0, Math.max(0, held.length - (settings.skipfooter ?? 0)));
  }
}

/** Leaves out comments, blank lines, and the cleared rows below a table. */
async function* filledRows<R extends GridRow>(
  batches: AsyncIterable<readonly R[]>,
  { width, bareRowsAreData }: Bounds,
  { skipBlankLines }: GridSettings,
): AsyncGenerator<R[]> {
  let [bare, hasData]: [R[], boolean] = [[], false];
  for await (const rows of batches) {
    let ready: R[] = [];
    for (const row of rows) {
      // A table that was pasted from Markdown ends in its code fence.
      if (row.isComment || (skipBlankLines && !row.fields.length) || (row.text === "```" && width > 1)) continue;
      if (skipBlankLines && !bareRowsAreData && isBare(row) && !row.text?.includes('"')) bare.push(row);
      else if (bare.length) [ready, bare] = [ready.concat(bare, row), []];
      else ready.push(row);
    }
    hasData ||= ready.length > 0;
    yield ready;
  }
  if (bare.length < FEWEST_CLEARED_ROWS || !hasData) yield bare;
}

function tooManyFields(path: string, { line, fields }: GridRow, width: number, rowsAbove: number): PintailError {
  const causes = [
    rowsAbove ? "Quote a value that holds the separator." : "To drop the fields that have no name, pass { indexCol: false }.",
    ...(rowsAbove < MOST_TITLE_ROWS ? ["If the header is not the first line, pass skiprows."] : []),
  ];
  return badLine(path, line, `expected ${width} field${width > 1 ? "s" : ""}, but found ${fields.length}. ${causes.join(" ")}`);
}

/** The table's own rows. None is wider than its heading, unless `indexCol: false` allows that. */
export async function* dataRows<R extends GridRow>(
  path: string,
  batches: AsyncIterable<readonly R[]>,
  bounds: Bounds,
  settings: GridSettings,
): AsyncGenerator<R[]> {
  const { nrows = Infinity } = settings;
  let [{ width }, count] = [bounds, 0];
  for await (const rows of filledRows(bodyRows(batches, bounds.start, settings), bounds, settings)) {
    const ready: R[] = [];
    for (const row of rows) {
      if (count === nrows) break;
      if (count === 0 && settings.dropsUnnamed) width = Math.max(width, row.fields.length);
      if (row.fields.length > width && usedWidth(row.fields) > width) {
        reportBadLine(tooManyFields(path, row, width, count), settings.onBadLines);
        continue;
      }
      ready.push(row);
      count++;
    }
    yield ready;
    if (count === nrows) return;
  }
}
