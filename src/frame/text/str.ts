import { labelsAsSeries } from "../../verbs/text/values.js";
import type { Accessed } from "../core/same-call.js";
import type { DataFrame } from "../dataframe.js";
import type { Index, MultiIndex } from "../index-class.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { Holds, IfHolds } from "../types.js";
import type { ExtractOptions, Replacements, Replacer, TextReplaceOptions } from "./search.js";
import type { Others, TextCatOptions } from "./sequences.js";
import type { RsplitOptions, SplitOptions, TextDummiesOptions } from "./split.js";
import { type StringMethods, stringMethods } from "./string-methods.js";
import type { Expand, Pieces, Unexpanded } from "./types.js";

/** What `str` is on values that are not text. Convert them with `astype("str")`. */
export interface StrNeedsText {
  readonly "~error"?: "str needs text";
}

type AsIndex<R, N extends PropertyKey> = R extends Holds<infer U> ? ([U] extends [boolean] ? Series<boolean> : Index<U, N>) : R;

interface Splits<P, O, N extends PropertyKey> {
  (pat: P | null | undefined, options: O & Expand): Promise<MultiIndex>;
  (options: O & Expand): Promise<MultiIndex>;
  (pat?: P | null, options?: O & Unexpanded): Index<string[] | null, N>;
  (options: O & Unexpanded): Index<string[] | null, N>;
}

interface Partitions<N extends PropertyKey> {
  (sep: string | undefined, options: { readonly expand: false }): Index<string[] | null, N>;
  (sep?: string, options?: { readonly expand?: true }): MultiIndex;
}

interface IndexOverloads<N extends PropertyKey> {
  readonly split: Splits<string | RegExp, SplitOptions, N>;
  readonly rsplit: Splits<string, RsplitOptions, N>;
  readonly partition: Partitions<N>;
  readonly rpartition: Partitions<N>;
  slice(start?: number | null, stop?: number | null, step?: number | null): Index<string | null, N>;
  sliceReplace(start?: number | null, stop?: number | null, repl?: string | null): Index<string | null, N>;
  replace(pat: string | RegExp, repl: Replacer, options?: TextReplaceOptions): Index<string | null, N>;
  replace(pat: Replacements, options?: TextReplaceOptions): Index<string | null, N>;
  extract(pat: string | RegExp, options: ExtractOptions & { readonly expand: false }): Index<string | null>;
  extract(pat: string | RegExp, options?: ExtractOptions): DataFrame<Pieces>;
  cat(others: Others | readonly Others[], options?: TextCatOptions): Index<string | null, N>;
  cat(options?: TextCatOptions): Scalar<string>;
  getDummies(sep?: string, options?: TextDummiesOptions<string>): Promise<MultiIndex>;
}

/** The methods of `str` on an Index. They give an Index where those of a Series give a Series, and tests give a mask. */
export type IndexStringMethods<N extends PropertyKey> = IndexOverloads<N> & {
  readonly [K in Exclude<keyof StringMethods, keyof IndexOverloads<N>>]: StringMethods[K] extends (...args: infer A) => infer R
    ? (...args: A) => AsIndex<R, N>
    : never;
};

type Accessor<T, I, N extends string> = IfHolds<
  T,
  string | readonly unknown[] | Record<string, unknown>,
  StringMethods<T, I, N>,
  StrNeedsText
>;

export class SeriesText<T, I, N extends string> {
  /**
   * The methods for text. A few also work on lists.
   *
   * @example
   * await new pt.Series([" Ab "]).str.strip().str.lower().toList(); // => ["ab"]
   */
  get str(): Accessor<Accessed<T, string | readonly unknown[]>, I, N> {
    return stringMethods(tableOf(this), false);
  }
}

export class IndexText<N extends PropertyKey> {
  /**
   * The methods for text, on the labels.
   *
   * @example
   * await new pt.Index(["a", "b"]).str.upper().toList(); // => ["A", "B"]
   */
  get str(): IndexStringMethods<N> {
    return stringMethods(labelsAsSeries(tableOf(this)), true);
  }
}
