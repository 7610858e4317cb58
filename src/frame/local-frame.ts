import type { Table as ArrowTable } from "apache-arrow";
import { invalidArgument, PintailError, quote } from "../errors.js";
import { localToArrow } from "../io/arrow/export.js";
import { checkOptions, flag } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import { toLabel, unknownColumn } from "../plan/table.js";
import type { ValueOptions } from "../plan/value.js";
import { vectorToArray } from "../plan/vector-values.js";
import { type LocalData, tableFromLocal } from "../verbs/construct/local.js";
import type { DataFrame } from "./dataframe.js";
import { describeLocal, describeWith } from "./display/console.js";
import { displayWith, localBundle } from "./display/notebook.js";
import { frameOf } from "./instances.js";
import { zipLabels, zipRecords, zipRows } from "./records.js";
import { create, stateOf } from "./state.js";
import type { Label, NoLevels, Row } from "./types.js";

export interface LocalState extends LocalData {
  readonly conversion: ValueOptions;
}

export function localState(local: object): LocalState {
  return stateOf(local);
}

function arraysOf({ conversion }: LocalState, columns: LocalData["columns"]): unknown[][] {
  return columns.map(({ vector }) => vectorToArray(vector, conversion));
}

function levelsOf(state: LocalState): unknown[][] {
  return state.index.length ? arraysOf(state, state.index) : [Array.from({ length: state.length }, (_, row) => row)];
}

/** Rows that have been fetched: small, immutable and synchronous. Every array that it gives is a fresh copy. */
export class LocalFrame<S = Row, I = NoLevels> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~local": [S, I];

  private constructor() {}

  /**
   * The number of rows.
   *
   * @example
   * (await pt.range(3).collect()).length; // => 3
   */
  get length(): number {
    return localState(this).length;
  }

  /**
   * The column labels, in order.
   *
   * @example
   * (await pt.range(3).collect()).columns; // => ["id"]
   */
  get columns(): string[] {
    return localState(this).columns.map(({ label }) => label as string);
  }

  /**
   * The name of each column's dtype.
   *
   * @example
   * (await pt.range(3).collect()).dtypes; // => { id: "int64" }
   */
  get dtypes(): { [K in keyof S]: string } {
    return Object.fromEntries(localState(this).columns.map(({ label, vector }) => [label, dtypeName(vector.dtype)]));
  }

  /**
   * The row labels: arrays, if the index has several levels.
   *
   * @example
   * (await pt.range(2).collect()).index; // => [0, 1]
   */
  get index(): unknown[] {
    return zipLabels(levelsOf(localState(this)), this.length);
  }

  /**
   * The name of each index level.
   *
   * @example
   * (await pt.range(2).collect()).indexNames; // => [null]
   */
  get indexNames(): (string | null)[] {
    const { index } = localState(this);
    return index.length ? index.map(({ label }) => label) : [null];
  }

  /**
   * One array for each row.
   *
   * @example
   * (await pt.range(2).collect()).values; // => [[0], [1]]
   */
  get values(): unknown[][] {
    const state = localState(this);
    return zipRows(arraysOf(state, state.columns), state.length);
  }

  /**
   * The values of one column.
   *
   * @example
   * (await pt.range(2).collect()).col("id"); // => [0, 1]
   */
  col<K extends Label<S>>(label: K): S[K][] {
    const state = localState(this);
    const wanted = toLabel(label);
    const found = state.columns.find((column) => column.label === wanted);
    if (!found) throw unknownColumn(wanted, this.columns);
    return vectorToArray(found.vector, state.conversion) as S[K][];
  }

  /**
   * One plain object for each row. `{ index: true }` adds the index levels.
   *
   * @example
   * (await pt.range(2).collect()).toRecords(); // => [{ id: 0 }, { id: 1 }]
   */
  toRecords(options?: { readonly index?: boolean | null }): S[] {
    const state = localState(this);
    const values = arraysOf(state, state.columns);
    if (!flag("index", checkOptions("toRecords", options, ["index"]).index ?? false))
      return zipRecords(this.columns, values, state.length) as S[];
    const levels = this.indexNames.map((name, i, all) => name ?? (all.length === 1 ? "index" : `level_${i}`));
    const clash = levels.find((name) => this.columns.includes(name));
    if (clash !== undefined)
      throw new PintailError("DUPLICATE_LABEL", `${quote(clash)} names both a column and the index. Rename one.`);
    return zipRecords([...levels, ...this.columns], [...levelsOf(state), ...values], state.length) as S[];
  }

  /**
   * An `apache-arrow` table of these rows. The index travels in pandas' metadata.
   *
   * @example
   * (await pt.range(2).collect()).toArrow().numRows; // => 2
   */
  toArrow(options?: { readonly index?: boolean | null }): ArrowTable {
    const { index } = checkOptions("toArrow", options, ["index"]);
    return localToArrow(localState(this), index === undefined ? undefined : flag("index", index));
  }

  /**
   * A lazy frame of these rows, with their index.
   *
   * @example
   * await (await pt.range(2).collect()).toFrame().len(); // => 2
   */
  toFrame(): DataFrame<S, I> {
    return frameOf(tableFromLocal(localState(this)));
  }
}

describeWith<object>(LocalFrame, (local) => describeLocal(localState(local)));
displayWith<object>(LocalFrame, (local) => localBundle(localState(local)));

export function localOf<S = Row, I = NoLevels>(data: LocalData, conversion: ValueOptions = {}): LocalFrame<S, I> {
  return create(LocalFrame, {
    length: data.length,
    index: data.index,
    columns: data.columns,
    columnAxis: data.columnAxis,
    conversion,
  });
}

/**
 * A lazy frame of a LocalFrame's rows: pandas-on-Spark's `from_pandas`.
 *
 * @example
 * const local = await pt.range(3).collect();
 * await pt.fromLocal(local).len(); // => 3
 */
export function fromLocal<S, I>(local: LocalFrame<S, I>): DataFrame<S, I> {
  if (!(local instanceof LocalFrame))
    throw invalidArgument(`fromLocal takes the result of collect, not ${quote(local)}. For plain values, use new DataFrame.`);
  return local.toFrame();
}
