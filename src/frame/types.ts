import type { Timedelta } from "../plan/time.js";

// The types that carry column names through a program. `S` is a row's type, and `I` maps index level names to their types.

/** The row type of a frame whose columns the compiler does not know: any name compiles. */
export type Row = Record<string, unknown>;

/** The levels of an index that has no known names. */
export type NoLevels = Record<never, never>;

/** The names in `S`. Spelt out, so that a compiler message lists them. */
export type Label<S> = Extract<keyof S, string>;

/** An intersection as one object type, for readable hovers and messages. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

// A chain of calls nests these types, and the compiler gives up at a depth of 100. So each is one mapped type, not wrapped in
// `Flat`, and reads a column of `S` outside any conditional type. The `& {}` and the test that always holds keep
// the aliases' names out of hovers.

/** `S` without the columns `K`. */
export type Without<S, K> = { [P in keyof S as P extends K ? (string extends P ? P : never) : P]: S[P] } & {};

/** The values of the column `K`. One that is optional has them if it is there. */
export type Cell<S, K extends keyof S> = unknown extends S[K] ? S[K] : Exclude<S[K], undefined>;

/** The columns `K` of `S`. */
export type Only<S, K extends PropertyKey> = Flat<{ [P in K]: P extends keyof S ? Cell<S, P> : unknown }>;

/** @ts-ignore for a caller that knows `K` to be a key of `S` */
type Unchecked<S, K> = S[K];

/** `S` with the columns of `T` added or replaced. */
export type With<S, T> = [T] extends [unknown]
  ? {
      [K in keyof (S & { [P in keyof T]: unknown })]: Unchecked<K extends keyof T ? T : S, K>;
    }
  : never;

/** Some of the columns of `S`, where only the program's run can tell which. */
export type Some<S> = string extends keyof S ? S : { [K in keyof S]?: S[K] };

/** The columns of `S` that hold values of type `T`. One whose type is unknown may be among them. */
export type Holding<S, T> = string extends keyof S
  ? S
  : Flat<
      { [K in keyof S as unknown extends S[K] ? never : NonNullable<S[K]> extends T ? K : never]: S[K] } & {
        [K in keyof S as unknown extends S[K] ? K : never]?: S[K];
      }
    >;

/**
 * `T` as a result from which no type argument is inferred. `NoInfer` does that too, but stays in every hover.
 * `Argument` is any type parameter of the function: `T` is hidden for as long as that is unknown.
 */
export type Outright<T, Argument> = [T][[Argument] extends [unknown] ? 0 : never];

/**
 * A list of names that the compiler does not know, or a Series or an Index of them, whose `dtype` makes `V` a `string`. For a list
 * of literals it is `never`, and so adds nothing to a message.
 */
export type UnknownNames<V extends string> = (
  | readonly V[]
  | (Holds<unknown> & { readonly name: string | null; readonly dtype: V })
) &
  (string extends V ? unknown : never);

/** Every column may be missing. */
export type Nullable<S> = { [K in keyof S]: S[K] | null };

/** `null` if `T` can be missing. */
export type NullOf<T> = null extends T ? null : never;

/** A value of a `period` dtype: its text, such as "2024-03". Any string is one; the mark only gives a Series its `dt`. */
export type Period = string & { readonly "~period"?: true };

/** `true` if `T` is, or may be, a `Period`. */
export type IsPeriod<T> = T extends string ? ("~period" extends keyof T ? true : false) : false;

/** A literal type as the type of a column that holds it. */
export type Widen<T> = T extends string
  ? "~period" extends keyof T
    ? Period
    : string
  : T extends number | bigint
    ? number
    : T extends boolean
      ? boolean
      : T extends Timedelta
        ? number
        : T extends undefined
          ? null
          : T;

/** One value that a column can hold or be compared with. */
export type Value = string | number | bigint | boolean | Date | Uint8Array | Timedelta | null | undefined;

/** Lazy values of type `T`: a Series, a Scalar or an Index. */
export interface Holds<T> {
  /** Only a type: there is no such property at run time. */
  readonly "~value": T;
}

/** Any frame with rows of type `S`. Parameters use it to infer `S` cheaply. */
export interface HasRows<S, I = NoLevels> {
  /** Only a type: there is no such property at run time. */
  readonly "~row": S;
  /** Only a type: there is no such property at run time. */
  readonly "~levels": I;
}

/** One value, lazy values, or an array that is matched to rows by position. */
export type ColumnInput = Value | Holds<unknown> | readonly unknown[] | ArrayBufferView;

/** The type of the column that an input makes. */
export type ValueOf<V> =
  V extends Holds<infer T>
    ? T
    : V extends Uint8Array
      ? number
      : V extends string
        ? string
        : V extends ArrayLike<infer T>
          ? Widen<T>
          : Widen<V>;

type Numeric =
  | `${"" | "u" | "U"}${"int" | "Int"}${"" | 8 | 16 | 32 | 64}`
  | `${"float" | "Float"}${"" | 32 | 64}`
  | "double"
  | `${"" | "<"}${"i" | "u" | "f"}${1 | 2 | 4 | 8}`
  | `${"" | "<"}m8${string}`
  | `${"int" | "uint" | "float" | "double" | "duration" | "decimal128"}${string}[pyarrow]`
  | `decimal(${string})`
  | `timedelta${string}`;

/** The name of a dtype. */
export type DTypeName =
  | "int8"
  | "int16"
  | "int32"
  | "int64"
  | "uint8"
  | "uint16"
  | "uint32"
  | "uint64"
  | "float32"
  | "float64"
  | "bool"
  | "str"
  | "binary"
  | "date"
  | "datetime64"
  | "timedelta64"
  | "category"
  | "object"
  | (string & {});

/** The JavaScript type of a dtype's values. */
export type TypeOfDType<D> = D extends Numeric
  ? number
  : D extends "str" | "string" | "U" | "string[python]" | `${"" | "large_"}string[pyarrow]`
    ? string
    : D extends "bool" | "boolean" | "?" | `bool${"" | "ean"}[pyarrow]`
      ? boolean
      : D extends "date" | `datetime${string}` | `${"" | "<"}M8${string}` | `${"timestamp" | "date"}${string}[pyarrow]`
        ? Date
        : D extends "binary" | "bytes"
          ? Uint8Array
          : D extends `list<${infer Item}>`
            ? TypeOfDType<Item>[]
            : D extends `period[${string}]`
              ? Period
              : unknown;

/** `Yes` when `T` may hold values of type `Wanted`; otherwise a type whose name says what is wrong. */
export type IfHolds<T, Wanted, Yes, No> = unknown extends T
  ? Yes
  : [NonNullable<T>] extends [never]
    ? Yes
    : [Extract<T, Wanted>] extends [never]
      ? No
      : Yes;

/**
 * An Index, whose levels become `I`, or an array of labels. If a label is itself an array, the index has several levels, of
 * unknown names: the compiler infers just that from the `string` of the array's `join`.
 */
export type IndexInput<I> = { readonly "~labels": I } | Holds<unknown> | readonly { join(): keyof I }[] | readonly unknown[];

/** Any Series. Parameters use it to infer the values' type, the index levels and the name cheaply. */
export interface SeriesLike<T, I, N> extends Holds<T> {
  readonly "~levels": I;
  readonly "~name": N;
}
