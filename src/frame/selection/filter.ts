import { invalidArgument, quote } from "../../errors.js";
import { type Axis, checkOptions, string } from "../../options/arguments.js";
import type { Stated } from "../../options/nulls.js";
import { findColumn, labelIn, seriesOn, type Table } from "../../plan/table.js";
import { isPlainObject } from "../../plan/value.js";
import { filterByMask, selectColumns } from "../../verbs/project.js";
import { labelAsText } from "../../verbs/selection/affix.js";
import { knownValues } from "../../verbs/selection/column-keys.js";
import { distinctLabels } from "../../verbs/selection/duplicates.js";
import { isLocal } from "../../verbs/selection/keys.js";
import { rowsWithLabels } from "../../verbs/selection/labels.js";
import { nameLevels } from "../../verbs/selection/levels.js";
import type { DataFrame } from "../dataframe.js";
import { seriesOf } from "../instances.js";
import { like, resolveOperand, tableOf, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import type { Only, Some } from "../types.js";
import { axisIn } from "./axes.js";
import type { LabelList, Mask } from "./key-types.js";
import { toList } from "./keys.js";

/** Exactly one of `items`, `like` and `regex`. */
export interface FilterOptions {
  /** Keeps these labels, in this order, if they exist. */
  readonly items?: LabelList | null;
  /** Keeps the labels that contain this text. */
  readonly like?: string | null;
  /** Keeps the labels in which this pattern is found. */
  readonly regex?: string | RegExp | null;
  /** Default: a frame's columns, a Series' rows. */
  readonly axis?: Axis | null;
}

function toRegExp(pattern: unknown): RegExp {
  if (pattern instanceof RegExp) return pattern;
  const source = string("regex", pattern);
  const [, flags = "", body] = /^(?:\(\?([ims]+)\))?(.*)$/s.exec(source) as RegExpExecArray;
  try {
    return new RegExp(body.replaceAll("(?P<", "(?<"), flags);
  } catch {
    throw invalidArgument(`regex ${quote(source)} is not a valid pattern.`);
  }
}

function filterColumns(table: Table, { items, like: part, regex }: Stated<FilterOptions>): Table {
  if (items !== undefined)
    return selectColumns(
      table,
      [...new Set(knownValues(toList("items", items)).map((label) => labelIn(table, label)))].filter((label) =>
        findColumn(table, label),
      ),
    );
  const pattern = regex === undefined ? null : toRegExp(regex);
  const keeps = (label: string): boolean => (pattern ? label.search(pattern) >= 0 : label.includes(part as string));
  return { ...table, columns: table.columns.filter(({ label }) => keeps(label as string)) };
}

function filterLabels(table: Table, { items, like: part, regex }: Stated<FilterOptions>): Table {
  if (items !== undefined) {
    const labels = toList("items", items);
    const found = rowsWithLabels(table, isLocal(labels) ? [...new Set(labels)] : distinctLabels(labels, labels.index), true);
    // As in pandas, the result is labelled by the items, and keeps a name only if they have it too.
    const named = table.index.length > 1 || (!isLocal(labels) && labels.index[0].label === table.index[0].label);
    return named ? found : nameLevels(found, null);
  }
  const texts = seriesOf<string>(seriesOn(table, null, labelAsText(table)));
  const found = regex === undefined ? texts.str.contains(part as string, { regex: false }) : texts.str.contains(regex);
  return filterByMask(table, toOperand(found));
}

function filter<F extends object>(self: F, args: readonly unknown[]): F {
  const [given] = args;
  if (args.length !== 1) throw invalidArgument("filter takes one argument: a mask, or { items, like, regex, axis }.");
  if (!isPlainObject(given)) return like(self, filterByMask(tableOf(self), resolveOperand(given, self)));
  const options = checkOptions<FilterOptions>("filter", given, ["items", "like", "regex", "axis"]);
  if ([options.items, options.like, options.regex].filter((option) => option !== undefined).length !== 1)
    throw invalidArgument("filter takes exactly one of items, like and regex.");
  if (options.like !== undefined) string("like", options.like);
  const axis = axisIn(self, options.axis, 1);
  return like(self, (axis === 1 ? filterColumns : filterLabels)(tableOf(self), options));
}

type ByLabel = { readonly like: string } | { readonly regex: string | RegExp } | { readonly items: LabelList };

export class FrameFiltering<S, I> {
  static readonly variadic = ["filter"];

  /**
   * The rows where a mask is true: pandas' `df[mask]`. A callback gets the frame and gives the mask.
   * With `{ items }`, `{ like }` or `{ regex }` it picks columns, or rows, by their labels.
   *
   * @example
   * await pt.range(5).filter((d) => d.col("id").gt(2)).col("id").toList(); // => [3, 4]
   */
  filter<const K extends string>(options: {
    readonly items: readonly K[];
    readonly axis?: 1 | "columns" | null;
  }): DataFrame<string extends K ? Some<S> : Only<S, K & keyof S>, I>;
  filter(options: FilterOptions & { readonly axis?: 1 | "columns" | null } & ByLabel): DataFrame<Some<S>, I>;
  filter(mask: Mask | ((frame: DataFrame<S, I>) => Mask) | FilterOptions): DataFrame<S, I>;
  filter(...args: unknown[]): unknown {
    return filter(this, args);
  }
}

export class SeriesFiltering<T, I, N extends string> {
  static readonly variadic = ["filter"];

  /**
   * The values where a mask is true: pandas' `s[mask]`. A callback gets the Series and gives the mask.
   * With `{ items }`, `{ like }` or `{ regex }` it picks values by their labels.
   *
   * @example
   * await new pt.Series([1, 2, 3]).filter([true, false, true]).toList(); // => [1, 3]
   */
  filter(mask: Mask | ((series: Series<T, I, N>) => Mask) | FilterOptions): Series<T, I, N>;
  filter(...args: unknown[]): unknown {
    return filter(this, args);
  }
}
