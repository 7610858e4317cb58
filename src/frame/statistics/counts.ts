import { asList, parseArguments } from "../../options/arguments.js";
import type { Stated } from "../../options/nulls.js";
import { getColumnOrLevel } from "../../plan/table.js";
import { placeKeys } from "../../verbs/groups.js";
import { factorize, groupValueCounts, modes, rowCounts, valueCounts } from "../../verbs/statistics/counts.js";
import { numericColumns } from "../../verbs/statistics/reductions.js";
import type { DataFrame } from "../dataframe.js";
import type { Index } from "../index-class.js";
import { frameOf, indexOf, seriesOf } from "../instances.js";
import { groupsOf, tableOf } from "../operands.js";
import type { ListOf, OneOrMany } from "../selection/key-types.js";
import type { Series } from "../series.js";
import type { Flat, Label, NoLevels, Nullable, Only } from "../types.js";
import { seriesOrFrame } from "./group-agg.js";
import { checkValues, type DropnaOptions, statisticOptions } from "./options.js";
import type { GroupedSeries, NumericIf, NumericOnly } from "./results.js";

export interface ValueCountsOptions<Normalize extends boolean = boolean> extends DropnaOptions {
  /** Gives shares, under the name `proportion`, instead of counts. Default: false. */
  readonly normalize?: Normalize | null;
  /** Whether to sort by count. Default: true. */
  readonly sort?: boolean | null;
  /** Default: false, the commonest first. */
  readonly ascending?: boolean | null;
}

export interface FactorizeOptions {
  /** Numbers the values in ascending order, not as they appear. Default: false. */
  readonly sort?: boolean | null;
  /** Whether a missing value gets -1, or else a code of its own. Default: true. */
  readonly useNaSentinel?: boolean | null;
}

type CountName<Normalize> = Normalize extends true ? "proportion" : "count";
type Level<N extends string, T> = string extends N ? NoLevels : Record<N, T>;

const COUNT_OPTIONS = ["normalize", "sort", "ascending", "dropna"] as const;

export class SeriesCounts<T, I, N extends string> {
  /**
   * How often each value occurs, the commonest first. Ties come as they first appear. Unused categories count 0.
   *
   * @example
   * await new pt.Series(["a", "b", "b"]).valueCounts().toList(); // => [2, 1]
   */
  valueCounts<Normalize extends boolean = false>(
    options?: ValueCountsOptions<Normalize>,
  ): Series<number, Level<N, T>, CountName<Normalize>> {
    const table = tableOf(this);
    return seriesOf(valueCounts(table, table.columns, statisticOptions("valueCounts", options, COUNT_OPTIONS)));
  }

  /**
   * The commonest values, ascending.
   *
   * @example
   * await new pt.Series([3, 1, 3, 1, 2]).mode().toList(); // => [1, 3]
   */
  mode(options?: DropnaOptions): Series<T, NoLevels, N> {
    return seriesOf(modes(tableOf(this), statisticOptions("mode", options, ["dropna"]).dropna ?? true));
  }

  /**
   * A code for each value, as a Series with the same index, and an Index of the values that the codes stand for.
   *
   * @example
   * const [codes] = new pt.Series(["b", "a", null, "b"]).factorize();
   * await codes.toList(); // => [0, 1, -1, 0]
   */
  factorize(options?: FactorizeOptions): [codes: Series<number, I, N>, uniques: Index<T>] {
    const { sort = false, useNaSentinel = true } = statisticOptions("factorize", options, ["sort", "useNaSentinel"]);
    const [codes, uniques] = factorize(tableOf(this), sort, useNaSentinel);
    return [seriesOf(codes), indexOf(uniques)];
  }
}

export class FrameCounts<S, I> {
  static readonly variadic = ["valueCounts"];

  /**
   * How often each different row occurs, the commonest first. `subset` names the columns to look at.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 1, 2], b: [0, 0, 0] }).valueCounts().toList(); // => [2, 1]
   */
  valueCounts<Normalize extends boolean = false>(
    options?: ValueCountsOptions<Normalize>,
  ): Series<number, S, CountName<Normalize>>;
  valueCounts<C extends Label<S> | Label<I>, Normalize extends boolean = false>(
    subset: OneOrMany<C>,
    options?: ValueCountsOptions<Normalize>,
  ): Series<number, Only<S & I, C>, CountName<Normalize>>;
  valueCounts(...args: unknown[]): unknown {
    const { subset, ...settings } = checkValues(
      parseArguments<ValueCountsOptions & { subset: unknown }>("valueCounts", args, ["subset"], COUNT_OPTIONS),
    );
    const table = tableOf(this);
    const fields = subset === undefined ? table.columns : asList(subset).map((label) => getColumnOrLevel(table, label));
    return seriesOf(rowCounts(table, fields, settings));
  }

  /**
   * The commonest values of each column, ascending. A column with fewer of them ends in missing values.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [5, 5] }).mode().toRecords(); // => [{ a: 1, b: 5 }, { a: 2, b: null }]
   */
  mode<Only extends boolean = false>(options?: DropnaOptions & NumericOnly<Only>): DataFrame<Nullable<NumericIf<S, Only>>> {
    const { numericOnly = false, dropna = true } = statisticOptions("mode", options, ["numericOnly", "dropna"]);
    const table = tableOf(this);
    return frameOf(modes({ ...table, columns: numericColumns(table.columns, numericOnly) }, dropna));
  }
}

function countInGroups<R>(
  groupby: object,
  { subset, ...settings }: Stated<ValueCountsOptions & { readonly subset?: unknown }>,
): R {
  const groups = groupsOf(groupby);
  const counts = groupValueCounts(groups, subset === undefined ? null : asList(subset), settings);
  return seriesOrFrame(placeKeys(groups, counts), groups.asIndex);
}

export class FrameGroupCounts<S, K, AsIndex extends boolean> {
  /**
   * How often each different row occurs in each group. `subset` names the columns to look at.
   *
   * @example
   * await new pt.DataFrame({ k: ["a", "a", "a"], x: [1, 2, 2] }).groupby("k").valueCounts().toList(); // => [2, 1]
   */
  valueCounts<C extends Label<S> = Label<S>, Normalize extends boolean = false>(
    options?: ValueCountsOptions<Normalize> & { readonly subset?: ListOf<C> | null },
  ): GroupedSeries<number, Flat<K & Only<S, C>>, CountName<Normalize>, AsIndex> {
    return countInGroups(this, statisticOptions("valueCounts", options, ["subset", ...COUNT_OPTIONS]));
  }
}

export class SeriesGroupCounts<T, K, N extends string, AsIndex extends boolean> {
  /**
   * How often each value occurs in each group. Shares are of the group.
   *
   * @example
   * await new pt.Series([1, 2, 2]).groupby(["a", "b", "b"]).valueCounts().toList(); // => [1, 2]
   */
  valueCounts<Normalize extends boolean = false>(
    options?: ValueCountsOptions<Normalize>,
  ): GroupedSeries<number, Flat<K & Level<N, T>>, CountName<Normalize>, AsIndex> {
    return countInGroups(this, statisticOptions("valueCounts", options, COUNT_OPTIONS));
  }
}
