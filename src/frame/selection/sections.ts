import type { RunOptions } from "../../engine/engine.js";
import { type Axis, checkOptions, flag, parseArguments } from "../../options/arguments.js";
import { tableQuery } from "../../verbs/queries.js";
import { columnSection } from "../../verbs/selection/column-levels.js";
import { labelParts, type Tuple } from "../../verbs/selection/keys.js";
import { readsAsTuple, rowsWithLabels } from "../../verbs/selection/labels.js";
import { takeSection, valueOr } from "../../verbs/selection/locate.js";
import { rowAsSeries, rowAtPosition } from "../../verbs/selection/one-row.js";
import { head } from "../../verbs/selection/positions.js";
import type { DataFrame } from "../dataframe.js";
import { axisOf } from "../elementwise/inputs.js";
import type { Index } from "../index-class.js";
import { frameOf, indexOf, isSeries, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { COLLECT_OPTIONS, type CollectOptions, fetchArrays } from "../run.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { HasRows, Holds, Row, SeriesLike, Value, Widen } from "../types.js";
import { axisIn, type OnColumns, type OnRows } from "./axes.js";
import type { ByKey, LabelList, Level, LevelsAfter, OneLabel, OneOrMany } from "./key-types.js";
import { facadeOf, isListOfLabels, toConstant, toLabels, toValue } from "./keys.js";
import type { LevelsLeft } from "./level-types.js";

export interface XsOptions {
  /** The levels that the key's labels belong to. Default: the outer ones. */
  readonly level?: OneOrMany<Level> | null;
  /** Whether those levels leave the index. Default: true. */
  readonly dropLevel?: boolean | null;
}

type SectionKey = OneLabel | readonly unknown[];
type AsTuple<R> = R extends readonly unknown[] ? Tuple<R> : R;

function xs(self: object, args: readonly unknown[]): unknown {
  type Arguments = XsOptions & { key: unknown; axis: unknown };
  const { key, level, axis, dropLevel = true } = parseArguments<Arguments>("xs", args, ["key"], ["level", "axis", "dropLevel"]);
  const [table, parts, drops] = [tableOf(self), labelParts(toValue(key)), flag("dropLevel", dropLevel)];
  if (axisIn(self, axis) === 1) return facadeOf(columnSection(table, parts, level, drops));
  return facadeOf(takeSection(table, parts, level, drops, isSeries(self)));
}

async function squeeze(self: object, axis: 0 | 1 | null | undefined, options: CollectOptions): Promise<unknown> {
  const table = tableOf(self);
  const narrow = isSeries(self) || (axis !== 0 && table.columns.length === 1);
  const unchanged = narrow ? seriesOf(table) : frameOf(table);
  if (axis === 1) return unchanged;
  const { length, arrays } = await fetchArrays(tableQuery(head(table, 2), narrow ? table.columns : table.index), options);
  if (length !== 1) return unchanged;
  return narrow ? arrays[0][0] : seriesOf(rowAsSeries({ ...rowAtPosition(table, 0), name: arrays.map(([part]) => part) }));
}

type Dropping<L> = XsOptions & OnRows & { readonly level: L; readonly dropLevel?: true | null };

/** A section on all levels keeps them. */
type SectionLevels<I, L> = [keyof LevelsLeft<I, L>] extends [never] ? I : LevelsLeft<I, L>;

export class FrameSections {
  static readonly variadic = ["xs"];

  /**
   * The rows with a label in some levels of the index; an array has a label for each. A whole label gives its row.
   * With `{ axis: 1 }`, the columns likewise. A whole label then gives a Series, which `xs<pt.Series>(…)` tells the compiler.
   *
   * @example
   * const df = new pt.DataFrame({ v: [1, 2] }, { index: [["a", 1], ["b", 2]] });
   * await df.xs(2, { level: 1 }).index.toList(); // => ["b"]
   */
  xs<S, I, const R extends SectionKey>(
    this: HasRows<S, I>,
    key: R,
  ): ByKey<AsTuple<R>, I, Series<S[keyof S]>, DataFrame<S, LevelsLeft<I>>>;
  xs<S, I>(this: HasRows<S, I>, key: SectionKey, options: XsOptions & OnColumns): DataFrame<Row, I>;
  xs<R extends { readonly ndim: 1 }>(key: SectionKey, options: XsOptions & OnColumns): R;
  xs<S, I, const L>(this: HasRows<S, I>, key: SectionKey, options: Dropping<L>): DataFrame<S, SectionLevels<I, L>>;
  xs(key: SectionKey, options: XsOptions & OnRows): this;
  xs(...args: unknown[]): unknown {
    return xs(this, args);
  }

  /**
   * A frame of one column or one row as a Series, and a frame of one value as that value. `axis` limits it to
   * the rows or the columns.
   *
   * @example
   * await new pt.DataFrame({ a: [7] }).squeeze(); // => 7
   */
  squeeze<S, I>(
    this: HasRows<S, I>,
    options: RunOptions & { readonly axis: 1 | "columns" },
  ): Promise<DataFrame<S, I> | Series<S[keyof S], I>>;
  squeeze<S, I>(
    this: HasRows<S, I>,
    options?: CollectOptions & { readonly axis?: Axis | null },
  ): Promise<DataFrame<S, I> | Series<S[keyof S]> | S[keyof S]>;
  async squeeze(given?: CollectOptions & { readonly axis?: Axis | null }): Promise<unknown> {
    const options = checkOptions("squeeze", given, ["axis", ...COLLECT_OPTIONS]);
    return squeeze(this, axisOf(this, options.axis ?? undefined), options);
  }
}

export class SeriesSections {
  static readonly variadic = ["xs", "get"];

  /**
   * The values with a label in some levels of the index; an array has a label for each. A whole label gives a Scalar.
   *
   * @example
   * await new pt.Series([1, 2], { index: [["a", 1], ["b", 2]] }).xs(2, { level: 1 }).toList(); // => [2]
   */
  xs<T, I, N extends string, const R extends SectionKey>(
    this: SeriesLike<T, I, N>,
    key: R,
  ): ByKey<AsTuple<R>, I, Scalar<T>, Series<T, LevelsLeft<I>, N>>;
  xs<T, I, N extends string, const L>(
    this: SeriesLike<T, I, N>,
    key: SectionKey,
    options: Dropping<L>,
  ): Series<T, SectionLevels<I, L>, N>;
  xs(key: SectionKey, options: XsOptions & OnRows): this;
  xs(...args: unknown[]): unknown {
    return xs(this, args);
  }

  /**
   * The value for a label; `default`, or `null`, if there is none. A list gives the values of the labels that exist.
   *
   * @example
   * await new pt.Series([1], { index: ["a"] }).get("b", { default: 0 }); // => 0
   */
  get<T, I, N extends string, const R extends OneLabel | LabelList, D extends Value | Holds<unknown> = null>(
    this: SeriesLike<T, I, N>,
    key: R,
    options?: { readonly default?: D | null },
  ): ByKey<R, I, Scalar<T | (D extends Holds<infer V> ? V : Widen<D>)>, Series<T, LevelsAfter<R, I>, N>>;
  get(...args: unknown[]): unknown {
    const { key, default: otherwise = null } = parseArguments<{ key: unknown; default: unknown }>(
      "get",
      args,
      ["key"],
      ["default"],
    );
    const table = tableOf(this);
    const labels = isListOfLabels(key) ? toLabels(key) : null;
    if (labels && !readsAsTuple(table, labels)) return seriesOf(rowsWithLabels(table, labels, true));
    return facadeOf(valueOr(table, labelParts(toValue(key)), toConstant("default", otherwise)));
  }

  /**
   * The labels: the same as `index`.
   *
   * @example
   * await new pt.Series([1], { index: ["a"] }).keys().toList(); // => ["a"]
   */
  keys(): Index {
    return indexOf(tableOf(this));
  }

  /**
   * The value of a Series that has exactly one; otherwise the Series.
   *
   * @example
   * await new pt.Series([7]).squeeze(); // => 7
   */
  squeeze<T, I, N extends string>(this: SeriesLike<T, I, N>, options?: CollectOptions): Promise<Series<T, I, N> | T>;
  async squeeze(options?: CollectOptions): Promise<unknown> {
    return squeeze(this, null, checkOptions("squeeze", options, COLLECT_OPTIONS));
  }
}
