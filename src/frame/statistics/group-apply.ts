import { invalidArgument, quote } from "../../errors.js";
import { checkOptions } from "../../options/arguments.js";
import { countRows, over } from "../../plan/build.js";
import { seriesOn } from "../../plan/table.js";
import { groupWindow, withinGroups } from "../../verbs/groups.js";
import { broadcastReduction } from "../../verbs/statistics/group-rows.js";
import { findReduction } from "../../verbs/statistics/reductions.js";
import type { DataFrame } from "../dataframe.js";
import { applyToGroups, transformGroups } from "../functions/groups.js";
import { withRequest } from "../functions/request.js";
import type {
  FunctionOptions,
  GroupFn,
  Hint,
  Hinted,
  HintedResult,
  HintedRow,
  HintedValue,
  InferredResult,
  InferredRow,
  IsDType,
  Item,
  ResultType,
  Unhinted,
} from "../functions/types.js";
import { isSeriesGroupBy, seriesOf } from "../instances.js";
import type { LocalFrame } from "../local-frame.js";
import { groupsOf } from "../operands.js";
import type { NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { NullOf, Row, Widen } from "../types.js";
import { aggregateGroupBy, methodNamed, seriesOrFrame, TRANSFORMS } from "./group-agg.js";
import type { AggName, GroupedFrame, GroupedSeries, GroupResult, Reduced } from "./results.js";

/** The name of a group operation that gives a value for each row. */
export type TransformName = (typeof TRANSFORMS)[number] | "pct_change";

type Transformed<F, T> = F extends AggName
  ? Reduced<F, T>
  : F extends "rank" | "diff" | "pctChange" | "pct_change" | "cumcount" | "ngroup"
    ? number | null
    : T | null;

/** What `transform(F)` gives for the groupby `G`. A row with a missing key is in no group, and gets null. */
export type TransformResult<G, F> = G extends { readonly "~groups": [infer T, infer K, infer I, infer N extends string, unknown] }
  ? Series<Transformed<F, T> | NullOf<K[keyof K]>, I, N>
  : G extends { readonly "~groups": [infer S, infer K, infer I, unknown] }
    ? F extends "size" | "cumcount" | "ngroup"
      ? Series<number | NullOf<K[keyof K]>, I>
      : DataFrame<{ [P in keyof S]: string extends P ? unknown : Transformed<F, S[P]> | NullOf<K[keyof K]> }, I>
    : never;

function transformByName(groupby: object, func: unknown): unknown {
  const method = methodNamed(groupby, func, TRANSFORMS);
  if (method) return method();
  const name = findReduction(func);
  if (!name)
    throw invalidArgument(
      `transform takes the name of a reduction, such as "mean", or one of ${TRANSFORMS.join(", ")}; not ${quote(func)}.`,
    );
  const [groups, series] = [groupsOf(groupby), isSeriesGroupBy(groupby)];
  if (name === "size" && !series)
    return seriesOf(seriesOn(groups.table, null, withinGroups(groups, over(countRows(), groupWindow(groups)))));
  return seriesOrFrame(broadcastReduction(groups, name), series);
}

function transform(groupby: object, func: unknown, options: object | undefined): unknown {
  if (typeof func === "function")
    return withRequest({ method: "transform" }, func, options, (request) =>
      transformGroups(groupsOf(groupby), isSeriesGroupBy(groupby), request),
    );
  checkOptions("transform", options, []);
  return transformByName(groupby, func);
}

function apply(groupby: object, func: unknown, options: object | undefined): unknown {
  if (typeof func === "function")
    return withRequest({ method: "apply", extra: ["resultType"] }, func, options, (request) =>
      applyToGroups(groupsOf(groupby), isSeriesGroupBy(groupby), request),
    );
  checkOptions("apply", options, []);
  if (typeof func !== "string")
    throw invalidArgument(`apply takes a function or a name such as "sum", not ${quote(func)}. For several, use agg.`);
  return aggregateGroupBy(groupby, func);
}

export interface GroupApplyOptions<T extends ResultType | undefined = ResultType | undefined> extends FunctionOptions {
  /**
   * `"reduce"`: the function gives one value or one row, and the keys are the index. `"expand"`: it gives a list of them,
   * and their labels follow the keys. Default: `"reduce"` for a hint of one dtype, and `"expand"` for any other hint.
   */
  readonly resultType?: T | null;
}

type IsUnion<T, All = T> = T extends unknown ? ([All] extends [T] ? false : true) : never;

/** A group's key: an array if there are several. */
type KeyOf<K> = [keyof K] extends [never] ? unknown : true extends IsUnion<keyof K> ? unknown[] : K[keyof K];

type AppliedWith<H, T, S, U, K, I, N extends string, AsIndex> =
  IsDType<H> extends true
    ? [T] extends ["expand"]
      ? Series<HintedValue<H, Item<Awaited<U>>>, NestedLevels<K, I>, N>
      : GroupedSeries<HintedValue<H, U>, K, N, AsIndex>
    : [T] extends ["reduce"]
      ? GroupedFrame<HintedRow<H, S, U>, K, AsIndex>
      : DataFrame<HintedRow<H, S, U>, NestedLevels<K, I>>;

type Single = string | number | bigint | boolean | Date | null | undefined;

type AppliedWithout<U, T, K, I, N extends string, AsIndex> = unknown extends U
  ? DataFrame<Row, K>
  : [U] extends [Single]
    ? GroupedSeries<Widen<U>, K, N, AsIndex>
    : [NonNullable<U>] extends [Readonly<Record<string, Single | PromiseLike<unknown>>>]
      ? GroupedFrame<InferredRow<U>, K, AsIndex>
      : [T] extends ["reduce"]
        ? [U] extends [readonly unknown[]]
          ? GroupedSeries<U, K, N, AsIndex>
          : GroupedFrame<Row, K, AsIndex>
        : InferredResult<U, NestedLevels<K, I>, N>;

export class FrameGroupApplication<S, K, I, AsIndex extends boolean> {
  /**
   * A value for each row: its group's reduction, or the result of a group operation such as `cumsum`.
   * A function gets each group as a LocalFrame, and its key. It returns a row for each row, or one for all of them.
   *
   * @example
   * const groups = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 2, 3] }).groupby("k");
   * const flipped = groups.transform((group) => ({ x: group.col("x").reverse() }), { returns: "*" });
   * await flipped.col("x").toList(); // => [3, 2, 1]
   */
  transform<F extends AggName | TransformName>(func: F): TransformResult<this, F>;
  transform<const H extends Hint, U>(
    func: GroupFn<LocalFrame<S, I>, KeyOf<K>, U>,
    options: FunctionOptions & Hinted<H>,
  ): HintedResult<H, S, U, I>;
  transform<U>(
    func: GroupFn<LocalFrame<S, I>, KeyOf<K>, U>,
    options?: FunctionOptions & Unhinted,
  ): Promise<InferredResult<Awaited<U>, I>>;
  transform(func: unknown, options?: object): unknown {
    return transform(this, func, options);
  }

  /**
   * Calls a function with each group, as a LocalFrame without the key columns, and with its key. One value a group makes
   * a Series, and rows make a frame that is indexed by the keys and then by their labels. A name calls that method.
   *
   * @example
   * const groups = new pt.DataFrame({ k: ["a", "b", "a"], x: [1, 2, 3] }).groupby("k");
   * await groups.apply((group) => group.col("x").join("+"), { returns: "str" }).toList(); // => ["1+3", "2"]
   */
  apply<F extends AggName>(func: F): GroupResult<this, F>;
  apply<F extends TransformName>(func: F): TransformResult<this, F>;
  apply<const H extends Hint, U, T extends ResultType | undefined = undefined>(
    func: GroupFn<LocalFrame<S, I>, KeyOf<K>, U>,
    options: GroupApplyOptions<T> & Hinted<H>,
  ): AppliedWith<H, T, S, U, K, I, string, AsIndex>;
  apply<U, T extends ResultType | undefined = undefined>(
    func: GroupFn<LocalFrame<S, I>, KeyOf<K>, U>,
    options?: GroupApplyOptions<T> & Unhinted,
  ): Promise<AppliedWithout<Awaited<U>, T, K, I, string, AsIndex>>;
  apply(func: unknown, options?: object): unknown {
    return apply(this, func, options);
  }
}

export class SeriesGroupApplication<V, K, I, N extends string, AsIndex extends boolean> {
  /**
   * A value for each row: its group's reduction, or the result of a group operation such as `cumsum`.
   * A function gets each group's values as an array, and its key. It returns as many values, or one for all rows.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]).transform("sum").toList(); // => [4, 2, 4]
   */
  transform<F extends AggName | TransformName>(func: F): TransformResult<this, F>;
  transform<const H extends Hint, U>(
    func: GroupFn<V[], KeyOf<K>, U>,
    options: FunctionOptions & Hinted<H>,
  ): HintedResult<H, Record<N, V>, U, I, N>;
  transform<U>(
    func: GroupFn<V[], KeyOf<K>, U>,
    options?: FunctionOptions & Unhinted,
  ): Promise<Series<Widen<Item<Awaited<U>>>, I, N>>;
  transform(func: unknown, options?: object): unknown {
    return transform(this, func, options);
  }

  /**
   * Calls a function with each group's values, as an array, and with its key. A name calls the groupby's method.
   *
   * @example
   * const groups = new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]);
   * await groups.apply((values) => Math.max(...values), { returns: "int64" }).toList(); // => [3, 2]
   */
  apply<F extends AggName>(func: F): GroupResult<this, F>;
  apply<F extends TransformName>(func: F): TransformResult<this, F>;
  apply<const H extends Hint, U, T extends ResultType | undefined = undefined>(
    func: GroupFn<V[], KeyOf<K>, U>,
    options: GroupApplyOptions<T> & Hinted<H>,
  ): AppliedWith<H, T, Record<N, V>, U, K, I, N, AsIndex>;
  apply<U, T extends ResultType | undefined = undefined>(
    func: GroupFn<V[], KeyOf<K>, U>,
    options?: GroupApplyOptions<T> & Unhinted,
  ): Promise<AppliedWithout<Awaited<U>, T, K, I, N, AsIndex>>;
  apply(func: unknown, options?: object): unknown {
    return apply(this, func, options);
  }
}
