import { invalidArgument } from "../../errors.js";
import { asList, parseArguments } from "../../options/arguments.js";
import { findColumn, type Table } from "../../plan/table.js";
import { knownLength } from "../../verbs/construct/tables.js";
import { type Groups, selectInGroups } from "../../verbs/groups.js";
import { type Grouper, makeGroupsWithBins } from "../../verbs/time/grouper.js";
import type { DataFrame } from "../dataframe.js";
import type { DataFrameGroupBy, SeriesGroupBy } from "../groupby.js";
import { frameGroupBy, isSeries, seriesGroupBy } from "../instances.js";
import { groupsOf, resolveOperand, selectedLabels, tableOf } from "../operands.js";
import type { ListOf } from "../selection/key-types.js";
import type { Depth, LevelsLeft, UnnamedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { Cell, Flat, Holds, Label, Nullable, Only, Outright, Row, Without } from "../types.js";
import { checkValues } from "./options.js";

export interface GroupByOptions<AsIndex extends boolean = boolean, L = string | number> {
  /** Index levels to group by, by name or position, instead of `by`. Beside a Map, the level that it maps. */
  readonly level?: L | readonly L[] | null;
  /** Whether aggregations put the keys in the index, or else in columns. Default: true. */
  readonly asIndex?: AsIndex | null;
  /** Whether groups are sorted by key, or else come as they first appear. Default: true. */
  readonly sort?: boolean | null;
  /**
   * Whether `apply`, `take`, `corr`, `cov` and `nlargest` put the keys before the labels of the rows that they give. When false,
   * rows that `apply` gets back with their own labels return to the frame's order. Default: true.
   */
  readonly groupKeys?: boolean | null;
  /** When false, every category of a categorical key is a group, even if it has no rows. Default: true. */
  readonly observed?: boolean | null;
  /** Whether rows with a missing key are left out. Default: true. */
  readonly dropna?: boolean | null;
}

/** The options beside the keys `B`. */
type OptionsBeside<B, AsIndex extends boolean> = Omit<GroupByOptions<AsIndex>, "level"> & {
  readonly level?: (B extends ReadonlyMap<unknown, unknown> ? string | number : never) | null;
};

/** Values to group by: lazy ones, an array with one for each row, or a Map from index labels. */
type KeyValues =
  Holds<unknown> | ArrayBufferView | ReadonlyMap<unknown, unknown> | readonly (number | bigint | boolean | Date | null)[];

/** One key: a column, an index level, values, bins of time, or a callback that makes values of the lazy frame. */
export type GroupKey<Names, Self> =
  Names | Grouper<Names & string> | KeyValues | ((self: Self) => Holds<unknown> | readonly unknown[]);

type Keys<Names, Self> = GroupKey<Names, Self> | readonly (GroupKey<Names, Self> | readonly unknown[])[];
type Each<B> = B extends readonly (infer K)[] ? K : B;
type Made<K> = K extends (self: never) => infer V ? V : K;
type KeyName<K> = K extends string
  ? K
  : K extends Grouper<infer N>
    ? N
    : K extends { readonly "~name": infer N extends string }
      ? string extends N
        ? never
        : N
      : K extends { readonly "~names": infer N extends string }
        ? N
        : never;

/** The columns and levels that the keys `B` refer to. */
type NamesIn<B> = KeyName<Extract<Each<B>, string | Grouper>>;

type IsUnnamed<K> = K extends Date ? false : K extends object ? ([KeyName<K>] extends [never] ? true : false) : false;

/** Whether `B` lists several keys, of which one has no name. */
type HasUnnamedKey<B> = B extends readonly [unknown, unknown, ...unknown[]] ? IsUnnamed<Made<B[number]>> : false;

/** The index levels that the keys `B` make. `S` has the columns and levels that they may name. */
export type KeyLevels<S, B> = Flat<
  {
    [K in Made<Each<B>> as KeyName<K>]: K extends Holds<infer T>
      ? T
      : KeyName<K> extends infer N extends keyof S
        ? Cell<S, N>
        : unknown;
  } & (true extends HasUnnamedKey<B> ? UnnamedLevels : unknown)
>;

/** Whether every key is a grouper. Bins with no rows may then be groups, whose aggregates are missing. */
type OnlyBins<B> = [Each<B>] extends [Grouper] ? true : false;

/** The columns `S` as the groups by `B` have them. */
type InGroups<S, B> = OnlyBins<B> extends true ? Nullable<S> : S;

/** Levels that are chosen by position could be any of them. */
type ChosenLevels<I, L> = [Each<L>] extends [string]
  ? Only<I, Each<L> & string>
  : [L] extends [readonly unknown[]]
    ? I
    : Depth<I> extends 1
      ? I
      : LevelsLeft<I>;

/** A Series that is named like the column `K` may be that very column, which is then a key. */
type Perhaps<S, K> = [K] extends [never] ? S : string extends keyof S ? S : Flat<Without<S, K> & Partial<Pick<S, K & keyof S>>>;

/** The columns that are left to aggregate. When the compiler cannot tell which are keys, all of them. */
type NonKeys<S, B> = Perhaps<
  Without<S, string extends NamesIn<B> ? never : NamesIn<B>>,
  KeyName<Extract<Made<Each<B>>, { readonly "~name": string }>>
>;

/**
 * Whether `by` lists several keys, and is not one key's value for each row. As in pandas, it is the latter when it is
 * as long as the frame and is not all labels.
 */
export function isListOfKeys(by: readonly unknown[], table: Table, series: boolean): boolean {
  const isLabel = (key: unknown): boolean =>
    typeof key === "string"
      ? table.index.some(({ label }) => label === key) || (!series && !!findColumn(table, key))
      : typeof key === "number" && !series && !!findColumn(table, String(key));
  const isColumnar = (key: unknown): boolean =>
    typeof key === "function" || (typeof key === "object" && key !== null && !(key instanceof Date));
  if (by.every(isLabel) || by.some(isColumnar)) return true;
  if (!by.every((key) => typeof key === "string")) return false;
  const length = knownLength(table);
  // If the frame's length is unknown, take a few distinct strings for labels, so that a misspelt one is reported.
  return length === null ? !series && by.length <= table.columns.length && new Set(by).size === by.length : by.length !== length;
}

function groupsFor(self: object, args: readonly unknown[]): Groups {
  const parsed = parseArguments<GroupByOptions & { by: unknown }>(
    "groupby",
    args,
    ["by"],
    ["level", "asIndex", "sort", "groupKeys", "observed", "dropna"],
  );
  const { by, level, asIndex = true, sort = true, groupKeys = true, observed = true, dropna = true } = checkValues(parsed);
  const [table, series] = [tableOf(self), isSeries(self)];
  if (series && !asIndex) throw invalidArgument("asIndex: false works only on a DataFrame. Use resetIndex on the result.");
  const keys = by === undefined ? [] : Array.isArray(by) && isListOfKeys(by, table, series) ? by : [by];
  const levels = level === undefined ? [] : asList(level);
  if (keys.length && levels.length && !(by instanceof Map))
    throw invalidArgument("groupby takes keys or { level }, not both. A level's name can be one of the keys.");
  return makeGroupsWithBins(
    table,
    keys.map((key) => resolveOperand(key, self)),
    levels,
    { asIndex, sort, groupKeys, observed, dropna },
    { series, bare: keys !== by },
  );
}

// A frame's `groupby` has one signature, since a call that fails several overloads gets a long message.

type ByLevel = GroupByOptions & { readonly level: unknown };

/** Names that the compiler cannot read, or values for each row, pass. */
type Misspelt<B, Names> = string extends NamesIn<B> ? never : Exclude<NamesIn<B>, Names>;

type StrayOptions<B> = B extends ByLevel ? Exclude<keyof B, keyof GroupByOptions> : never;

/** `B` if it is right, and else the type for the message to name. `ByLevel` beside a list makes the message point at the item. */
type Checked<B, Names> = [Misspelt<B, Names> | StrayOptions<B>] extends [never]
  ? B
  :
      | Names
      | ([B] extends [readonly unknown[]]
          ? readonly (Names | Outright<Exclude<Each<B>, string | Grouper>, B>)[] | ByLevel
          : B extends ByLevel
            ? ByLevel
            : never);

type Grouped<S, I, B, AsIndex extends boolean> = [B] extends [{ readonly level: infer L }]
  ? DataFrameGroupBy<S, ChosenLevels<I, L>, I, B extends { readonly asIndex: infer Stated extends boolean } ? Stated : true, S>
  : DataFrameGroupBy<InGroups<NonKeys<S, B>, B>, KeyLevels<S & I, B>, I, AsIndex, InGroups<S, B>>;

export class FrameGrouping<S, I> {
  static readonly variadic = ["groupby"];

  /**
   * Groups the rows by one key or a list of them. A key is a column, an index level, a Series, an Index, an array
   * with a value for each row, a Map from index labels, or a callback that gets the lazy frame.
   *
   * @example
   * const df = new pt.DataFrame({ k: ["b", "a", "b"], x: [1, 2, 3] });
   * await df.groupby("k").sum().toRecords({ index: true }); // => [{ k: "a", x: 2 }, { k: "b", x: 4 }]
   */
  groupby<const B extends Keys<string | null, DataFrame<S, I>> | ByLevel, AsIndex extends boolean = true>(
    by: Checked<B, Label<S> | Label<I>>,
    options?: OptionsBeside<B, AsIndex>,
  ): Grouped<S, I, B, AsIndex>;
  groupby(...args: unknown[]): unknown {
    return frameGroupBy(groupsFor(this, args));
  }
}

/** To a Series, a list of strings that are not its known levels may be a value for each row. */
type MayBeValues<B, I> = B extends readonly (string | null)[] ? ([Each<B>] extends [keyof I] ? false : true) : false;

export class SeriesGrouping<T, I, N extends string> {
  static readonly variadic = ["groupby"];

  /**
   * Groups the values by an index level, another Series, an array, a Map from index labels, or a list of those.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]).sum().toList(); // => [4, 2]
   */
  groupby<const B extends Keys<string | null, Series<T, I, N>>>(
    by: B,
    options?: OptionsBeside<B, true>,
  ): SeriesGroupBy<OnlyBins<B> extends true ? T | null : T, MayBeValues<B, I> extends true ? Row : KeyLevels<I, B>, I, N>;
  groupby<const L extends string | number>(
    options: GroupByOptions<true, L> & { readonly level: unknown },
  ): SeriesGroupBy<T, ChosenLevels<I, L>, I, N>;
  groupby(...args: unknown[]): unknown {
    return seriesGroupBy(groupsFor(this, args));
  }
}

export class GroupSelection<K, I, AsIndex extends boolean, R> {
  /**
   * The groups of one column: pandas' `groupby(k)["x"]`.
   *
   * @example
   * await new pt.DataFrame({ k: ["a", "a"], x: [1, 2] }).groupby("k").col("x").max().toList(); // => [2]
   */
  col<C extends Label<R>>(label: C): SeriesGroupBy<R[C], K, I, C, AsIndex> {
    return seriesGroupBy(selectInGroups(groupsOf(this), [label]));
  }

  /**
   * The groups of some columns: pandas' `groupby(k)[["x", "y"]]`.
   *
   * @example
   * new pt.DataFrame({ k: ["a"], x: [1], y: [2] }).groupby("k").select(["y"]).sum().columns; // => ["y"]
   */
  select<C extends Label<R>>(labels: ListOf<C>): DataFrameGroupBy<Only<R, C>, K, I, AsIndex> {
    return frameGroupBy(selectInGroups(groupsOf(this), selectedLabels(labels)));
  }
}
