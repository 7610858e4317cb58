import type { Expr } from "../../plan/expr.js";
import { compilePattern } from "./pattern/compile.js";
import { MARK } from "./pattern/print.js";
import { parseReplacement } from "./pattern/replacement.js";
import { type Computed, markable } from "./primitives.js";
import { substituteText } from "./substitute.js";

// Python's `textwrap`, as replacements: first mark every place where a line may end, then take the longest line that fits.

const { separator: BREAK, open: LONG, close: LONG_END, middle: STEM_END, group: TAB, boundary: HYPHEN } = MARK;
const LETTER = "[\\p{L}\\p{Nl}\\p{No}_]";

function steps(width: number): [pattern: string, replacement: string][] {
  const marks = `${BREAK}${LONG}${HYPHEN}`;
  const character = `(?:[${marks}]*[^${marks}])`;
  const syllable = `${LETTER}(?:-${BREAK}?)?${LETTER}`;
  const hyphen: [string, string] = [`(${syllable}-)(${syllable})`, `\\1${BREAK}\\2`];
  const dash: [string, string] = [`([\\w!"'&.,?])(--+)(\\w)`, `\\1${BREAK}\\2${BREAK}\\3`];
  const end = `(?:${HYPHEN}?${BREAK}|${HYPHEN})`;
  const lines = [
    // Python keeps the spaces at the end of a full line when a long word comes next.
    `${character}{${width}}[${marks}]*${LONG}`,
    // Hyphens that begin what is left of a long word do not end a line by themselves.
    ...[2, 1]
      .filter((hyphens) => hyphens < width)
      .map((hyphens) => {
        const room = width - hyphens - 1;
        return `(?:-${HYPHEN}){${hyphens}}[^${marks}](?:${character}{0,${room}}${end}|${character}{${room}})`;
      }),
    `${character}{1,${width}}${end}`,
    `${character}{${width}}`,
  ];
  return [
    // A tab reaches to the next multiple of 8.
    ["\t", `        ${TAB}`],
    [`((?:[^${TAB}\n\r]{8})*) {0,7}${TAB}`, "\\1"],
    ["[\n-\r]", " "],
    [`^(?: {${width}})+ `, " "],
    // Breaks: around spaces and dashes, and after a hyphen between letters. Neighbouring matches overlap, hence the repeats.
    [" +|\\Z", `${BREAK}\\g<0>${BREAK}`],
    hyphen,
    hyphen,
    hyphen,
    hyphen,
    dash,
    dash,
    // A word that is longer than a line may break anywhere before its first hyphen, and after each hyphen.
    [`[^${BREAK}]{${width + 1},}`, `${LONG}\\g<0>${LONG_END}`],
    [`${LONG}-*[^-${LONG_END}]*`, `\\g<0>${STEM_END}`],
    [`(?:^|${LONG_END})[^${LONG}]*${LONG}?|-`, `\\g<0>${HYPHEN}`],
    [LONG_END, ""],
    [`((?:^|${STEM_END})[^${LONG}]*${LONG}?|[^${STEM_END}${HYPHEN}]${HYPHEN}?)`, `\\1${BREAK}`],
    [STEM_END, ""],
    [`(${lines.join("|")})(?:[${marks}]* )*`, "\\1\n"],
    [`(?:[ ${marks}]* )?${BREAK}*\n`, "\n"],
    [`[${marks}]`, ""],
    ["^\n+|\n+\\Z", ""],
  ];
}

/** The text as lines of at most `width` characters, joined by newlines. */
export function wrap(x: Expr, width: number): Computed {
  const substitutions = steps(Math.min(width, 2 ** 30)).map(([source, replacement]) => {
    const pattern = compilePattern(source);
    // No step depends on the empty matches that Python finds and engines skip.
    return { pattern: { ...pattern, arrow: true }, by: parseReplacement(replacement, pattern) };
  });
  const wrapped = substituteText(markable(x), substitutions);
  return wrapped.kind === "javascript" ? { ...wrapped, reason: `Wrapping at a width of ${width}` } : wrapped;
}
