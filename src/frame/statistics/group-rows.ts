import { invalidArgument, quote } from "../../errors.js";
import { asList, integer, listed, oneOf, parseArguments } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { type Slice, Tuple } from "../../verbs/selection/keys.js";
import type { SampleOptions } from "../../verbs/selection/sample.js";
import type { AggCallback } from "../../verbs/statistics/agg-spec.js";
import { sampleGroups, takeInGroups } from "../../verbs/statistics/group-draws.js";
import {
  filterGroups,
  groupExtremes,
  groupHead,
  groupNumbers,
  groupTail,
  type Keep,
  nthRows,
  oneGroup,
} from "../../verbs/statistics/group-rows.js";
import type { DataFrame } from "../dataframe.js";
import { isSeriesGroupBy, seriesOf } from "../instances.js";
import { groupsOf } from "../operands.js";
import type { ListOf, Positions } from "../selection/key-types.js";
import type { NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { Holds, NullOf, Value } from "../types.js";
import { aggregateGroupBy, invokeCallback, seriesOrFrame } from "./group-agg.js";
import { statisticOptions } from "./options.js";
import type { GroupedSeries } from "./results.js";

function rowsOf<F>(groupby: object, table: Table): F {
  return seriesOrFrame(table, isSeriesGroupBy(groupby));
}

const rowCount = (method: string, args: readonly unknown[]): number =>
  integer("n", parseArguments<{ n: number }>(method, args, ["n"], []).n ?? 5);

type GroupSampleOptions = Omit<SampleOptions, "ignoreIndex">;

type KeysAndLabels<K, I, AsIndex> = [AsIndex] extends [false] ? I : NestedLevels<K, I>;

/** What `take` gives for the groupby `G`. */
type Taken<G> = G extends { readonly "~groups": [infer T, infer K, infer I, infer N extends string, infer AsIndex] }
  ? Series<T, KeysAndLabels<K, I, AsIndex>, N>
  : G extends { readonly "~groups": [infer S, infer K, infer I, infer AsIndex] }
    ? DataFrame<S, KeysAndLabels<K, I, AsIndex>>
    : never;

/** `F` is the frame or Series whose rows are grouped, and `Blanked` the same with missing values. */
export class GroupRows<F, Blanked, K, I> {
  static readonly variadic = ["head", "tail", "sample"];

  /**
   * The first `n` rows of each group, in their own order. A negative `n` leaves out that many at the end.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "b"]).head(1).toList(); // => [1, 3]
   */
  head(n?: number | null): F;
  head(...args: unknown[]): F {
    return rowsOf(this, groupHead(groupsOf(this), rowCount("head", args)));
  }

  /**
   * The last `n` rows of each group, in their own order. A negative `n` leaves out that many at the start.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "b"]).tail(1).toList(); // => [2, 3]
   */
  tail(n?: number | null): F;
  tail(...args: unknown[]): F {
    return rowsOf(this, groupTail(groupsOf(this), rowCount("tail", args)));
  }

  /**
   * The rows at some positions in their group: a number, a slice, or a list of those. Negative ones count from the end.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "b"]).nth(1).toList(); // => [2]
   */
  nth(n: number | Slice<number | null> | ListOf<number | Slice<number | null>>): F;
  nth(n: unknown, options?: object): F {
    statisticOptions("nth", options, []);
    return rowsOf(this, nthRows(groupsOf(this), asList(n)));
  }

  /**
   * Random rows of each group, group by group: `n` of them (default: 1), or the share `frac`. A seed repeats the same rows.
   *
   * @example
   * await new pt.Series([1, 2, 3, 4]).groupby(["a", "a", "b", "b"]).sample({ n: 1, randomState: 7 }).len(); // => 2
   */
  sample(options?: GroupSampleOptions): F;
  sample(n: number | null, options?: GroupSampleOptions): F;
  sample(...args: unknown[]): F {
    const options = parseArguments<GroupSampleOptions>("sample", args, ["n"], ["frac", "replace", "randomState"]);
    return rowsOf(this, sampleGroups(groupsOf(this), options));
  }

  /**
   * The rows at these positions of each group, under the keys and their own labels. Negative positions count from the end.
   * Unlike in `nth`, one that a group lacks is an error when the query runs.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "b"]).take([-1, 0]).toList(); // => [2, 1, 3, 3]
   */
  take(indices: Positions): Taken<this>;
  take(indices: unknown): unknown {
    const positions = listed(indices);
    if (!Array.isArray(positions)) throw invalidArgument(`take needs an array of positions, not ${quote(indices)}.`);
    return rowsOf(this, takeInGroups(groupsOf(this), positions));
  }

  /**
   * The number of each row's group, from 0, in the order in which aggregations list the groups.
   *
   * @example
   * await new pt.DataFrame({ k: ["b", "a", "b"] }).groupby("k").ngroup().toList(); // => [1, 0, 1]
   */
  ngroup(options?: { readonly ascending?: boolean | null }): Series<number | NullOf<K[keyof K]>, I> {
    const { ascending = true } = statisticOptions("ngroup", options, ["ascending"]);
    return seriesOf(groupNumbers(groupsOf(this), ascending));
  }

  /**
   * The rows of one group. With several keys, `name` is a list. A group that is not there is an error when it runs.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]).getGroup("a").toList(); // => [1, 3]
   */
  getGroup(name: Value | Tuple | readonly Value[]): F;
  getGroup(name: unknown, options?: object): F {
    statisticOptions("getGroup", options, []);
    if (name === undefined) throw invalidArgument("getGroup needs the key of a group.");
    return rowsOf(this, oneGroup(groupsOf(this), name instanceof Tuple ? name.parts : Array.isArray(name) ? name : [name]));
  }

  /**
   * The rows of the groups that pass a test. `func` is called once, with the lazy group, and returns a boolean Scalar.
   * With `dropna: false` the other rows stay, with missing values.
   *
   * @example
   * const groups = new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]);
   * await groups.filter((s) => s.count().gt(1)).toList(); // => [1, 3]
   */
  filter(func: (group: F) => Holds<unknown>, options?: { readonly dropna?: true | null }): F;
  filter(func: (group: F) => Holds<unknown>, options: { readonly dropna: boolean }): Blanked;
  filter(func: unknown, options?: { readonly dropna?: boolean | null }): unknown {
    const { dropna = true } = statisticOptions("filter", options, ["dropna"]);
    if (typeof func !== "function") throw invalidArgument(`filter takes a callback that tests a group, not ${quote(func)}.`);
    const kind = isSeriesGroupBy(this) ? "series" : "frame";
    return rowsOf(
      this,
      filterGroups(groupsOf(this), (group) => invokeCallback(func as AggCallback, group, kind), dropna),
    );
  }
}

export interface KeepOptions {
  /** Which of the rows that tie for the last place are kept. Default: `first`. */
  readonly keep?: Keep | null;
}

function extremes<F>(groupby: object, method: "nlargest" | "nsmallest", args: readonly unknown[]): F {
  const { n = 5, keep = "first" } = parseArguments<KeepOptions & { n: number }>(method, args, ["n"], ["keep"]);
  return seriesOf(groupExtremes(groupsOf(groupby), method, integer("n", n), oneOf("keep", keep, ["first", "last", "all"]))) as F;
}

export class SeriesGroupValues<T, K, I, N extends string, AsIndex extends boolean> {
  static readonly variadic = ["nlargest", "nsmallest"];

  /**
   * The `n` largest values of each group, descending. The index has the keys, then the rows' own labels.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "b"]).nlargest(1).toList(); // => [2, 3]
   */
  nlargest(n?: number | KeepOptions | null, options?: KeepOptions): Series<T, NestedLevels<K, I>, N>;
  nlargest(...args: unknown[]): unknown {
    return extremes(this, "nlargest", args);
  }

  /**
   * The `n` smallest values of each group, ascending. The index has the keys, then the rows' own labels.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "a", "b"]).nsmallest(1).toList(); // => [1, 3]
   */
  nsmallest(n?: number | KeepOptions | null, options?: KeepOptions): Series<T, NestedLevels<K, I>, N>;
  nsmallest(...args: unknown[]): unknown {
    return extremes(this, "nsmallest", args);
  }

  /**
   * A list of each group's different values, in order of appearance.
   *
   * @example
   * await new pt.Series([2, 1, 2]).groupby(["a", "a", "a"]).unique().toList(); // => [[2, 1]]
   */
  unique(): GroupedSeries<T[], K, N, AsIndex>;
  unique(options?: object): unknown {
    statisticOptions("unique", options, []);
    return aggregateGroupBy(this, "unique");
  }
}
