import type { RunOptions } from "../../engine/engine.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { invalidArgument, quote } from "../../errors.js";
import { asList, entriesOf, flag, integer, oneOf, string } from "../../options/arguments.js";
import type { DType } from "../../plan/dtype.js";
import { parseDType } from "../../plan/parse-dtype.js";
import { toLabel } from "../../plan/table.js";
import { checkNames } from "../grid/header.js";

// The options of the text and spreadsheet readers, checked and in one form. Nothing here depends on the engine.

/** A column's label, or its position from 0. */
export type ColumnKey = string | number;

/** One setting for every column, or one for each of some columns. */
export interface PerColumn<T> {
  readonly all: T | undefined;
  readonly each: ReadonlyMap<ColumnKey, T>;
  /** The keys of `each` that the file need not have. */
  readonly ifPresent?: ReadonlySet<ColumnKey>;
}

/** Which columns to keep and what to make of them. */
export interface ColumnSettings {
  readonly run: RunOptions;
  readonly indexCol: readonly ColumnKey[];
  readonly usecols: readonly ColumnKey[] | ((label: string) => unknown) | undefined;
  readonly columns: readonly string[] | undefined;
  readonly dtype: PerColumn<DType | "category">;
  /** True stands for the index. */
  readonly parseDates: true | readonly ColumnKey[];
  /** More columns of dates, from the `schema`. The file need not have them. */
  readonly schemaDates: readonly string[];
  readonly dateFormat: PerColumn<string>;
  readonly dayfirst: boolean | undefined;
  readonly nrows: number | undefined;
  readonly onBadLines: "error" | "warn" | "skip";
  readonly encoding: string | undefined;
}

/** How cells are spelt. */
export interface Spelling {
  readonly naValues: PerColumn<readonly string[]>;
  readonly keepDefaultNa: boolean;
  readonly trueValues: readonly string[];
  readonly falseValues: readonly string[];
  readonly decimal: string | undefined;
  readonly thousands: string | undefined;
}

/** What CSV files and sheets share. */
export interface GridSettings extends ColumnSettings, Spelling {
  /** Undefined: look for it. Empty: there is none. */
  readonly header: readonly number[] | undefined;
  readonly names: readonly string[] | undefined;
  readonly skiprows: number | ((position: number) => unknown) | undefined;
  readonly skipfooter: number | undefined;
  readonly skipBlankLines: boolean;
  /** `indexCol: false`: if the first row has more fields than there are names, the rest of each row is dropped. */
  readonly dropsUnnamed: boolean;
}

type Given = Readonly<Record<string, unknown>>;

export const COLUMN_OPTIONS = [
  "indexCol",
  "usecols",
  "columns",
  "dtype",
  "parseDates",
  "dateFormat",
  "dayfirst",
  "nrows",
] as const;
export const GRID_OPTIONS = [
  ...COLUMN_OPTIONS,
  ...(["header", "names", "skiprows", "skipfooter", "skipBlankLines", "naValues", "keepDefaultNa", "naFilter"] as const),
  ...(["trueValues", "falseValues", "decimal", "thousands"] as const),
] as const;

/** Null means "not given", as None does in pandas. */
export function optional<T>(value: unknown, read: (value: unknown) => T): T | undefined {
  return value === undefined || value === null ? undefined : read(value);
}

export function character(name: string, value: unknown): string {
  if (typeof value === "string" && value.length === 1 && !/[\r\n]/.test(value)) return value;
  throw invalidArgument(`${name} must be one character, not ${quote(value)}.`);
}

/** A strptime or strftime format whose directives all exist. */
export function timeFormat(value: unknown): string {
  const format = string("dateFormat", value);
  if (/^(?=.*%)(?:[^%]|%-?[djHImMSy]|%[aAbBcfGpuUVwWxXYzZ%])+$/s.test(format)) return format;
  throw invalidArgument(`dateFormat is a format of Python's directives, such as "%d/%m/%Y", not ${quote(format)}.`);
}

function keys(name: string, value: unknown): ColumnKey[] {
  return asList(value).map((key) => {
    if (typeof key === "string" || Number.isSafeInteger(key)) return key as ColumnKey;
    throw invalidArgument(`${name} takes column labels or positions, not ${quote(key)}.`);
  });
}

function perColumn<T>(name: string, value: unknown, read: (value: unknown) => T): PerColumn<T> {
  const entries = entriesOf(value);
  const each = new Map(entries?.map(([key, item]) => [keys(name, key)[0], read(item)]));
  return { all: entries ? undefined : optional(value, read), each };
}

function texts(name: string, value: unknown): string[] {
  return asList(value).map((item) =>
    ["number", "bigint"].includes(typeof item) ? String(item) : string(`Each of ${name}`, item),
  );
}

/** `dtype`, over `schemaDtypes`: no option of the user's, but what the reader's `schema` asks of its columns. */
function dtypeSetting({ dtype, schemaDtypes }: Given): ColumnSettings["dtype"] {
  const read = (name: unknown): DType | "category" => (name === "category" ? name : parseDType(name));
  const [own, declared] = [perColumn("dtype", dtype, read), perColumn("schema", schemaDtypes, read)];
  const ifPresent = new Set([...declared.each.keys()].filter((key) => !own.each.has(key)));
  return { all: own.all, each: new Map([...declared.each, ...own.each]), ifPresent };
}

export function columnSettings(given: Given, run: RunOptions): ColumnSettings {
  const { indexCol, usecols, parseDates } = given;
  if (usecols != null && given.columns != null) throw invalidArgument("Pass usecols or columns, not both.");
  return {
    run,
    indexCol: indexCol === false ? [] : keys("indexCol", indexCol ?? []),
    usecols: typeof usecols === "function" ? (usecols as () => unknown) : optional(usecols, (value) => keys("usecols", value)),
    columns: optional(given.columns, (value) => asList(value).map(toLabel)),
    dtype: dtypeSetting(given),
    parseDates: parseDates === true ? true : keys("parseDates", parseDates === false ? [] : (parseDates ?? [])),
    schemaDates: (given.schemaDates ?? []) as readonly string[],
    dateFormat: perColumn("dateFormat", given.dateFormat, (format) =>
      format === "ISO8601" || format === "mixed" ? format : timeFormat(format),
    ),
    dayfirst: optional(given.dayfirst, (value) => flag("dayfirst", value)),
    nrows: optional(given.nrows, (value) => integer("nrows", value, 0)),
    onBadLines: oneOf("onBadLines", given.onBadLines ?? "error", ["error", "warn", "skip"]),
    encoding: optional(given.encoding, (value) => string("encoding", value)),
  };
}

function headerRows(header: unknown, hasNames: boolean): readonly number[] | undefined {
  if (header === undefined || header === "infer") return hasNames ? [] : undefined;
  if (header === null || header === false) return [];
  return header === true ? [0] : asList(header).map((row) => integer("header", row, 0));
}

function skippedRows(skiprows: unknown): GridSettings["skiprows"] {
  if (typeof skiprows === "function") return skiprows as () => unknown;
  if (typeof skiprows !== "object") return integer("skiprows", skiprows, 0);
  const positions = new Set(asList(skiprows).map((row) => integer("Each of skiprows", row, 0)));
  return (position) => positions.has(position);
}

export function gridSettings(given: Given, run: RunOptions): GridSettings {
  const names = optional(given.names, (value) => checkNames(asList(value).map(toLabel)));
  const naFilter = flag("naFilter", given.naFilter ?? true);
  const [decimal, thousands] = ["decimal", "thousands"].map((name) => optional(given[name], (value) => character(name, value)));
  if (thousands !== undefined && thousands === decimal) throw invalidArgument("decimal and thousands must differ.");
  return {
    ...columnSettings(given, run),
    header: headerRows(given.header, names !== undefined),
    names,
    skiprows: optional(given.skiprows, skippedRows),
    skipfooter: optional(given.skipfooter, (value) => integer("skipfooter", value, 0)),
    skipBlankLines: flag("skipBlankLines", given.skipBlankLines ?? true),
    dropsUnnamed: given.indexCol === false,
    naValues: perColumn("naValues", naFilter ? given.naValues : undefined, (value) => texts("naValues", value)),
    keepDefaultNa: flag("keepDefaultNa", given.keepDefaultNa ?? true) && naFilter,
    trueValues: texts("trueValues", given.trueValues ?? []),
    falseValues: texts("falseValues", given.falseValues ?? []),
    decimal: decimal ?? (thousands === "." ? "," : undefined),
    thousands,
  };
}

export function isSkipped({ skiprows, run }: GridSettings, position: number): boolean {
  if (typeof skiprows !== "function") return position < (skiprows ?? 0);
  throwIfAborted(run.signal);
  return Boolean(skiprows(position));
}
