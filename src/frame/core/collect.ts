import { pacedArray } from "../../engine/interrupt/pace.js";
import { PintailError, quote } from "../../errors.js";
import { checkOptions, flag, oneOf, parseArguments } from "../../options/arguments.js";
import { labelsOf, type Table, withColumns } from "../../plan/table.js";
import { formatTimestamp } from "../../plan/time.js";
import { setOwn } from "../../plan/value.js";
import { physicalAt, type Vector } from "../../plan/vector.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { namedLevels, tableQuery, wholeQuery } from "../../verbs/queries.js";
import { tableOf } from "../operands.js";
import { zipLabels, zipRecords, zipRows } from "../records.js";
import { batchToArrays, COLLECT_OPTIONS, type CollectOptions, fetchArrays, fetcher } from "../run.js";
import type { Flat, Row } from "../types.js";

export interface RecordOptions extends CollectOptions {
  /** Whether the index is included. */
  readonly index?: boolean | null;
}

export interface SplitDict {
  index: unknown[];
  columns: string[];
  data: unknown[][];
}

export interface TightDict extends SplitDict {
  indexNames: (string | null)[];
  columnNames: null[];
}

/** An object keyed by row labels. A date becomes ISO text and a tuple JSON, since keys are strings. */
function byLabel(labels: readonly unknown[], valueAt: (row: number) => unknown): Row {
  const part = (label: unknown): unknown => (typeof label === "bigint" ? String(label) : label);
  const result = {};
  for (const [row, label] of labels.entries()) {
    setOwn(
      result,
      label instanceof Date ? label.toISOString() : Array.isArray(label) ? JSON.stringify(label.map(part)) : String(label),
      valueAt(row),
    );
  }
  return result;
}

/** Times as ISO text with all of their digits, where a Date would merge those within a millisecond. */
function exactTimes(vector: Vector, perSecond: bigint): unknown[] {
  return vectorToArray(vector).map((date, row) => {
    const count = physicalAt(vector, row) as bigint | null;
    return count === null || count % (perSecond / 1000n) === 0n
      ? date
      : `${formatTimestamp(count, perSecond).replace(" ", "T")}Z`;
  });
}

/** Fetches the row labels and each column's values. With `asKeys`, times in the index become exact text, for use as object keys. */
async function fetchLabelled(
  table: Table,
  options: CollectOptions,
  asKeys = false,
): Promise<{ index: unknown[]; arrays: unknown[][] }> {
  const batch = await fetcher(options)(wholeQuery(table));
  const arrays = await batchToArrays(batch, options);
  const levels = batch.vectors.slice(0, table.index.length).map((vector, i) => {
    const { dtype } = vector;
    return asKeys && dtype.kind === "datetime" ? exactTimes(vector, dtype.nanos ? 1_000_000_000n : 1_000_000n) : arrays[i];
  });
  return { index: zipLabels(levels, batch.length), arrays: arrays.slice(table.index.length) };
}

async function records(table: Table, options: RecordOptions): Promise<Row[]> {
  const whole = flag("index", options.index ?? false) ? withColumns(table, [...namedLevels(table), ...table.columns]) : table;
  const { length, arrays } = await fetchArrays(tableQuery(whole), options);
  const labels = labelsOf(whole);
  return pacedArray(length, options, (start, end) =>
    zipRecords(
      labels,
      arrays.map((values) => values.slice(start, end)),
      end - start,
    ),
  );
}

const ORIENTS = ["dict", "list", "split", "tight", "records", "index"] as const;

export class FrameCollecting<S, I> {
  static readonly variadic = ["toDict"];

  /**
   * Runs the frame and gives one plain object for each row. `{ index: true }` adds the index levels.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).toRecords(); // => [{ a: 1 }, { a: 2 }]
   */
  toRecords(options: RecordOptions & { index: true }): Promise<Flat<(keyof I extends never ? { index: unknown } : I) & S>[]>;
  toRecords(options?: RecordOptions): Promise<S[]>;
  async toRecords(options?: RecordOptions): Promise<unknown[]> {
    return records(tableOf(this), checkOptions("toRecords", options, [...COLLECT_OPTIONS, "index"]));
  }

  /**
   * Runs the frame and gives it in one of pandas' layouts. `{ index: false }` is for `split` and `tight`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).toDict("list"); // => { a: [1, 2] }
   */
  toDict(orient: "list", options?: CollectOptions): Promise<{ [K in keyof S]: S[K][] }>;
  toDict(orient: "records", options?: CollectOptions): Promise<S[]>;
  toDict(orient: "index", options?: CollectOptions): Promise<Record<string, S>>;
  toDict(orient: "split", options?: RecordOptions): Promise<SplitDict>;
  toDict(orient: "tight", options?: RecordOptions): Promise<TightDict>;
  toDict(orient?: "dict" | CollectOptions | null, options?: CollectOptions): Promise<{ [K in keyof S]: Record<string, S[K]> }>;
  async toDict(...args: unknown[]): Promise<unknown> {
    const options = parseArguments<RecordOptions & { orient: string }>("toDict", args, ["orient"], [...COLLECT_OPTIONS, "index"]);
    const orient = oneOf("orient", options.orient ?? "dict", ORIENTS);
    const withIndex = flag("index", options.index ?? true);
    if (!withIndex && orient !== "split" && orient !== "tight")
      throw new PintailError("INVALID_ARGUMENT", 'toDict takes { index: false } only for "split" and "tight".');
    const table = tableOf(this);
    const columns = labelsOf(table);
    const byColumn = (values: readonly unknown[]): Row => Object.fromEntries(columns.map((label, i) => [label, values[i]]));
    if (orient === "records") return records(table, { ...options, index: false });
    if (orient === "list") return byColumn((await fetchArrays(tableQuery(table), options)).arrays);
    const { index, arrays } = await fetchLabelled(table, options, orient === "dict" || orient === "index");
    if (orient === "dict") return byColumn(arrays.map((values) => byLabel(index, (row) => values[row])));
    if (orient === "index") {
      const rows = zipRecords(columns, arrays, index.length);
      const result = byLabel(index, (row) => rows[row]);
      if (Object.keys(result).length === index.length) return result;
      throw new PintailError(
        "DUPLICATE_LABEL",
        `toDict(${quote(orient)}) needs a unique index, or rows would be lost. Use "records" or "split".`,
      );
    }
    const names = orient === "tight" && {
      ...(withIndex && { indexNames: table.index.map(({ label }) => label) }),
      columnNames: [null],
    };
    return { ...(withIndex && { index }), columns, data: zipRows(arrays, index.length), ...names };
  }
}

export class SeriesCollecting<T> {
  /**
   * Runs the Series and gives its values.
   *
   * @example
   * await new pt.Series([1.5, NaN]).toList(); // => [1.5, null]
   */
  async toList(options?: CollectOptions): Promise<T[]> {
    return (await fetchArrays(tableQuery(tableOf(this)), checkOptions("toList", options, COLLECT_OPTIONS))).arrays[0] as T[];
  }

  /**
   * Runs the Series and gives an object from label to value. Of a repeated label, the last value stays.
   *
   * @example
   * await new pt.Series([1, 2], { index: ["a", "b"] }).toDict(); // => { a: 1, b: 2 }
   */
  async toDict(options?: CollectOptions): Promise<Record<string, T>> {
    const { index, arrays } = await fetchLabelled(tableOf(this), checkOptions("toDict", options, COLLECT_OPTIONS), true);
    return byLabel(index, (row) => arrays[0][row]) as Record<string, T>;
  }
}

export class IndexCollecting<T> {
  /**
   * Runs the index and gives its labels: arrays, if it has several levels.
   *
   * @example
   * await new pt.Index(["a", "b"]).toList(); // => ["a", "b"]
   */
  async toList(options?: CollectOptions): Promise<T[]> {
    return (await fetchLabelled(tableOf(this), checkOptions("toList", options, COLLECT_OPTIONS))).index as T[];
  }
}
