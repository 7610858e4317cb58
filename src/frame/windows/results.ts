import type { Axis } from "../../options/arguments.js";
import type { IfMarked, MarkedGap } from "../core/same-call.js";
import type { DataFrame } from "../dataframe.js";
import type { Outcome } from "../elementwise/types.js";
import type { Series } from "../series.js";
import type { IsPeriod, NoLevels, Nullable, NullOf, Row } from "../types.js";

// The methods of this family are declared once. These types say what they give on each of their four owners.

export interface Results {
  /** The values keep their type. */
  readonly same: unknown;
  /** They keep it, and may be missing. */
  readonly gapped: unknown;
  readonly summed: unknown;
  readonly differences: unknown;
  readonly numbers: unknown;
  /** The columns of numbers and booleans, as they are and as numbers. */
  readonly numericOnly: unknown;
  readonly numericNumbers: unknown;
  /** A frame whose columns depend on the arguments. */
  readonly wide: unknown;
  /** The `axis` option, where there is one. */
  readonly axis: object;
}

type Summed<T> = T extends boolean ? number : T;
type Difference<T> = (T extends Date ? number : true extends IsPeriod<T> ? number : T) | null;
type Numeric<S> = {
  [K in keyof S as unknown extends S[K] ? K : NonNullable<S[K]> extends number | bigint | boolean ? K : never]: S[K];
};

export type Numbers<S> = { [K in keyof S]: number | null };

/** `null` if a key can be missing, since such a row is in no group. */
export type Ungrouped<K> = NullOf<K[keyof K]>;

export interface FrameResults<S, I, Gap = never, A extends object = { readonly axis?: Axis }> {
  readonly same: DataFrame<[Gap] extends [never] ? S : Nullable<S>, I>;
  readonly gapped: DataFrame<Nullable<S>, I>;
  readonly summed: DataFrame<{ [K in keyof S]: Summed<S[K]> | Gap }, I>;
  readonly differences: DataFrame<{ [K in keyof S]: Difference<S[K]> }, I>;
  readonly numbers: DataFrame<Numbers<S>, I>;
  readonly numericOnly: DataFrame<Nullable<Numeric<S>>, I>;
  readonly numericNumbers: DataFrame<Numbers<Numeric<S>>, I>;
  readonly wide: DataFrame<Row, I>;
  readonly axis: A;
}

export interface SeriesResults<T, I, N extends string, Gap = never, A extends object = { readonly axis?: 0 | "index" | "rows" }> {
  readonly same: Series<T | Gap, I, N>;
  readonly gapped: Series<T | null | MarkedGap<T>, I, N>;
  readonly summed: Series<IfMarked<T, Outcome<"add", T, number>, Summed<T>> | Gap, I, N>;
  readonly differences: Series<IfMarked<T, Outcome<"either", Outcome<"sub", T, T>, null>, Difference<T>>, I, N>;
  readonly numbers: Series<number | null, I, N>;
  readonly numericOnly: Series<T | Gap, I, N>;
  readonly numericNumbers: Series<number | null, I, N>;
  readonly wide: DataFrame<Row, I>;
  readonly axis: A;
}

export type FrameGroupResults<S, K, I> = FrameResults<S, I, Ungrouped<K>, NoLevels>;
export type SeriesGroupResults<T, K, I, N extends string> = SeriesResults<T, I, N, Ungrouped<K>, NoLevels>;
