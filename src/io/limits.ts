import { PintailError } from "../errors.js";
import { showPath } from "./file-errors.js";

const MIB = 2 ** 20;

/** What the text and spreadsheet readers accept. docs/files.md lists the same figures. */
export const LIMITS = {
  /** Characters in one CSV row or JSON record. */
  line: 64 * MIB,
  /** Characters in a JSON document that is not a list of records, and so is parsed whole. */
  document: 256 * MIB,
  nesting: 100,
  columns: 20_000,
  unpackedWorkbook: 2048 * MIB,
  /** The table of a workbook's distinct texts, which is held in memory. */
  sharedStrings: 512 * MIB,
  cell: 4 * MIB,
  /** The earlier output that a Zstandard decoder holds. The zstd command has the same default. */
  zstdWindow: 128 * MIB,
} as const;

export const mebibytes = (size: number): string => `${size / MIB} MiB`;

export function limitExceeded(path: string, problem: string): PintailError {
  return new PintailError("LIMIT_EXCEEDED", `${showPath(path)} ${problem}`);
}

export function checkColumnCount(path: string, count: number): void {
  if (count > LIMITS.columns) throw limitExceeded(path, `has ${count} columns, and the limit is ${LIMITS.columns}.`);
}
