// The plan's patterns mean what they mean to RE2. These functions write the same for Java.

const TOKEN =
  /\\[pPx]\{[^}]*\}|\\.|\[\^?\]?(?:\\.|[^\]\\])*\]|\(\?m:[$^]\)|\(\?[a-z-]+\)|\((?:\?P?<\w+>|\?[a-z-]*:)?|(?:[*+?]|\{\d+(?:,\d*)?\})\??|./gsu;
const CAPTURES = /^\((?:\?P?<\w+>)?$/;
const NO_WIDTH = /^(?:[$^]|\\[AzbB]|\(\?.*\))$/;

const WORD = "[0-9A-Za-z_]";
const SPELLINGS = new Map([
  // In Java, $ also matches before a final newline, ^ never matches at the very end, and \b knows every script.
  ["$", String.raw`\z`],
  ["(?m:^)", String.raw`(?<![^\n])`],
  ["(?m:$)", String.raw`(?![^\n])`],
  [String.raw`\b`, `(?-i:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`],
  [String.raw`\B`, `(?-i:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`],
]);

// Only \n ends a line, and case is ignored in every script.
const FLAGS = "(?du)";
// After an empty match Java moves on by half of a surrogate pair.
const AT_CODE_POINT = String.raw`(?![\x{dc00}-\x{dfff}])`;
const NOT_EMPTY_AFTER_MATCH = String.raw`(?!\G(?!\A))`;

function tokensOf(pattern: string): string[] {
  const tokens = pattern.match(TOKEN) ?? [];
  if (!tokens.some((token) => token.startsWith("(?i"))) return tokens;
  // When it ignores case, Java takes the Turkish İ and ı for an i.
  const hasI = (token: string): boolean => /^[iI]$|^\[.*(?:[iI]|[A-Ha-h]-)/s.test(token);
  return tokens.map((token) => (hasI(token) ? `(?:(?-i:(?![İı]))${token}|(?-i:(?=[İı])${token}))` : token));
}

const opens = (token: string): boolean => token.startsWith("(") && !token.endsWith(")");
const spelt = (tokens: readonly string[]): string =>
  tokens.map((token) => SPELLINGS.get(token) ?? (CAPTURES.test(token) ? "(" : token)).join("");

function canBeEmpty(tokens: readonly string[]): boolean {
  // For each open group: whether an earlier alternative can be empty, and whether each term of this one can.
  const groups = [{ earlier: false, terms: [] as boolean[] }];
  const isEmpty = ({ earlier, terms }: (typeof groups)[number]): boolean => earlier || terms.every(Boolean);
  for (const token of tokens) {
    const group = groups[groups.length - 1];
    if (opens(token)) groups.push({ earlier: false, terms: [] });
    else if (token === ")") groups.at(-2)?.terms.push(isEmpty(groups.pop() as typeof group));
    else if (token === "|") Object.assign(group, { earlier: isEmpty(group), terms: [] });
    else if (/^(?:[*?]|\{0[,}])/.test(token)) group.terms.splice(-1, 1, true);
    else if (!/^(?:\+|\{\d)/.test(token)) group.terms.push(NO_WIDTH.test(token));
  }
  return isEmpty(groups[0]);
}

/** A pattern for exactly this text. */
export function quoteForJava(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/** For one search, or for listing the matches. */
export function searchPattern(pattern: string): string {
  const tokens = tokensOf(pattern);
  const anchored = tokens[0] === "^" && !tokens.includes("|");
  return canBeEmpty(tokens) && !anchored ? `${FLAGS}${AT_CODE_POINT}(?:${spelt(tokens)})` : FLAGS + spelt(tokens);
}

export function wholePattern(pattern: string): string {
  return `${FLAGS}^(?:${spelt(tokensOf(pattern))})\\z`;
}

/** For replacing every match, except an empty one right after another. */
export function replaceAllPattern(pattern: string): string {
  const tokens = tokensOf(pattern);
  return canBeEmpty(tokens) ? `${FLAGS}${AT_CODE_POINT}(?>${spelt(tokens)})${NOT_EMPTY_AFTER_MATCH}` : FLAGS + spelt(tokens);
}

/** Matches once: group 1 is the text before the first match, and group 2 is that match. */
export function firstMatchPattern(pattern: string): string {
  return `${FLAGS}\\A((?s:.*?))(${spelt(tokensOf(pattern))})`;
}

/** Matches a text in whose first match this group takes part. Spark gives an empty text for one that does not. */
export function tookPartPattern(pattern: string, group: number): string {
  const tokens = tokensOf(pattern);
  const start = tokens.flatMap((token, i) => (CAPTURES.test(token) ? [i] : []))[group - 1];
  let end = start;
  for (let depth = 1; depth; ) depth += opens(tokens[++end]) ? 1 : -Number(tokens[end] === ")");
  const marked = `${spelt(tokens.slice(0, start))}(?:${spelt(tokens.slice(start, end + 1))}(?<took>))${spelt(tokens.slice(end + 1))}`;
  return `${FLAGS}\\A(?>(?s:.*?)(?:${marked}))\\k<took>`;
}

/** A replacement with `\0` to `\9` and `\\`, in which every group's number rises by `shift`. */
export function javaReplacement(by: string, shift = 0): string {
  // Java would read a digit after a group as part of its number.
  return by.replace(/\\(\d)(\d?)|\\\\?|\$|^\d/g, (whole, group?: string, digit?: string) => {
    if (group) return `$${Number(group) + shift}${digit && `\\${digit}`}`;
    return whole.startsWith("\\") ? "\\\\" : `\\${whole}`;
  });
}
