import type { Slice, Tuple } from "../../verbs/selection/keys.js";
import type { Holds, Value, Widen } from "../types.js";
import type { Depth, LevelsLeft } from "./level-types.js";

// The types of keys, and of what they select.

/** An index level, by name or by position. */
export type Level = string | number;

/** A Series or an Index, but not a Scalar. */
export type LazyList<T = unknown> = Holds<T> & { readonly name: string | null };

/** One label: a value, a Scalar, or a value for each level. */
export type OneLabel = Value | (Holds<unknown> & PromiseLike<unknown>) | Tuple;

export type LabelList = readonly unknown[] | ArrayBufferView | ReadonlySet<unknown> | LazyList;

/** A Series of booleans, matched by label, or an array of them, matched by position. */
export type Mask = Holds<unknown> | readonly (boolean | null)[];

export type RowKey = OneLabel | LabelList | Slice;

export type OnePosition = number | bigint | (Holds<unknown> & PromiseLike<unknown>);

export type Positions = readonly (number | bigint)[] | ArrayBufferView | LazyList;

export type ManyPositions = Positions | readonly boolean[] | Slice<number | null | undefined>;

type IsWholeKey<P extends readonly unknown[], I> = P[number] extends OneLabel
  ? Depth<I> extends 1
    ? true
    : P["length"] extends Depth<I>
      ? true
      : false
  : false;

type IsPeriod<R, I> = R extends `${string}:${string}`
  ? false
  : R extends string
    ? Date extends I[keyof I]
      ? unknown extends I[keyof I]
        ? false
        : true
      : false
    : false;

type NamesOneRow<R, I> =
  R extends Tuple<infer P>
    ? IsWholeKey<P, I>
    : R extends OneLabel
      ? Depth<I> extends 1
        ? IsPeriod<R, I> extends true
          ? false
          : true
        : false
      : R extends readonly [infer A, infer B, ...unknown[]]
        ? Depth<I> extends 1
          ? false
          : Widen<A> extends Widen<B>
            ? false
            : IsWholeKey<R, I>
        : false;

/** `One` if the key `R` names one row of an index with the levels `I`, else `Many`. */
export type ByKey<R, I, One, Many> = NamesOneRow<R, I> extends true ? One : Many;

/** The levels of the rows that the key `R` selects. A label, or a tuple of labels, drops the levels that it matches. */
export type LevelsAfter<R, I> =
  Depth<I> extends 1
    ? I
    : [R] extends [never]
      ? I
      : (R extends Tuple<infer P> ? P[number] : R) extends OneLabel
        ? LevelsLeft<I>
        : I;

/** Old labels to new ones. */
export type Mapper = Readonly<Record<string, unknown>> | ReadonlyMap<unknown, unknown> | ((label: never) => unknown);

/** An array, or a Series or an Index whose values are in memory. */
export type ListOf<T> = readonly T[] | LazyList<T>;

export type OneOrMany<T> = T | ListOf<T>;
