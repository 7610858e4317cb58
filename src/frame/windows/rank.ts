import { type Axis, checkOptions, flag, oneOf } from "../../options/arguments.js";
import { RANK_METHODS, type RankSettings, rankAcross, rankDown } from "../../verbs/windows/rank.js";
import { chosenValues, isAcross, receiverOf, resultOf, withAxis } from "./receiver.js";
import type { Results } from "./results.js";

export interface RankOptions {
  /** The rank that ties get: their mean (the default), lowest or highest; in row order; or lowest with no gaps after. */
  readonly method?: "average" | "min" | "max" | "first" | "dense" | null;
  /** Missing values get no rank (the default), the first ranks or the last. */
  readonly naOption?: "keep" | "top" | "bottom" | null;
  /** Rank 1 is the smallest value. Default: true. */
  readonly ascending?: boolean | null;
  /** Give each rank as a share of the highest possible one. Default: false. */
  readonly pct?: boolean | null;
  /** Leave out the columns that are not numbers or booleans. Default: false. */
  readonly numericOnly?: boolean | null;
}

export class Ranking<R extends Results> {
  /**
   * Each value's rank from 1, as `float64`.
   *
   * @example
   * await new pt.Series([30, 10, null, 30]).rank().toList(); // => [2.5, 1, null, 2.5]
   */
  rank(options: RankOptions & R["axis"] & { readonly numericOnly: true }): R["numericNumbers"];
  rank(options?: RankOptions & R["axis"]): R["numbers"];
  rank(options?: RankOptions & { axis?: Axis | null }): unknown {
    const receiver = receiverOf(this);
    const given = checkOptions("rank", options, withAxis(receiver, ["method", "numericOnly", "naOption", "ascending", "pct"]));
    const { method = "average", naOption = "keep", ascending = true, pct = false } = given;
    const settings: RankSettings = {
      method: oneOf("method", method, RANK_METHODS),
      naOption: oneOf("naOption", naOption, ["keep", "top", "bottom"]),
      ascending: flag("ascending", ascending),
      pct: flag("pct", pct),
    };
    const partitions = chosenValues(receiver, given.numericOnly);
    return resultOf(
      receiver,
      isAcross(receiver, given.axis) ? rankAcross(partitions.table, settings) : rankDown(partitions, settings),
    );
  }
}
