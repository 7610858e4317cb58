import { ranges, type SetMember } from "./tree.js";

// The named classes of characters.

/** What Python's `str.isspace` and pandas' `strip` take for whitespace. */
export const WHITESPACE = ranges("\t-\r\x1c- \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000");

export const WORD_CHARACTERS: readonly SetMember[] = ["L", "N", ...ranges("_")];

/** `\d`, `\s` and `\w` as Python reads them, as it reads them under its ASCII flag, and as Arrow does. */
export const SHORTHANDS = {
  unicode: { d: ["Nd"], s: WHITESPACE, w: WORD_CHARACTERS },
  ascii: { d: ranges("0-9"), s: ranges("\t-\r "), w: ranges("0-9A-Z_a-z") },
  arrow: { d: ranges("0-9"), s: ranges("\t\n\f\r "), w: ranges("0-9A-Z_a-z") },
} satisfies Record<string, Record<"d" | "s" | "w", readonly SetMember[]>>;

export const POSIX_CLASSES = new Map(
  Object.entries({
    alnum: "0-9A-Za-z",
    alpha: "A-Za-z",
    ascii: "\0-\x7f",
    blank: "\t ",
    cntrl: "\0-\x1f\x7f",
    digit: "0-9",
    graph: "!-~",
    lower: "a-z",
    print: " -~",
    punct: "!-/:-@[-`{-~",
    space: "\t-\r ",
    upper: "A-Z",
    word: "0-9A-Z_a-z",
    xdigit: "0-9A-Fa-f",
  }).map(([name, listed]) => [name, ranges(listed)]),
);

const LAST_CODE_POINT = 0x10ffff;
const scanned = new Map<string, SetMember[]>();

/** The code points that a JavaScript pattern for one character matches, for classes that engines cannot name. */
export function scanRanges(source: string): SetMember[] {
  const known = scanned.get(source);
  if (known) return known;
  const test = new RegExp(source, "u");
  const found: [number, number][] = [];
  for (let code = 0; code <= LAST_CODE_POINT; code = code === 0xd7ff ? 0xe000 : code + 1) {
    if (!test.test(String.fromCodePoint(code))) continue;
    const last = found[found.length - 1];
    if (last?.[1] === code - 1) last[1] = code;
    else found.push([code, code]);
  }
  if (scanned.size >= 64) scanned.clear();
  scanned.set(source, found);
  return found;
}

const GENERAL_CATEGORY = /^(?:L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cfo])$/;

/** The members of `\p{name}`: a general category, a script or a binary property. Null for an unknown name. */
export function propertyMembers(name: string): readonly SetMember[] | null {
  if (GENERAL_CATEGORY.test(name)) return [name];
  for (const spelling of [name, `Script=${name}`]) {
    try {
      return scanRanges(`\\p{${spelling}}`);
    } catch {
      // JavaScript does not know this spelling.
    }
  }
  return null;
}
