import { invalidArgument, PintailError } from "../../errors.js";
import { string } from "../../options/arguments.js";
import { getOption } from "../../options/options.js";
import { aggregate, compare, int, listFrom, listItem, minus, notNull, plus, text, when } from "../../plan/build.js";
import { INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Plan } from "../../plan/relation.js";
import { scalarOf } from "../../plan/rows.js";
import { type Field, field } from "../../plan/table.js";
import { vectorToArray } from "../../plan/vector-values.js";
import { type Fetch, scalarQuery } from "../queries.js";
import { strip } from "./pad.js";
import { WHITESPACE } from "./pattern/classes.js";
import { compilePattern, escapePattern } from "./pattern/compile.js";
import { MARK, printClass } from "./pattern/print.js";
import { type Computed, includes, lengthOf, markable, part, placeOf, regexAll, reverseText, splitText } from "./primitives.js";
import { beforeLast, readsAsPattern } from "./search.js";
import { replaceMatches, splitByPattern } from "./substitute.js";

// Cutting a text into pieces. `limit` is the most cuts to make.

export function separatorOf(name: string, value: unknown): string {
  if (value === "") throw invalidArgument(`${name} must not be empty. To get the characters, use findall("(?s).").`);
  return string(name, value);
}

/** The text with a mark in place of the first or last `limit` separators; null stands for whitespace. */
function markCuts(x: Expr, separator: string | null, limit: number, fromRight: boolean): Expr {
  if (fromRight) return reverseText(markCuts(reverseText(x), separator && [...separator].reverse().join(""), limit, false));
  const pattern = compilePattern(separator === null ? "\\s+" : escapePattern(separator));
  return replaceMatches(markable(separator === null ? strip(x, "left") : x), pattern, [MARK.separator], limit);
}

function splitAt(x: Expr, separator: string | null, limit: number, fromRight: boolean): Expr {
  if (separator === null) {
    if (limit === Infinity) return regexAll(x, `${printClass(WHITESPACE, true)}+`);
    return regexAll(markCuts(x, null, limit, fromRight), `[^${MARK.separator}]+`);
  }
  if (limit === 1) {
    const [before, , after] = partition(x, separator, fromRight);
    return when(includes(x, separator), listFrom([before, after], STR), when(notNull(x), listFrom([x], STR)));
  }
  // The direction matters for all cuts only if two separators can overlap, as "aa" does in "aaa".
  const overlaps = [...separator].some((_, i, all) => i > 0 && separator.startsWith(all.slice(i).join("")));
  if (limit === Infinity && !(fromRight && overlaps)) return splitText(x, separator);
  return splitText(markCuts(x, separator, limit, fromRight), MARK.separator);
}

const limitOf = (n: number): number => (n <= 0 || n >= 2 ** 31 ? Infinity : n);

/** As in pandas, a `pat` of one character is plain text and a longer one a pattern, unless `regex` says which. */
export function split(x: Expr, pat: unknown, n: number, regex: unknown): Computed {
  const single = typeof pat === "string" && [...pat].length === 1;
  if (!readsAsPattern(pat, regex, !single) || pat === null)
    return splitAt(x, pat === null ? null : separatorOf("pat", pat), limitOf(n), false);
  if (typeof pat === "string" && pat !== "" && !/[$()*+.?[\\^{|]/.test(pat)) return splitAt(x, pat, limitOf(n), false);
  return splitByPattern(x, compilePattern(pat), limitOf(n));
}

export function splitFromRight(x: Expr, pat: unknown, n: number): Expr {
  return splitAt(x, pat === null ? null : separatorOf("pat", pat), limitOf(n), true);
}

/** The text before the first or last separator, the separator, and the text after it. */
export function partition(x: Expr, sep: unknown, last: boolean): Expr[] {
  const separator = separatorOf("sep", sep);
  const place = placeOf(x, separator);
  const found = compare("gt", place, int(0));
  const empty = when(notNull(x), text(""));
  const before = last ? beforeLast(x, separator) : when(found, part(x, int(0), minus(place, int(1))), x);
  const after = part(x, plus(lengthOf(before), int([...separator].length)));
  return [before, when(found, text(separator), empty), last ? when(found, after, x) : after];
}

/** A column for each position of the longest list, labelled from 0. */
export async function spreadList(method: string, rows: Plan, list: Expr, fetch: Fetch): Promise<Field[]> {
  // A missing text takes one column, as in pandas.
  const longest = aggregate("max", [when(notNull(list), lengthOf(list), int(1))], INT64);
  const [width] = vectorToArray((await fetch(scalarQuery([scalarOf(rows, longest)]))).vectors[0]) as (number | null)[];
  const limit = getOption("compute.max_rows") ?? Infinity;
  if (width !== null && width > limit)
    throw new PintailError(
      "LIMIT_EXCEEDED",
      `${method} would make ${width} columns, more than ${limit}. Pass { n }, or raise the option "compute.max_rows".`,
    );
  return Array.from({ length: width ?? 0 }, (_, i) => field(String(i), listItem(list, int(i))));
}
