import { nearest, quote } from "../../errors.js";
import { badFile } from "../file-errors.js";
import { uniqueLabels } from "../grid/header.js";
import { checkColumnCount } from "../limits.js";
import type { Pause } from "./document.js";
import type { JsonOrient, JsonSettings } from "./options.js";
import { type Entries, entriesIn, type JsonParts, JsonSpan, KeyNumbering, paced, partsIn } from "./spans.js";
import { membersOf, splitJson } from "./values.js";

/** A row: each value as JSON text. */
export type JsonMembers = ReadonlyMap<string, string>;

/** The table in a JSON document. */
export interface Tabulated {
  /** Labels that are known even if no row has them. */
  readonly labels: readonly string[];
  readonly rows: Iterable<JsonMembers>;
  readonly index: readonly string[];
  readonly dates: readonly string[];
}

/** The key under which a row holds an index level that has no name. */
const levelKey = (level: number): string => `\0level_${level}`;
export const isLevelKey = (label: string): boolean => label.startsWith("\0level_");

const isObject = (text: string | undefined): boolean => text?.[0] === "{";
const isArray = (text: string | undefined): boolean => text?.[0] === "[";
const asLabel = (text: string): string =>
  [JSON.parse(text)]
    .flat()
    .filter((part) => part !== "")
    .map(String)
    .join("_");

/** An object's members, an array's items by position, or one plain value. */
export function rowOf(text: string): JsonMembers {
  if (isObject(text)) return membersOf(text);
  return new Map((isArray(text) ? splitJson(text) : [text]).map((item, i) => [String(i), item]));
}

/** The file that is being read. */
interface Reader {
  readonly path: string;
  readonly pause: Pause;
}

type Sections = ReadonlyMap<string, JsonSpan>;

function* rowsBy(length: number, row: (position: number) => JsonMembers): Generator<JsonMembers> {
  for (let i = 0; i < length; i++) yield row(i);
}

/** Keys are always text in JSON. As in pandas, they are integers again if all of them spell one. */
async function labelled(
  { pause }: Reader,
  keys: KeyNumbering,
  labels: readonly string[],
  row: (position: number) => Iterable<readonly [string, string]>,
): Promise<Tabulated> {
  let numeric = true;
  await paced(keys.length, pause, (i) => {
    numeric &&= /^(0|-?[1-9]\d{0,17})$/.test(keys.at(i));
  });
  const rows = rowsBy(keys.length, (i) => new Map([[levelKey(0), numeric ? keys.at(i) : JSON.stringify(keys.at(i))], ...row(i)]));
  return { labels: [levelKey(0), ...labels], rows, index: [levelKey(0)], dates: [] };
}

async function byColumns(reader: Reader, members: Sections): Promise<Tabulated> {
  const { path, pause } = reader;
  const [labels, values] = [[...members.keys()], [...members.values()]];
  const parts: (JsonParts | null)[] = [];
  for (const value of values) parts.push(value.isArray || value.isObject ? await partsIn(value, pause) : null);
  const firstList = values.findIndex((value) => value.isArray);
  const hasObjects = values.some((value) => value.isObject);
  const lengths = new Set(parts.flatMap((items) => items?.length ?? []));
  if (hasObjects && firstList < 0) {
    const keys = new KeyNumbering(values[0].bytes, Math.max(...lengths) / 2);
    const columns: ((row: number) => JsonSpan | undefined)[] = [];
    for (const [j, object] of parts.entries()) columns.push(object ? await keys.add(object, pause) : () => values[j]);
    return labelled(reader, keys, labels, (i) => labels.map((label, j) => [label, columns[j](i)?.text() ?? "null"]));
  }
  if (hasObjects || lengths.size > 1) {
    const advice = `Pass { recordPath: ${quote(labels[firstList])} } to read one of its lists, or { lines: true } if it is one record.`;
    throw badFile(path, `holds an object whose values are not columns of one length. ${advice}`);
  }
  const [length = Math.min(labels.length, 1)] = lengths;
  const row = (i: number): JsonMembers => new Map(labels.map((label, j) => [label, (parts[j]?.at(i) ?? values[j]).text()]));
  return { labels, rows: rowsBy(length, row), index: [], dates: [] };
}

async function bySplit({ path, pause }: Reader, members: Sections): Promise<Tabulated> {
  const list = (key: string): Promise<JsonParts> | null =>
    members.get(key)?.isArray ? partsIn(members.get(key) as JsonSpan, pause) : null;
  const [names, data, keys] = [await list("columns"), await list("data"), await list("index")];
  if (!data) throw badFile(path, 'has no list under "data", which { orient: "split" } needs.');
  if (keys && keys.length !== data.length)
    throw badFile(path, `has ${keys.length} labels in "index" but ${data.length} rows in "data".`);
  checkColumnCount(path, names?.length ?? 1);
  const labels = names
    ? uniqueLabels(Array.from({ length: names.length }, (_, j) => asLabel(names.at(j).text())))
    : [String(JSON.parse(members.get("name")?.text() ?? "null") ?? "0")];
  const levelsAt = (i: number): string[] => {
    const text = keys?.at(i).text();
    return text === undefined ? [] : isArray(text) ? splitJson(text) : [text];
  };
  const index = keys?.length ? levelsAt(0).map((_, level) => levelKey(level)) : [];
  const rows = rowsBy(data.length, (i) => {
    const text = data.at(i).text();
    const cells = names && isArray(text) ? splitJson(text) : [text];
    if (cells.length > labels.length)
      throw badFile(path, `has ${labels.length} columns, but row ${i} of "data" has ${cells.length} values.`);
    return new Map([
      ...levelsAt(i).map((cell, level) => [levelKey(level), cell] as const),
      ...cells.map((cell, j) => [labels[j], cell] as const),
    ]);
  });
  return { labels: [...index, ...labels], rows, index, dates: [] };
}

async function byTableSchema({ path, pause }: Reader, members: Sections): Promise<Tabulated> {
  const { fields, primaryKey = [] } = JSON.parse(members.get("schema")?.text() ?? "{}") ?? {};
  if (!Array.isArray(fields) || !members.get("data")?.isArray)
    throw badFile(path, 'lacks the "schema" and "data" that { orient: "table" } needs.');
  const levels: string[] = [primaryKey].flat().map(String);
  const key = (name: string): string =>
    levels.includes(name) && /^(index|level_\d+)$/.test(name) ? levelKey(levels.indexOf(name)) : name;
  const data = await partsIn(members.get("data") as JsonSpan, pause);
  const rows = rowsBy(data.length, (i) => new Map([...rowOf(data.at(i).text())].map(([name, cell]) => [key(name), cell])));
  const labels = (kept: { name?: unknown }[]): string[] => kept.map((field) => key(String(field?.name)));
  return {
    labels: labels(fields),
    rows,
    index: levels.map(key),
    dates: labels(fields.filter((field) => field?.type === "datetime")),
  };
}

function detectOrient(members: Sections): JsonOrient {
  if (members.size > 3) return "columns";
  const keys = [...members.keys()].sort().join();
  const start = (key: string): string => (members.get(key) as JsonSpan).text(1 << 20);
  if (/^columns,data(,index)?$/.test(keys) && /^\[\s*[[\]]/.test(start("data"))) return "split";
  return keys === "data,schema" && /"fields"/.test(start("schema")) ? "table" : "columns";
}

const firstKeys = ({ keys }: Entries, most = Infinity): string[] =>
  Array.from({ length: Math.min(keys.length, most) }, (_, i) => keys.at(i));

const MOST_KEYS_SUGGESTED = 1000;

/** The value under one key of `recordPath`. */
async function descend({ path, pause }: Reader, outer: JsonSpan, key: string): Promise<JsonSpan> {
  const entries = outer.isObject ? await entriesIn(outer, pause) : null;
  let found: JsonSpan | undefined;
  await paced(entries?.keys.length ?? 0, pause, (i) => {
    if (entries?.keys.at(i) === key) found = entries.valueAt(i);
  });
  if (found) return found;
  const advice = entries?.keys.length ? ` Did you mean ${nearest(key, firstKeys(entries, MOST_KEYS_SUGGESTED))}?` : "";
  throw badFile(path, `has no key ${quote(key)} for recordPath.${advice}`);
}

/** The rows of a whole, valid document. */
export async function tabulate(
  path: string,
  document: Buffer,
  { orient, recordPath }: JsonSettings,
  pause: Pause,
): Promise<Tabulated> {
  const reader = { path, pause };
  let value = new JsonSpan(document);
  for (const key of recordPath) value = await descend(reader, value, key);
  const wantsList = orient === "records" || orient === "values";
  if (value.isArray && (wantsList || orient === undefined || orient === "columns")) {
    const items = await partsIn(value, pause);
    return { labels: [], rows: rowsBy(items.length, (i) => rowOf(items.at(i).text())), index: [], dates: [] };
  }
  if (!value.isObject)
    throw badFile(
      path,
      `holds ${value.isArray ? `a list, which { orient: "${orient}" } does not describe` : "one plain value, not a table"}.`,
    );
  const entries = await entriesIn(value, pause);
  if (orient === "index") return labelled(reader, entries.keys, [], (i) => rowOf(entries.valueAt(i).text()));
  checkColumnCount(path, entries.keys.length);
  const members = new Map(firstKeys(entries).map((key, i) => [key, entries.valueAt(i)]));
  const layout = orient ?? detectOrient(members);
  if (layout === "split") return bySplit(reader, members);
  return layout === "table" ? byTableSchema(reader, members) : byColumns(reader, members);
}
