import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument } from "../../errors.js";
import { asList, flag, oneOf, string } from "../../options/arguments.js";
import { PACKED_EXTENSION } from "../packing/unpack.js";
import { COLUMN_OPTIONS, type ColumnSettings, columnSettings, optional } from "../read/options.js";

export const ORIENTS = ["records", "columns", "index", "split", "values", "table"] as const;

/** pandas' layouts of a JSON document. */
export type JsonOrient = (typeof ORIENTS)[number];

export interface JsonSettings extends ColumnSettings {
  /** Undefined: detect it. */
  readonly lines: boolean | undefined;
  readonly orient: JsonOrient | undefined;
  readonly recordPath: readonly string[];
}

export const JSON_OPTIONS = [
  ...COLUMN_OPTIONS,
  "lines",
  "orient",
  "recordPath",
  "convertDates",
  "encoding",
  "onBadLines",
] as const;

export const LINES_EXTENSION = new RegExp(`\\.(jsonl|ndjson)${PACKED_EXTENSION}$`, "i");

export function jsonSettings(given: Readonly<Record<string, unknown>>, run: RunOptions): JsonSettings {
  const lines = optional(given.lines, (value) => flag("lines", value));
  const orient = optional(given.orient, (value) => oneOf("orient", value, ORIENTS));
  const recordPath = asList(given.recordPath ?? []).map((key) => string("recordPath", key));
  if (lines && ((orient ?? "records") !== "records" || recordPath.length))
    throw invalidArgument('{ lines: true } reads a record from each line. It takes no recordPath, and no orient but "records".');
  if (given.convertDates === true)
    throw invalidArgument("Dates are not guessed. List the columns in convertDates or parseDates.");
  if (given.convertDates && given.parseDates) throw invalidArgument("Pass convertDates or parseDates, not both.");
  return { ...columnSettings({ ...given, parseDates: given.parseDates ?? given.convertDates }, run), lines, orient, recordPath };
}
