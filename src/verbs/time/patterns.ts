import { call, cast, coalesce, compare, concatText, int, listFrom, or, text, when } from "../../plan/build.js";
import type { Rewrite } from "../../plan/date-grammar.js";
import { BOOL, type DType, INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { tryCast } from "../convert.js";

// Text steps for reading and writing times. Patterns keep to what JavaScript, RE2 and Java read alike.

export const matchesRegex = (value: Expr, pattern: string): Expr => call("regex_test", [value, text(pattern)], BOOL);

export const replacePattern = (value: Expr, pattern: string, replacement: string): Expr =>
  call("regex_replace", [value, text(pattern), text(replacement)], STR);

export const rewritten = (value: Expr, steps: readonly Rewrite[]): Expr =>
  steps.reduce((result, [pattern, replacement]) => replacePattern(result, pattern, replacement), value);

export const lowerTrimmed = (value: Expr): Expr => call("time_lower", [value], STR);

export const textLength = (value: Expr): Expr => call("text_length", [value], INT64);

/** The first `width` characters, filled with zeros. */
export const leading = (value: Expr, width: number): Expr => call("time_pad_right", [value, int(width), text("0")], STR);

export const padded = (number: Expr, width: number, fill = "0"): Expr =>
  call("time_pad_left", [cast(number, STR), int(width), text(fill)], STR);

export const isOneOf = (value: Expr, texts: readonly string[]): Expr => call("in", [value, ...texts.map(text)], BOOL);

/** Null unless the text is a number. */
export const textAsNumber = (value: Expr, dtype: DType = INT64): Expr => tryCast(value, dtype);

/** How pandas spells a missing time. */
export const MISSING_TEXTS = ["", "NaT", "nat", "NAT", "nan", "NaN", "NAN"];

/** In two lists, since DuckDB turns a longer one into a join, after which the rows must be sorted again. */
export const isMissingText = (value: Expr): Expr =>
  or(isOneOf(value, MISSING_TEXTS.slice(0, 4)), isOneOf(value, MISSING_TEXTS.slice(4)));

/** What a pattern's named groups caught. A name may stand in several alternatives. */
export class Captures {
  readonly #groups: Expr;
  readonly #keys = new Map<string, string[]>();
  readonly #texts = new Map<string, Expr>();

  /** The pattern must match all of the value. Its only capturing groups are named ones. */
  constructor(value: Expr, pattern: string) {
    const keys: string[] = [];
    const source = `^(?<all>${pattern})$`.replace(/\(\?<([a-z]+)>/gi, (_group, name: string) => {
      const earlier = this.#keys.get(name) ?? [];
      const key = earlier.length ? `${name}${earlier.length + 1}` : name;
      this.#keys.set(name, [...earlier, key]);
      keys.push(key);
      return "(";
    });
    const dtype: DType = { kind: "struct", fields: keys.map((name) => ({ name, dtype: STR })) };
    this.#groups = named(call("time_groups", [value, text(source), listFrom(keys.map(text), STR)], dtype), "parts");
  }

  /** Whether the pattern has such a group. */
  has(name: string): boolean {
    return this.#keys.has(name);
  }

  /** The group's text; empty where it took no part. */
  text(name: string): Expr {
    const keys = this.#keys.get(name);
    if (!keys) return text("");
    const caught = this.#texts.get(name) ?? concatText(...keys.map((key) => call("time_group", [this.#groups, text(key)], STR)));
    this.#texts.set(name, named(caught, name));
    return caught;
  }

  caught(name = "all"): Expr {
    return compare("ne", this.text(name), text(""));
  }

  /** The group as a whole number; `otherwise` or null where it took no part. */
  number(name: string, otherwise?: number): Expr {
    if (otherwise === undefined) return named(textAsNumber(this.text(name)), name);
    return this.has(name) ? named(coalesce(textAsNumber(this.text(name)), int(otherwise)), name) : int(otherwise);
  }

  /** The digits after a decimal point, in millionths. */
  millionths(name: string): Expr {
    return this.has(name) ? textAsNumber(leading(this.text(name), 6)) : int(0);
  }

  /** -1 where the group caught a minus, and otherwise 1. */
  sign(name: string): Expr {
    return when(compare("eq", this.text(name), text("-")), int(-1), int(1));
  }
}
