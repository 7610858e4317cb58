import { aggregate, call, column, compare, countWhere, FALSE, int, nanToNull, not, or, TRUE, when } from "../../plan/build.js";
import { BOOL, type DType, INT64, listOf, OBJECT, STR, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Scan } from "../../plan/relation.js";
import type { Table } from "../../plan/table.js";
import { FILE_POSITION, type JsonScan, jsonFiles, type ScanType } from "../../sql/duckdb/text-files.js";
import { badFile, blamesContent, showPath } from "../file-errors.js";
import { finishTable, type Origin, partitionExpr, scanFiles } from "../file-table.js";
import { checkColumnCount } from "../limits.js";
import { selectLabels } from "../selection.js";
import { type Conversion, longIntegers, settle, toDates, toDType } from "../text/conversions.js";
import { fits, holds, measure, replaced } from "../text/expressions.js";
import { engineCanRead, openText, textTail } from "../text/text-file.js";
import { copyAsLines, type JsonLayout, jsonLayout, jsonRows } from "./layout.js";
import type { JsonSettings } from "./options.js";
import { isLevelKey } from "./orients.js";
import { areDistinctNames, jsonToObject, structureType } from "./structure.js";
import { jsonValues, membersOf } from "./values.js";

/** Files of records that the engine can scan: the user's own, or copies. */
interface Records {
  readonly origin: Origin;
  readonly files: Omit<JsonScan, "columns" | "whole">;
  readonly keepAlive: object;
}

interface Surveyed extends Records {
  /** Each column's key in the files and its dtype, by label, in order. */
  readonly columns: ReadonlyMap<string, { readonly key: string; readonly dtype: DType }>;
  /** Some integer may not fit `int64`. */
  readonly hasLong: boolean;
}

function scanRecords(
  { origin, files, keepAlive }: Records,
  types: readonly (readonly [string, ScanType])[],
  whole = false,
): Scan {
  const columns = types.map(([name, type]) => column(name, type === "json" ? STR : type));
  return scanFiles(origin, jsonFiles({ ...files, whole, columns: types }), columns, keepAlive);
}

const LONG_INTEGER = "[:,\\[]\\s*-?(?:\\d{20,}|9\\d{18})\\s*[,}\\]]";

// The engine recurses into a value, and very deep nesting would crash the process. This many levels are safe.
const SAFE_BRACKETS = 2000;

interface Structure {
  /** The description of each key's values. Null unless every record is an object, some has a key and none repeats one. */
  readonly members: ReadonlyMap<string, string> | null;
  readonly hasLong: boolean;
}

/** One parallel pass over all the records. If `guarded`, it gives up on meeting one that might be too deep. */
async function structureOf(records: Records, guarded: boolean, { run }: JsonSettings): Promise<Structure | "deep"> {
  const scan = scanRecords(records, [["record", "json"]], true);
  const [record] = scan.columns;
  const isShort = (x: Expr): Expr => compare("lt", call("file_bytes", [x], INT64), int(SAFE_BRACKETS));
  const safe = guarded ? or(isShort(record), isShort(replaced(record, "[^\\[{]+", ""))) : TRUE;
  const [structure, unsafe, long, repeating] = await measure(
    scan,
    [
      aggregate("file_json_structure", [when(safe, record)], STR),
      countWhere(not(safe)),
      countWhere(holds(record, LONG_INTEGER)),
      countWhere(call("file_repeats", [call("file_json_keys", [record], listOf(STR))], BOOL)),
    ],
    run,
  );
  if (unsafe) return "deep";
  const text = structure as string | null;
  return { members: text?.[0] === "{" && !repeating ? membersOf(text) : null, hasLong: Boolean(long) };
}

/** `keys` in the order in which they first appear, which a parallel pass does not keep. */
async function inOrder(layouts: readonly JsonLayout[], keys: readonly string[], settings: JsonSettings): Promise<string[]> {
  const seen = new Set<string>();
  for (const layout of layouts) {
    for await (const rows of jsonRows(layout, settings)) {
      for (const { members } of rows) for (const key of members.keys()) seen.add(key);
      if (seen.size >= keys.length - 1) return [...new Set([...seen, ...keys])];
    }
  }
  return [...seen];
}

/** Null if the engine cannot read the files as they are. */
async function surveyInPlace(origin: Origin, layouts: readonly JsonLayout[], settings: JsonSettings): Promise<Surveyed | null> {
  const [{ cut, file }] = layouts;
  const alike = layouts.every((layout) => layout.cut === cut && "ofObjects" in layout && layout.ofObjects && !layout.file.marked);
  if (!alike || (cut !== "lines" && cut !== "items") || settings.nrows !== undefined) return null;
  if (!engineCanRead(layouts.map((layout) => layout.file))) return null;
  const records = {
    origin,
    keepAlive: {},
    files: { paths: origin.paths, gzip: file.packing === "gzip", lines: cut === "lines", longest: 0 },
  };
  const attempt = (guarded: boolean): Promise<Structure | "deep" | null> =>
    structureOf(records, guarded, settings).catch((error) => (blamesContent(error) ? null : Promise.reject(error)));
  let found = await attempt(true);
  for (const layout of layouts) {
    // Cutting the values checks their depth, and reading to the end shows whether a gzip file was cut short.
    if (found === "deep") for await (const _ of jsonValues(layout.file, cut));
    else if (layout.file.packing === "gzip") await textTail(layout.file, 1);
  }
  if (found === "deep") found = await attempt(false);
  if (!found || found === "deep" || !found.members) return null;
  const { members, hasLong } = found;
  checkColumnCount(file.path, members.size);
  if (!areDistinctNames([...members.keys(), FILE_POSITION])) return null;
  const keys = await inOrder(layouts, [...members.keys()], settings);
  return {
    ...records,
    hasLong,
    columns: new Map(keys.map((key) => [key, { key, dtype: structureType(file.path, members.get(key) as string) }])),
  };
}

async function surveyCopies(origin: Origin, layouts: readonly JsonLayout[], settings: JsonSettings): Promise<Surveyed> {
  const { files, keys, longest } = await copyAsLines(layouts, settings);
  const records = {
    origin,
    keepAlive: files,
    files: { paths: files.map(({ path }) => path), gzip: false, lines: true, longest },
  };
  const [path] = origin.paths;
  const { members, hasLong } = (await structureOf(records, false, settings).catch((error) => {
    throw blamesContent(error) ? badFile(path, "cannot be read as JSON.", error) : error;
  })) as Structure;
  const columns = new Map(
    [...keys].map(([label, key]) => [label, { key, dtype: structureType(path, members?.get(key) ?? '"NULL"') }]),
  );
  return { ...records, hasLong, columns };
}

/** The labels whose integers may not fit `int64`, and which hold no fraction that makes them floats anyway. */
async function longColumns(source: Surveyed, { run }: JsonSettings): Promise<Set<string>> {
  const suspects = [...source.columns].filter(([, { dtype }]) => ["int", "float", "list", "struct"].includes(dtype.kind));
  if (!source.hasLong || !suspects.length) return new Set();
  const scan = scanRecords(
    source,
    suspects.map(([, { key }]) => [key, STR]),
  );
  const probes = suspects.flatMap(([, { dtype }], i) => {
    const x = scan.columns[i];
    const nested = dtype.kind === "list" || dtype.kind === "struct";
    return [nested ? holds(x, LONG_INTEGER) : fits(x, "-?\\d{19,}"), nested ? FALSE : not(fits(x, "-?\\d+"))].map(countWhere);
  });
  const counts = await measure(scan, probes, run);
  return new Set(suspects.filter((_, i) => counts[2 * i] && !counts[2 * i + 1]).map(([label]) => label));
}

const PLAIN = {
  naValues: { all: undefined, each: new Map() },
  keepDefaultNa: false,
  trueValues: [],
  falseValues: [],
  decimal: undefined,
  thousands: undefined,
};

/** A frame over JSON files, read by DuckDB. */
export async function jsonTable(origin: Origin, given: JsonSettings): Promise<Table> {
  const layouts: JsonLayout[] = [];
  for (const path of origin.paths) layouts.push(await jsonLayout(await openText(path, given.encoding, given.run.signal), given));
  const source = (await surveyInPlace(origin, layouts, given)) ?? (await surveyCopies(origin, layouts, given));
  const long = await longColumns(source, given);

  const own = layouts[0].cut === "document" ? layouts[0].table : { index: [], dates: [] as string[] };
  const settings = given.indexCol.length ? given : { ...given, indexCol: own.index };
  const labels = [...new Set([...source.columns.keys(), ...origin.partitions.keys()])];
  const selection = selectLabels(given.indexCol.length ? labels.filter((label) => !isLevelKey(label)) : labels, settings);
  const [dtypeFor, formatFor] = [selection.setting(settings.dtype), selection.setting(settings.dateFormat)];

  const plans = selection.kept.map((label) => {
    const found = source.columns.get(label);
    const asked = own.index.includes(label as never) && !settings.dtype.each.has(label) ? undefined : dtypeFor(label);
    const wanted =
      asked === "category" || (asked && found && sameType(asked, found.dtype) && !long.has(label)) ? undefined : asked;
    const isDate = selection.dates.has(label) || selection.possibleDates.has(label) || (own.dates.includes(label) && !wanted);
    const nested = (dtype: DType | undefined): boolean => dtype?.kind === "list" || dtype?.kind === "struct";
    const mixed = wanted ? wanted === OBJECT : found?.dtype === OBJECT || (long.has(label) && nested(found?.dtype));
    const asText = isDate || (!mixed && !nested(wanted) && (wanted !== undefined || long.has(label)));
    const type: ScanType = asText ? STR : mixed ? "json" : (wanted ?? found?.dtype ?? STR);
    return { label, key: found?.key, wanted, isDate, asText, type };
  });
  const scanned = plans.flatMap(({ key, type }) => (key === undefined ? [] : [[key, type] as const]));
  const scan = scanned.length ? scanRecords(source, scanned) : scanRecords(source, [["record", "json"]], true);
  const byKey = new Map(scan.columns.map((read) => [read.name, read]));

  const exprs = new Map<string, Expr>();
  const conversions: Conversion[] = [];
  for (const { label, key, wanted, isDate, asText, type } of plans) {
    const cells = key === undefined ? partitionExpr(origin, label, scan, asText) : (byKey.get(key) as Expr);
    exprs.set(label, type === "json" ? jsonToObject(cells) : nanToNull(cells));
    const dates = {
      format: formatFor(label),
      dayfirst: settings.dayfirst,
      epoch: true,
      optional: selection.possibleDates.has(label),
    };
    if (isDate) conversions.push(await toDates(label, cells, scan, dates, settings.run));
    else if (!asText || wanted === STR) continue;
    else
      conversions.push(
        wanted ? await toDType(label, cells, scan, wanted, PLAIN, dates, settings.run) : longIntegers(label, cells),
      );
  }
  const locate = async (label: string, value: string): Promise<string> => {
    for (const layout of layouts.filter(({ cut }) => cut !== "document")) {
      for await (const rows of jsonRows(layout, { ...settings, onBadLines: "skip" })) {
        const row = rows.find(({ members }) => [value, JSON.stringify(value)].includes(members.get(label) as string));
        if (row) return `${showPath(layout.file.path)}, line ${row.line}`;
      }
    }
    return showPath(origin.paths[0]);
  };
  for (const [label, expr] of await settle(scan, conversions, locate, settings.run)) exprs.set(label, expr);
  return finishTable(scan, exprs, selection, settings, new Set(labels.filter(isLevelKey)));
}
