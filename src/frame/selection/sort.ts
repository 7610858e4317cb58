import { type Axis, axisNumber, checkOptions, parseArguments } from "../../options/arguments.js";
import { exprsOf } from "../../plan/table.js";
import {
  SORT_OPTIONS,
  type SortOptions,
  sortByColumns,
  sortByIndex,
  sortColumnLabels,
  sortRows,
} from "../../verbs/selection/sort.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, seriesOf } from "../instances.js";
import { like, tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { Label, NoLevels } from "../types.js";
import type { Level, OneOrMany } from "./key-types.js";

export interface SortIndexOptions extends SortOptions {
  /** The levels to sort by first. */
  readonly level?: Level | readonly Level[] | null;
}

/** The option that replaces the index by 0…n-1. */
export interface IgnoringIndex {
  readonly ignoreIndex: true;
}

export class FrameSorting<S, I> {
  static readonly variadic = ["sortValues"];

  /**
   * Sorts the rows by columns or index levels. Rows that tie keep their order.
   *
   * @example
   * await new pt.DataFrame({ a: [2, null, 3] }).sortValues("a", { ascending: false }).col("a").toList(); // => [3, 2, null]
   */
  sortValues(by: OneOrMany<Label<S> | Label<I>>, options: SortOptions & IgnoringIndex): DataFrame<S>;
  sortValues(by: OneOrMany<Label<S> | Label<I>>, options?: SortOptions): DataFrame<S, I>;
  sortValues(...args: unknown[]): unknown {
    const options = parseArguments<SortOptions & { by: unknown }>("sortValues", args, ["by"], SORT_OPTIONS);
    return frameOf(sortByColumns(tableOf(this), options.by, options));
  }

  /**
   * Sorts the rows by their labels or, with `{ axis: 1 }`, the columns by theirs.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }, { index: ["y", "x"] }).sortIndex().col("a").toList(); // => [2, 1]
   */
  sortIndex(options: SortIndexOptions & IgnoringIndex & { readonly axis?: 0 | "index" | null }): DataFrame<S>;
  sortIndex(options?: SortIndexOptions & { readonly axis?: Axis | null }): DataFrame<S, I>;
  sortIndex(given?: SortIndexOptions & { readonly axis?: Axis | null }): unknown {
    const options = checkOptions("sortIndex", given, ["axis", "level", ...SORT_OPTIONS]);
    if (axisNumber(options.axis) === 0) return frameOf(sortByIndex(tableOf(this), options.level, options));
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
  sortValues(options: SortOptions & IgnoringIndex): Series<T, NoLevels, N>;
  sortValues(options?: SortOptions): Series<T, I, N>;
  sortValues(options?: SortOptions): unknown {
    const table = tableOf(this);
    return seriesOf(sortRows(table, exprsOf(table.columns), checkOptions("sortValues", options, SORT_OPTIONS)));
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
    const options = checkOptions("sortIndex", given, ["level", ...SORT_OPTIONS]);
    return like(this, sortByIndex(tableOf(this), options.level, options));
  }
}
