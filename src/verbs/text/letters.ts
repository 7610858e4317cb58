import { call, concatText, int, isTrue, literal, text, when } from "../../plan/build.js";
import { STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { WHITESPACE } from "./pattern/classes.js";
import { printClass } from "./pattern/print.js";
import { ranges, type SetMember } from "./pattern/tree.js";
import {
  type Computed,
  inJavaScript,
  joinTexts,
  lowerText,
  part,
  regexAll,
  regexTest,
  replaceText,
  splitText,
  TEXTS,
  upper,
} from "./primitives.js";

// Case, and classes of characters. As in Arrow, case maps one code point to one; only `casefold` can lengthen a text.

// Roman numerals, circled letters and one Greek mark have a case without being letters.
const LOWER: SetMember[] = ["Ll", ...ranges("\u0345\u2170-\u217f\u24d0-\u24e9")];
const UPPER: SetMember[] = ["Lu", ...ranges("\u2160-\u216f\u24b6-\u24cf")];
const CASED = [...LOWER, ...UPPER, "Lt"];

const only = (members: readonly SetMember[]): string => `^${printClass(members)}+\\z`;
const [cased, uncased, small] = [printClass(CASED), printClass(CASED, true), printClass(LOWER)];
const capital = printClass([...UPPER, "Lt"]);

const CLASSES = {
  isalnum: only(["L", "N"]),
  isalpha: only(["L"]),
  isascii: `^${printClass(ranges("\0-\x7f"))}*\\z`,
  isdecimal: only(["Nd"]),
  isdigit: only(["Nd", "No"]),
  isnumeric: only(["N"]),
  isspace: only(WHITESPACE),
  islower: `^${uncased}*${small}${printClass([...UPPER, "Lt"], true)}*\\z`,
  isupper: `^${uncased}*${printClass(UPPER)}${printClass([...LOWER, "Lt"], true)}*\\z`,
  istitle: `^${uncased}*(?:${capital}${small}*(?:${uncased}+|\\z))+\\z`,
};

export type TextClass = keyof typeof CLASSES;

/** False for a missing text and, except in `isascii`, for an empty one. */
export function isOfClass(x: Expr, name: TextClass): Expr {
  return isTrue(regexTest(x, CLASSES[name]));
}

export function capitalize(x: Expr): Expr {
  return concatText(upper(part(x, int(0), int(1))), lowerText(part(x, int(1))));
}

export function title(x: Expr): Expr {
  return joinTexts(call("text_capitalize_each", [regexAll(x, `${cased}+|${uncased}+`)], TEXTS), "");
}

export function swapCase(x: Expr): Expr {
  const runs = regexAll(x, `${printClass(UPPER)}+|\\p{Lt}|${printClass([...UPPER, "Lt"], true)}+`);
  return joinTexts(call("text_swap_case_each", [runs], TEXTS), "");
}

// The last small letter that folds to something else is an Armenian ligature.
const LAST_SPECIAL_FOLD = 0xfb17;
let specialFolds: Map<string, string> | undefined;

/** The small letters that fold to something other than themselves, such as ß to ss. */
function findSpecialFolds(): Map<string, string> {
  const found = new Map<string, string>();
  for (let code = 0x80; code <= LAST_SPECIAL_FOLD; code++) {
    const letter = String.fromCharCode(code);
    const capitals = letter.toUpperCase();
    // The dotless i does not fold to i, and Cherokee folds to its capitals.
    if (capitals === letter || letter !== letter.toLowerCase() || letter === "ı") continue;
    const folded = /\p{Script=Cherokee}/u.test(letter) ? capitals : Array.from(capitals, (one) => one.toLowerCase()).join("");
    if (folded !== letter) found.set(letter, folded);
  }
  return found;
}

/** Replaces each character that is a key of `table` by its text, all at once. */
export function replaceCharacters(x: Expr, table: ReadonlyMap<string, string>): Expr {
  if (!table.size) return x;
  const characters = [...table.keys()];
  const items = call(
    "text_look_up_each",
    [splitText(x, ""), text(characters.join("")), literal([...table.values()], TEXTS)],
    TEXTS,
  );
  return when(regexTest(x, printClass(characters.flatMap((one) => ranges(one)))), joinTexts(items, ""), x);
}

export function caseFold(x: Expr): Expr {
  specialFolds ??= findSpecialFolds();
  const lowered = lowerText(replaceText(x, "İ", "i\u0307"));
  return replaceCharacters(lowered, specialFolds);
}

export const NORMAL_FORMS = ["NFC", "NFD", "NFKC", "NFKD"] as const;

export function normalizeUnicode(x: Expr, form: (typeof NORMAL_FORMS)[number]): Computed {
  if (form === "NFC") return call("text_compose", [x], STR);
  return inJavaScript(`The normal form ${form}`, STR, (value) => value.normalize(form));
}
