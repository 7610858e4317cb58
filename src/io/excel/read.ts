import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { asList, integer } from "../../options/arguments.js";
import { DATETIME, type DType, TIMEDELTA } from "../../plan/dtype.js";
import type { Table } from "../../plan/table.js";
import { localTable } from "../../verbs/construct/tables.js";
import { type CleanCopy, cleanCopy, copiedFiles } from "../csv/clean-copy.js";
import { survey } from "../csv/survey.js";
import { typedTable } from "../csv/typing.js";
import { badFile, showPath, warn } from "../file-errors.js";
import {
  commonHeaderAxis,
  dataRows,
  findHeader,
  type GridHeader,
  headerOf,
  noteTotals,
  positionsIn,
  sampleRows,
} from "../grid/rows.js";
import { selectLabels } from "../read/columns.js";
import { type ColumnKey, GRID_OPTIONS, type GridSettings, gridSettings } from "../read/options.js";
import type { Origin } from "../read/table.js";
import { followFiles, snapshotFiles } from "../read/watch.js";
import { MARKERS } from "../text/kinds.js";
import { filledDown } from "./merged.js";
import { refuseNotesAbove, TrailingNotes } from "./notes.js";
import { columnPosition, MOST_COLUMNS, rowWidth, type SheetRow, sheetRows } from "./sheet.js";
import { findSheet, type NumberStyle, openWorkbook, type Sheet, type Workbook } from "./workbook.js";

export const EXCEL_OPTIONS = [...GRID_OPTIONS, "sheetName"] as const;

/** `"A:C,F"` as positions. */
function letteredColumns(ranges: string): number[] {
  return ranges.split(",").flatMap((range) => {
    const [, first, last = first] = /^\s*([a-z]{1,3})\s*(?::\s*([a-z]{1,3})\s*)?$/i.exec(range) ?? [];
    if (!first) throw invalidArgument(`usecols takes letters such as "A:C,F", or a list of labels, not ${quote(ranges)}.`);
    return Array.from({ length: columnPosition(last) - columnPosition(first) + 1 }, (_, i) => columnPosition(first) + i);
  });
}

export interface ExcelSettings extends GridSettings {
  /** As in pandas, a list in `indexCol` means that the index may have merged cells. */
  readonly fillsIndex: boolean;
}

function excelSettings(given: Readonly<Record<string, unknown>>, run: RunOptions): ExcelSettings {
  const options = typeof given.usecols === "string" ? { ...given, usecols: letteredColumns(given.usecols) } : given;
  return { ...gridSettings(options, run), fillsIndex: Array.isArray(given.indexCol) };
}

interface SheetLayout {
  readonly workbook: Workbook;
  readonly sheet: Sheet;
  /** The heading, if the widest row has this many cells. */
  heading(width: number): GridHeader;
  /** The most cells seen in a row so far. */
  width: number;
}

async function sheetLayout(workbook: Workbook, sheet: Sheet, settings: GridSettings): Promise<SheetLayout> {
  // As in pandas, `header` counts the sheet's blank rows too.
  const counting = settings.header?.length ? { ...settings, skipBlankLines: false } : settings;
  const sample = await sampleRows(sheetRows(workbook, sheet), counting);
  if (!sample.length && !settings.names) {
    const others = workbook.sheets.filter((other) => other !== sheet).map(({ name }) => name);
    throw badFile(
      workbook.path,
      `has nothing on the sheet ${quote(sheet.name)}.${others.length ? ` Pass sheetName: it also has ${quote(others)}.` : ""}`,
    );
  }
  const header = findHeader(workbook.path, sample, counting).map((row) => ({
    ...row,
    fields: row.fields.map((name) => name.trim() || name),
  }));
  const last = Math.max(-1, ...header.map(({ position }) => position));
  const width = Math.max(...[...header, ...sample.filter(({ position }) => position > last)].map(rowWidth), 0);
  if (!settings.header && settings.skiprows === undefined) refuseNotesAbove(workbook.path, header[0], sample, width);
  const heading = (cells: number): GridHeader => {
    const padded = (row: SheetRow): SheetRow => ({
      ...row,
      fields: Array.from({ length: cells }, (_, i) => row.fields[i] ?? ""),
    });
    const first = sample.slice(0, 1).map(padded);
    return headerOf(workbook.path, header.length ? [] : first, header.map(padded), settings);
  };
  return { workbook, sheet, heading, width };
}

/** A sheet has no rows that are too long: a cell to the right of the header starts a column. */
function rowsOf({ workbook, sheet, heading, width }: SheetLayout, settings: GridSettings): AsyncGenerator<SheetRow[]> {
  const bounds = { start: heading(width).start, width: MOST_COLUMNS, bareRowsAreData: true };
  return dataRows(workbook.path, sheetRows(workbook, sheet, settings.decimal), bounds, settings);
}

const STYLE_TYPES = new Map<NumberStyle | undefined, DType>([
  ["date", DATETIME],
  ["duration", TIMEDELTA],
]);

interface Copied {
  readonly labels: readonly string[];
  readonly copies: readonly CleanCopy[];
  /** The dtype of the columns whose cells all have a date's or a duration's format. */
  readonly declared: ReadonlyMap<string, DType>;
  /** The columns that end some row with an error cell. They are part of the table, even if they have no name and no value. */
  readonly withErrors: ReadonlySet<string>;
}

/** Notes the number style of each cell that has a value. A column whose cells differ in style holds plain numbers. */
function noteStyles(
  styles: Map<string, NumberStyle | undefined>,
  { fields, styles: own }: SheetRow,
  labels: readonly string[],
  absent: ReadonlySet<string>,
): void {
  for (const [j, label] of labels.entries()) {
    if (j >= fields.length) break;
    if (!absent.has(fields[j])) styles.set(label, styles.has(label) && styles.get(label) !== own[j] ? "number" : own[j]);
  }
}

async function copySheets(layouts: readonly SheetLayout[], folders: readonly string[], settings: ExcelSettings): Promise<Copied> {
  const headings = layouts.map(({ heading, width }) => heading(width));
  const labels = [...new Set(headings.flatMap((heading) => heading.labels))];
  const { all = [], each } = settings.naValues;
  const absent = new Set(["", ...(settings.keepDefaultNa ? MARKERS : []), ...all, ...[...each.values()].flat()]);
  const index = settings.fillsIndex ? selectLabels([...new Set([...labels, ...folders])], settings).index : [];
  const styles = new Map<string, NumberStyle | undefined>();
  const copies: CleanCopy[] = [];
  const withErrors = new Set<string>();
  let [{ nrows }, outgrown] = [settings, false];
  for (const [i, layout] of layouts.entries()) {
    const notes = new TrailingNotes(layout.width, absent);
    const merged = index.map((label) => headings[i].labels.indexOf(label)).filter((position) => position >= 0);
    async function* noted(): AsyncGenerator<SheetRow[]> {
      for await (const rows of filledDown(rowsOf(layout, { ...settings, nrows }), merged)) {
        for (const row of rows) {
          notes.see(row);
          if (row.errorWidth) withErrors.add(headings[i].labels[row.errorWidth - 1]);
          if (row.fields.length > layout.width && rowWidth(row) > layout.width) [layout.width, outgrown] = [rowWidth(row), true];
          noteStyles(styles, row, headings[i].labels, absent);
        }
        yield rows;
      }
    }
    copies.push(await cleanCopy(noted(), positionsIn(headings[i], labels)));
    if (!outgrown) noteTotals(layout.workbook.path, copies[i].last, settings);
    if (!outgrown && settings.skipfooter === undefined && nrows === undefined)
      notes.report(layout.workbook.path, layout.sheet.name);
    if (nrows !== undefined) nrows -= copies[i].rows;
  }
  if (outgrown) return copySheets(layouts, folders, settings);
  const declared = [...styles].flatMap(([label, style]) =>
    STYLE_TYPES.has(style) ? [[label, STYLE_TYPES.get(style) as DType] as const] : [],
  );
  return { labels, copies, declared: new Map(declared), withErrors };
}

async function sheetTable(
  origin: Origin,
  workbooks: readonly Workbook[],
  key: ColumnKey | undefined,
  settings: ExcelSettings,
): Promise<Table> {
  const layouts: SheetLayout[] = [];
  for (const workbook of workbooks) layouts.push(await sheetLayout(workbook, findSheet(workbook, key), settings));
  const { labels, copies, declared, withErrors } = await copySheets(layouts, [...origin.partitions.keys()], settings);
  const others = workbooks[0].sheets.filter((sheet) => !sheet.hidden && sheet !== layouts[0].sheet).map(({ name }) => name);
  if (key === undefined && labels.length === 1 && others.length)
    warn(
      `The first sheet of ${showPath(origin.paths[0])} has one column, like a cover sheet. Pass sheetName: it also has ${quote(others)}.`,
    );
  const selection = selectLabels([...new Set([...labels, ...origin.partitions.keys()])], settings);
  const source = { origin, labels, ...copiedFiles(copies) };
  const locate = async (label: string, value: string): Promise<string> => {
    for (const layout of layouts) {
      const position = layout.heading(layout.width).labels.indexOf(label);
      for await (const rows of rowsOf(layout, settings)) {
        const row = rows.find(({ fields }) => fields[position] === value);
        if (row) return `${showPath(layout.workbook.path)}, sheet ${quote(layout.sheet.name)}, row ${row.line}`;
      }
    }
    return showPath(origin.paths[0]);
  };
  const unnamed = new Set(layouts.flatMap(({ heading, width }) => [...heading(width).unnamed]));
  for (const label of withErrors) if (!selection.index.includes(label)) unnamed.delete(label);
  const table = await typedTable(source, await survey(source, selection, settings), {
    selection,
    settings,
    unnamed,
    locate,
    decimalCommas: "unlikely",
    declared,
  });
  return { ...table, columnAxis: commonHeaderAxis(layouts.map(({ heading, width }) => heading(width))) };
}

/** A table for each sheet in `keys`, or for every sheet, by name. Each is copied to a temporary file that the engine scans. */
async function excelTables(
  origin: Origin,
  keys: readonly (ColumnKey | undefined)[] | null,
  settings: ExcelSettings,
): Promise<[ColumnKey | undefined, Table][]> {
  const workbooks: Workbook[] = [];
  try {
    for (const path of origin.paths) workbooks.push(await openWorkbook(path, settings.run.signal));
    const tables: [ColumnKey | undefined, Table][] = [];
    for (const key of keys ?? workbooks[0].sheets.map(({ name }) => name)) {
      const isEmpty =
        keys === null && !(await sampleRows(sheetRows(workbooks[0], findSheet(workbooks[0], key)), settings)).length;
      tables.push([key, isEmpty ? localTable([]) : await sheetTable(origin, workbooks, key, settings)]);
    }
    return tables;
  } finally {
    for (const { archive } of workbooks) archive.close();
  }
}

/** Checks the options, and gives a reader of one sheet, or of several if `sheetName` is a list or null. */
export function workbookReader(
  given: Readonly<Record<string, unknown>>,
  run: RunOptions,
): (origin: Origin) => Promise<Table | Map<unknown, Table>> {
  const { sheetName } = given;
  const sheetKey = (key: unknown): ColumnKey => (typeof key === "string" ? key : integer("sheetName", key, 0));
  const keys = sheetName === null ? null : sheetName === undefined ? [undefined] : asList(sheetName).map(sheetKey);
  const settings = excelSettings(given, run);
  return async (origin) => {
    const seen = await snapshotFiles(origin);
    const sheets = (await excelTables(origin, keys, settings)).map(([key, table]) => {
      const readAgain = async (files: Origin, again: RunOptions): Promise<Table> =>
        (await excelTables(files, [key], { ...settings, run: again }))[0][1];
      return [key, followFiles(table, seen, readAgain)] as const;
    });
    return sheetName === null || Array.isArray(sheetName) ? new Map(sheets) : sheets[0][1];
  };
}
