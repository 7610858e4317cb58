import type { MergeHow } from "../../verbs/combine/pair-rows.js";
import type { DataFrame } from "../dataframe.js";
import type { Flat, HasRows, Holds, Label, NoLevels, Only, Outright, Row } from "../types.js";

// The columns of a merge, worked out by the compiler.

/** A frame, or a named Series. */
export type Mergeable = HasRows<unknown, unknown> | (Holds<unknown> & { readonly "~levels": unknown; readonly "~name": string });

/** The row type of a frame, or of a Series as a frame of one column. */
export type RowOf<X> = X extends { readonly "~row": infer S }
  ? S
  : X extends { readonly "~value": infer T; readonly "~name": infer N extends string }
    ? string extends N
      ? Row
      : Record<N, T>
    : Row;

export type LevelsOf<X> = X extends { readonly "~levels": infer I } ? I : NoLevels;

/** The names that can be keys: columns and index levels. */
export type KeyName<X> = Label<RowOf<X>> | Label<LevelsOf<X>>;

/** Values with one for each row, matched by position. */
export type KeyValues = Holds<unknown> | ArrayBufferView | readonly unknown[];

/** One key or several. A plain array is the values of one key if it is inside the list, or has no labels. */
export type Keys<K> =
  K | number | Holds<unknown> | ArrayBufferView | readonly (K | number | bigint | boolean | Date | null | KeyValues)[];

export type SuffixList = readonly (string | null)[];

/** Captures the left keys as they were passed, to tell labels from values. */
export interface GivenKeys<Given> {
  readonly on?: Given;
  readonly leftOn?: Given;
}

/** Keys that are values add columns whose labels depend on their places, so the columns are then not tracked. */
export type IfLabels<Given, Frame> = [Given] extends [string | readonly string[] | undefined] ? Frame : DataFrame;

export type MergeValidation = "one_to_one" | "1:1" | "one_to_many" | "1:m" | "many_to_one" | "m:1" | "many_to_many" | "m:m";

/** The options that `merge` and `mergeAsof` share. */
export interface KeyOptions<On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes> {
  /** Columns or index levels that both sides have. Default: all columns in common. */
  readonly on?: Keys<On> | null;
  readonly leftOn?: Keys<LeftOn> | null;
  readonly rightOn?: Keys<RightOn> | null;
  /** Use the left index as the keys. */
  readonly leftIndex?: LeftIndex | null;
  /** Use the right index as the keys. */
  readonly rightIndex?: RightIndex | null;
  /** Added to the other labels that both sides have. Default: `["_x", "_y"]`. */
  readonly suffixes?: Suffixes | null;
}

export interface MergeOptions<
  How = MergeHow,
  On = string,
  LeftOn = string,
  RightOn = string,
  LeftIndex = boolean,
  RightIndex = boolean,
  Suffixes = SuffixList,
  Indicator = boolean | string,
> extends KeyOptions<On, LeftOn, RightOn, LeftIndex, RightIndex, Suffixes> {
  /** Default: `"inner"`. */
  readonly how?: How | null;
  /** Sort the result by its keys. An outer merge always does. */
  readonly sort?: boolean | null;
  /** Add a column, `_merge` or this label, that holds `left_only`, `right_only` or `both`. */
  readonly indicator?: Indicator | null;
  /** Fail, when the query runs, if keys repeat on a side that is said to be "one". */
  readonly validate?: MergeValidation | null;
}

type IsNever<T> = [T] extends [never] ? true : false;
type Untyped<L, R> = string extends keyof L ? true : string extends keyof R ? true : false;
type At<S, K> = K extends keyof S ? S[K] : never;
type NullIf<How, Kinds> = How extends Kinds ? null : never;
type LeftGap<How> = NullIf<How, "right" | "outer" | "right_anti">;
type RightGap<How> = NullIf<How, "left" | "outer" | "left_anti">;

/** The columns of one side: those in `Overlap` get the suffix, and all can hold `Gap`. */
type Side<S, Dropped, Overlap, Suffix, Gap> = {
  [K in keyof S as K extends Dropped ? never : K extends Overlap & string ? `${K}${Suffix extends string ? Suffix : ""}` : K]:
    | S[K]
    | Gap;
};

/** A key holds the values of the sides that every row, or some row, comes from. */
type KeyType<L, R, How> = How extends "right" | "right_anti" ? R : How extends "outer" ? L | R : L;

type Overlap<L, R, Shared> = Exclude<keyof L & keyof R, Shared>;

/**
 * `Shared` are the keys that both sides name alike, which appear once. `Filled` are keys that meet an index:
 * they too take the other side's value where their own side has no row.
 */
export type MergedRow<L, LI, R, RI, How, Shared, Filled, A, B> =
  Untyped<L, R> extends true
    ? Row
    : Side<L, Shared | Exclude<Filled, keyof R>, Overlap<L, R, Shared>, A, LeftGap<How>> &
        Side<R, Shared | Exclude<Filled, keyof L>, Overlap<L, R, Shared>, B, RightGap<How>> & {
          [K in Exclude<Shared, keyof LI & keyof RI> & string]: KeyType<At<L & LI, K>, At<R & RI, K>, How>;
        } & { [K in Filled & (keyof L | keyof R)]: K extends keyof L ? L[K] : At<R, K> };

/** The keys that appear once. */
export type SharedKeys<L, R, How, On, LeftOn, RightOn, ByIndex> = [How] extends ["cross"]
  ? never
  : true extends ByIndex
    ? never
    : IsNever<On | LeftOn | RightOn> extends true
      ? keyof L & keyof R
      : On | (LeftOn & RightOn);

type IndicatorColumn<N> = [N] extends [false]
  ? unknown
  : Record<N extends string ? N : N extends true ? "_merge" : never, "left_only" | "right_only" | "both">;

export type MergedLevels<LI, RI, Shared, LeftIndex, RightIndex> = true extends RightIndex
  ? true extends LeftIndex
    ? [keyof LI, keyof RI] extends [keyof RI, keyof LI]
      ? Flat<LI & RI>
      : Flat<Partial<LI & RI> & Row>
    : LI
  : true extends LeftIndex
    ? RI
    : Only<LI, Shared & keyof LI & keyof RI>;

/** The frame that `merge` gives. */
export type Merged<L, LI, R, RI, How, On, LeftOn, RightOn, LeftIndex, RightIndex, A, B, Indicator> = Outright<
  DataFrame<
    Flat<
      MergedRow<
        L,
        LI,
        R,
        RI,
        How,
        SharedKeys<L, R, How, On, LeftOn, RightOn, LeftIndex | RightIndex>,
        (true extends RightIndex ? LeftOn : never) | (true extends LeftIndex ? RightOn : never),
        A,
        B
      > &
        IndicatorColumn<Indicator>
    >,
    MergedLevels<LI, RI, SharedKeys<L, R, How, On, LeftOn, RightOn, LeftIndex | RightIndex>, LeftIndex, RightIndex>
  >,
  How
>;

/** The columns of all of a union of row types. */
export type AllColumns<S> = { [K in S extends unknown ? keyof S : never]: At2<S, K> };
type At2<S, K> = S extends unknown ? At<S, K> : never;
