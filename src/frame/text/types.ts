import type { Series } from "../series.js";
import type { NullOf } from "../types.js";

/** A Series of text that is missing where the one it came from is. */
export type Text<T, I, N extends string> = Series<string | NullOf<T>, I, N>;

/** The row of a frame whose columns are pieces of a text. */
export type Pieces = Record<string, string | null>;

export type Thirds<T> = Record<"0" | "1" | "2", string | NullOf<T>>;

/** What `str.get` finds in a value of type `T`. */
export type ItemOf<T, K> = unknown extends T
  ? unknown
  : T extends string
    ? string
    : T extends readonly (infer Item)[]
      ? Item
      : K extends keyof T
        ? T[K]
        : never;

/** One match of `findall`: a list if the pattern may have several groups. */
export type Found<P> = P extends `${string}(${string}(${string}` ? string | string[] : string;

export interface Expand {
  readonly expand: true;
}

export interface Unexpanded {
  readonly expand?: false;
}
