import { call, check, int, isLiteral, plus, text, uncheckedCall } from "../../plan/build.js";
import { BOOL, type DType, INT64, listOf, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { ArgumentsOf, PlanFunction } from "../../plan/functions.js";
import { MARK, printClass } from "./pattern/print.js";
import { ranges } from "./pattern/tree.js";

// The text templates as functions. Positions count code points from 0, and patterns are in the engines' syntax.

export const TEXTS: DType = listOf(STR);

/** A value for each text that no engine can compute. It is never given a missing text. */
export interface InJavaScript {
  readonly kind: "javascript";
  /** What the engine cannot do, as the start of a sentence. */
  readonly reason: string;
  readonly dtype: DType;
  /** The result for a missing text. */
  readonly missing?: unknown;
  compute(text: string): unknown;
}

export type Computed = Expr | InJavaScript;

export function inJavaScript(reason: string, dtype: DType, compute: InJavaScript["compute"]): InJavaScript {
  return { kind: "javascript", reason, dtype, compute };
}

type OrText<Args extends readonly Expr[]> = { [I in keyof Args]: Expr | string };

/** `call`, with strings for constant arguments. */
function apply<F extends PlanFunction>(fn: F, dtype: DType, ...args: OrText<ArgumentsOf<F>>): Expr {
  return uncheckedCall(
    fn,
    args.map((arg) => (typeof arg === "string" ? text(arg) : arg)),
    dtype,
  );
}

/** The number of code points in a text, or of items in a list. */
export const lengthOf = (x: Expr): Expr => apply(x.dtype.kind === "list" ? "list_length" : "text_length", INT64, x);
/** Missing where the text is empty. */
export const nonEmpty = (x: Expr): Expr => call("text_non_empty", [x], STR, { nullable: true });
export const lowerText = (x: Expr): Expr => apply("text_lower", STR, x);
export const upper = (x: Expr): Expr => apply("text_upper", STR, x);
export const includes = (x: Expr, part: string): Expr => apply("text_contains", BOOL, x, part);
export const startsWith = (x: Expr, part: string): Expr => apply("text_starts_with", BOOL, x, part);
export const endsWith = (x: Expr, part: string): Expr => apply("text_ends_with", BOOL, x, part);
/** Counted from 1; 0 if `part` is absent. */
export const placeOf = (x: Expr, part: string): Expr => apply("text_position", INT64, x, part);
export const replaceText = (x: Expr, part: string, by: string): Expr => apply("text_replace", STR, x, part, by);
/** An empty `separator` gives the code points. */
export const splitText = (x: Expr, separator: string): Expr => apply("text_split", TEXTS, x, separator);
export const joinTexts = (list: Expr, separator: string): Expr => apply("text_join", STR, list, separator);
export const reverseList = (list: Expr): Expr => apply("text_list_reverse", list.dtype, list);
export const reverseText = (x: Expr): Expr => joinTexts(reverseList(splitText(x, "")), "");

/** `count` code points or items from `start`, or all that follow. Neither is negative. */
export function part(x: Expr, start: Expr, count?: Expr): Expr {
  if (!count && isLiteral(start, 0n)) return x;
  const first = start.kind === "literal" ? int((start.value as bigint) + 1n) : plus(start, int(1));
  if (x.dtype.kind === "list") return apply("text_list_part", x.dtype, x, first, count ?? lengthOf(x));
  return count ? apply("text_part", STR, x, first, count) : apply("text_rest", STR, x, first);
}

export const regexTest = (x: Expr, pattern: string): Expr => apply("regex_test", BOOL, x, pattern);
/** `glob` and `pattern` say the same, and an engine takes either. */
export const hasShape = (x: Expr, glob: string, pattern: string): Expr => apply("text_has_shape", BOOL, x, glob, pattern);
/** Empty if there is no match. */
export const regexFirst = (x: Expr, pattern: string, group = 0): Expr => apply("regex_first", STR, x, pattern, int(group));
export const regexAll = (x: Expr, pattern: string, group = 0): Expr => apply("regex_all", TEXTS, x, pattern, int(group));
export const regexReplace = (x: Expr, pattern: string, by: string): Expr => apply("regex_replace", STR, x, pattern, by);
export const regexReplaceFirst = (x: Expr, pattern: string, by: string): Expr =>
  apply("regex_replace_first", STR, x, pattern, by);

/** The members of a class for all of `MARK`. */
export const MARKS = ranges(`${MARK.boundary}-${MARK.group}`);

const checked = new WeakSet<Expr>();

/** `x`, about to get marks. A text that already has one would be cut in the wrong place, so it is refused. */
export function markable(x: Expr): Expr {
  if (checked.has(x)) return x;
  const advice = "A text holds one of the Unicode noncharacters U+FDD0 to U+FDD6. Remove them with str.replace first.";
  const result = check(x, regexTest(x, printClass(MARKS)), "INVALID_VALUE", advice);
  checked.add(result);
  return result;
}
