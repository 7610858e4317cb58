import { PintailError, quote } from "../../errors.js";
import { nanToNull } from "../../plan/build.js";
import { type DType, dtypeName, OBJECT, STR, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Table } from "../../plan/table.js";
import type { ScanType } from "../../sql/duckdb/text-files.js";
import { showPath } from "../file-errors.js";
import { selectLabels } from "../read/columns.js";
import { finishTable, type Origin, partitionExpr } from "../read/table.js";
import { applyConversions, type ColumnConversion, type Locate, longIntegers, toDates, toDType } from "../text/conversions.js";
import { openParts } from "../text/parts.js";
import { type JsonLayout, jsonLayout, jsonRows, needsDigits } from "./layout.js";
import type { JsonSettings } from "./options.js";
import { isLevelKey } from "./orients.js";
import { jsonToObject } from "./structure.js";
import { longColumns, scanRecords, surveyCopies, surveyInPlace } from "./survey.js";

export const PLAIN = {
  naValues: { all: undefined, each: new Map() },
  keepDefaultNa: false,
  trueValues: [],
  falseValues: [],
  decimal: undefined,
  thousands: undefined,
};

const isNested = (dtype: DType | undefined): boolean => dtype?.kind === "list" || dtype?.kind === "struct";

function refuseNested(label: string, wanted: DType | undefined, found: DType): void {
  if (!wanted || !isNested(wanted)) return;
  const advice = `Read it as it is, ${dtypeName(found)}, and convert it afterwards.`;
  throw new PintailError("WRONG_DTYPE", `Column ${quote(label)} cannot be read as ${dtypeName(wanted)}. ${advice}`);
}

/**
 * How the engine reads a column whose values have the dtype `found`: as that, as JSON if they are of mixed kinds, or as text
 * that is then converted. `isLong` says that some integer may not fit `int64`.
 */
function scanTypeOf(
  found: DType | undefined,
  wanted: DType | undefined,
  isDate: boolean,
  isLong: boolean,
): { asText: boolean; type: ScanType } {
  const mixed = wanted ? wanted === OBJECT : found === OBJECT || (isLong && isNested(found));
  const asText = isDate || (!mixed && (wanted !== undefined || isLong));
  return { asText, type: asText ? STR : mixed ? "json" : (found ?? STR) };
}

/** The file and line of the first record that has this value in a column, for a message. */
async function lineOf(
  label: string,
  value: string,
  layouts: readonly JsonLayout[],
  settings: JsonSettings,
): Promise<string | null> {
  for (const layout of layouts.filter(({ cut }) => cut !== "document")) {
    for await (const rows of jsonRows(layout, { ...settings, onBadLines: "skip" })) {
      const row = rows.find(({ members }) => [value, JSON.stringify(value)].includes(members.get(label) as string));
      if (row) return `${showPath(layout.file.path)}, line ${row.line}`;
    }
  }
  return null;
}

/** A frame over JSON files, read by DuckDB. */
export async function jsonTable(listed: Origin, given: JsonSettings): Promise<Table> {
  const { origin, files } = await openParts(listed, given);
  const layouts: JsonLayout[] = [];
  for (const file of files) layouts.push(await jsonLayout(file, given));
  const inPlace = needsDigits(given) ? null : await surveyInPlace(origin, layouts, given);
  const source = inPlace ?? (await surveyCopies(origin, layouts, given));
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
    if (found) refuseNested(label, wanted, found.dtype);
    return { label, key: found?.key, wanted, isDate, ...scanTypeOf(found?.dtype, wanted, isDate, long.has(label)) };
  });
  const scanned = plans.flatMap(({ key, type }) => (key === undefined ? [] : [[key, type] as const]));
  const scan = scanned.length ? scanRecords(source, scanned) : scanRecords(source, [["record", "json"]], true);
  const byKey = new Map(scan.columns.map((read) => [read.name, read]));

  const exprs = new Map<string, Expr>();
  const conversions: ColumnConversion[] = [];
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
  const locate: Locate = async (label, value) => (await lineOf(label, value, layouts, settings)) ?? showPath(origin.paths[0]);
  for (const [label, expr] of await applyConversions(scan, conversions, locate, settings.run)) exprs.set(label, expr);
  return finishTable(scan, exprs, selection, settings, new Set(labels.filter(isLevelKey)));
}
