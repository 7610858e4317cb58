import type { RunOptions } from "../../engine/engine.js";
import type { JsonOrient } from "../../io/json/options.js";
import type { AddressOptions } from "../../io/storage/places.js";
import type { SchemaOption } from "../schema/types.js";
import type { ListOf } from "../selection/key-types.js";
import type { DTypeName } from "../types.js";

/** A column's label, or its position from 0. */
type Key = string | number;
type Marker = string | number;
type ByColumn<T> = T | Readonly<Record<string, T>> | ReadonlyMap<Key, T>;

/** What every text and spreadsheet reader takes. */
export interface ReadColumnOptions extends RunOptions, AddressOptions, SchemaOption {
  /** The columns that become the index. */
  readonly indexCol?: Key | readonly Key[] | false | null;
  /** The columns to read. They keep the file's order. */
  readonly usecols?: ListOf<Key> | ((label: string) => boolean) | null;
  /** The columns to read, in this order. */
  readonly columns?: ListOf<string> | null;
  /** One dtype for every column, or one for each of some. Every value is checked against it. */
  readonly dtype?: ByColumn<DTypeName> | null;
  /** The columns that hold dates; `true` for the index. */
  readonly parseDates?: boolean | Key | ListOf<Key> | null;
  /** A strptime format such as `"%d/%m/%Y"`, `"ISO8601"`, or `"mixed"` to read each value on its own. */
  readonly dateFormat?: ByColumn<string> | null;
  /** How to read a column in which both `31/01` and `01/31` orders fit every date. */
  readonly dayfirst?: boolean | null;
  /** Reads only this many rows, and takes the dtypes from those. */
  readonly nrows?: number | null;
}

/** What `readCsv` and `readExcel` share. */
export interface ReadGridOptions extends ReadColumnOptions {
  /** The row of names, from 0, or `null` for none. Several rows are joined with `_`. Default: the first below any title. */
  readonly header?: number | readonly number[] | "infer" | boolean | null;
  /** Labels for the columns. Add `header: 0` if they replace the file's own. */
  readonly names?: ListOf<Key> | null;
  /** A number of rows at the start, their positions from 0, or a test of a position. */
  readonly skiprows?: number | readonly number[] | ((position: number) => boolean) | null;
  /** A number of rows at the end, such as totals. */
  readonly skipfooter?: number | null;
  /** `false` keeps blank rows, as missing values. */
  readonly skipBlankLines?: boolean | null;
  /** More texts that mean a missing value. */
  readonly naValues?: ByColumn<Marker | readonly Marker[]> | null;
  /** `false` makes `NA`, `null`, an empty cell and pandas' other defaults ordinary text. */
  readonly keepDefaultNa?: boolean | null;
  /** `false` reads nothing as missing. */
  readonly naFilter?: boolean | null;
  readonly trueValues?: readonly string[] | null;
  readonly falseValues?: readonly string[] | null;
  readonly decimal?: string | null;
  readonly thousands?: string | null;
}

interface TextOptions {
  /** Default: UTF-8, or UTF-16 or UTF-32 where the file shows it. */
  readonly encoding?: string | null;
  /** What to do with a line that has too many fields, or is not JSON. Default: `"error"`. */
  readonly onBadLines?: "error" | "warn" | "skip" | null;
}

export interface ReadCsvOptions extends ReadGridOptions, TextOptions {
  /** Text or a pattern. Default: the comma, semicolon, tab or bar that the file uses. */
  readonly sep?: string | RegExp | null;
  /** Another name for `sep`. */
  readonly delimiter?: string | RegExp | null;
  /** Default: `"`. With `null`, quotes are ordinary text. */
  readonly quotechar?: string | null;
  readonly escapechar?: string | null;
  /** The rest of a line after this character is ignored. */
  readonly comment?: string | null;
  /** Drops the spaces after a separator. Default: when every separator has one. */
  readonly skipinitialspace?: boolean | null;
}

export interface ReadJsonOptions extends ReadColumnOptions, TextOptions {
  /** One record on each line. Default: detected. */
  readonly lines?: boolean | null;
  /** pandas' layouts. Default: detected, `"index"` aside. */
  readonly orient?: JsonOrient | null;
  /** The key, or keys in turn, under which the document holds its table. */
  readonly recordPath?: string | readonly string[] | null;
  /** pandas' name for `parseDates` here. */
  readonly convertDates?: false | readonly Key[] | null;
}

export interface ReadExcelOptions extends Omit<ReadGridOptions, "usecols"> {
  /** A sheet's name, or its position from 0. Default: the first that is not hidden. */
  readonly sheetName?: Key;
  /** As for CSV, or letters such as `"A:C,F"`. */
  readonly usecols?: ReadGridOptions["usecols"] | string | null;
}
