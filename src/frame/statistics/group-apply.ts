import { invalidArgument, PintailError, quote } from "../../errors.js";
import { checkOptions } from "../../options/arguments.js";
import { countRows, over } from "../../plan/build.js";
import { seriesOn } from "../../plan/table.js";
import { groupWindow, withinGroups } from "../../verbs/groups.js";
import { findReduction } from "../../verbs/reductions.js";
import { broadcastReduction } from "../../verbs/statistics/group-rows.js";
import type { DataFrame } from "../dataframe.js";
import { DataFrameGroupBy, groupsOf, SeriesGroupBy } from "../groupby.js";
import { type Series, seriesOf } from "../series.js";
import { install } from "../state.js";
import type { NullOf } from "../types.js";
import { aggregateGroupBy, methodNamed, seriesOrFrame, TRANSFORMS } from "./group-agg.js";
import type { AggName, GroupResult, Reduced } from "./results.js";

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

function refuseCallback(method: string, func: unknown): void {
  if (typeof func !== "function") return;
  throw new PintailError(
    "UNSUPPORTED",
    `groupby.${method} takes a name such as "mean", not a function. An expression of each group can go in agg.`,
  );
}

function transformByName(groupby: object, func: unknown): unknown {
  const method = methodNamed(groupby, func, TRANSFORMS);
  if (method) return method();
  const name = findReduction(func);
  if (!name)
    throw invalidArgument(
      `transform takes the name of a reduction, such as "mean", or one of ${TRANSFORMS.join(", ")}; not ${quote(func)}.`,
    );
  const [groups, series] = [groupsOf(groupby), groupby instanceof SeriesGroupBy];
  if (name === "size" && !series)
    return seriesOf(seriesOn(groups.table, null, withinGroups(groups, over(countRows(), groupWindow(groups)))));
  return seriesOrFrame(broadcastReduction(groups, name), series);
}

export class GroupApplication {
  /**
   * A value for each row: its group's reduction, or the result of a group operation such as `cumsum`.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]).transform("sum").toList(); // => [4, 2, 4]
   */
  transform<F extends AggName | TransformName>(func: F): TransformResult<this, F>;
  transform(func: unknown, options?: object): unknown {
    refuseCallback("transform", func);
    checkOptions("transform", options, []);
    return transformByName(this, func);
  }

  /**
   * Calls the groupby's method of that name.
   *
   * @example
   * await new pt.Series([1, 2, 3]).groupby(["a", "b", "a"]).apply("sum").toList(); // => [4, 2]
   */
  apply<F extends AggName>(func: F): GroupResult<this, F>;
  apply<F extends TransformName>(func: F): TransformResult<this, F>;
  apply(func: unknown, options?: object): unknown {
    refuseCallback("apply", func);
    checkOptions("apply", options, []);
    if (typeof func !== "string")
      throw invalidArgument(`apply takes a name such as "sum", not ${quote(func)}. For several, use agg.`);
    return aggregateGroupBy(this, func);
  }
}

declare module "../groupby.js" {
  interface DataFrameGroupBy<S, K, I, AsIndex, R> extends GroupApplication {}
  interface SeriesGroupBy<T, K, I, N, AsIndex> extends GroupApplication {}
}
install(GroupApplication, DataFrameGroupBy, SeriesGroupBy);
