import { resolve } from "node:path";
import type { RunOptions } from "../../engine/engine.js";
import { CSV_OPTIONS, csvSettings } from "../../io/csv/options.js";
import { csvTable } from "../../io/csv/read.js";
import { EXCEL_OPTIONS, excelSettings, excelTables } from "../../io/excel/read.js";
import type { Origin } from "../../io/file-table.js";
import { type FileFormat, FORMATS } from "../../io/folder-files.js";
import { JSON_OPTIONS, jsonSettings } from "../../io/json/options.js";
import { jsonTable } from "../../io/json/read.js";
import { partitionValues } from "../../io/partitions.js";
import { expandPaths, type PathInput, sourceName, toPath } from "../../io/paths.js";
import { follow, readWatched, see } from "../../io/watch.js";
import { asList, checkOptions, integer } from "../../options/arguments.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { RUN_OPTIONS, runOptions, runtimeFor } from "../run.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";
import { readOnCluster, readThroughClient } from "./cluster.js";
import type { ReadCsvOptions, ReadExcelOptions, ReadJsonOptions } from "./read-options.js";

type ManySheets = Omit<ReadExcelOptions, "sheetName"> & { readonly sheetName: null | readonly (string | number)[] };

type Given = Record<string, unknown> & RunOptions;

function accept(method: string, options: object | undefined, known: readonly string[]): [Given, RunOptions] {
  const given = checkOptions(method, options as Given | undefined, [...known, ...RUN_OPTIONS]);
  return [given, runOptions(given)];
}

export async function originOf(input: unknown, format: FileFormat): Promise<Origin> {
  const runtime = runtimeFor();
  const paths = await expandPaths(input, format);
  // The working folder may be another by the time that the files are listed again.
  const absolute = asList(input).map((path) => resolve(toPath(path)));
  const listAgain = (): Promise<Origin> => originOf(absolute, format);
  return { runtime, name: sourceName(input), paths, partitions: partitionValues(input, paths), listAgain };
}

/**
 * A lazy frame over CSV or TSV files. The layout is detected, and every row is checked now to find the dtypes.
 * `S` is the type of a row, and `I` that of the index levels.
 *
 * @example
 * const path = "node_modules/vega-datasets/data/airports.csv";
 * const airports = await pt.readCsv<{ city: string; state: string }>(path, { indexCol: "iata" });
 * await airports.len(); // => 3376
 */
export async function readCsv<S = Row, I = NoLevels>(path: PathInput, options?: ReadCsvOptions): Promise<DataFrame<S, I>> {
  const remote = readOnCluster<S, I>("readCsv", path, options);
  if (remote) return remote;
  const settings = csvSettings(...accept("readCsv", options, CSV_OPTIONS));
  const origin = await originOf(path, FORMATS.csv);
  return frameOf(await readWatched(origin, settings.run, (files, run) => csvTable(files, { ...settings, run })));
}

/**
 * A lazy frame over JSON or JSON Lines files. Every record is checked now to find the columns and their dtypes.
 *
 * @example
 * const cars = await pt.readJson("node_modules/vega-datasets/data/cars.json", { parseDates: ["Year"] });
 * cars.dtypes.Year; // => "datetime64"
 */
export async function readJson<S = Row, I = NoLevels>(path: PathInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>> {
  const remote = readOnCluster<S, I>("readJson", path, options);
  if (remote) return remote;
  const settings = jsonSettings(...accept("readJson", options, JSON_OPTIONS));
  const origin = await originOf(path, FORMATS.json);
  return frameOf(await readWatched(origin, settings.run, (files, run) => jsonTable(files, { ...settings, run })));
}

/**
 * A frame of a sheet of .xlsx workbooks. With a list of sheets, or `null` for all, it gives an object with a frame for each.
 *
 * @example
 * await new pt.DataFrame({ rain: [763, 16] }).toExcel("book.xlsx", { sheetName: "Cities" });
 * const cities = await pt.readExcel<{ rain: number }>("book.xlsx", { sheetName: "Cities" });
 * await cities.col("rain").toList(); // => [763, 16]
 */
export function readExcel<S = Row, I = NoLevels>(path: PathInput, options?: ReadExcelOptions): Promise<DataFrame<S, I>>;
export function readExcel<S = Row, I = NoLevels>(path: PathInput, options: ManySheets): Promise<Record<string, DataFrame<S, I>>>;
export async function readExcel(path: PathInput, options?: ReadExcelOptions | ManySheets): Promise<unknown> {
  const remote = readThroughClient(() => readExcel(path, options as ReadExcelOptions), options);
  if (remote) return remote;
  const [given, run] = accept("readExcel", options, EXCEL_OPTIONS);
  const { sheetName } = given;
  const sheetKey = (key: unknown): string | number => (typeof key === "string" ? key : integer("sheetName", key, 0));
  const keys = sheetName === null ? null : sheetName === undefined ? [undefined] : asList(sheetName).map(sheetKey);
  const settings = excelSettings(given, run);
  const seen = await see(await originOf(path, FORMATS.excel));
  const frames = (await excelTables(seen.origin, keys, settings)).map(([key, table]) => {
    const followed = follow(
      table,
      seen,
      async (files, again) => (await excelTables(files, [key], { ...settings, run: again }))[0][1],
    );
    return [key, frameOf(followed)] as const;
  });
  return sheetName === null || Array.isArray(sheetName) ? Object.fromEntries(frames) : frames[0][1];
}

export class SessionFileReading {
  /**
   * `pt.readCsv` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.readCsv("node_modules/vega-datasets/data/stocks.csv");
   * await session.close();
   */
  readCsv<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadCsvOptions): Promise<DataFrame<S, I>> {
    return this.use(() => readCsv(path, options));
  }

  /**
   * `pt.readJson` in this session.
   *
   * @example
   * const session = await pt.connect();
   * await session.readJson("node_modules/vega-datasets/data/cars.json");
   * await session.close();
   */
  readJson<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>> {
    return this.use(() => readJson(path, options));
  }

  /**
   * `pt.readExcel` in this session.
   *
   * @example
   * await pt.range(2).toExcel("book.xlsx");
   * const session = await pt.connect();
   * await session.readExcel("book.xlsx");
   * await session.close();
   */
  readExcel<S = Row, I = NoLevels>(this: Session, path: PathInput, options?: ReadExcelOptions): Promise<DataFrame<S, I>>;
  readExcel<S = Row, I = NoLevels>(this: Session, path: PathInput, options: ManySheets): Promise<Record<string, DataFrame<S, I>>>;
  readExcel(this: Session, path: PathInput, options?: ReadExcelOptions | ManySheets): Promise<unknown> {
    return this.use(() => readExcel(path, options as ReadExcelOptions));
  }
}
