import type { SourceInput } from "../../io/storage/places.js";
import type { DataFrame } from "../dataframe.js";
import type { ReadSchema, SchemaFrame, WithSchema } from "../schema/types.js";
import type { Session } from "../session.js";
import type { NoLevels, Row } from "../types.js";
import { readFiles } from "./calls.js";
import type { ReadCsvOptions, ReadExcelOptions, ReadJsonOptions } from "./read-options.js";

type ManySheets = Omit<ReadExcelOptions, "sheetName"> & { readonly sheetName: null | readonly (string | number)[] };

/**
 * A lazy frame over CSV or TSV files. The layout is detected, and every row is checked now to find the dtypes.
 * `schema` gives the type of a row, and checks it. The type arguments, of a row and of the index levels, are only a claim.
 *
 * @example
 * const path = "node_modules/vega-datasets/data/airports.csv";
 * const airports = await pt.readCsv(path, { schema: { iata: "str", latitude: "float64" }, indexCol: "iata" });
 * await airports.len(); // => 3376
 */
export function readCsv<const C extends ReadSchema, const K extends string = never>(
  path: SourceInput,
  options: WithSchema<ReadCsvOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readCsv<S = Row, I = NoLevels>(path: SourceInput, options?: ReadCsvOptions): Promise<DataFrame<S, I>>;
export async function readCsv(path: SourceInput, options?: ReadCsvOptions): Promise<unknown> {
  return readFiles("readCsv", "csv", path, options);
}

/**
 * A lazy frame over JSON or JSON Lines files. Every record is checked now to find the columns and their dtypes.
 *
 * @example
 * const cars = await pt.readJson("node_modules/vega-datasets/data/cars.json", { parseDates: ["Year"] });
 * cars.dtypes.Year; // => "datetime64"
 */
export function readJson<const C extends ReadSchema, const K extends string = never>(
  path: SourceInput,
  options: WithSchema<ReadJsonOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readJson<S = Row, I = NoLevels>(path: SourceInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>>;
export async function readJson(path: SourceInput, options?: ReadJsonOptions): Promise<unknown> {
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
export function readExcel<const C extends ReadSchema, const K extends string = never>(
  path: SourceInput,
  options: WithSchema<ReadExcelOptions, C, K>,
): Promise<SchemaFrame<C, K>>;
export function readExcel<const C extends ReadSchema, const K extends string = never>(
  path: SourceInput,
  options: WithSchema<ManySheets, C, K>,
): Promise<Record<string, SchemaFrame<C, K>>>;
export function readExcel<S = Row, I = NoLevels>(path: SourceInput, options?: ReadExcelOptions): Promise<DataFrame<S, I>>;
export function readExcel<S = Row, I = NoLevels>(
  path: SourceInput,
  options: ManySheets,
): Promise<Record<string, DataFrame<S, I>>>;
export async function readExcel(path: SourceInput, options?: ReadExcelOptions | ManySheets): Promise<unknown> {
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
  readCsv<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: SourceInput,
    options: WithSchema<ReadCsvOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readCsv<S = Row, I = NoLevels>(this: Session, path: SourceInput, options?: ReadCsvOptions): Promise<DataFrame<S, I>>;
  readCsv(this: Session, path: SourceInput, options?: ReadCsvOptions): Promise<unknown> {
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
  readJson<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: SourceInput,
    options: WithSchema<ReadJsonOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readJson<S = Row, I = NoLevels>(this: Session, path: SourceInput, options?: ReadJsonOptions): Promise<DataFrame<S, I>>;
  readJson(this: Session, path: SourceInput, options?: ReadJsonOptions): Promise<unknown> {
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
  readExcel<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: SourceInput,
    options: WithSchema<ReadExcelOptions, C, K>,
  ): Promise<SchemaFrame<C, K>>;
  readExcel<const C extends ReadSchema, const K extends string = never>(
    this: Session,
    path: SourceInput,
    options: WithSchema<ManySheets, C, K>,
  ): Promise<Record<string, SchemaFrame<C, K>>>;
  readExcel<S = Row, I = NoLevels>(this: Session, path: SourceInput, options?: ReadExcelOptions): Promise<DataFrame<S, I>>;
  readExcel<S = Row, I = NoLevels>(
    this: Session,
    path: SourceInput,
    options: ManySheets,
  ): Promise<Record<string, DataFrame<S, I>>>;
  readExcel(this: Session, path: SourceInput, options?: ReadExcelOptions | ManySheets): Promise<unknown> {
    return this.use(() => readExcel(path, options as ReadExcelOptions));
  }
}
