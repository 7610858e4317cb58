import type { DataFrame } from "../dataframe.js";
import type { Series } from "../series.js";
import type { Aggregated, AggregatedEach, AggregatedOne, Applied, Kept, MissingBy } from "../statistics/results.js";
import type { Flat, NoLevels, Nullable, Row } from "../types.js";

// The types of what a `Resampler<V, K, N>` gives. A bin may be empty, so any column may be missing in it.

type InBin<F, T, O> = Applied<F, T | null> | MissingBy<O>;

/** The result of the reduction or callback `F` with the options `O`. */
export type Binned<V, K, N, F, O = NoLevels> = N extends string
  ? Series<InBin<F, V, O>, K, N>
  : DataFrame<{ [P in keyof Kept<V, O>]: string extends P ? unknown : InBin<F, Kept<V, O>[P], O> }, K>;

/** The result of a list of the functions `F`. */
export type BinnedEach<V, K, N, F> = DataFrame<
  Flat<N extends string ? AggregatedOne<V | null, F> : AggregatedEach<Nullable<V>, F>>,
  K
>;

/** The result of the object of aggregations `A`. */
export type BinnedNamed<V, K, N, A> = DataFrame<
  Flat<N extends string ? { -readonly [P in keyof A]: Applied<A[P], V | null> } : Aggregated<Nullable<V>, A>>,
  K
>;

type Price = "open" | "high" | "low" | "close";

export type Ohlc<V, N> = N extends string
  ? Record<Price, number | null>
  : string extends keyof V
    ? Row
    : Record<`${keyof V & string}_${Price}`, number | null>;

/** The result of upsampling. */
export type Filled<V, K, N> = N extends string ? Series<V | null, K, N> : DataFrame<Nullable<V>, K>;
