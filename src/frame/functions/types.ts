import type { RunOptions } from "../../engine/engine.js";
import type { ValueOptions } from "../../plan/value.js";
import type { DataFrame } from "../dataframe.js";
import type { Series } from "../series.js";
import type { DTypeName, Flat, Holds, NoLevels, Row, TypeOfDType, Widen, With, Without } from "../types.js";

/**
 * What a function gives: a dtype; a list of dtypes, for the columns `c0`, `c1`, …; an object or a Map of dtypes, such as
 * `df.dtypes`; name and dtype pairs; or a string such as `"*"`, `"*,z:float64"` or `"*-a"`.
 */
export type Hint =
  | DTypeName
  | readonly DTypeName[]
  | readonly (readonly string[])[]
  | { readonly [label: string]: DTypeName }
  | ReadonlyMap<string | number, DTypeName>;

/** What every method that takes a function accepts. `int64` and `decimal` say how the function gets such values. */
export interface FunctionOptions extends ValueOptions {
  /** The most calls of an async function that may be unfinished at once. Default: 1, or for a worker function one a core. */
  readonly concurrency?: number | null;
}

export interface BatchFunctionOptions extends FunctionOptions {
  /** The most rows in a batch. Default: 10,000, and 2,048 for a `udf`. */
  readonly batchSize?: number | null;
}

/** With a hint, a call is lazy. */
export interface Hinted<H> {
  readonly returns: H;
}

/** Without a hint, a call runs the function on a sample. */
export interface Unhinted extends RunOptions {
  readonly returns?: undefined;
}

/** `"reduce"`: one value or one row for each call. `"expand"`: a list of them. */
export type ResultType = "reduce" | "expand";

type Trim<T extends string> = T extends ` ${infer Rest}` ? Trim<Rest> : T extends `${infer Rest} ` ? Trim<Rest> : T;
type Unclosed<T extends string> = T extends `${string}${"(" | "<" | "["}${string}`
  ? T extends `${string}${")" | ">" | "]"}`
    ? false
    : true
  : false;
type Terms<T extends string, Held extends string = ""> = T extends `${infer Head},${infer Rest}`
  ? Unclosed<Trim<`${Held}${Head}`>> extends true
    ? Terms<Rest, `${Held}${Head},`>
    : [Trim<`${Held}${Head}`>, ...Terms<Rest>]
  : [Trim<`${Held}${T}`>];

type Removed<A, T extends string, S> = T extends keyof A
  ? Without<A, T>
  : T extends `${infer Name}+${infer Rest}`
    ? Term<Removed<A, Trim<Name>, S>, Rest, S>
    : T extends `${infer Name}-${infer Rest}`
      ? Removed<Without<A, Trim<Name>>, Trim<Rest>, S>
      : Without<A, T>;
type Term<A, T extends string, S> = T extends ""
  ? A
  : T extends `*${infer Rest}`
    ? Term<With<A, S>, Trim<Rest>, S>
    : T extends `${"-" | "~"}${infer Rest}`
      ? Removed<A, Trim<Rest>, S>
      : T extends `+${infer Rest}`
        ? Term<A, Rest, S>
        : T extends `"${infer Name}":${infer D}` | `${infer Name}:${infer D}`
          ? With<A, Record<Exclude<Trim<Name>, `"${string}`>, TypeOfDType<Trim<D>>>>
          : Without<A, T>;
type Schema<Parts, S, A = NoLevels> = Parts extends [infer Head extends string, ...infer Rest]
  ? Schema<Rest, S, Term<A, Head, S>>
  : A;

/** The dtype's type; for a name that the compiler does not know, as in `df.dtypes`, the input's type. */
type Typed<D, K, S> = string extends D ? (K extends keyof S ? S[K] : unknown) : TypeOfDType<D>;

/** The row that the hint `H` describes, for a function that gets rows of type `S`. */
type Described<H, S> = H extends string
  ? string extends H
    ? Row
    : Schema<Terms<H>, S>
  : H extends readonly unknown[]
    ? number extends H["length"]
      ? Row
      : H extends readonly (readonly [string, string])[]
        ? { [P in H[number] as P[0]]: Typed<P[1], P[0], S> }
        : { [K in Extract<keyof H, `${number}`> as `c${K}`]: TypeOfDType<H[K]> }
    : H extends ReadonlyMap<unknown, unknown>
      ? Row
      : { -readonly [K in keyof H]: Typed<H[K], K, S> };

/** `null` if a value of the known type `T` can be missing. */
export type Gap<T> = unknown extends T ? never : [Extract<T, null | undefined>] extends [never] ? never : null;

/** The type of the items of a returned column, or of the one value. */
export type Item<U> = U extends string ? string : U extends Holds<infer T> ? T : U extends ArrayLike<infer T> ? T : U;

/** The row of what a function returns: a frame, records or columns. */
type Returned<U> = U extends { readonly "~local": [infer S, unknown] }
  ? S
  : U extends { readonly "~row": infer S }
    ? S
    : U extends readonly (infer R)[]
      ? R extends readonly unknown[]
        ? Row
        : R
      : U extends { readonly numRows: number } | ReadonlyMap<unknown, unknown>
        ? Row
        : { [K in keyof U]: Item<U[K]> };

type Allowing<R, G> = Flat<{ [K in keyof R]: R[K] | (K extends keyof G ? Gap<G[K]> : never) }>;

/** The row of a hinted result. A column can be missing if the function's return type `U` says so. */
export type HintedRow<H, S, U = unknown> = Allowing<Described<H, S>, Returned<NonNullable<Awaited<U>>>>;

/** Whether the hint is one dtype. */
export type IsDType<H> = H extends `${"list<" | "struct<" | "decimal(" | "datetime64["}${string}`
  ? true
  : H extends `${string}${"*" | ":"}${string}`
    ? false
    : H extends string
      ? string extends H
        ? false
        : true
      : false;

/** A value of the dtype `D`, from a function that returns `U`. */
export type HintedValue<D, U> = (unknown extends TypeOfDType<D> ? Widen<Awaited<U>> : TypeOfDType<D>) | Gap<Awaited<U>>;

/** A Series for a hint of one dtype, and otherwise a frame. */
export type HintedResult<H, S, U, I, N extends string = string> =
  IsDType<H> extends true ? Series<HintedValue<H, Item<Awaited<U>>>, I, N> : DataFrame<HintedRow<H, S, U>, I>;

type Widened<R> = { -readonly [K in keyof R]: Widen<R[K]> } & {};

export type InferredRow<U> = unknown extends U ? Row : Widened<Returned<NonNullable<U>>>;

type Plain = string | number | bigint | boolean | Date | null | undefined;

/** What an unhinted function that returns `U` makes: a Series of single values or of a list of them, else a frame. */
export type InferredResult<U, I, N extends string = string> = unknown extends U
  ? DataFrame<Row, I>
  : [U] extends [Plain | ArrayLike<Plain> | Holds<unknown>]
    ? Series<Widen<Item<U>>, I, N>
    : [U] extends [readonly unknown[]]
      ? unknown extends Item<U>
        ? Series<unknown, I, N>
        : DataFrame<InferredRow<U>, I>
      : DataFrame<InferredRow<U>, I>;

/** A function of one argument. As for a method, it may declare a narrower type than the frame is known to have. */
export type Fn<A, U> = { call(argument: A): U }["call"];

/** The same for a group, with its key. */
export type GroupFn<A, K, U> = { call(group: A, key: K): U }["call"];
