import type { Axis } from "../../options/arguments.js";
import type { DateOffset } from "../../verbs/time/date-offset.js";
import type { IfMarked, MarkedOutcome } from "../core/same-call.js";
import type { DataFrame } from "../dataframe.js";
import type { Index } from "../index-class.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { ColumnInput, HasRows, Holds, IsPeriod, NullOf, Period, Row, SeriesLike, Value, ValueOf } from "../types.js";

// The result types of element-wise methods, which frames, Series and Scalars share.

/** Any frame, whatever its columns. */
export type AnyFrame = HasRows<unknown, unknown>;

/** One value, now or lazily. */
export type OneValue = Value | Holds<unknown>;

/** An object or a Map. */
export type MappingOf<V> = Readonly<Record<string, V>> | ReadonlyMap<unknown, V>;

/** The other operand: a value, a Scalar, a Series, an array, a frame, or one value for each column. */
export type OtherOperand = ColumnInput | AnyFrame | MappingOf<OneValue> | DateOffset;

export interface OperatorOptions {
  /** On a frame, what a Series or an array is matched to. Default: the columns. */
  readonly axis?: Axis | null;
  /** Stands in for a missing value when the other side is present. A frame's comparisons do not take it. */
  readonly fillValue?: OneValue;
}

/** How an operator's result type follows from its operands'. */
export type Rule = "add" | "sub" | "rsub" | "mul" | "number" | "logical" | "boolean" | "same" | "fill" | "either";

type Is<T, Wanted> = [NonNullable<T>] extends [never] ? false : [NonNullable<T>] extends [Wanted] ? true : false;

type Sum<A, B> =
  true extends IsPeriod<A | B>
    ? Period
    : true extends Is<A, string>
      ? string
      : true extends Is<A, Date> | Is<B, Date>
        ? Date
        : Product<A, B>;
type Product<A, B> = true extends Is<A, string> | Is<B, string>
  ? string
  : Is<A, boolean> | Is<B, boolean> extends true
    ? boolean
    : number;
type Difference<A, B> =
  true extends IsPeriod<A>
    ? true extends Is<B, string>
      ? number
      : unknown extends B
        ? unknown
        : Period
    : true extends Is<A, Date>
      ? true extends Is<B, Date> | Is<B, string>
        ? number
        : unknown extends B
          ? unknown
          : Date
      : number;

/** The type of one result value. */
export type Outcome<R extends Rule, A, B> = R extends "boolean" | "logical"
  ? PlainOutcome<R, A, B>
  : IfMarked<A, true, IfMarked<B, true, false>> extends true
    ? MarkedOutcome<R, A, B>
    : PlainOutcome<R, A, B>;

/** The same where both operands' types are known. */
export type PlainOutcome<R extends Rule, A, B> = R extends "boolean"
  ? boolean
  : R extends "logical"
    ? Is<A, number> | Is<B, number> extends true
      ? number
      : boolean
    : R extends "number"
      ? number | NullOf<A> | NullOf<B>
      : R extends "same"
        ? A
        : unknown extends A
          ? unknown
          : R extends "fill"
            ? null extends A
              ? NonNullable<A> | (unknown extends B ? A : B)
              : A
            : R extends "either"
              ? A | (unknown extends B ? null : B)
              :
                  | (R extends "add"
                      ? Sum<A, B>
                      : R extends "mul"
                        ? Product<A, B>
                        : R extends "sub"
                          ? Difference<A, B>
                          : Difference<B, A>)
                  | NullOf<A>
                  | NullOf<B>;

/** The type of what the column `K` meets in the operand `V`. */
export type Met<V, K> = V extends (self: never) => infer R
  ? Met<R, K>
  : V extends HasRows<infer S, unknown>
    ? K extends keyof S
      ? S[K]
      : null
    : V extends ColumnInput | DateOffset
      ? ValueOf<V>
      : V extends ReadonlyMap<unknown, infer E>
        ? ValueOf<E> | null
        : K extends keyof V
          ? ValueOf<V[K]>
          : null;

interface IndexLike<T, N extends PropertyKey> extends Holds<T> {
  readonly "~names": N;
}

/** An Index computes an Index, and its comparisons give a mask. */
type OnIndex<R extends Rule, T, N extends PropertyKey> = R extends "boolean" ? Series<boolean> : Index<T, N>;

/** `Self` with the values that the rule `R` gives. Its labels stay. */
export type Mapped<Self, R extends Rule, V = never> =
  Self extends HasRows<infer S, infer I>
    ? DataFrame<{ [K in keyof S]: Outcome<R, S[K], Met<V, K>> }, I>
    : Self extends SeriesLike<infer T, infer I, infer N extends string>
      ? Series<Outcome<R, T, Met<V, never>>, I, N>
      : Self extends IndexLike<infer T, infer N>
        ? OnIndex<R, Outcome<R, T, Met<V, never>>, N>
        : Self extends Holds<infer T>
          ? Scalar<Outcome<R, T, Met<V, never>>>
          : never;

/** The result of an operator. A frame on either side gives a frame, and else a Series gives a Series. */
export type Operated<Self, R extends Rule, V> = [V] extends [HasRows<infer O, infer J>]
  ? Self extends HasRows<infer S, infer I>
    ? DataFrame<{ [K in keyof S | keyof O]: Outcome<R, K extends keyof S ? S[K] : null, K extends keyof O ? O[K] : null> }, I>
    : DataFrame<Row, J>
  : [V] extends [SeriesLike<infer B, infer J, infer M extends string>]
    ? Self extends AnyFrame
      ? Mapped<Self, R, V>
      : Self extends SeriesLike<infer T, infer I, infer N extends string>
        ? Series<Outcome<R, T, B>, I, [M] extends [N] ? N : string>
        : Series<Outcome<R, ValueOf<Self>, B>, J, M>
    : [V, Self] extends [IndexLike<infer B, infer N>, PromiseLike<infer T>]
      ? OnIndex<R, Outcome<R, T, B>, N>
      : Mapped<Self, R, V>;
