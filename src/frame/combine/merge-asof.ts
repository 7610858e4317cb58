import { invalidArgument } from "../../errors.js";
import { checkOptions, flag, listed, oneOf } from "../../options/arguments.js";
import type { Timedelta } from "../../plan/time.js";
import { mergeTablesAsof } from "../../verbs/combine/asof.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import type { OneOrMany } from "../selection/key-types.js";
import type { Flat, NoLevels, Outright } from "../types.js";
import { KEY_OPTIONS, keyList, keySpec, mergeOperand, suffixPair } from "./merge-arguments.js";
import type { KeyName, KeyOptions, LevelsOf, Mergeable, MergedRow, RowOf, SharedKeys, SuffixList } from "./merge-types.js";

export interface MergeAsofOptions<
  On = string,
  LeftOn = string,
  RightOn = string,
  LeftIndex = boolean,
  RightIndex = boolean,
  Suffixes = SuffixList,
  By = string,
  LeftBy = string,
  RightBy = string,
> extends KeyOptions<On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes> {
  /** Columns that must be equal before the nearest key is sought. */
  readonly by?: OneOrMany<By> | null;
  readonly leftBy?: OneOrMany<LeftBy> | null;
  readonly rightBy?: OneOrMany<RightBy> | null;
  /** The greatest distance between matched keys. For times, a timedelta or milliseconds. */
  readonly tolerance?: number | bigint | Timedelta | null;
  /** Whether an equal key matches. Default: true. */
  readonly allowExactMatches?: boolean | null;
  /** Match the last key at or before (`"backward"`, the default), the first at or after, or the closest. */
  readonly direction?: "backward" | "forward" | "nearest" | null;
}

/**
 * A left merge on the nearest key instead of an equal one. Both sides must be sorted by that key, with none missing;
 * if they are not, the query fails when it runs.
 *
 * @example
 * const trades = new pt.DataFrame({ time: [1, 5, 10] });
 * const quotes = new pt.DataFrame({ time: [2, 3, 7], bid: [20, 30, 70] });
 * await pt.mergeAsof(trades, quotes, { on: "time" }).col("bid").toList(); // => [null, 30, 70]
 */
export function mergeAsof<
  L extends Mergeable,
  R extends Mergeable,
  On extends KeyName<L> & KeyName<R> = never,
  LeftOn extends KeyName<L> = never,
  RightOn extends KeyName<R> = never,
  LeftIndex extends boolean = false,
  RightIndex extends boolean = false,
  const Suffixes extends SuffixList = readonly ["_x", "_y"],
  By extends KeyName<L> & KeyName<R> = never,
  LeftBy extends KeyName<L> = never,
  RightBy extends KeyName<R> = never,
>(
  left: L,
  right: R,
  options?: MergeAsofOptions<On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes, By, LeftBy, RightBy>,
): Outright<
  DataFrame<
    Flat<
      MergedRow<
        RowOf<L>,
        LevelsOf<L>,
        RowOf<R>,
        NoLevels,
        "left",
        SharedKeys<RowOf<L>, RowOf<R>, "left", On, LeftOn, RightOn, LeftIndex | RightIndex> | By | (LeftBy & RightBy),
        (true extends RightIndex ? LeftOn : never) | (true extends LeftIndex ? RightOn : never),
        Suffixes[0],
        Suffixes[1]
      >
    >,
    true extends LeftIndex | RightIndex ? LevelsOf<L> : NoLevels
  >,
  LeftIndex
>;
export function mergeAsof(left: unknown, right: unknown, given?: MergeAsofOptions): unknown {
  const known = [...KEY_OPTIONS, "by", "leftBy", "rightBy", "tolerance", "allowExactMatches", "direction"] as const;
  const options = checkOptions("mergeAsof", given, known);
  const { allowExactMatches = true, direction = "backward" } = options;
  const [a, b] = [mergeOperand("mergeAsof", left), mergeOperand("mergeAsof", right)];
  const [by, leftBy, rightBy] = [options.by, options.leftBy, options.rightBy].map((labels) => keyList(listed(labels)));
  if (by && (leftBy || rightBy)) throw invalidArgument("Pass either by, or leftBy and rightBy, not both kinds.");
  const spec = {
    ...keySpec(options, a, b),
    leftBy: by ?? leftBy ?? [],
    rightBy: by ?? rightBy ?? [],
    suffixes: suffixPair(options.suffixes),
    tolerance: options.tolerance ?? undefined,
    allowExactMatches: flag("allowExactMatches", allowExactMatches),
    direction: oneOf("direction", direction, ["backward", "forward", "nearest"]),
  };
  return frameOf(mergeTablesAsof(a, b, spec));
}
