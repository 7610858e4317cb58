import type { RunOptions } from "../../engine/engine.js";
import type { Table } from "../../plan/table.js";
import { ipcTable } from "../arrow/read-ipc.js";
import { ipcOutput } from "../arrow/write-ipc.js";
import { CSV_OPTIONS, csvSettings } from "../csv/options.js";
import { csvTable } from "../csv/read.js";
import { csvOutput, TO_CSV_OPTIONS } from "../csv/write.js";
import { EXCEL_OPTIONS, workbookReader } from "../excel/read.js";
import { excelOutput, TO_EXCEL_OPTIONS } from "../excel/write.js";
import { type FilePattern, packedName, splitsAlike } from "../files/folder-parts.js";
import { JSON_OPTIONS, jsonSettings } from "../json/options.js";
import { jsonTable } from "../json/read.js";
import { jsonOutput, TO_JSON_OPTIONS } from "../json/write.js";
import { parquetTable } from "../parquet/read.js";
import { parquetOutput } from "../parquet/write.js";
import type { Origin } from "../read/table.js";
import { readWatched } from "../read/watch.js";
import type { Given } from "../write/options.js";
import type { Destination, FileOutput } from "../write/table.js";

// The table of file formats. A format reads and writes local files only. `sources.ts` and `targets.ts` stand between those
// files and what the user named, and `route.ts` decides whether this process or the engine does the work.

/** What a reader gives: a table, or one for each of several sheets. */
export type Tables = Table | Map<unknown, Table>;

/** How this process reads and writes a format. */
export interface Codec {
  /** Tells the format's files from the others in a folder. */
  readonly pattern: FilePattern;
  /** Checks the options, before any file is looked for, and gives the function that reads the files. */
  reader(given: Given, run: RunOptions): (origin: Origin) => Promise<Tables>;
  /** Checks the options, and says which columns to write and how. */
  output(table: Table, given: Given, destination: Destination, isSeries: boolean): FileOutput | Promise<FileOutput>;
  /** With no path, the writer gives the text, and not the bytes. */
  readonly isText?: boolean;
  /** The reader needs only the footer of a remote file, and each query fetches what it reads. */
  readonly fetchesOnDemand?: boolean;
  /** The reader hands its rows to `Engine.store`, so it works on every engine. The others need an engine in this process. */
  readonly storesRows?: boolean;
}

export interface Format {
  /** The names of the reader's options, besides `signal`, `onProgress` and `storageOptions`. */
  readonly readOptions: readonly string[];
  readonly writeOptions: readonly string[];
  /** A format with none needs an engine whose own storage has it. */
  readonly codec?: Codec;
}

/** For the formats that store dtypes, and for tables. */
export const TYPED_READ_OPTIONS = ["indexCol", "columns"];
export const TYPED_WRITE_OPTIONS = ["index", "indexLabel", "columns", "mode", "partitionCols"];

/** The reader of a text format, whose frame follows its files when they change. */
function textReader<Settings>(
  settingsOf: (given: Given, run: RunOptions) => Settings,
  read: (origin: Origin, settings: Settings) => Promise<Table>,
): Codec["reader"] {
  return (given, run) => {
    const settings = settingsOf(given, run);
    return (origin) => readWatched(origin, run, (files, again) => read(files, { ...settings, run: again }));
  };
}

const TABLE = {
  csv: {
    readOptions: CSV_OPTIONS,
    writeOptions: TO_CSV_OPTIONS,
    codec: {
      pattern: { named: packedName("csv|tsv|tab|txt"), isLike: splitsAlike },
      reader: textReader(csvSettings, csvTable),
      output: csvOutput,
      isText: true,
    },
  },
  json: {
    readOptions: JSON_OPTIONS,
    writeOptions: TO_JSON_OPTIONS,
    codec: {
      pattern: { named: packedName("json|jsonl|ndjson"), isLike: (head) => /^\s*(\{\s*"|\[\s*[{[])/.test(head) },
      reader: textReader(jsonSettings, jsonTable),
      output: jsonOutput,
      isText: true,
    },
  },
  excel: {
    readOptions: EXCEL_OPTIONS,
    writeOptions: TO_EXCEL_OPTIONS,
    codec: {
      // Old and binary workbooks count, so that they are refused and not left out.
      pattern: { named: /\.(xls[xmb]?|ods)$/i, magic: /^504b0304/ },
      reader: workbookReader,
      output: excelOutput,
    },
  },
  parquet: {
    readOptions: TYPED_READ_OPTIONS,
    writeOptions: [...TYPED_WRITE_OPTIONS, "compression"],
    codec: {
      pattern: { named: /\.(parquet|parq|pq)$/i, magic: /^504152(31|45)/ },
      reader: (given, run) => (origin) => parquetTable(origin, given, run),
      output: parquetOutput,
      fetchesOnDemand: true,
    },
  },
  ipc: {
    readOptions: TYPED_READ_OPTIONS,
    writeOptions: [...TYPED_WRITE_OPTIONS, "compression", "format"],
    codec: {
      pattern: { named: /\.(arrows?|feather|ipc)$/i, magic: /^(4152524f5731|ffffffff)/ },
      reader: (given, run) => (origin) => ipcTable(origin, given, run),
      output: ipcOutput,
      storesRows: true,
    },
  },
  orc: { readOptions: TYPED_READ_OPTIONS, writeOptions: [...TYPED_WRITE_OPTIONS, "compression"] },
  delta: { readOptions: [...TYPED_READ_OPTIONS, "version", "timestamp"], writeOptions: TYPED_WRITE_OPTIONS },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof TABLE;

export const FORMATS: Readonly<Record<FormatName, Format>> = TABLE;
