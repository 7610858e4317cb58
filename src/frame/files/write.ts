import type { RunOptions } from "../../engine/engine.js";
import type { JsonOrient } from "../../io/json/options.js";
import type { AddressOptions, FileBytes, TargetInput } from "../../io/storage/places.js";
import type { WriteMode } from "../../io/write/atomic.js";
import type { ListOf, OneOrMany } from "../selection/key-types.js";
import { writeFiles } from "./calls.js";

/** What every writer takes. */
export interface WriteOptions extends RunOptions {
  /** Whether the index is written. Default: if it has a name. */
  readonly index?: boolean | null;
  /** The columns to write, in this order. */
  readonly columns?: ListOf<string> | null;
  /** What to do if the target exists. Default: `"overwrite"`. */
  readonly mode?: WriteMode | null;
  /** Writes a folder, with a `column=value` folder for each value of these columns. */
  readonly partitionCols?: OneOrMany<string> | null;
}

interface GridOptions extends WriteOptions, AddressOptions {
  /** `false` for no header, or other names for the columns. */
  readonly header?: boolean | ListOf<string> | null;
  /** Names for the index levels. */
  readonly indexLabel?: OneOrMany<string> | null;
  /** The text for a missing value. Default: none. */
  readonly naRep?: string | null;
}

interface Compressed {
  /** Default: gzip if the path ends in `.gz`. */
  readonly compression?: "infer" | "gzip" | "none" | null;
}

export interface ToCsvOptions extends GridOptions, Compressed {
  /** Default: a comma, or a tab if the path ends in `.tsv`. */
  readonly sep?: string | null;
  readonly quotechar?: string | null;
  readonly lineterminator?: "\n" | "\r\n" | "\r" | null;
  /** Such as `"%.2f"`. Default: the shortest text that reads back exactly. */
  readonly floatFormat?: string | null;
  /** A strftime format. */
  readonly dateFormat?: string | null;
  readonly decimal?: string | null;
  /** Default: UTF-8. Excel recognises `"utf-8-sig"`. */
  readonly encoding?: string | null;
  /** Puts `'` before text that starts with `=`, `+`, `-`, `@`, a tab or a return, so that no spreadsheet evaluates it. */
  readonly escapeFormulas?: boolean | null;
}

export interface ToJsonOptions extends WriteOptions, AddressOptions, Compressed {
  /** pandas' layouts. Default: `"records"`. */
  readonly orient?: JsonOrient | null;
  /** One record on each line. Default: for `.jsonl` and `.ndjson` files, folders and appending. */
  readonly lines?: boolean | null;
  /** ISO 8601 text, which is the default, or milliseconds since 1970. */
  readonly dateFormat?: "iso" | "epoch" | null;
}

export interface ToExcelOptions extends GridOptions {
  /** Default: `"Sheet1"`. */
  readonly sheetName?: string | null;
}

export class FileWriting {
  static readonly variadic = ["toCsv", "toJson", "toExcel"];

  /**
   * Streams the rows to a CSV file, which is replaced atomically. With no path, it gives the text.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: ["x", null] }).toCsv({ naRep: "NA" }); // => "a,b\n1,x\n2,NA\n"
   */
  toCsv(path: TargetInput, options?: ToCsvOptions): Promise<void>;
  toCsv(options?: ToCsvOptions): Promise<string>;
  toCsv(...args: unknown[]): Promise<unknown> {
    return writeFiles("toCsv", "csv", this, args);
  }

  /**
   * Streams the rows to a JSON or JSON Lines file, which is replaced atomically. With no path, it gives the text.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).toJson(); // => '[{"a":1},{"a":2}]'
   */
  toJson(path: TargetInput, options?: ToJsonOptions): Promise<void>;
  toJson(options?: ToJsonOptions): Promise<string>;
  toJson(...args: unknown[]): Promise<unknown> {
    return writeFiles("toJson", "json", this, args);
  }

  /**
   * Streams the rows to an .xlsx workbook, which is replaced atomically. `{ mode: "append" }` adds a sheet to it.
   * Text never becomes a formula. With no target, it gives the bytes.
   *
   * @example
   * await new pt.DataFrame({ note: ["=1+1"] }).toExcel("book.xlsx", { sheetName: "Notes" });
   */
  toExcel(path: TargetInput, options?: ToExcelOptions): Promise<void>;
  toExcel(options?: ToExcelOptions): Promise<FileBytes>;
  toExcel(...args: unknown[]): Promise<unknown> {
    return writeFiles("toExcel", "excel", this, args);
  }
}
