import { invalidArgument, quote } from "../../errors.js";
import { entriesOf, isArrayLike } from "../../options/arguments.js";
import { check, compare, countRows, int, literal, nullOf, over, TRUE } from "../../plan/build.js";
import { type ColumnAxis, labelledAs } from "../../plan/column-axis.js";
import { field, type Table, toLabel, unknownColumn } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { getOwn, isPlainObject } from "../../plan/value.js";
import { physicalAt } from "../../plan/vector.js";
import { alignByPosition } from "../align/by-position.js";
import { labelledLike } from "../align/own-labels.js";
import { keepRows } from "../project.js";
import { notedFrequency, noteFrequency } from "../time/own-frequency.js";
import { hasWholeDays, noteWholeDays } from "../time/whole-days.js";
import { withGivenLabels } from "./column-labels.js";
import { knownLength, type LocalColumn, localTable, localValues, toVector } from "./tables.js";

// What the constructors accept.

type Columns = Map<string, unknown>;

function fromRows(rows: readonly ArrayLike<unknown>[], labels: readonly string[] | undefined): Columns {
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  if (labels && rows.length && labels.length !== width)
    throw invalidArgument(`columns names ${labels.length} columns, but the rows have ${width} values.`);
  const names = labels ?? Array.from({ length: width }, (_, i) => String(i));
  return new Map(names.map((label, i) => [label, rows.map((row) => row[i])]));
}

function fromRecords(records: readonly object[], labels: readonly string[] | undefined): Columns {
  const names = new Set(labels);
  if (!labels) for (const record of records) for (const key of Object.keys(record)) names.add(key);
  return new Map([...names].map((label) => [label, records.map((record) => getOwn(record, label))]));
}

function isRecord(item: unknown): item is object {
  const isObject = typeof item === "object" && item !== null && !isArrayLike(item);
  return isObject && ![Date, Timedelta, Map, Set].some((type) => item instanceof type);
}

function columnsOf(data: unknown, labels: readonly string[] | undefined): Columns {
  if (isArrayLike(data)) {
    const items = Array.from(data);
    if (items.every(isArrayLike)) return fromRows(items, labels);
    if (items.every(isRecord)) return fromRecords(items, labels);
    if (items.some((item) => isPlainObject(item) || isArrayLike(item)))
      throw invalidArgument("Every row must be of one kind: all records, all arrays or all single values.");
    return fromRows(
      items.map((item) => [item]),
      labels,
    );
  }
  const entries = entriesOf(data);
  if (!entries)
    throw invalidArgument(
      `A DataFrame is made from an object of columns, an array of records or an array of rows, not ${quote(data)}.`,
    );
  const given = new Map(entries.map(([label, values]) => [toLabel(label), values]));
  return labels ? new Map(labels.map((label) => [label, given.get(label)])) : given;
}

/** Empty columns have no row in which to compare the lengths, so any row of `index` raises the error. */
function emptyUnder(index: Table, columns: readonly LocalColumn[]): Table {
  const count = over(countRows(), { rows: index.rows });
  const fits = check(
    TRUE,
    compare("gt", count, int(0)),
    "INVALID_ARGUMENT",
    "The index has ",
    count,
    " labels, but there are no values.",
  );
  return keepRows({ ...index, columns: columns.map(({ label, vector }) => field(label, nullOf(vector.dtype))) }, fits);
}

/** A table of local columns under the labels of `index`, an Index's table, or under a default index. */
export function withGivenIndex(columns: readonly LocalColumn[], index: Table | undefined, length?: number): Table {
  return index ? labelledLike(underLabels(columns, index, length), index) : localTable(columns, [], length);
}

function underLabels(columns: readonly LocalColumn[], index: Table, length?: number): Table {
  const levels = index.index.map(({ label, expr }) => ({ label, vector: localValues(index, expr) }));
  if (levels.every((level): level is LocalColumn => level.vector !== null)) return localTable(columns, levels, length);
  if (!columns.length) return { ...index, columns: [] };
  const values = localTable(columns, [], length);
  if (knownLength(values) === 0 && isUncounted(index)) return emptyUnder(index, columns);
  const [table, labels] = alignByPosition(values, { ...index, columns: index.index });
  for (const [i, { expr }] of labels.columns.entries()) {
    noteWholeDays(expr, () => hasWholeDays(index, index.index[i].expr));
    noteFrequency(expr, notedFrequency(index, index.index[i].expr));
  }
  return { ...table, index: labels.columns, uniqueIndex: index.uniqueIndex };
}

/** Whether only a query can count the labels, so that single values cannot be repeated in memory. */
const isUncounted = (index: Table | undefined): index is Table => index !== undefined && knownLength(index) === null;

/** The one value of each column, in every row of `index`. */
function repeatedOver(index: Table, columns: readonly LocalColumn[]): Table {
  return { ...index, columns: columns.map(({ label, vector }) => field(label, literal(physicalAt(vector, 0), vector.dtype))) };
}

/** One value in each of `length` rows. It decides the dtype even if there are none. */
function repeatedValue(value: unknown, length: number, dtype: string | undefined, what: string): LocalColumn["vector"] {
  return toVector(new Array(length).fill(value), dtype ?? (length ? undefined : toVector([value], undefined, what).dtype), what);
}

export interface FrameSpec {
  readonly columns?: ColumnAxis;
  readonly index?: Table;
  /** One dtype for all columns, or a mapping from label to dtype. */
  readonly dtypes?: unknown;
}

/** The number of rows in `data`; undefined if every column is a single value, which then needs an index. */
function givenLength(data: unknown, columns: readonly unknown[], hasIndex: boolean): number | undefined {
  const list = columns.find(isArrayLike);
  if (!list && !hasIndex && columns.some((value) => value !== undefined))
    throw invalidArgument("Every column is a single value, so the number of rows is unknown. Pass arrays, or an index.");
  return isArrayLike(data) ? data.length : list?.length;
}

/** The labels that `data` gives its `width` columns, where they may be other than text. */
function ownLabels(data: unknown, width: number): unknown[] {
  if (data instanceof Map) return [...data.keys()];
  return isArrayLike(data) && data.length && !isRecord(data[0]) ? Array.from({ length: width }, (_, i) => i) : [];
}

/** A frame from columns, records or rows. A column that is one value is repeated in every row. */
export function frameFromValues(data: unknown, { columns, index, dtypes }: FrameSpec): Table {
  const labels = columns && [...columns.labels.keys()];
  const values = columnsOf(data, labels);
  const types = new Map((entriesOf(dtypes) ?? []).map(([label, dtype]) => [toLabel(label), dtype as string]));
  const noRows = isArrayLike(data) && !data.length;
  for (const label of types.keys()) {
    if (!values.has(label) && noRows && !labels) values.set(label, []);
    else if (!values.has(label)) throw unknownColumn(label, [...values.keys()]);
  }
  const rows = givenLength(data, [...values.values()], Boolean(index));
  const counted = noRows ? undefined : rows;
  const length = counted ?? (index ? (knownLength(index) ?? 1) : 0);
  const local = [...values].map(([label, column]) => {
    const [dtype, what] = [typeof dtypes === "string" ? dtypes : types.get(label), `column ${quote(label)}`];
    if (isArrayLike(column) && !noRows) return { label, vector: toVector(column, dtype, what) };
    return { label, vector: repeatedValue(noRows ? null : column, length, dtype, what) };
  });
  const table = counted === undefined && isUncounted(index) ? repeatedOver(index, local) : withGivenIndex(local, index, length);
  return columns ? labelledAs(table, { columnAxis: columns }) : withGivenLabels(table, ownLabels(data, local.length));
}

/** An Index's table from one list of values for each level. */
export function indexFromLevels(
  levels: readonly { readonly label: string | null; readonly values: unknown; readonly dtype?: string }[],
): Table {
  const vectors = levels.map(({ label, values, dtype }) => {
    if (!isArrayLike(values)) throw invalidArgument(`An index is made from an array of labels, not ${quote(values)}.`);
    return { label, vector: toVector(values, dtype, "the index") };
  });
  return localTable([], vectors);
}

/** An Index's table from a list of labels; a list of tuples gives several levels. */
export function indexFromValues(values: unknown, name: unknown, dtype?: string): Table {
  const labelOf = (given: unknown): string | null => (given === undefined || given === null ? null : toLabel(given));
  if (!Array.isArray(values) || !values.length || dtype || !values.every(Array.isArray))
    return indexFromLevels([{ label: labelOf(name), values, dtype }]);
  const levels = [...fromRows(values, undefined).values()];
  return indexFromLevels(levels.map((level, i) => ({ label: labelOf(Array.isArray(name) ? name[i] : null), values: level })));
}

/** A Series from a list, from a Map or an object of labels to values, or from one value and an index. */
export function seriesFromValues(data: unknown, name: unknown, index: Table | undefined, dtype?: string): Table {
  const label = name === undefined || name === null ? null : toLabel(name);
  const entries = entriesOf(data);
  if (entries && index)
    throw invalidArgument("A Series made from a mapping takes its index from the keys. Use reindex to choose other labels.");
  const labels = entries
    ? indexFromValues(
        entries.map(([key]) => key),
        null,
      )
    : index;
  const values = entries?.map(([, value]) => value) ?? (isArrayLike(data) ? data : null);
  const what = label === null ? "the Series" : `the Series ${quote(label)}`;
  const vector = values ? toVector(values, dtype, what) : repeatedValue(data, (index && knownLength(index)) ?? 1, dtype, what);
  const columns = [{ label, vector }];
  const table = !isArrayLike(data) && isUncounted(index) ? repeatedOver(index, columns) : withGivenIndex(columns, labels);
  return withGivenLabels(table, [name]);
}
