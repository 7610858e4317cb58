import { invalidArgument, PintailError, quote } from "../../errors.js";
import { asList, entriesOf, flag, integer, mapped, string } from "../../options/arguments.js";
import { bool, coalesce, compare, FALSE, int, isTrue, minus, notNull, or, plus, text, when } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { isMissing } from "../../plan/value.js";
import { itemType, positionInList } from "../category/lists.js";
import { matchesPattern } from "./match.js";
import { compilePattern, escapePattern, exactPattern, type PatternSettings } from "./pattern/compile.js";
import { parseReplacement } from "./pattern/replacement.js";
import type { Match } from "./pattern/run.js";
import { type Computed, endsWith, includes, lengthOf, placeOf, regexFirst, replaceText, startsWith } from "./primitives.js";
import { boundOf, sliceText } from "./slice.js";
import { type Substitution, substituteText } from "./substitute.js";

// Looking for a text or a pattern, and replacing it.

/** A test in which a missing text gives `na`, by default false. */
export function orWhenMissing(test: Computed, na: unknown): Computed {
  const missing = isMissing(na) ? false : flag("na", na);
  if (test.kind === "javascript") return { ...test, missing };
  return missing ? coalesce(test, bool(true)) : isTrue(test);
}

/** Whether a pattern is to be read as one. A RegExp always is. */
export function readsAsPattern(pat: unknown, regex: unknown, byDefault: boolean): boolean {
  if (!(pat instanceof RegExp)) return flag("regex", regex ?? byDefault);
  if (flag("regex", regex ?? true)) return true;
  throw invalidArgument(`${pat} is a RegExp, which cannot go with { regex: false }. Pass a string, or leave regex out.`);
}

export function containsText(x: Expr, pat: unknown, options: PatternSettings & { readonly regex?: unknown }): Computed {
  if (readsAsPattern(pat, options.regex, true)) return matchesPattern(x, compilePattern(pat, options));
  const pattern = compilePattern(escapePattern(string("pat", pat)), options);
  return options.case === false ? matchesPattern(x, pattern) : includes(x, pat as string);
}

/** Whether a list has this text as an item; null for a missing list. As for plain text, flags are checked and have no effect. */
export function hasItem(list: Expr, pat: unknown, options: PatternSettings): Expr {
  const item = string("pat", pat);
  compilePattern(escapePattern(item), options);
  return when(notNull(list), itemType(list).kind === "str" ? notNull(positionInList(list, text(item))) : FALSE);
}

/** Whether the text starts or ends with `pat`, or with one of a list. */
export function hasAffix(x: Expr, pat: unknown, side: "start" | "end"): Expr {
  const affixes = asList(pat).map((affix) => string("pat", affix));
  if (!affixes.length) return when(notNull(x), FALSE);
  return or(...affixes.map((affix) => (side === "start" ? startsWith : endsWith)(x, affix)));
}

/** The text before the last `separator`; empty if there is none. */
export function beforeLast(x: Expr, separator: string): Expr {
  return regexFirst(x, `(?s)^(.*)${exactPattern(separator)}`, 1);
}

/** The first or last position of `sub` within `start:end`; -1 if there is none. */
export function find(x: Expr, sub: string, start: number, end: number | null, last: boolean): Expr {
  const within = sliceText(x, start, end, 1);
  const offset = boundOf(x, start);
  if (sub === "") {
    const [length, stop] = [lengthOf(x), end === null ? lengthOf(x) : boundOf(x, end)];
    const beyond = or(compare("gt", offset, length), compare("gt", offset, stop));
    return when(notNull(x), when(beyond, int(-1), last ? plus(lengthOf(within), offset) : offset));
  }
  if (!last && start === 0) return minus(placeOf(within, sub), int(1));
  const position = last ? lengthOf(beforeLast(within, sub)) : minus(placeOf(within, sub), int(1));
  return when(compare("eq", placeOf(within, sub), int(0)), int(-1), plus(position, offset));
}

export interface ReplaceSettings extends PatternSettings {
  readonly n?: unknown;
  readonly regex?: unknown;
}

function checked(repl: (match: Match) => unknown): (match: Match) => string {
  return (match) => {
    let result: unknown;
    try {
      result = repl(match);
    } catch (cause) {
      throw new PintailError("CALLBACK_FAILED", `The replacement function failed on ${quote(match[0])}: ${cause}`, { cause });
    }
    if (typeof result === "string") return result;
    throw new PintailError("CALLBACK_FAILED", `The replacement function must return a string, not ${quote(result)}.`);
  };
}

/** One pair as a step, or as two plain texts if it needs no pattern. */
function toStep(pat: unknown, repl: unknown, options: ReplaceSettings): Substitution & { readonly texts?: [string, string] } {
  if (typeof repl !== "string" && typeof repl !== "function")
    throw invalidArgument(`repl must be a string or a function, not ${quote(repl)}.`);
  const regex = readsAsPattern(pat, options.regex, false);
  if (!regex && typeof repl === "function") throw invalidArgument("A function as repl needs { regex: true }.");
  const n = Math.min(integer("n", options.n ?? -1), 2 ** 31);
  const exact = typeof pat === "string" && typeof repl === "string" && options.case !== false && !options.flags;
  const arrow = Boolean(options.arrow) && exact && pat !== "" && !repl.includes("\\g<");
  const pattern = compilePattern(regex ? pat : escapePattern(string("pat", pat)), { ...options, arrow });
  // For Python's `re`, a count of 0 means all.
  const limit = n < 0 || (n === 0 && !pattern.arrow && (regex || !exact)) ? Infinity : n;
  if (typeof repl === "function") return { pattern, by: checked(repl as (match: Match) => unknown), limit };
  if (regex || !exact) return { pattern, by: parseReplacement(repl, pattern), limit };
  return { pattern, by: [repl], limit, texts: pat !== "" && n < 0 ? [pat, repl] : undefined };
}

/** pandas' `str.replace`. `pat` may map several patterns to their replacements, which are made in order. */
export function replaceInText(x: Expr, pat: unknown, repl: unknown, options: ReplaceSettings): Computed {
  const pairs = entriesOf(mapped(pat));
  if (pairs && !isMissing(repl)) throw invalidArgument("repl cannot be given when pat maps patterns to their replacements.");
  const steps = (pairs ?? [[pat, repl]]).map(([from, to]) => toStep(from, to, options)).filter(({ limit }) => limit !== 0);
  if (!steps.every(({ texts }) => texts)) return substituteText(x, steps);
  return steps.reduce((done, { texts }) => replaceText(done, ...(texts as [string, string])), x);
}
