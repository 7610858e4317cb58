import { invalidArgument, quote } from "../../errors.js";
import { type Axis, axisNumber, checkOptions, flag, parseArguments } from "../../options/arguments.js";
import type { Stated } from "../../options/nulls.js";
import { rowNumber } from "../../plan/order.js";
import { exprsOf, seriesOn, type Table } from "../../plan/table.js";
import { numberedColumns } from "../../verbs/construct/column-labels.js";
import { columnIndexOf } from "../../verbs/selection/column-levels.js";
import {
  SORT_OPTIONS,
  type SortingKey,
  type SortOptions,
  sortByColumns,
  sortByFields,
  sortByIndex,
  sortColumnLabels,
} from "../../verbs/selection/sort.js";
import type { DataFrame } from "../dataframe.js";
import type { Index } from "../index-class.js";
import { frameOf, indexOf, seriesOf } from "../instances.js";
import { like, tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import type { Label, NoLevels } from "../types.js";
import type { LazyList, Level, OneOrMany } from "./key-types.js";

/** Lazy values or an array, with one item for each row. */
type KeyResult = LazyList | readonly unknown[] | ArrayBufferView;

export interface SortValuesOptions<Values = Series> extends SortOptions {
  /** Gets each column to sort by as a lazy Series, once, and gives the values to sort by instead. */
  readonly key?: ((values: Values) => KeyResult) | null;
}

export interface SortIndexOptions extends SortOptions {
  /** Gets each level to sort by as a lazy Index, once, and gives the values to sort by instead. */
  readonly key?: ((labels: Index) => KeyResult) | null;
  /** The levels to sort by first. */
  readonly level?: Level | readonly Level[] | null;
}

/** The option that replaces the index by 0…n-1. */
export interface IgnoringIndex {
  readonly ignoreIndex: true;
}

/** The option `key` as the verbs take it. The callback gets a column as a Series, or a level as an Index. */
export function sortingKey(key: unknown, kind: "values" | "labels"): SortingKey | undefined {
  if (key === undefined) return undefined;
  if (typeof key !== "function") throw invalidArgument(`key must be a function, not ${quote(key)}.`);
  return (table, one) => {
    const result = key(
      kind === "values" ? seriesOf({ ...table, columns: [one] }) : indexOf({ ...table, index: [one], uniqueIndex: false }),
    );
    const operand = toOperand(result);
    if (operand.kind === "series" || operand.kind === "list") return operand;
    throw invalidArgument(
      `key is called once, with all the ${kind}, and must return a Series, an Index or an array, not ${quote(result)}.`,
    );
  };
}

/** The key is an expression, so a query must find the order of the columns. */
async function sortColumnsByKey(
  table: Table,
  { level, key, ignoreIndex = false, ...options }: Stated<SortIndexOptions>,
): Promise<unknown> {
  const labels = columnIndexOf(table);
  const sorted = sortByIndex(seriesOn(labels, null, rowNumber(labels)), level, options, sortingKey(key, "labels"));
  const columns = (await seriesOf<number>(sorted).toList()).map((position) => table.columns[position]);
  return frameOf({ ...table, ...(flag("ignoreIndex", ignoreIndex) ? numberedColumns(exprsOf(columns)) : { columns }) });
}

const KEYED_OPTIONS = [...SORT_OPTIONS, "key"] as const;

export class FrameSorting<S, I> {
  static readonly variadic = ["sortValues"];

  /**
   * Sorts the rows by columns or index levels. Rows that tie keep their order.
   *
   * @example
   * await new pt.DataFrame({ a: [2, null, 3] }).sortValues("a", { ascending: false }).col("a").toList(); // => [3, 2, null]
   */
  sortValues(by: OneOrMany<Label<S> | Label<I>>, options: SortValuesOptions & IgnoringIndex): DataFrame<S>;
  sortValues(by: OneOrMany<Label<S> | Label<I>>, options?: SortValuesOptions): DataFrame<S, I>;
  sortValues(...args: unknown[]): unknown {
    const options = parseArguments<SortValuesOptions & { by: unknown }>("sortValues", args, ["by"], KEYED_OPTIONS);
    return frameOf(sortByColumns(tableOf(this), options.by, options, sortingKey(options.key, "values")));
  }

  /**
   * Sorts the rows by their labels or, with `{ axis: 1 }`, the columns by theirs. A `key` for the columns takes a query,
   * and so gives a promise.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }, { index: ["y", "x"] }).sortIndex().col("a").toList(); // => [2, 1]
   */
  sortIndex(options: SortIndexOptions & { readonly axis: 1 | "columns"; readonly key: object }): Promise<DataFrame<S, I>>;
  sortIndex(options: SortIndexOptions & IgnoringIndex & { readonly axis?: 0 | "index" | null }): DataFrame<S>;
  sortIndex(options?: SortIndexOptions & { readonly axis?: Axis | null }): DataFrame<S, I>;
  sortIndex(given?: SortIndexOptions & { readonly axis?: Axis | null }): unknown {
    const options = checkOptions("sortIndex", given, ["axis", "level", ...KEYED_OPTIONS]);
    if (axisNumber(options.axis) === 0)
      return frameOf(sortByIndex(tableOf(this), options.level, options, sortingKey(options.key, "labels")));
    if (options.key) return sortColumnsByKey(tableOf(this), options);
    return frameOf(sortColumnLabels(tableOf(this), options.level, options));
  }
}

export class SeriesSorting<T, I, N extends string> {
  /**
   * Sorts by value. Values that tie keep their order.
   *
   * @example
   * await new pt.Series([2, null, 1]).sortValues({ naPosition: "first" }).toList(); // => [null, 1, 2]
   */
  sortValues(options: SortValuesOptions<Series<T, I, N>> & IgnoringIndex): Series<T, NoLevels, N>;
  sortValues(options?: SortValuesOptions<Series<T, I, N>>): Series<T, I, N>;
  sortValues(given?: SortValuesOptions<never>): unknown {
    const options = checkOptions("sortValues", given, KEYED_OPTIONS);
    const table = tableOf(this);
    return seriesOf(sortByFields(table, table.columns, options, sortingKey(options.key, "values")));
  }

  /**
   * Sorts by label.
   *
   * @example
   * await new pt.Series([1, 2], { index: ["y", "x"] }).sortIndex().toList(); // => [2, 1]
   */
  sortIndex(options: SortIndexOptions & IgnoringIndex): Series<T, NoLevels, N>;
  sortIndex(options?: SortIndexOptions): Series<T, I, N>;
  sortIndex(given?: SortIndexOptions): unknown {
    const options = checkOptions("sortIndex", given, ["level", ...KEYED_OPTIONS]);
    return like(this, sortByIndex(tableOf(this), options.level, options, sortingKey(options.key, "labels")));
  }
}
