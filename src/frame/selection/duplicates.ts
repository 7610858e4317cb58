import { asList, checkOptions, parseArguments } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { exprsOf, getColumn, seriesOn, type Table } from "../../plan/table.js";
import { withDefaultIndex } from "../../verbs/construct/tables.js";
import { distinctLabels, dropDuplicates, isDuplicate, type Keep } from "../../verbs/selection/duplicates.js";
import { ignoringIndex } from "../../verbs/selection/sort.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { Label, NoLevels } from "../types.js";
import type { LazyList, OneOrMany } from "./key-types.js";
import type { IgnoringIndex } from "./sort.js";

export interface DuplicatedOptions {
  /** Which of several equal rows is no duplicate: the first (default), the last, or none. */
  readonly keep?: Keep | null;
}

export interface DropDuplicatesOptions extends DuplicatedOptions {
  /** Whether the result is labelled 0…n-1. */
  readonly ignoreIndex?: boolean | null;
}

type Subset<S> = OneOrMany<Label<S>> | LazyList | null;
type Arguments = DropDuplicatesOptions & { subset: unknown };

function compared(table: Table, subset: unknown): Expr[] {
  return exprsOf(
    subset === undefined || subset === null ? table.columns : asList(subset).map((label) => getColumn(table, label)),
  );
}

export class FrameDuplicates<S, I> {
  static readonly variadic = ["dropDuplicates", "duplicated"];

  /**
   * Removes the rows that equal another one in every column, or in those of `subset`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 1, 2], b: [3, 4, 5] }).dropDuplicates("a", { keep: "last" }).col("b").toList(); // => [4, 5]
   */
  dropDuplicates(options: DropDuplicatesOptions & IgnoringIndex & { readonly subset?: Subset<S> | null }): DataFrame<S>;
  dropDuplicates(subset: Subset<S>, options: DropDuplicatesOptions & IgnoringIndex): DataFrame<S>;
  dropDuplicates(options: DropDuplicatesOptions & { readonly subset?: Subset<S> | null }): DataFrame<S, I>;
  dropDuplicates(subset?: Subset<S> | null, options?: DropDuplicatesOptions): DataFrame<S, I>;
  dropDuplicates(...args: unknown[]): unknown {
    const { subset, keep, ignoreIndex } = parseArguments<Arguments>("dropDuplicates", args, ["subset"], ["keep", "ignoreIndex"]);
    const table = tableOf(this);
    return frameOf(ignoringIndex(dropDuplicates(table, compared(table, subset), keep), ignoreIndex));
  }

  /**
   * Whether each row equals another one in every column, or in those of `subset`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 1, 2] }).duplicated().toList(); // => [false, true, false]
   */
  duplicated(options: DuplicatedOptions & { readonly subset?: Subset<S> | null }): Series<boolean, I>;
  duplicated(subset?: Subset<S> | null, options?: DuplicatedOptions): Series<boolean, I>;
  duplicated(...args: unknown[]): unknown {
    const { subset, keep } = parseArguments<Arguments>("duplicated", args, ["subset"], ["keep"]);
    const table = tableOf(this);
    return seriesOf(seriesOn(table, null, isDuplicate(table, compared(table, subset), keep)));
  }
}

export class SeriesDuplicates<T, I, N extends string> {
  /**
   * Removes the values that equal another one.
   *
   * @example
   * await new pt.Series([1, 2, 1]).dropDuplicates({ keep: false }).toList(); // => [2]
   */
  dropDuplicates(options: DropDuplicatesOptions & IgnoringIndex): Series<T, NoLevels, N>;
  dropDuplicates(options?: DropDuplicatesOptions): Series<T, I, N>;
  dropDuplicates(options?: DropDuplicatesOptions): unknown {
    const { keep, ignoreIndex } = checkOptions("dropDuplicates", options, ["keep", "ignoreIndex"]);
    const table = tableOf(this);
    return seriesOf(ignoringIndex(dropDuplicates(table, exprsOf(table.columns), keep), ignoreIndex));
  }

  /**
   * Whether each value equals another one.
   *
   * @example
   * await new pt.Series([1, 2, 1]).duplicated({ keep: "last" }).toList(); // => [true, false, false]
   */
  duplicated(options?: DuplicatedOptions): Series<boolean, I, N> {
    const table = tableOf(this);
    const { keep } = checkOptions("duplicated", options, ["keep"]);
    return seriesOf(seriesOn(table, table.columns[0].label, isDuplicate(table, exprsOf(table.columns), keep)));
  }

  /**
   * The different values, a missing one included, in order of first appearance and labelled 0…n-1.
   *
   * @example
   * await new pt.Series([2, null, 2, 1]).unique().toList(); // => [2, null, 1]
   */
  unique(): Series<T, NoLevels, N>;
  unique(options?: object): unknown {
    checkOptions("unique", options, []);
    const values = distinctLabels(tableOf(this), tableOf(this).columns);
    return seriesOf(withDefaultIndex({ ...values, columns: values.index }));
  }
}
