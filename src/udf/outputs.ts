import { quote } from "../errors.js";
import { entriesOf, isArrayLike } from "../options/arguments.js";
import { Timedelta } from "../plan/time.js";
import { getOwn, isMissing, isPlainObject } from "../plan/value.js";
import type { Vector } from "../plan/vector.js";
import { vectorToArray } from "../plan/vector-values.js";
import type { LocalData } from "../verbs/construct/local.js";
import type { LocalColumn } from "../verbs/construct/tables.js";

// The many things that a function may return, read as rows.

/** What is wrong with a result. The message goes on from "The function". */
export class Misfit extends Error {}

/** A frame, a Series or an Arrow table that a function returned. With no `index` levels, its rows have no labels. */
export class Fetched {
  readonly data: LocalData;
  readonly series: boolean;
  /** Made from JavaScript's numbers, so that an integer dtype says nothing about later calls. */
  readonly guessed: boolean;

  constructor(data: LocalData, series = false, guessed = false) {
    this.data = data;
    this.series = series;
    this.guessed = guessed;
  }
}

export type OutputValues = ArrayLike<unknown> | Vector;

export interface OutputRows {
  readonly length: number;
  /** Null if the columns have no names. */
  readonly labels: readonly string[] | null;
  readonly columns: readonly OutputValues[];
  readonly index?: readonly LocalColumn[];
  /** One row that was given as single values, and so may stand for every row of a group. */
  readonly single?: boolean;
}

export const NO_ROWS: OutputRows = { length: 0, labels: null, columns: [] };

/** An array of values, as opposed to one binary value. */
export const isValueList = (value: unknown): value is ArrayLike<unknown> => isArrayLike(value) && !Buffer.isBuffer(value);

/** A plain object, or an instance of one of the user's own classes. */
export function isRecord(value: unknown): value is object {
  if (typeof value !== "object" || value === null || value instanceof Timedelta || value instanceof Fetched) return false;
  return isPlainObject(value) || Object.prototype.toString.call(value) === "[object Object]";
}

function pairsOf(output: unknown): [string, unknown][] | null {
  if (isRecord(output)) return Object.entries(output);
  return entriesOf(output)?.map(([label, value]) => [String(label), value]) ?? null;
}

/** A copy that is safe from a function that fills the same arrays again. */
export function snapshot(output: unknown): unknown {
  if (isValueList(output)) return (output as unknown[]).slice();
  if (!isPlainObject(output)) return output;
  return Object.fromEntries(
    Object.entries(output).map(([label, value]) => [label, isValueList(value) ? snapshot(value) : value]),
  );
}

function fetchedRows({ data: { length, columns, index } }: Fetched): OutputRows {
  const labels = columns.map(({ label }) => label);
  return {
    length,
    labels: labels.includes(null) ? null : (labels as string[]),
    columns: columns.map(({ vector }) => vector),
    index: index.length ? index : undefined,
  };
}

/** Records, or arrays, one for each row. A missing one is a row of gaps. */
export function listedRows(items: ArrayLike<unknown>): OutputRows {
  const rows = Array.isArray(items) ? items : Array.from(items);
  const first = rows.find((row) => !isMissing(row));
  const fits = isRecord(first) ? isRecord : Array.isArray(first) ? Array.isArray : null;
  if (!fits) return { length: rows.length, labels: null, columns: first === undefined ? [] : [rows] };
  const odd = rows.findIndex(
    (row) => !isMissing(row) && (!fits(row) || (Array.isArray(first) && (row as unknown[]).length !== first.length)),
  );
  if (odd >= 0) throw new Misfit(`gave rows of different shapes: ${quote(first)} and ${quote(rows[odd])}.`);
  if (Array.isArray(first))
    return { length: rows.length, labels: null, columns: first.map((_, i) => rows.map((row) => row?.[i])) };
  const names = new Set<string>();
  for (const row of rows) if (row) for (const name of Object.keys(row)) names.add(name);
  const labels = [...names];
  return { length: rows.length, labels, columns: labels.map((label) => rows.map((row) => (row ? getOwn(row, label) : null))) };
}

/** One row: a record, an array of its values, or a Series whose labels are the columns. */
export function readRow(output: unknown): OutputRows {
  const row = (labels: string[] | null, values: readonly unknown[]): OutputRows => ({
    length: 1,
    labels,
    columns: values.map((value) => [value]),
    single: true,
  });
  if (isMissing(output)) return row(null, []);
  if (output instanceof Fetched && output.series && output.data.index.length === 1) {
    const { index, columns } = output.data;
    return row(vectorToArray(index[0].vector).map(String), vectorToArray(columns[0].vector));
  }
  const pairs = pairsOf(output);
  if (pairs)
    return row(
      pairs.map(([label]) => label),
      pairs.map(([, value]) => value),
    );
  if (!(output instanceof Fetched) && !(Array.isArray(output) && isRecord(output[0])))
    return row(null, isValueList(output) ? Array.from(output) : [output]);
  const rows = readRows(output);
  if (rows.length !== 1) throw new Misfit(`gave ${rows.length} rows where one was expected.`);
  return { ...rows, index: undefined };
}

/** Any number of rows. In an object of columns, a single value stands for every row. */
export function readRows(output: unknown): OutputRows {
  if (output === null) return NO_ROWS;
  if (output instanceof Fetched) return fetchedRows(output);
  if (isValueList(output))
    return ArrayBuffer.isView(output) ? { length: output.length, labels: null, columns: [output] } : listedRows(output);
  const pairs = pairsOf(output);
  if (!pairs)
    throw new Misfit(`gave ${quote(output)}. It must return records, columns, an Arrow table, a LocalFrame or a DataFrame.`);
  const longest = pairs.find(([, values]) => isValueList(values));
  if (!longest) return pairs.length ? readRow(output) : NO_ROWS;
  const { length } = longest[1] as ArrayLike<unknown>;
  const columns = pairs.map(([label, values]) => {
    if (!isValueList(values)) return new Array<unknown>(length).fill(values);
    if (values.length === length) return values;
    throw new Misfit(`gave ${values.length} values for column ${quote(label)}, and ${length} for column ${quote(longest[0])}.`);
  });
  return { length, labels: pairs.map(([label]) => label), columns };
}

/** One value, whatever it is. */
export function readValue(output: unknown): OutputRows {
  if (!(output instanceof Fetched)) return { length: 1, labels: null, columns: [[output]], single: true };
  return readRow(output.series ? new Fetched(output.data) : output);
}

/** One column: an array, or anything with a single column. */
export function readColumn(output: unknown): OutputRows {
  if (isValueList(output)) return { length: output.length, labels: null, columns: [output] };
  return output instanceof Fetched || pairsOf(output) ? readRows(output) : readValue(output);
}
