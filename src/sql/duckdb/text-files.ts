import type { DType } from "../../plan/dtype.js";
import type { FileSource, ReaderOption } from "../../plan/source.js";
import { raw } from "../nodes.js";
import { print, type Sql } from "../printer.js";
import { duckdb } from "./dialect.js";

// How DuckDB is told to read and write CSV and JSON. Its own detection is always off.

type Files = Pick<FileSource, "format" | "paths" | "options">;

/** The column that gives the position of a row's file in the list. */
export const FILE_POSITION = "file_index";

/** `json` leaves a value as JSON text. */
export type ScanType = DType | "json";

interface TextScan {
  readonly paths: readonly string[];
  readonly gzip: boolean;
  readonly columns: readonly (readonly [string, ScanType])[];
  /** The most bytes in a row, if known. */
  readonly longest: number;
}

function commonOptions({ paths, gzip, columns }: TextScan): Record<string, ReaderOption> {
  const typeName = (type: ScanType): string => (type === "json" ? type : print(duckdb.type(type), duckdb).text);
  const namesPacking = paths.every((path) => (gzip ? path.endsWith(".gz") : !/\.(gz|zst)$/i.test(path)));
  return {
    ...(!namesPacking && { compression: gzip ? "gzip" : "uncompressed" }),
    ...(paths.some((path) => path.includes("=")) && { hive_partitioning: false }),
    columns: new Map(columns.map(([name, type]) => [name, typeName(type)])),
  };
}

export interface CsvScan extends TextScan {
  readonly sep: string;
  readonly quote: string;
  /** Lines before the data, the header included. */
  readonly skip: number;
  /** What means a missing value, besides an empty field. */
  readonly markers: readonly string[];
}

export function csvFiles(scan: CsvScan): Files {
  const { paths, sep, quote, skip, markers, longest } = scan;
  const options = {
    auto_detect: false,
    header: skip > 0,
    ...(skip > 1 && { skip: skip - 1 }),
    delim: sep,
    quote,
    escape: quote,
    ...(markers.length > 0 && { nullstr: ["", ...markers] }),
    ...(longest > 1_000_000 && { max_line_size: longest + 1024, buffer_size: Math.max(4 * longest, 32_000_000) }),
    ...commonOptions(scan),
  };
  return { format: "csv", paths, options };
}

/** In bytes: the limit on memory, the limit on spills, and how much of both is in use. A limit is null if it is no fixed size. */
export function storageRoom(): Sql {
  const size = (setting: string): string => `cast(try(parse_formatted_bytes(current_setting('${setting}'))) as double)`;
  const spills = `case when current_setting('temp_directory') = '' then cast(0 as double) else ${size("max_temp_directory_size")} end`;
  const used = "cast(sum(memory_usage_bytes + temporary_storage_bytes) as double)";
  return print(raw(`select ${size("memory_limit")}, ${spills}, ${used} from duckdb_memory()`), duckdb);
}

export interface JsonScan extends TextScan {
  readonly lines: boolean;
  /** Each record is one value, in the only column. */
  readonly whole: boolean;
}

export function jsonFiles(scan: JsonScan): Files {
  const options = {
    format: scan.lines ? "newline_delimited" : "array",
    records: String(!scan.whole),
    ...(scan.longest > 16_000_000 && { maximum_object_size: scan.longest + 1024 }),
    ...commonOptions(scan),
  };
  return { format: "json", paths: scan.paths, options };
}
