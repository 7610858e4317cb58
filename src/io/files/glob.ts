// As in Python's glob, only `*`, `?` and `[…]` are special. picomatch knows more, such as braces, groups and negation,
// but those characters are common in the names of files: `report (1)*.csv`.
const SET_OR_PUNCTUATION = /\[[^\]]+\]|[\\()[\]{}|+^$!@".]/g;

/** Rewrites a set, or one character that is to match itself, for picomatch. */
function escaped(token: string): string {
  if (token === "\\") return "[\\\\]";
  if (token.length === 1) return `\\${token}`;
  return `[${token.slice(1, -1).replace(/^!/, "^").replace(/[\\[]/g, "\\$&")}]`;
}

export const isGlob = (path: string): boolean => /[*?[]/.test(path);

/** The names that match one segment of a glob. */
export async function namesMatching(segment: string, names: readonly string[]): Promise<string[]> {
  const { default: picomatch } = await import("picomatch/posix.js");
  const options = { dot: true, noglobstar: true, literalBrackets: false, fastpaths: false, flags: "s" };
  const pattern = picomatch.makeRe(segment.replace(SET_OR_PUNCTUATION, escaped).replace(/\*+/g, "*"), options);
  return names.filter((name) => pattern.test(name));
}
