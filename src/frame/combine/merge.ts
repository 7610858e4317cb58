import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, flag, oneOf, string } from "../../options/arguments.js";
import type { Table } from "../../plan/table.js";
import { mergeTables } from "../../verbs/combine/merge.js";
import { MERGE_HOWS, type MergeHow } from "../../verbs/combine/pair-rows.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Flat, Label, Outright } from "../types.js";
import { KEY_OPTIONS, keySpec, mergeOperand, suffixPair, uniqueSides } from "./merge-arguments.js";
import type {
  AllColumns,
  GivenKeys,
  IfLabels,
  KeyName,
  Keys,
  LevelsOf,
  Mergeable,
  Merged,
  MergedRow,
  MergeOptions,
  MergeValidation,
  RowOf,
  SuffixList,
} from "./merge-types.js";

export interface JoinOptions<How = MergeHow, On = string, A = string, B = string> {
  /** Columns or levels of this frame to look up in the other's index. Default: this frame's index. */
  readonly on?: Keys<On> | null;
  /** Default: `"left"`. */
  readonly how?: How | null;
  /** Added to this frame's labels that the other also has. */
  readonly lsuffix?: A | null;
  /** Added to the other's labels that this frame also has. */
  readonly rsuffix?: B | null;
  /** Sort the result by its keys. */
  readonly sort?: boolean | null;
  /** Fail, when the query runs, if keys repeat on a side that is said to be "one". */
  readonly validate?: MergeValidation | null;
}

function merged(left: Table, right: Table, given: unknown): Table {
  const options = checkOptions("merge", given as MergeOptions, ["how", ...KEY_OPTIONS, "sort", "indicator", "validate"]);
  const { how = "inner", sort = false, indicator = false } = options;
  if (typeof indicator !== "boolean" && typeof indicator !== "string")
    throw invalidArgument(`indicator must be true, false or a column label, not ${quote(indicator)}.`);
  return mergeTables(left, right, {
    ...keySpec(options, left, right),
    how: oneOf("how", how, MERGE_HOWS),
    sort: flag("sort", sort),
    suffixes: suffixPair(options.suffixes),
    indicator: indicator === true ? "_merge" : indicator || null,
    mustBeUnique: uniqueSides(options.validate),
  });
}

/**
 * Joins two frames on columns or indexes, as `left.merge(right)` does. Either may be a named Series.
 *
 * @example
 * const left = new pt.DataFrame({ k: ["a", "b"], x: [1, 2] });
 * const right = new pt.DataFrame({ k: ["b", "c"], y: [3, 4] });
 * await pt.merge(left, right, { on: "k" }).toRecords(); // => [{ k: "b", x: 2, y: 3 }]
 */
export function merge<
  L extends Mergeable,
  R extends Mergeable,
  How extends MergeHow = "inner",
  On extends KeyName<L> & KeyName<R> = never,
  LeftOn extends KeyName<L> = never,
  RightOn extends KeyName<R> = never,
  LeftIndex extends boolean = false,
  RightIndex extends boolean = false,
  const Suffixes extends SuffixList = readonly ["_x", "_y"],
  Indicator extends boolean | string = false,
  Given = never,
>(
  left: L,
  right: R,
  options?: MergeOptions<How, On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes, Indicator> & GivenKeys<Given>,
): IfLabels<
  Given,
  Merged<
    RowOf<L>,
    LevelsOf<L>,
    RowOf<R>,
    LevelsOf<R>,
    How,
    On,
    LeftOn,
    RightOn,
    LeftIndex,
    RightIndex,
    Suffixes[0],
    Suffixes[1],
    Indicator
  >
>;
export function merge(left: unknown, right: unknown, options?: unknown): unknown {
  return frameOf(merged(mergeOperand("merge", left), mergeOperand("merge", right), options));
}

export class Merging<S, I> {
  /**
   * Joins with another frame, or a named Series, on columns or indexes. A missing key matches a missing key.
   * Rows keep the left order, or the right order with `how: "right"`; an outer merge is sorted by its keys.
   *
   * @example
   * const orders = new pt.DataFrame({ item: ["tea", "jam"], count: [2, 1] });
   * const prices = new pt.DataFrame({ item: ["tea"], price: [4.5] });
   * await orders.merge(prices, { on: "item", how: "left" }).col("price").toList(); // => [4.5, null]
   */
  merge<
    R extends Mergeable,
    How extends MergeHow = "inner",
    On extends (Label<S> | Label<I>) & KeyName<R> = never,
    LeftOn extends Label<S> | Label<I> = never,
    RightOn extends KeyName<R> = never,
    LeftIndex extends boolean = false,
    RightIndex extends boolean = false,
    const Suffixes extends SuffixList = readonly ["_x", "_y"],
    Indicator extends boolean | string = false,
    Given = never,
  >(
    right: R,
    options?: MergeOptions<How, On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes, Indicator> & GivenKeys<Given>,
  ): IfLabels<
    Given,
    Merged<S, I, RowOf<R>, LevelsOf<R>, How, On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes[0], Suffixes[1], Indicator>
  >;
  merge(right: unknown, options?: unknown): unknown {
    return frameOf(merged(tableOf(this), mergeOperand("merge", right), options));
  }

  /**
   * Adds the columns of a frame, a named Series or a list of them, matched by their index.
   *
   * @example
   * const rain = new pt.DataFrame({ rain: [763, 16] }, { index: ["Oslo", "Lima"] });
   * const sun = new pt.DataFrame({ sun: [1230] }, { index: ["Lima"] });
   * await rain.join(sun).col("sun").toList(); // => [null, 1230]
   */
  join<
    R extends Mergeable,
    How extends MergeHow = "left",
    On extends Label<S> | Label<I> = never,
    A extends string = "",
    B extends string = "",
  >(
    other: R | readonly R[],
    options?: JoinOptions<How, On, A, B>,
  ): Outright<DataFrame<Flat<MergedRow<S, I, AllColumns<RowOf<R>>, LevelsOf<R>, How, never, On, A, B>>, I>, How>;
  join(other: unknown, options?: JoinOptions): unknown {
    const known = ["on", "how", "lsuffix", "rsuffix", "sort", "validate"] as const;
    const { on, how = "left", lsuffix = "", rsuffix = "", sort, validate } = checkOptions("join", options, known);
    const suffixes = [string("lsuffix", lsuffix), string("rsuffix", rsuffix)];
    const byIndex = on === undefined || on === null;
    if (Array.isArray(other) && (!byIndex || lsuffix || rsuffix || how === "cross"))
      throw invalidArgument("A list of frames is joined on the index, with no suffixes. Join them one at a time instead.");
    const keys = how === "cross" ? { on } : { leftOn: on, leftIndex: byIndex, rightIndex: true };
    const others = (Array.isArray(other) ? other : [other]).map((right) => mergeOperand("join", right));
    // A right join of several keeps the last one's labels, so the joins before it must lose none.
    const howAt = (i: number): MergeHow => (how === "right" && i < others.length - 1 ? "outer" : how);
    const step = (left: Table, right: Table, i: number): Table =>
      merged(left, right, { ...keys, how: howAt(i), suffixes, sort, validate });
    return frameOf(others.reduce(step, tableOf(this)));
  }
}
