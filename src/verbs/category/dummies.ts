import { invalidArgument, quote } from "../../errors.js";
import { entriesOf, flag, listed, mappedOrListed, string } from "../../options/arguments.js";
import { isNull, isTrue, notNull, text } from "../../plan/build.js";
import { columnAxisOf } from "../../plan/column-axis.js";
import { type DType, dtypeName, FLOAT64, isNumeric, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { heldPart, type LabelParts, partFor, textPart } from "../../plan/label-parts.js";
import { sortKey } from "../../plan/order.js";
import { parseDType } from "../../plan/parse-dtype.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, groupRows } from "../../plan/rows.js";
import { type Field, field, getColumn, type Table, toLabel } from "../../plan/table.js";
import { type NewColumn, newColumns } from "../construct/column-labels.js";
import { convert, wrongType } from "../convert.js";
import type { Fetch } from "../queries.js";
import { fetchHeadings, headingParts, isUnder, type OrderedKeys } from "../reshape/headings.js";
import { itemsOf, positionInList } from "./lists.js";

// A column of indicators for each different value.

function indicatorType(name: unknown): DType {
  const dtype = parseDType(name);
  if (isNumeric(dtype)) return dtype;
  throw invalidArgument(`The dtype of dummies must be bool or a number, not ${dtypeName(dtype)}.`);
}

function distinctValues(rows: Plan, x: Expr): OrderedKeys {
  const grouped = groupRows(filterRows(rows, notNull(x)), [x], []);
  return { rows: grouped.rows, order: [sortKey(grouped.keys[0])], keys: grouped.keys, facts: [] };
}

/** A column for each text that occurs in the lists `tags`. */
export async function tagDummies(rows: Plan, tags: Expr, dtype: unknown, fetch: Fetch): Promise<Field[]> {
  const type = indicatorType(dtype);
  const items = itemsOf(tags, rows);
  const headings = await fetchHeadings("str.getDummies", distinctValues(items.rows, items.item), fetch);
  return headings.map(({ labels: [tag] }) => field(tag, convert(notNull(positionInList(tags, text(tag))), type)));
}

export interface DummySettings {
  readonly prefix?: unknown;
  readonly prefixSep?: unknown;
  readonly dummyNa?: unknown;
  readonly columns?: unknown;
  readonly dropFirst?: unknown;
  readonly dtype?: unknown;
}

/** Every category, used or not; or else the values that occur, ascending. */
function levelsOf(rows: Plan, x: Expr): OrderedKeys {
  if (x.dtype.kind !== "category") return distinctValues(rows, x);
  const items = itemsOf(x.dtype.categories);
  return { rows: items.rows, order: [sortKey(items.position)], keys: [items.item], facts: [] };
}

/** `start` begins each label; it is null if the labels are the bare values. */
async function dummiesOf(
  rows: Plan,
  column: Field,
  start: string | null,
  settings: DummySettings,
  fetch: Fetch,
): Promise<NewColumn[]> {
  const { expr: x } = column;
  const { kind } = valueType(x.dtype);
  if (kind === "list" || kind === "struct") throw wrongType("getDummies", column, "Explode it, or leave it out of { columns }.");
  const [dummyNa, dropFirst] = [flag("dummyNa", settings.dummyNa ?? false), flag("dropFirst", settings.dropFirst ?? false)];
  const dtype = indicatorType(settings.dtype ?? "bool");
  const headings = await fetchHeadings("getDummies", levelsOf(rows, x), fetch);
  // Beside NaN, pandas' integer levels are floats.
  const end = dummyNa && x.dtype.kind === "int" ? ".0" : "";
  const bare = start === null && !end ? await headingParts(headings, [x], fetch) : null;
  const tests = headings.map((heading, i) => ({
    parts: bare?.[i] ?? [
      start === null ? heldPart(Number(heading.values[0]), FLOAT64) : textPart(start + heading.labels[0] + end),
    ],
    expr: isTrue(isUnder(heading, [x])),
  }));
  const gap = start === null ? partFor(null) : textPart(start + (kind === "datetime" || kind === "timedelta" ? "NaT" : "nan"));
  if (dummyNa) tests.push({ parts: [gap], expr: isNull(x) });
  return tests.slice(Number(dropFirst)).map(({ parts, expr }) => ({ parts, expr: convert(expr, dtype) }));
}

export async function seriesDummies(table: Table, settings: DummySettings, fetch: Fetch): Promise<Table> {
  const { prefix = null, prefixSep = "_", columns = null } = settings;
  if (columns !== null) throw invalidArgument("columns chooses among the columns of a frame. Leave it out for a Series.");
  const separator = string("prefixSep", prefixSep);
  const start = prefix === null ? null : toLabel(prefix) + separator;
  return { ...table, ...newColumns([null], await dummiesOf(table.rows, table.columns[0], start, settings, fetch)) };
}

/** An option's text for each column: one for all, a list in order, or a mapping by label. */
function perColumn(name: string, given: unknown, columns: readonly Field[]): (string | null)[] {
  const value = mappedOrListed(given);
  const pairs = entriesOf(value);
  const byLabel = new Map(pairs?.map(([label, one]) => [toLabel(label), one]));
  const absent = pairs && columns.find(({ label }) => !byLabel.has(label as string));
  if (absent) throw invalidArgument(`${name} has no entry for the column ${quote(absent.label)}.`);
  if (Array.isArray(value) && value.length !== columns.length)
    throw invalidArgument(`${name} has ${value.length} entries, but ${columns.length} columns are encoded.`);
  return columns.map(({ label }, i) => {
    const one = pairs ? byLabel.get(label as string) : Array.isArray(value) ? value[i] : value;
    return one === null && name === "prefix" ? null : string(name, one);
  });
}

/** The other columns, then the dummies of `columns`: by default, of all text, mixed and category columns. */
export async function frameDummies(table: Table, settings: DummySettings, fetch: Fetch): Promise<Table> {
  const { prefix = null, prefixSep = "_" } = settings;
  const columns = listed(settings.columns ?? null);
  if (columns !== null && !Array.isArray(columns))
    throw invalidArgument(`columns must be an array of labels, not ${quote(columns)}.`);
  const encoded =
    columns?.map((label) => getColumn(table, label)) ??
    table.columns.filter(({ expr }) => ["str", "object", "category"].includes(expr.dtype.kind));
  const prefixes = perColumn("prefix", prefix ?? encoded.map(({ label }) => label), encoded);
  const separators = perColumn("prefixSep", prefixSep, encoded);
  const { names, labels } = columnAxisOf(table);
  const partsOf = (label: string): LabelParts => (names.length > 1 ? [textPart(label)] : (labels.get(label) as LabelParts));
  const others = table.columns.filter((column) => !encoded.includes(column));
  const made: NewColumn[][] = [others.map(({ label, expr }) => ({ parts: partsOf(label as string), expr }))];
  for (const [i, column] of encoded.entries())
    made.push(
      await dummiesOf(table.rows, column, prefixes[i] === null ? null : `${prefixes[i]}${separators[i]}`, settings, fetch),
    );
  return { ...table, ...newColumns([null], made.flat()) };
}
