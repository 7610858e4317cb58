import { invalidArgument, PintailError, quote } from "../../errors.js";
import { call, compare, int, nullOf } from "../../plan/build.js";
import { dtypeName, FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { fieldsOf } from "../../plan/nested.js";
import { type Field, field, type Table, withColumns } from "../../plan/table.js";
import { getOwn, isMissing, isPlainObject } from "../../plan/value.js";
import { keepRows } from "../project.js";
import { explode } from "../reshape/explode.js";
import { withGivenLabels } from "./column-labels.js";
import { localTable, toVector } from "./tables.js";

// `jsonNormalize`: nested records become flat columns. Values in JavaScript are walked there, and a Series of structs in the query.

type Path = readonly string[];

export interface FlatteningSpec {
  /** The keys that lead to the lists whose items are the rows. Empty if the records themselves are. */
  readonly recordPath: Path;
  /** The paths of the values from outer records that are repeated beside those rows. */
  readonly meta: readonly Path[];
  readonly metaPrefix: string;
  readonly recordPrefix: string;
  /** An absent `meta` value is an error. */
  readonly strict: boolean;
  readonly sep: string;
  readonly maxLevel: number;
}

/** The entries of a record; null for any other value. */
type Opening<V> = (value: V) => readonly (readonly [string, V])[] | null;

/** The leaves of a record under their joined keys. As in pandas, those of the top level come first. */
function leavesOf<V>(record: V, open: Opening<V>, { sep, maxLevel }: FlatteningSpec): (readonly [string, V])[] {
  const inside = (value: V, level: number): ReturnType<Opening<V>> => (level < maxLevel ? open(value) : null);
  const walk = (label: string, value: V, level: number): (readonly [string, V])[] =>
    inside(value, level)?.flatMap(([key, item]) => walk(label + sep + key, item, level + 1)) ?? [[label, value]];
  const entries = open(record) ?? [];
  const nested = entries.filter(([, value]) => inside(value, 0));
  return [...entries.filter(([, value]) => !inside(value, 0)), ...nested.flatMap(([key, value]) => walk(key, value, 0))];
}

/** The value at `path`; undefined if a key is absent. */
function valueAt<V>(record: V, path: Path, get: (value: V, key: string) => V | undefined): V | undefined {
  return path.reduce<V | undefined>((value, key) => (value === undefined ? value : get(value, key)), record);
}

/** A `meta` path starts with keys of the record path. It is read from the deepest record on that way, and `depth` says which that is. */
const metaDepth = (path: Path, { recordPath }: FlatteningSpec): number => Math.min(path.length, recordPath.length) - 1;

function absentMeta(path: Path): PintailError {
  return new PintailError(
    "UNKNOWN_LABEL",
    `A record has no ${quote(path.join("."))}, which meta names. Pass { errors: "ignore" } to allow that.`,
  );
}

function notRecords(key: string, found: string): PintailError {
  return invalidArgument(`recordPath must lead to a list in every record, but ${quote(key)} ${found}.`);
}

function metaLabels(taken: readonly (string | null)[], { meta, metaPrefix, sep }: FlatteningSpec): string[] {
  const labels = meta.map((path) => metaPrefix + path.join(sep));
  const clash = labels.find((label) => taken.includes(label));
  if (clash === undefined) return labels;
  throw new PintailError("DUPLICATE_LABEL", `Both the records and meta have ${quote(clash)}. Pass metaPrefix or recordPrefix.`);
}

const openObject: Opening<unknown> = (value) => (isPlainObject(value) ? Object.entries(value) : null);
const property = (value: unknown, key: string): unknown => (isPlainObject(value) ? getOwn(value, key) : undefined);

/** An item at the end of the record path, and the records that hold it, from the outermost. */
interface Found {
  readonly item: unknown;
  readonly parents: readonly unknown[];
}

function itemsUnder({ item: record, parents }: Found, key: string, isLast: boolean): Found[] {
  const value = property(record, key);
  if (value === undefined) throw notRecords(key, "is absent from one");
  const items = isMissing(value) ? [] : !isLast && isPlainObject(value) ? [value] : value;
  if (!Array.isArray(items)) throw notRecords(key, `is ${quote(value)} in one`);
  const holders = [...parents, record];
  return items.map((item) => ({ item, parents: holders }));
}

export function flattenValues(records: readonly unknown[], spec: FlatteningSpec): Table {
  const odd = records.find((record) => !isPlainObject(record) && !isMissing(record));
  if (odd !== undefined) throw invalidArgument(`jsonNormalize takes plain objects, not ${quote(odd)}.`);
  const { recordPath, recordPrefix } = spec;
  const found = recordPath.reduce<Found[]>(
    (outer, key, depth) => outer.flatMap((one) => itemsUnder(one, key, depth === recordPath.length - 1)),
    records.map((item) => ({ item: item ?? {}, parents: [] })),
  );
  // An item that is no record is labelled by position.
  const values = new Map<string | number, unknown[]>();
  for (const [row, { item }] of found.entries()) {
    const leaves = isPlainObject(item) ? leavesOf(item as unknown, openObject, spec) : [...[item].flat().entries()];
    for (const [key, value] of leaves) {
      const label = recordPrefix ? recordPrefix + key : key;
      const column = values.get(label) ?? new Array(found.length).fill(null);
      column[row] = value;
      values.set(label, column);
    }
  }
  const own = [...values.keys()];
  for (const [i, label] of metaLabels(own.map(String), spec).entries()) {
    const [path, depth] = [spec.meta[i], metaDepth(spec.meta[i], spec)];
    const column = found.map(({ parents }) => valueAt(parents[depth], path.slice(depth), property));
    if (spec.strict && column.includes(undefined)) throw absentMeta(path);
    values.set(label, column);
  }
  const columns = [...values].map(([label, column]) => ({
    label: String(label),
    vector: toVector(column, undefined, `column ${quote(label)}`),
  }));
  const table = localTable(columns, [], found.length);
  return withGivenLabels(withColumns(table, table.columns), own);
}

const openStruct: Opening<Expr> = (x) => (x.dtype.kind === "struct" ? fieldsOf(x).map(({ name, value }) => [name, value]) : null);
const structField = (x: Expr, key: string): Expr | undefined => fieldsOf(x).find(({ name }) => name === key)?.value;

/** A row for each item under `key` in the table's last column. The item becomes a new last column. */
function rowsUnder(table: Table, key: string, isLast: boolean): Table {
  const value = structField(table.columns[table.columns.length - 1].expr, key);
  if (!value) throw notRecords(key, "is absent");
  const items = field(String(table.columns.length), value);
  const wider = { ...table, columns: [...table.columns, items] };
  if (value.dtype.kind === "struct" && !isLast) return wider;
  if (value.dtype.kind !== "list") throw notRecords(key, `has the dtype ${dtypeName(value.dtype)}`);
  return explode(keepRows(wider, compare("gt", call("list_length", [value], INT64), int(0))), [items], false);
}

/** The same for a Series of structs, whose index the rows keep. */
export function flattenStructs(series: Table, spec: FlatteningSpec): Table {
  const [{ expr }] = series.columns;
  if (expr.dtype.kind !== "struct")
    throw new PintailError(
      "WRONG_DTYPE",
      `jsonNormalize takes a Series of structs, not of ${dtypeName(expr.dtype)}. Pass await series.toList().`,
    );
  const { recordPath, recordPrefix } = spec;
  const start: Table = { ...series, columns: [field("0", expr)], columnAxis: undefined };
  const table = recordPath.reduce((outer, key, depth) => rowsUnder(outer, key, depth === recordPath.length - 1), start);
  const item = table.columns[recordPath.length].expr;
  const isRecord = item.dtype.kind === "struct";
  const own = (isRecord ? leavesOf(item, openStruct, spec) : [["0", item] as const]).map(([key, value]) =>
    field(recordPrefix + key, value),
  );
  const labels = metaLabels(
    own.map(({ label }) => label),
    spec,
  );
  const meta = spec.meta.map((path, i): Field => {
    const depth = metaDepth(path, spec);
    const value = valueAt(table.columns[depth].expr, path.slice(depth), structField);
    if (!value && spec.strict) throw absentMeta(path);
    return field(labels[i], value ?? nullOf(FLOAT64));
  });
  return withGivenLabels(withColumns(table, [...own, ...meta]), isRecord || recordPrefix ? [] : [0]);
}
