import type { PathInput } from "../../io/files/paths.js";
import type { DataFrame } from "../dataframe.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";
import { readFiles } from "./calls.js";
import type { ReadCsvOptions, ReadExcelOptions, ReadJsonOptions } from "./read-options.js";

type ManySheets = Omit<ReadExcelOptions, "sheetName"> & { readonly sheetName: null | readonly (string | number)[] };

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
  return readFiles("readCsv", "csv", path, options);
}

/**
 * A lazy frame over JSON or JSON Lines files. Every record is checked now to find the columns and their dtypes.
 *
 * @example
 * const cars = await pt.readJson("node_modules/vega-datasets/data/cars.json", { parseDates: ["Year"] });
 * cars.dtypes.Year; // => "datetime64"
 */
export async function readJson<S = Row, I = NoLevels>(path: PathInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>> {
  return readFiles("readJson", "json", path, options);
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
  return readFiles("readExcel", "excel", path, options);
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
