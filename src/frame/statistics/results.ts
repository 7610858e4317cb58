import type { ReductionName } from "../../verbs/statistics/reductions.js";
import type { DataFrame } from "../dataframe.js";
import type { Series } from "../series.js";
import type { Flat, Holding, Holds, IsPeriod, Label, NoLevels, NullOf, Period, Row, Some, With } from "../types.js";

// The types of what reductions and aggregations give.

/** The name of an aggregation. */
export type AggName = ReductionName | "product" | "kurtosis";

/** What the reduction `F` gives for one or more values of type `T`. */
export type Reduced<F, T> = F extends "count" | "size" | "nunique"
  ? number
  : F extends "any" | "all"
    ? boolean
    : F extends "prod" | "product"
      ? number
      : F extends "std" | "var" | "sem" | "skew" | "kurt" | "kurtosis"
        ? number | null
        : F extends "min" | "max" | "first" | "last"
          ? T
          : F extends "unique"
            ? T[]
            : unknown extends T
              ? unknown
              : F extends "sum"
                ? [NonNullable<T>] extends [string]
                  ? string
                  : number
                : F extends "mean" | "median" | "quantile"
                  ? ([NonNullable<T>] extends [Date] ? Date : true extends IsPeriod<T> ? Period : number) | NullOf<T>
                  : unknown;

/** The same for a whole Series, which may be empty. Values of unknown type are taken to add up to a number. */
export type Total<F, T> = F extends "sum"
  ? Reduced<F, unknown extends T ? number : T>
  : F extends "mean" | "median" | "quantile"
    ? Reduced<F, unknown extends T ? number : T> | null
    : F extends "min" | "max" | "first" | "last"
      ? T | null
      : Reduced<F, T>;

/** `null` if the options `O` can make a result missing. */
export type MissingBy<O> = [Extract<keyof O, "minCount" | "skipna">] extends [never] ? never : null;

/** The columns of `S` that the options `O` leave. */
export type Kept<S, O> = O extends { readonly numericOnly: true }
  ? { [P in keyof S as unknown extends S[P] ? P : NonNullable<S[P]> extends number | bigint | boolean ? P : never]: S[P] }
  : S;

/** A frame with the columns `S` and a row for each group. */
export type GroupedFrame<S, K, AsIndex> = [AsIndex] extends [false] ? DataFrame<With<K, S>> : DataFrame<Flat<S>, K>;

/** A Series with a value for each group, or a frame if the keys go in columns. */
export type GroupedSeries<T, K, N extends string, AsIndex> = [AsIndex] extends [false]
  ? DataFrame<With<K, Record<N, T>>>
  : Series<T, K, N>;

/** What the reduction `F` with the options `O` gives for the groupby `G`. */
export type GroupResult<G, F, O = NoLevels> = G extends {
  readonly "~groups": [infer T, infer K, unknown, infer N extends string, infer AsIndex];
}
  ? GroupedSeries<Reduced<F, T> | (F extends "any" | "all" ? never : MissingBy<O>), K, N, AsIndex>
  : G extends { readonly "~groups": [infer S, infer K, unknown, infer AsIndex] }
    ? GroupedFrame<
        {
          [P in keyof Kept<S, O>]: string extends P
            ? unknown
            : Reduced<F, Kept<S, O>[P]> | (F extends "any" | "all" ? never : MissingBy<O>);
        },
        K,
        AsIndex
      >
    : never;

/** A name, or a callback that reduces a lazy Series to a Scalar. */
export type AggFunc<T = unknown, I = NoLevels> = AggName | ((values: Series<T, I>) => Holds<unknown>);

/** An aggregation of one column, under a new name. */
export type NamedAgg<S = Row, I = NoLevels> = {
  [C in Label<S>]: { readonly column: C; readonly aggfunc: AggFunc<S[C], I> };
}[Label<S>];

/** What may stand under the key `P` of `agg`'s object. Names and lists need `P` to be a column. */
export type AggEntry<S, I, P> =
  | NamedAgg<S, I>
  | ((group: DataFrame<S, I>) => Holds<unknown>)
  | (P extends keyof S
      ? AggName | readonly AggFunc<S[P], I>[]
      : string extends P
        ? AggName | readonly AggFunc<unknown, I>[]
        : never);

export type Applied<F, T> = F extends (values: never) => Holds<infer V> ? V : Reduced<F, T>;

type At<S, P> = P extends keyof S ? S[P] : unknown;
type Listed<E> = E extends readonly (infer F)[] ? F : E;
type NameOf<F> = F extends string ? F : string;
type FromPairs<P extends [string, unknown]> = { [E in P as E[0]]: E[1] };
type Suffixed<P, F, T> = F extends unknown ? [`${P & (string | number)}_${NameOf<F>}`, Applied<F, T>] : never;

type Outputs<S, P, E, Lists> = E extends { readonly column: infer C; readonly aggfunc: infer F }
  ? [`${P & (string | number)}`, Applied<F, At<S, C>>]
  : [E extends string | readonly unknown[] ? Lists : false] extends [true]
    ? Suffixed<P, Listed<E>, At<S, P>>
    : [`${P & (string | number)}`, Applied<E, At<S, P>>];

type HasLists<A> = [Extract<A[keyof A], readonly unknown[]>] extends [never] ? false : true;

/** The columns that the object `A` makes of the columns `S`. One list gives every plain entry a suffix, as in pandas. */
export type Aggregated<S, A> = FromPairs<{ [P in keyof A]: Outputs<S, P, A[P], HasLists<A>> }[keyof A]>;

/** The columns that a list of the functions `F` makes of the columns `S`. */
export type AggregatedEach<S, F> = string extends keyof S ? Row : FromPairs<{ [P in keyof S]: Suffixed<P, F, S[P]> }[keyof S]>;

/** The columns that a list of the functions `F` makes of one column of type `T`. */
export type AggregatedOne<T, F> = { [E in F as NameOf<E>]: Applied<E, T> };

/** The option `numericOnly`, for a method whose result type follows it. */
export interface NumericOnly<Only> {
  readonly numericOnly?: Only | null;
}

/** The columns that are left under `numericOnly: Only`. */
export type NumericIf<S, Only> = [Only] extends [false] ? S : [Only] extends [true] ? Holding<S, number | boolean> : Some<S>;
