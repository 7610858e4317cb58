import type { Runtime } from "../../engine/session/runtime.js";
import { cast, column } from "../../plan/build.js";
import { INT64, UINT64 } from "../../plan/dtype.js";
import type { ColumnRef, Expr } from "../../plan/expr.js";
import type { Scan } from "../../plan/relation.js";
import { scanRows } from "../../plan/rows.js";
import type { FileSource } from "../../plan/source.js";
import { field, type Table } from "../../plan/table.js";
import { FILE_POSITION } from "../../sql/duckdb/text-files.js";
import { toCategory } from "../../verbs/category/encode.js";
import { scanTable } from "../../verbs/construct/tables.js";
import { partitionColumn } from "../files/hive.js";
import type { RemoteParquet } from "../parquet/remote-file.js";
import type { Selection } from "./columns.js";
import type { ColumnSettings } from "./options.js";
import { FileStage } from "./stage.js";

// The last steps of every file reader: a scan of the files, and a table with the reader's labels and index on top of it.

/** The files that a reader was asked for, and the session that reads them. */
export interface Origin {
  readonly runtime: Runtime;
  /** The source's name in SQL. */
  readonly name: string;
  readonly paths: readonly string[];
  /** The files that the same paths and patterns name now. */
  readonly listAgain?: () => Promise<Origin>;
  /** Set once the reader has finished; see `watching`. */
  verify?: FileSource["verify"];
  /** For each partition column, its value in each file. */
  readonly partitions: ReadonlyMap<string, readonly (string | null)[]>;
  /** The remote files of which `paths` has only the footer. */
  readonly remotes?: ReadonlyMap<string, RemoteParquet>;
  /** If `paths` are temporary copies, they last as long as this object. A frame holds it through the check of its files. */
  readonly keepAlive?: object;
}

/** A scan of text files, with a stage of its own that decides what each query reads. */
export function stagedScan(source: FileSource, columns: readonly ColumnRef[]): Scan {
  const scan: Scan = scanRows({ ...source, stage: new FileStage(() => scan) }, columns);
  return scan;
}

/** A scan of some files. It has one more column than was asked for, the last: the position of each row's file in the list. */
export function scanFiles(
  origin: Origin,
  files: Pick<FileSource, "format" | "paths" | "options">,
  columns: readonly ColumnRef[],
  keepAlive: object,
): Scan {
  const source: FileSource = { kind: "file", name: origin.name, owner: origin.runtime, ...files, rowCounts: null, keepAlive };
  return stagedScan(source, [...columns, column(FILE_POSITION, UINT64, { nullable: false })]);
}

export function partitionExpr({ partitions }: Origin, label: string, scan: Scan, asText: boolean): Expr {
  return partitionColumn(partitions.get(label) ?? [], cast(scan.columns[scan.columns.length - 1], INT64), asText);
}

/** The reader's result, from an expression for each label that it keeps. Levels with a label in `unnamed` have no name. */
export function finishTable(
  scan: Scan,
  exprs: ReadonlyMap<string, Expr>,
  selection: Selection,
  { dtype }: ColumnSettings,
  unnamed: ReadonlySet<string>,
): Table {
  const table = scanTable(scan, []);
  const wanted = selection.setting(dtype);
  const exprFor = (label: string): Expr => {
    const expr = exprs.get(label) as Expr;
    return wanted(label) === "category" ? toCategory(table, expr) : expr;
  };
  const columns = selection.kept.filter((label) => !selection.index.includes(label)).map((label) => field(label, exprFor(label)));
  const index = selection.index.map((label) => field(unnamed.has(label) ? null : label, exprFor(label)));
  return index.length ? { ...table, columns, index, uniqueIndex: false } : { ...table, columns };
}
