import { checkOptions, flag, integer, parseArguments, string } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { field } from "../../plan/table.js";
import { withDefaultIndex } from "../../verbs/construct/tables.js";
import { explodeMatches } from "../../verbs/text/join.js";
import { firstGroup, groupAxis, groupLabels, type MatchExtent, matchesPattern } from "../../verbs/text/match.js";
import { compilePattern } from "../../verbs/text/pattern/compile.js";
import type { Match } from "../../verbs/text/pattern/run.js";
import { containsText, find, hasAffix, hasItem, orWhenMissing, replaceInText } from "../../verbs/text/search.js";
import { allGroups, countMatches, findAll } from "../../verbs/text/substitute.js";
import { textOf } from "../../verbs/text/values.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import type { OneOrMany } from "../selection/key-types.js";
import type { NestedLevels } from "../selection/level-types.js";
import type { Series } from "../series.js";
import type { NullOf } from "../types.js";
import { mapText, resolve, textResult, textsOf } from "./accessor.js";
import type { Found, Pieces, Text } from "./types.js";

export interface PatternOptions {
  /** Letters among `i` (ignore case), `m` (`^` and `$` at each line), `s` (`.` takes newlines), `x` (verbose) and `a` (ASCII). */
  readonly flags?: string | null;
}

export interface NaOptions {
  /** The answer for a missing text. Default: `false`. */
  readonly na?: boolean | null;
}

export interface MatchOptions extends PatternOptions, NaOptions {
  /** `false` ignores case. */
  readonly case?: boolean | null;
}

export interface ContainsOptions extends MatchOptions {
  /** `false` takes `pat` as plain text. As in pandas, `flags` then has no effect: use `case` to ignore case. */
  readonly regex?: boolean | null;
}

export interface TextReplaceOptions extends PatternOptions {
  /** The most replacements to make in each text. Default: all. */
  readonly n?: number | null;
  /** `false` ignores case. */
  readonly case?: boolean | null;
  /** `true` takes a string `pat` as a pattern. */
  readonly regex?: boolean | null;
}

export interface FindOptions {
  readonly start?: number | null;
  readonly end?: number | null;
}

export interface ExtractOptions extends PatternOptions {
  /** `false` gives a Series if the pattern has one group. */
  readonly expand?: boolean | null;
}

export type Replacer = string | ((match: Match) => string);
export type Replacements = Readonly<Record<string, Replacer>> | ReadonlyMap<string | RegExp, Replacer>;

/** pandas gives the texts of a category to Python's `re`, and only plain ones to Arrow. */
const mayUseArrow = (accessor: object): boolean => textsOf(accessor).table.columns[0].expr.dtype.kind === "str";

function anchored<R>(accessor: object, method: string, extent: MatchExtent, pat: unknown, options?: MatchOptions): R {
  const { na, ...rest } = checkOptions(method, options, ["case", "flags", "na"]);
  // `match` alone compiles its flags into the pattern, and Arrow can ignore case.
  const settings = extent === "start" && rest.flags === "i" ? { case: false } : rest;
  const pattern = compilePattern(pat, { ...settings, arrow: mayUseArrow(accessor) });
  return mapText(accessor, method, (x) => orWhenMissing(matchesPattern(x, pattern, extent), na));
}

function found<R>(accessor: object, method: "find" | "rfind", sub: unknown, options?: FindOptions): R {
  const { start, end = null } = checkOptions(method, options, ["start", "end"]);
  const [from, to] = [integer("start", start ?? 0), end === null ? null : integer("end", end)];
  return mapText(accessor, method, (x) => find(x, string("sub", sub), from, to, method === "rfind"));
}

export class TextSearch<T, I, N extends string> {
  static readonly variadic = ["replace"];

  /**
   * Whether a pattern occurs in each text. Patterns have Python's syntax; a RegExp stands for a compiled one.
   * On lists, `{ regex: false }` asks whether `pat` is one of the items.
   * Look-around and back-references need the option `compute.pandas_fallback`.
   *
   * @example
   * await new pt.Series(["Café", "tea", null]).str.contains("^caf", { case: false }).toList(); // => [true, false, false]
   */
  contains(pat: string | RegExp, options?: ContainsOptions): Series<boolean, I, N> {
    const { na, ...rest } = checkOptions("contains", options, ["case", "flags", "na", "regex"]);
    const texts = textsOf(this);
    const [{ expr }] = texts.table.columns;
    if (expr.dtype.kind === "list" && rest.regex === false && rest.case !== false)
      return textResult(texts, orWhenMissing(hasItem(expr, pat, rest), na) as Expr);
    return mapText(this, "contains", (x) => orWhenMissing(containsText(x, pat, { ...rest, arrow: mayUseArrow(this) }), na));
  }

  /**
   * Whether each text starts with a match of the pattern.
   *
   * @example
   * await new pt.Series(["1a", "a1"]).str.match("\\d").toList(); // => [true, false]
   */
  match(pat: string | RegExp, options?: MatchOptions): Series<boolean, I, N> {
    return anchored(this, "match", "start", pat, options);
  }

  /**
   * Whether the pattern matches the whole of each text.
   *
   * @example
   * await new pt.Series(["12", "12a"]).str.fullmatch(/\d+/).toList(); // => [true, false]
   */
  fullmatch(pat: string | RegExp, options?: MatchOptions): Series<boolean, I, N> {
    return anchored(this, "fullmatch", "whole", pat, options);
  }

  /**
   * Whether each text starts with `pat`, or with any of several. It is plain text, not a pattern.
   *
   * @example
   * await new pt.Series(["ab", "ba", null]).str.startswith("a").toList(); // => [true, false, false]
   */
  startswith(pat: OneOrMany<string>, options?: NaOptions): Series<boolean, I, N> {
    const { na } = checkOptions("startswith", options, ["na"]);
    return mapText(this, "startswith", (x) => orWhenMissing(hasAffix(x, pat, "start"), na));
  }

  /**
   * Whether each text ends with `pat`, or with any of several. It is plain text, not a pattern.
   *
   * @example
   * await new pt.Series(["ab", "ba", null]).str.endswith("b").toList(); // => [true, false, false]
   */
  endswith(pat: OneOrMany<string>, options?: NaOptions): Series<boolean, I, N> {
    const { na } = checkOptions("endswith", options, ["na"]);
    return mapText(this, "endswith", (x) => orWhenMissing(hasAffix(x, pat, "end"), na));
  }

  /**
   * The position of the first `sub` in each text, or -1.
   *
   * @example
   * await new pt.Series(["abab", "c"]).str.find("b").toList(); // => [1, -1]
   */
  find(sub: string, options?: FindOptions): Series<number | NullOf<T>, I, N> {
    return found(this, "find", sub, options);
  }

  /**
   * The position of the last `sub` in each text, or -1.
   *
   * @example
   * await new pt.Series(["abab", "c"]).str.rfind("b").toList(); // => [3, -1]
   */
  rfind(sub: string, options?: FindOptions): Series<number | NullOf<T>, I, N> {
    return found(this, "rfind", sub, options);
  }

  /**
   * The number of matches of a pattern in each text.
   *
   * @example
   * await new pt.Series(["banana"]).str.count("an").toList(); // => [2]
   */
  count(pat: string | RegExp, options?: PatternOptions): Series<number | NullOf<T>, I, N> {
    const { flags } = checkOptions("count", options, ["flags"]);
    return mapText(this, "count", (x) => countMatches(x, compilePattern(pat, { flags, arrow: mayUseArrow(this) })));
  }

  /**
   * Replaces plain text, or a pattern if `pat` is a RegExp or `regex` is set. After a pattern, `repl` names groups
   * as `\1` or `\g<name>`. A function as `repl` gets each match, and needs the option `compute.pandas_fallback`.
   * An object or a Map makes several replacements, in order.
   *
   * @example
   * await new pt.Series(["to be"]).str.replace(/(\w+) (\w+)/, "\\2 \\1").toList(); // => ["be to"]
   */
  replace(pat: string | RegExp, repl: Replacer, options?: TextReplaceOptions): Text<T, I, N>;
  replace(pat: Replacements, options?: TextReplaceOptions): Text<T, I, N>;
  replace(pat: Replacements, repl: null | undefined, options?: TextReplaceOptions): Text<T, I, N>;
  replace(pat: unknown, ...args: unknown[]): unknown {
    const { repl, ...options } = parseArguments<TextReplaceOptions & { repl: unknown }>(
      "replace",
      args,
      ["repl"],
      ["n", "case", "flags", "regex"],
    );
    return mapText(this, "replace", (x) => replaceInText(x, pat, repl, { ...options, arrow: mayUseArrow(this) }));
  }

  /**
   * A list of the matches in each text: of the group if the pattern has one, and of lists if it has several.
   *
   * @example
   * await new pt.Series(["a1b22"]).str.findall("\\d+").toList(); // => [["1", "22"]]
   */
  findall<P extends string | RegExp>(pat: P, options?: PatternOptions): Series<Found<P>[] | NullOf<T>, I, N> {
    const { flags } = checkOptions("findall", options, ["flags"]);
    return mapText(this, "findall", (x) => findAll(x, compilePattern(pat, { flags })));
  }

  /**
   * The groups of the first match in each text, as columns with their names, or else `0`, `1` and so on.
   *
   * @example
   * await new pt.Series(["a1", "b"]).str.extract("(?P<letter>[ab])(\\d)?").col("1").toList(); // => ["1", null]
   */
  extract(pat: string | RegExp, options: ExtractOptions & { readonly expand: false }): Series<string | null, I>;
  extract(pat: string | RegExp, options?: ExtractOptions): DataFrame<Pieces, I>;
  extract(pat: unknown, options?: ExtractOptions): unknown {
    const { flags, expand = true } = checkOptions("extract", options, ["flags", "expand"]);
    const texts = textsOf(this);
    const { table } = texts;
    const [x, pattern] = [textOf("extract", table.columns[0]), compilePattern(pat, { flags })];
    const columns = groupLabels("extract", pattern).map((label, i) =>
      field(label, resolve(table, x, firstGroup(x, pattern, i + 1))),
    );
    if (!flag("expand", expand) && columns.length === 1)
      return textResult(texts, columns[0].expr, pattern.groups[0] ?? undefined);
    return frameOf({ ...(texts.isIndex ? withDefaultIndex(table) : table), columns, columnAxis: groupAxis(pattern) });
  }

  /**
   * A row for every match, with a column for each group. A new index level, `match`, numbers the matches of each text.
   *
   * @example
   * await new pt.Series(["a1b2"]).str.extractall("(\\d)").col("0").toList(); // => ["1", "2"]
   */
  extractall(pat: string | RegExp, options?: PatternOptions): DataFrame<Pieces, NestedLevels<I, { match: number }>> {
    const { flags } = checkOptions("extractall", options, ["flags"]);
    const { table, isIndex } = textsOf(this);
    const [x, pattern] = [textOf("extractall", table.columns[0]), compilePattern(pat, { flags })];
    const columns = groupLabels("extractall", pattern).map((label, i) =>
      field(label, resolve(table, x, allGroups(x, pattern, [i + 1]))),
    );
    return frameOf(explodeMatches({ ...(isIndex ? withDefaultIndex(table) : table), columns, columnAxis: groupAxis(pattern) }));
  }
}
