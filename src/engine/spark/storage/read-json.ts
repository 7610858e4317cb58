import { showPath } from "../../../io/file-errors.js";
import { sourceName } from "../../../io/files/paths.js";
import { type JsonSettings, LINES_EXTENSION } from "../../../io/json/options.js";
import { PLAIN } from "../../../io/json/read.js";
import { selectLabels } from "../../../io/read/columns.js";
import { finishTable } from "../../../io/read/table.js";
import { applyConversions, type ColumnConversion, toDates, toDType } from "../../../io/text/conversions.js";
import { cast } from "../../../plan/build.js";
import { BOOL, STR, sameType } from "../../../plan/dtype.js";
import type { Expr } from "../../../plan/expr.js";
import type { Scan } from "../../../plan/relation.js";
import type { Table } from "../../../plan/table.js";
import { jsonKeys, jsonOpening, LINE_SCHEMA, placeColumns, selectFromView, selectRowRange } from "../../../sql/spark/files.js";
import { notOnSpark } from "../../../sql/spark/refusal.js";
import { sourceTable } from "../../../verbs/construct/tables.js";
import { withPartitionTypes } from "./read-columnar.js";
import { javaCharset } from "./read-csv.js";
import type { ReadScope } from "./read-scope.js";

/** Whether each file is one array of records. If not, it has a record on each line. */
async function holdsArrays(scope: ReadScope, view: string, files: readonly string[], { lines }: JsonSettings): Promise<boolean> {
  if (lines) return false;
  const opening = await scope.rows<[string, boolean]>(jsonOpening(view), [STR, BOOL]);
  if (/^\s*\[\s*($|[{\]])/.test(opening[0]?.[0] ?? "[")) return true;
  // One object alone could also be a whole table, by columns.
  const isNamed = files.every((file) => LINES_EXTENSION.test(file) || /\/part-\d[^/]*$/.test(file));
  if (lines === undefined && (isNamed || (opening.length > 1 && opening.every(([, whole]) => whole)))) return false;
  throw notOnSpark("JSON that is not an array of records or JSON Lines", "If each line is a record, pass { lines: true }.");
}

async function recordsTable(scope: ReadScope, settings: JsonSettings): Promise<Table> {
  const { inputs: paths, run } = scope;
  const asText = { format: "text", paths, schema: LINE_SCHEMA };
  const lines = await scope.open(asText, placeColumns("text"));
  const files = await scope.engine.inputFiles(selectFromView(lines.name), run);
  const arrays = await holdsArrays(scope, lines.name, files, settings);
  const options = {
    multiLine: String(arrays),
    mode: settings.onBadLines === "error" ? "FAILFAST" : "DROPMALFORMED",
    allowSingleQuotes: "false",
  };
  const view = await scope.open({ format: "json", paths, options }, placeColumns("json"));
  const text = arrays ? await scope.open({ ...asText, options: { wholetext: "true" } }, placeColumns("text")) : lines;
  const [columns, keys, { source }] = await Promise.all([
    scope.columnsOf(view),
    scope.rows<[string]>(jsonKeys(text.name, arrays), [STR]),
    scope.number(view),
  ]);
  // Spark sorts the keys.
  const places = new Map(keys.map(([key], i) => [key, i]));
  const ordered = withPartitionTypes(columns, files)
    .map((column) => (column.dtype.kind === "decimal" ? { ...column, dtype: STR, via: "cast" as const } : column))
    .sort((a, b) => (places.get(a.name) ?? keys.length) - (places.get(b.name) ?? keys.length));
  const kept = settings.nrows === undefined ? source : await scope.view(selectRowRange(source.name, 0, settings.nrows));
  return sourceTable({ ...kept, name: sourceName(paths) }, ordered);
}

function refuseUnsupported(settings: JsonSettings): void {
  if ((settings.orient ?? "records") !== "records") throw notOnSpark(`{ orient: "${settings.orient}" }`);
  if (settings.recordPath.length) throw notOnSpark("The option recordPath");
  if (javaCharset(settings.encoding) !== "UTF-8") throw notOnSpark("JSON that is not UTF-8");
  if (settings.onBadLines === "warn") throw notOnSpark('{ onBadLines: "warn" } for JSON', 'Pass "skip" or "error".');
}

export async function clusterJsonTable(scope: ReadScope, settings: JsonSettings): Promise<Table> {
  refuseUnsupported(settings);
  const table = await recordsTable(scope, settings);
  const scan = table.rows as Scan;
  const exprs = new Map(table.columns.map(({ label, expr }): [string, Expr] => [label as string, expr]));
  const selection = selectLabels([...exprs.keys()], settings);
  const [dtypeFor, formatFor] = [selection.setting(settings.dtype), selection.setting(settings.dateFormat)];
  const conversions: ColumnConversion[] = [];
  for (const label of selection.kept) {
    const [found, wanted] = [exprs.get(label) as Expr, dtypeFor(label)];
    const [cells, optional] = [found.dtype.kind === "str" ? found : cast(found, STR), selection.possibleDates.has(label)];
    const dates = { format: formatFor(label), dayfirst: settings.dayfirst, epoch: true, optional };
    if (selection.dates.has(label) || optional) conversions.push(await toDates(label, cells, scan, dates, settings.run));
    else if (!wanted || wanted === "category" || sameType(wanted, found.dtype)) continue;
    else if (wanted.kind === "str") exprs.set(label, cells);
    else conversions.push(await toDType(label, cells, scan, wanted, PLAIN, dates, settings.run));
  }
  const locate = async (): Promise<string> => showPath(scope.inputs.join(", "));
  for (const [label, expr] of await applyConversions(scan, conversions, locate, settings.run)) exprs.set(label, expr);
  return finishTable(scan, exprs, selection, settings, new Set());
}
