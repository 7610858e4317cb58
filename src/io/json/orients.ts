import { nearest, quote } from "../../errors.js";
import { badFile } from "../file-errors.js";
import { uniqueLabels } from "../header.js";
import type { JsonOrient, JsonSettings } from "./options.js";
import { membersOf, partsOf } from "./values.js";

/** A row: each value as JSON text. */
export type Members = ReadonlyMap<string, string>;

/** The table in a JSON document. */
export interface Tabulated {
  /** Labels that are known even if no row has them. */
  readonly labels: readonly string[];
  readonly rows: Iterable<Members>;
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
export function rowOf(text: string): Members {
  if (isObject(text)) return membersOf(text);
  return new Map((isArray(text) ? partsOf(text) : [text]).map((item, i) => [String(i), item]));
}

function* mapped<T>(items: readonly T[], row: (item: T, position: number) => Members): Generator<Members> {
  for (const [i, item] of items.entries()) yield row(item, i);
}

/** Keys are always text in JSON. As in pandas, they are integers again if all of them spell one. */
function labelled(keys: readonly string[], labels: readonly string[], row: (key: string) => Members): Tabulated {
  const numeric = keys.every((key) => /^(0|-?[1-9]\d{0,17})$/.test(key));
  const rows = mapped(keys, (key) => new Map([[levelKey(0), numeric ? key : JSON.stringify(key)], ...row(key)]));
  return { labels: [levelKey(0), ...labels], rows, index: [levelKey(0)], dates: [] };
}

function byColumns(path: string, members: Members): Tabulated {
  const labels = [...members.keys()];
  const [lists, objects] = [isArray, isObject].map((is) => [...members].filter(([, text]) => is(text)));
  if (objects.length && !lists.length) {
    const columns = new Map(objects.map(([label, text]) => [label, membersOf(text)]));
    const keys = [...new Set([...columns.values()].flatMap((column) => [...column.keys()]))];
    const cell = (label: string, key: string): string =>
      (columns.has(label) ? columns.get(label)?.get(key) : members.get(label)) ?? "null";
    return labelled(keys, labels, (key) => new Map(labels.map((label) => [label, cell(label, key)])));
  }
  const columns = new Map(lists.map(([label, text]) => [label, partsOf(text)]));
  const lengths = new Set([...columns.values()].map((items) => items.length));
  if (objects.length || lengths.size > 1) {
    const advice = `Pass { recordPath: ${quote(lists[0][0])} } to read one of its lists, or { lines: true } if it is one record.`;
    throw badFile(path, `holds an object whose values are not columns of one length. ${advice}`);
  }
  const [length = Math.min(labels.length, 1)] = lengths;
  const row = (_: unknown, i: number): Members =>
    new Map(labels.map((label) => [label, columns.get(label)?.[i] ?? (members.get(label) as string)]));
  return { labels, rows: mapped(Array.from({ length }), row), index: [], dates: [] };
}

function bySplit(path: string, members: Members): Tabulated {
  const [names, data, keys] = ["columns", "data", "index"].map((key) =>
    isArray(members.get(key)) ? partsOf(members.get(key) as string) : null,
  );
  if (!data) throw badFile(path, 'has no list under "data", which { orient: "split" } needs.');
  if (keys && keys.length !== data.length)
    throw badFile(path, `has ${keys.length} labels in "index" but ${data.length} rows in "data".`);
  const labels = names ? uniqueLabels(names.map(asLabel)) : [JSON.parse(members.get("name") ?? "null") ?? "0"].map(String);
  const levelsAt = (i: number): string[] => (!keys ? [] : isArray(keys[i]) ? partsOf(keys[i]) : [keys[i]]);
  const index = keys?.length ? levelsAt(0).map((_, level) => levelKey(level)) : [];
  const rows = mapped(data, (text, i) => {
    const cells = names && isArray(text) ? partsOf(text) : [text];
    if (cells.length > labels.length)
      throw badFile(path, `has ${labels.length} columns, but row ${i} of "data" has ${cells.length} values.`);
    return new Map([
      ...levelsAt(i).map((cell, level) => [levelKey(level), cell] as const),
      ...cells.map((cell, j) => [labels[j], cell] as const),
    ]);
  });
  return { labels: [...index, ...labels], rows, index, dates: [] };
}

function byTableSchema(path: string, members: Members): Tabulated {
  const { fields, primaryKey = [] } = JSON.parse(members.get("schema") ?? "{}") ?? {};
  if (!Array.isArray(fields) || !isArray(members.get("data")))
    throw badFile(path, 'lacks the "schema" and "data" that { orient: "table" } needs.');
  const levels: string[] = [primaryKey].flat().map(String);
  const key = (name: string): string =>
    levels.includes(name) && /^(index|level_\d+)$/.test(name) ? levelKey(levels.indexOf(name)) : name;
  const rows = mapped(
    partsOf(members.get("data") as string),
    (text) => new Map([...rowOf(text)].map(([name, cell]) => [key(name), cell])),
  );
  const labels = (kept: { name?: unknown }[]): string[] => kept.map((field) => key(String(field?.name)));
  return {
    labels: labels(fields),
    rows,
    index: levels.map(key),
    dates: labels(fields.filter((field) => field?.type === "datetime")),
  };
}

function detectOrient(members: Members): JsonOrient {
  const keys = [...members.keys()].sort().join();
  if (/^columns,data(,index)?$/.test(keys) && /^\[\s*[[\]]/.test(members.get("data") as string)) return "split";
  return keys === "data,schema" && /"fields"/.test(members.get("schema") as string) ? "table" : "columns";
}

/** The rows of a whole, valid document. */
export function tabulate(path: string, document: string, { orient, recordPath }: JsonSettings): Tabulated {
  const text = recordPath.reduce((outer, key) => {
    const members = isObject(outer) ? membersOf(outer) : new Map<string, string>();
    if (members.has(key)) return members.get(key) as string;
    throw badFile(
      path,
      `has no key ${quote(key)} for recordPath.${members.size ? ` Did you mean ${nearest(key, [...members.keys()])}?` : ""}`,
    );
  }, document);
  const wantsList = orient === "records" || orient === "values";
  if (isArray(text) && (wantsList || orient === undefined || orient === "columns"))
    return { labels: [], rows: mapped(partsOf(text), rowOf), index: [], dates: [] };
  if (!isObject(text))
    throw badFile(
      path,
      `holds ${isArray(text) ? `a list, which { orient: "${orient}" } does not describe` : "one plain value, not a table"}.`,
    );
  const members = membersOf(text);
  const layout = orient ?? detectOrient(members);
  if (layout === "split") return bySplit(path, members);
  if (layout === "table") return byTableSchema(path, members);
  if (layout === "index") return labelled([...members.keys()], [], (key) => rowOf(members.get(key) as string));
  return byColumns(path, members);
}
