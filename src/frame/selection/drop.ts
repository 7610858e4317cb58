import { invalidArgument } from "../../errors.js";
import { type Axis, parseArguments } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { dropColumns, dropRows } from "../../verbs/selection/drop.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Series } from "../series.js";
import type { Label, Some, UnknownNames, Without } from "../types.js";
import { byAxis, raises } from "./axes.js";
import type { LabelList, Level, OneLabel, OneOrMany } from "./key-types.js";
import { toLabels } from "./keys.js";

export interface DropOptions {
  /** The row labels to drop. */
  readonly index?: OneLabel | LabelList;
  /** The level in which to look for the labels. */
  readonly level?: Level | null;
  /** Whether a label that does not exist is an error. Default: `"raise"`. */
  readonly errors?: "raise" | "ignore" | null;
}

type Arguments = DropOptions & { labels: unknown; axis: unknown; columns: unknown };

function drop(table: Table, options: Partial<Arguments>): Table {
  // Null is the missing label only if nothing else says what to drop.
  const isAlone = (options.labels ?? options.index ?? options.columns ?? null) === null;
  const stated = (labels: unknown): unknown => (isAlone ? labels : (labels ?? undefined));
  const { index, columns } = byAxis("drop", stated(options.labels), { ...options, index: stated(options.index) });
  if (index === undefined && columns === undefined)
    throw invalidArgument('drop needs the labels to drop, as in drop({ columns: ["a"] }).');
  const strict = raises(options.errors ?? "raise");
  const narrow = columns === undefined ? table : dropColumns(table, toLabels(columns), strict, options.level);
  return index === undefined ? narrow : dropRows(narrow, toLabels(index), options.level, strict);
}

/** `S` without `K`, unless `K` is any string. */
type Dropped<S, K> = string extends K ? Some<S> : Without<S, K>;

export class FrameDropping<S, I> {
  static readonly variadic = ["drop"];

  /**
   * Removes columns, or the rows with some labels.
   *
   * @example
   * new pt.DataFrame({ a: [1], b: [2] }).drop({ columns: "a" }).columns; // => ["b"]
   */
  drop(
    labels: OneLabel | LabelList,
    options?: DropOptions & { readonly axis?: Exclude<Axis, 1 | "columns"> | null },
  ): DataFrame<S, I>;
  drop<K extends string>(
    labels: OneOrMany<K>,
    options: { readonly axis: 1 | "columns"; readonly errors: "ignore" },
  ): DataFrame<Dropped<S, K>, I>;
  drop<K extends Label<S>, V extends string = never>(
    labels: OneOrMany<K> | UnknownNames<V>,
    options: { readonly axis: 1 | "columns"; readonly errors?: DropOptions["errors"] | null },
  ): DataFrame<Dropped<S, string extends V ? V : K>, I>;
  drop<K extends string>(
    options: DropOptions & { readonly columns: OneOrMany<K>; readonly errors: "ignore" },
  ): DataFrame<Dropped<S, K>, I>;
  drop<K extends Label<S> = never, V extends string = never>(
    options: DropOptions & { readonly columns?: OneOrMany<K> | UnknownNames<V> | null },
  ): DataFrame<Dropped<S, string extends V ? V : K>, I>;
  drop(...args: unknown[]): unknown {
    return frameOf(
      drop(tableOf(this), parseArguments<Arguments>("drop", args, ["labels"], ["axis", "index", "columns", "level", "errors"])),
    );
  }
}

export class SeriesDropping<T, I, N extends string> {
  static readonly variadic = ["drop"];

  /**
   * Removes the values with some labels.
   *
   * @example
   * await new pt.Series([1, 2], { index: ["x", "y"] }).drop("x").toList(); // => [2]
   */
  drop(labels: OneLabel | LabelList | DropOptions, options?: DropOptions): Series<T, I, N>;
  drop(...args: unknown[]): unknown {
    return seriesOf(drop(tableOf(this), parseArguments<Arguments>("drop", args, ["labels"], ["index", "level", "errors"])));
  }
}
