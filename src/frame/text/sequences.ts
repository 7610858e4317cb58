import { integer, oneOf, parseArguments, string } from "../../options/arguments.js";
import { isMissing } from "../../plan/value.js";
import { concatenateColumns, concatenateRows, joinItems, repeatTexts, TEXT_JOINS } from "../../verbs/text/join.js";
import { lengthOf } from "../../verbs/text/primitives.js";
import { replaceSlice, sliceText } from "../../verbs/text/slice.js";
import { elementOf, sequenceOf } from "../../verbs/text/values.js";
import { scalarFrom } from "../instances.js";
import { toOperand } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { HasRows, Holds, NullOf } from "../types.js";
import { mapColumn, mapText, textResult, textsOf } from "./accessor.js";
import type { ItemOf, Text } from "./types.js";

export interface TextCatOptions {
  /** What goes between the texts. Default: nothing. */
  readonly sep?: string | null;
  /** What stands for a missing text. */
  readonly naRep?: string | null;
  /** Whose labels the result has. Default: `"left"`. */
  readonly join?: "left" | "right" | "outer" | "inner" | null;
}

export type Others = Holds<unknown> | HasRows<unknown, unknown> | readonly (string | null)[];
type Bound = number | null;

interface Bounds {
  readonly start?: Bound;
  readonly stop?: Bound;
}

const bound = (name: string, value: unknown): Bound => (isMissing(value) ? null : integer(name, value));

export class TextSequences<T, I, N extends string> {
  static readonly variadic = ["slice", "sliceReplace", "cat"];

  /**
   * The number of characters in each text, or of items in each list.
   *
   * @example
   * await new pt.Series(["grün", null]).str.len().toList(); // => [4, null]
   */
  len(): Series<number | NullOf<T>, I, N> {
    return mapColumn(this, (column) => lengthOf(sequenceOf("len", column)));
  }

  /**
   * The character or list item at a position, counted from the end if negative, or a struct's field. Missing if there is none.
   *
   * @example
   * await new pt.Series(["a,b", "c"]).str.split(",").str.get(1).toList(); // => ["b", null]
   */
  get<K extends number | string>(i: K): Series<ItemOf<T, K> | null, I, N> {
    return mapColumn(this, (column) => elementOf(column, i));
  }

  /**
   * Part of each text or list: Python's `x[start:stop:step]`.
   *
   * @example
   * await new pt.Series(["abcde"]).str.slice(1, -1).toList(); // => ["bcd"]
   */
  slice(start?: Bound | null, stop?: Bound | null, step?: Bound | null): Series<T extends string ? string : T, I, N>;
  slice(bounds: Bounds & { readonly step?: Bound | null }): Series<T extends string ? string : T, I, N>;
  slice(...args: unknown[]): unknown {
    const { start, stop, step } = parseArguments<Bounds & { step: Bound }>("slice", args, ["start", "stop", "step"], []);
    return mapColumn(this, (column) =>
      sliceText(sequenceOf("slice", column), bound("start", start), bound("stop", stop), bound("step", step) ?? 1),
    );
  }

  /**
   * Each text with the part `start:stop` replaced by `repl`, or taken out.
   *
   * @example
   * await new pt.Series(["abcde"]).str.sliceReplace(1, 3, "_").toList(); // => ["a_de"]
   */
  sliceReplace(start?: Bound | null, stop?: Bound | null, repl?: string | null): Text<T, I, N>;
  sliceReplace(bounds: Bounds & { readonly repl?: string | null }): Text<T, I, N>;
  sliceReplace(...args: unknown[]): unknown {
    const { start, stop, repl } = parseArguments<Bounds & { repl: unknown }>("sliceReplace", args, ["start", "stop", "repl"], []);
    return mapText(this, "sliceReplace", (x) =>
      replaceSlice(x, bound("start", start) ?? 0, bound("stop", stop), string("repl", repl ?? "")),
    );
  }

  /**
   * The items of each list, or the characters of each text, with `sep` between them. Missing if an item is.
   *
   * @example
   * await new pt.Series([["a", "b"], []]).str.join("-").toList(); // => ["a-b", ""]
   */
  join(sep: string): Series<string | null, I, N> {
    return mapColumn(this, (column) => joinItems(column, string("sep", sep)));
  }

  /**
   * Each text several times over: one count for all, or a count for each row by position.
   *
   * @example
   * await new pt.Series(["a", "b"]).str.repeat([2, 3]).toList(); // => ["aa", "bbb"]
   */
  repeat(repeats: number | ArrayLike<number> | Holds<number | null>): Text<T, I, N> {
    const texts = textsOf(this);
    const table = repeatTexts(texts.table, toOperand(repeats));
    return textResult({ ...texts, table }, table.columns[0].expr);
  }

  /**
   * Each text followed by those of `others`, matched by label or, for arrays, by position.
   * Without `others`, all texts of the Series as one lazy value.
   *
   * @example
   * await new pt.Series(["a", null, "b"]).str.cat({ sep: "-" }); // => "a-b"
   */
  cat(others: Others | readonly Others[], options?: TextCatOptions): Series<string | null, I, N>;
  cat(options?: TextCatOptions): Scalar<string>;
  cat(others: null | undefined, options?: TextCatOptions): Scalar<string>;
  cat(...args: unknown[]): unknown {
    const given = parseArguments<TextCatOptions & { others: unknown }>("cat", args, ["others"], ["sep", "naRep", "join"]);
    const { others = null, sep, naRep = null, join = "left" } = given;
    const settings = {
      sep: string("sep", sep ?? ""),
      naRep: naRep === null ? null : string("naRep", naRep),
      join: oneOf("join", join, TEXT_JOINS),
    };
    const texts = textsOf(this);
    if (others === null) return scalarFrom(concatenateRows(texts.table, settings.sep, settings.naRep));
    const several = Array.isArray(others) && others.every((other) => typeof other === "object" && other !== null);
    const table = concatenateColumns(texts.table, (several ? others : [others]).map(toOperand), settings);
    return textResult({ ...texts, table }, table.columns[0].expr);
  }
}
