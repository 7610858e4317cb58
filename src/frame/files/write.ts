import { readFile, writeFile } from "node:fs/promises";
import type { RunOptions } from "../../engine/engine.js";
import { discard, scratchPath } from "../../engine/scratch.js";
import { runtimeOf } from "../../engine/staging.js";
import { invalidArgument } from "../../errors.js";
import { csvFormat, TO_CSV_OPTIONS } from "../../io/csv/write.js";
import { excelFormat, TO_EXCEL_OPTIONS } from "../../io/excel/write.js";
import type { JsonOrient } from "../../io/json/options.js";
import { jsonOutput, TO_JSON_OPTIONS } from "../../io/json/write.js";
import type { WriteMode } from "../../io/write/atomic.js";
import { destinationOf, type Given, gridOf, writtenFields } from "../../io/write/options.js";
import { type Destination, type FileFormat, writeTable } from "../../io/write/table.js";
import { parseArguments } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { tableQuery } from "../../verbs/queries.js";
import { isSeries } from "../instances.js";
import { tableOf } from "../operands.js";
import { RUN_OPTIONS, runOptions } from "../run.js";
import { writeOnCluster } from "./cluster.js";

/** What every writer takes. */
export interface WriteOptions extends RunOptions {
  /** Whether the index is written. Default: if it has a name. */
  readonly index?: boolean;
  /** The columns to write, in this order. */
  readonly columns?: readonly string[];
  /** What to do if the target exists. Default: `"overwrite"`. */
  readonly mode?: WriteMode;
  /** Writes a folder, with a `column=value` folder for each value of these columns. */
  readonly partitionCols?: string | readonly string[];
}

interface GridOptions extends WriteOptions {
  /** `false` for no header, or other names for the columns. */
  readonly header?: boolean | readonly string[];
  /** Names for the index levels. */
  readonly indexLabel?: string | readonly string[];
  /** The text for a missing value. Default: none. */
  readonly naRep?: string;
}

interface Compressed {
  /** Default: gzip if the path ends in `.gz`. */
  readonly compression?: "infer" | "gzip" | "none" | null;
}

export interface ToCsvOptions extends GridOptions, Compressed {
  /** Default: a comma, or a tab if the path ends in `.tsv`. */
  readonly sep?: string;
  readonly quotechar?: string;
  readonly lineterminator?: "\n" | "\r\n" | "\r";
  /** Such as `"%.2f"`. Default: the shortest text that reads back exactly. */
  readonly floatFormat?: string;
  /** A strftime format. */
  readonly dateFormat?: string;
  readonly decimal?: string;
  /** Default: UTF-8. Excel recognises `"utf-8-sig"`. */
  readonly encoding?: string;
  /** Puts `'` before text that starts with `=`, `+`, `-`, `@`, a tab or a return, so that no spreadsheet evaluates it. */
  readonly escapeFormulas?: boolean;
}

export interface ToJsonOptions extends WriteOptions, Compressed {
  /** pandas' layouts. Default: `"records"`. */
  readonly orient?: JsonOrient;
  /** One record on each line. Default: for `.jsonl` and `.ndjson` files, folders and appending. */
  readonly lines?: boolean;
  /** ISO 8601 text, which is the default, or milliseconds since 1970. */
  readonly dateFormat?: "iso" | "epoch";
}

export interface ToExcelOptions extends GridOptions {
  /** Default: `"Sheet1"`. */
  readonly sheetName?: string;
}

type Prepare = (destination: Destination, given: Given) => Promise<[Table, FileFormat]> | [Table, FileFormat];

/** Writes to the path among `args`. With none, it gives the text instead. */
async function writeOrGive(
  frame: object,
  method: "toCsv" | "toJson" | "toExcel",
  args: readonly unknown[],
  known: readonly string[],
  prepare: Prepare,
): Promise<string | undefined> {
  const remote = writeOnCluster(frame, method, args);
  if (remote) return remote as Promise<string | undefined>;
  const given = parseArguments<Given & RunOptions>(method, args, ["path"], [...known, ...RUN_OPTIONS]);
  const asText = given.path === undefined && method !== "toExcel";
  const forFiles = ["mode", "partitionCols", "compression", "encoding"].find((name) => given[name] !== undefined);
  if (asText && forFiles) throw invalidArgument(`${method} needs a path for the option ${forFiles}.`);
  const folder = asText && (await runtimeOf(tableQuery(tableOf(frame))).scratchFolder());
  const destination = destinationOf(folder ? scratchPath(folder, "tmp") : given.path, given, runOptions(given));
  try {
    const [table, format] = await prepare(destination, given);
    if (!asText) return await writeTable(table, destination, format).then(() => undefined);
    await writeFile(destination.path, "", { flag: "wx", mode: 0o600 });
    await format.write(table, destination.path, null);
    return await readFile(destination.path, "utf8");
  } finally {
    if (asText) await discard(destination.path);
  }
}

export class FileWriting {
  static readonly variadic = ["toCsv", "toJson"];

  /**
   * Streams the rows to a CSV file, which is replaced atomically. With no path, it gives the text.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: ["x", null] }).toCsv({ naRep: "NA" }); // => "a,b\n1,x\n2,NA\n"
   */
  toCsv(path: string | URL, options?: ToCsvOptions): Promise<void>;
  toCsv(options?: ToCsvOptions): Promise<string>;
  toCsv(...args: unknown[]): Promise<unknown> {
    return writeOrGive(this, "toCsv", args, TO_CSV_OPTIONS, async ({ path, run }, given) => {
      const { grid, header } = gridOf(tableOf(this), given);
      return [grid, await csvFormat(path, header, given, run)];
    });
  }

  /**
   * Streams the rows to a JSON or JSON Lines file, which is replaced atomically. With no path, it gives the text.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).toJson(); // => '[{"a":1},{"a":2}]'
   */
  toJson(path: string | URL, options?: ToJsonOptions): Promise<void>;
  toJson(options?: ToJsonOptions): Promise<string>;
  toJson(...args: unknown[]): Promise<unknown> {
    return writeOrGive(this, "toJson", args, TO_JSON_OPTIONS, (destination, given) =>
      jsonOutput(tableOf(this), isSeries(this), destination, given),
    );
  }

  /**
   * Streams the rows to an .xlsx workbook, which is replaced atomically. `{ mode: "append" }` adds a sheet to it.
   * Text never becomes a formula.
   *
   * @example
   * await new pt.DataFrame({ note: ["=1+1"] }).toExcel("book.xlsx", { sheetName: "Notes" });
   */
  async toExcel(path: string | URL, options?: ToExcelOptions): Promise<void> {
    await writeOrGive(this, "toExcel", [path, options], TO_EXCEL_OPTIONS, (destination, given) => {
      if (/\.(xls|xlsb|xlsm|ods|csv)$/i.test(destination.path))
        throw invalidArgument("toExcel writes only .xlsx files. Change the path's extension.");
      const { grid, header = true } = gridOf(tableOf(this), given);
      return [grid, excelFormat(header, writtenFields(tableOf(this), given).levels.length, given, destination.run)];
    });
  }
}
