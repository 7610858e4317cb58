import { aggregate, call, column, compare, countWhere, FALSE, int, not, TRUE, when } from "../../plan/build.js";
import { BOOL, type DType, INT64, listOf, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Scan } from "../../plan/relation.js";
import { filterRows } from "../../plan/rows.js";
import { FILE_POSITION, type JsonScan, jsonFiles, type ScanType } from "../../sql/duckdb/text-files.js";
import { fetchAggregates } from "../fetch-aggregates.js";
import { badFile, blamesContent } from "../file-errors.js";
import { checkColumnCount } from "../limits.js";
import { type Origin, scanFiles } from "../read/table.js";
import { fits, holds, replaced } from "../text/expressions.js";
import { engineCanRead, isGzip, storedPath, textTail } from "../text/text-file.js";
import { type FlatShape, flatShape, withShape } from "./flat-shape.js";
import { copyAsLines, type JsonLayout, jsonRows } from "./layout.js";
import type { JsonSettings } from "./options.js";
import { areDistinctNames, structureType } from "./structure.js";
import { jsonValues, membersOf } from "./values.js";

/** Files of records that the engine can scan: the user's own, or copies. */
export interface Records {
  readonly origin: Origin;
  readonly files: Omit<JsonScan, "columns" | "whole">;
  readonly keepAlive: object;
}

export interface Surveyed extends Records {
  /** Each column's key in the files and its dtype, by label, in order. */
  readonly columns: ReadonlyMap<string, { readonly key: string; readonly dtype: DType }>;
  /** Some integer may not fit `int64`. */
  readonly hasLong: boolean;
}

export function scanRecords(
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

/**
 * One parallel pass over all the records. Only those that `shape` does not fit are taken apart.
 * If `guarded`, it gives up on meeting one that might be too deep.
 */
async function structureOf(
  records: Records,
  shape: FlatShape | null,
  guarded: boolean,
  { run }: JsonSettings,
): Promise<Structure | "deep"> {
  const scan = scanRecords(records, [["record", "json"]], true);
  const [record] = scan.columns;
  const isShort = (x: Expr): Expr => compare("lt", call("file_bytes", [x], INT64), int(SAFE_BRACKETS));
  const safe = guarded ? when(isShort(record), TRUE, isShort(replaced(record, "[^\\[{]+", ""))) : TRUE;
  const [structure, unsafe, long, repeating] = await fetchAggregates(
    shape ? filterRows(scan, not(fits(record, shape.pattern))) : scan,
    [
      aggregate("file_json_structure", [when(safe, record)], STR),
      countWhere(not(safe)),
      countWhere(holds(record, LONG_INTEGER)),
      countWhere(call("file_repeats", [call("file_json_keys", [record], listOf(STR))], BOOL)),
    ],
    run,
  );
  if (unsafe) return "deep";
  const text = (structure ?? '"NULL"') as string;
  const members = text[0] === "{" ? membersOf(text) : shape && text === '"NULL"' ? new Map<string, string>() : null;
  return { members: members && !repeating ? withShape(members, shape) : null, hasLong: Boolean(long) };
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
export async function surveyInPlace(
  origin: Origin,
  layouts: readonly JsonLayout[],
  settings: JsonSettings,
): Promise<Surveyed | null> {
  const [{ cut, file }] = layouts;
  const alike = layouts.every((layout) => layout.cut === cut && "ofObjects" in layout && layout.ofObjects && !layout.file.marked);
  if (!alike || (cut !== "lines" && cut !== "items") || settings.nrows !== undefined) return null;
  if (!engineCanRead(layouts.map((layout) => layout.file))) return null;
  const records = {
    origin,
    keepAlive: layouts.map((layout) => layout.file.copy),
    files: { paths: layouts.map((layout) => storedPath(layout.file)), gzip: isGzip(file), lines: cut === "lines", longest: 0 },
  };
  const shape = await flatShape(layouts[0], settings);
  const attempt = (guarded: boolean): Promise<Structure | "deep" | null> =>
    structureOf(records, shape, guarded, settings).catch((error) => (blamesContent(error) ? null : Promise.reject(error)));
  let found = await attempt(true);
  for (const layout of layouts) {
    // Cutting the values checks their depth, and reading to the end shows whether a gzip file was cut short.
    if (found === "deep") for await (const _ of jsonValues(layout.file, cut));
    else if (isGzip(layout.file)) await textTail(layout.file, 1);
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

export async function surveyCopies(origin: Origin, layouts: readonly JsonLayout[], settings: JsonSettings): Promise<Surveyed> {
  const { files, keys, longest } = await copyAsLines(layouts, settings);
  const records = {
    origin,
    keepAlive: files,
    files: { paths: files.map(({ path }) => path), gzip: false, lines: true, longest },
  };
  const [path] = origin.paths;
  const { members, hasLong } = (await structureOf(records, null, false, settings).catch((error) => {
    throw blamesContent(error) ? badFile(path, "cannot be read as JSON.", error) : error;
  })) as Structure;
  const columns = new Map(
    [...keys].map(([label, key]) => [label, { key, dtype: structureType(path, members?.get(key) ?? '"NULL"') }]),
  );
  return { ...records, hasLong, columns };
}

/** The labels whose integers may not fit `int64`, and which hold no fraction that makes them floats anyway. */
export async function longColumns(source: Surveyed, { run }: JsonSettings): Promise<Set<string>> {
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
  const counts = await fetchAggregates(scan, probes, run);
  return new Set(suspects.filter((_, i) => counts[2 * i] && !counts[2 * i + 1]).map(([label]) => label));
}
