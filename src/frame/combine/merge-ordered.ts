import { invalidArgument } from "../../errors.js";
import { asList, checkOptions, oneOf } from "../../options/arguments.js";
import { mergeInOrder } from "../../verbs/combine/ordered.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import type { Flat, Label, NoLevels, Only, Outright } from "../types.js";
import { keySpec, mergeOperand, suffixPair } from "./merge-arguments.js";
import type { KeyName, Keys, Mergeable, MergedRow, RowOf, SharedKeys, SuffixList } from "./merge-types.js";

const ORDERED_HOWS = ["outer", "inner", "left", "right"] as const;
type OrderedHow = (typeof ORDERED_HOWS)[number];

export interface MergeOrderedOptions<
  How = OrderedHow,
  On = string,
  LeftOn = string,
  RightOn = string,
  LeftBy = string,
  RightBy = string,
  Suffixes = SuffixList,
> {
  /** The keys that both frames have. Default: all of their common columns. */
  readonly on?: Keys<On> | null;
  readonly leftOn?: Keys<LeftOn> | null;
  readonly rightOn?: Keys<RightOn> | null;
  /** Merges each group of the left frame's rows with the right frame, one group after the other. */
  readonly leftBy?: LeftBy | readonly LeftBy[] | null;
  /** The same for groups of the right frame's rows. */
  readonly rightBy?: RightBy | readonly RightBy[] | null;
  /** With `"ffill"`, a frame's last row stands in where it has none for a key. */
  readonly fillMethod?: "ffill" | null;
  /** Added to the labels that both frames have. Default: `["_x", "_y"]`. */
  readonly suffixes?: Suffixes | null;
  /** Default: `"outer"`. */
  readonly how?: How | null;
}

/** The columns that were grouped by have a value in every row. */
type WithGroups<Merged, Groups> = Flat<[keyof Groups] extends [never] ? Merged : Omit<Merged, keyof Groups> & Groups>;

/**
 * A merge sorted by its keys, for ordered data such as time series. It can fill each side forward, and work group by group.
 *
 * @example
 * const prices = new pt.DataFrame({ day: [1, 3], price: [10, 12] });
 * const sales = new pt.DataFrame({ day: [2, 3], sold: [5, 7] });
 * await pt.mergeOrdered(prices, sales, { on: "day", fillMethod: "ffill" }).col("price").toList(); // => [10, 10, 12]
 */
export function mergeOrdered<
  L extends Mergeable,
  R extends Mergeable,
  How extends OrderedHow = "outer",
  On extends KeyName<L> & KeyName<R> = never,
  LeftOn extends KeyName<L> = never,
  RightOn extends KeyName<R> = never,
  LeftBy extends Label<RowOf<L>> = never,
  RightBy extends Label<RowOf<R>> = never,
  const Suffixes extends SuffixList = readonly ["_x", "_y"],
>(
  left: L,
  right: R,
  options?: MergeOrderedOptions<How, On, LeftOn, RightOn, LeftBy, RightBy, Suffixes>,
): Outright<
  DataFrame<
    WithGroups<
      MergedRow<
        RowOf<L>,
        NoLevels,
        RowOf<R>,
        NoLevels,
        How,
        SharedKeys<RowOf<L>, RowOf<R>, How, On, LeftOn, RightOn, false>,
        never,
        Suffixes[0],
        Suffixes[1]
      >,
      Only<RowOf<L>, LeftBy> & Only<RowOf<R>, RightBy>
    >
  >,
  How
>;
export function mergeOrdered(left: unknown, right: unknown, given?: MergeOrderedOptions): unknown {
  const known = ["on", "leftOn", "rightOn", "leftBy", "rightBy", "fillMethod", "suffixes", "how"] as const;
  const options = checkOptions("mergeOrdered", given, known);
  const { leftBy, rightBy, how = "outer", fillMethod = null } = options;
  if (leftBy !== undefined && rightBy !== undefined) throw invalidArgument("mergeOrdered takes leftBy or rightBy, not both.");
  const labels = asList(leftBy ?? rightBy ?? []);
  const [a, b] = [left, right].map((side) => mergeOperand("mergeOrdered", side));
  const spec = {
    ...keySpec(options, a, b),
    how: oneOf("how", how, ORDERED_HOWS),
    suffixes: suffixPair(options.suffixes),
    fills: oneOf("fillMethod", fillMethod, ["ffill", null]) !== null,
    by: labels.length ? { side: leftBy === undefined ? (1 as const) : (0 as const), labels } : null,
  };
  return frameOf(mergeInOrder(a, b, spec));
}
