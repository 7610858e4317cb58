import type { Pattern } from "./compile.js";
import { toRegExp } from "./print.js";
import { prefersEmpty } from "./tree.js";

// Runs a pattern in JavaScript, stepping through a text as Python does.

/** What a replacement callback gets: the whole match at 0, then each group, `null` if it took no part. */
export interface Match extends ReadonlyArray<string | null> {
  readonly 0: string;
  /** Where the match starts in `input`, as JavaScript counts. */
  readonly index: number;
  readonly input: string;
  /** The named groups. */
  readonly groups: Readonly<Record<string, string | null>>;
  /** A group by number or name, as in Python. Default: the whole match. */
  group(which?: 0): string;
  group(which: number | string): string | null;
}

function toMatch(found: RegExpExecArray, { groups: names }: Pattern): Match {
  const values = [found[0], ...names.map((_, i) => found.groups?.[`g${i + 1}`] ?? null)];
  const groups = Object.fromEntries(names.flatMap((name, i) => (name === null ? [] : [[name, values[i + 1]]])));
  const group = (which: number | string = 0): string | null =>
    (typeof which === "number" ? values[which] : Object.hasOwn(groups, which) ? groups[which] : null) ?? null;
  return Object.assign(values, { index: found.index, input: found.input, groups, group }) as unknown as Match;
}

/** A function that gives the first `limit` matches in a text. */
export function matcher(pattern: Pattern, limit = Infinity): (text: string) => Match[] {
  const { source, flags } = toRegExp(pattern.tree);
  const search = new RegExp(source, `${flags}g`);
  const retries = prefersEmpty(pattern.tree);
  // After an empty match Python tries for a longer one at the same place. The look-behind refuses to end there.
  const longer = (text: string, index: number): RegExpExecArray | null => {
    const retry = new RegExp(`(?:${source})(?<!^[^]{${[...text.slice(0, index)].length}})`, `${flags}y`);
    retry.lastIndex = index;
    return retry.exec(text);
  };
  return (text) => {
    const matches: Match[] = [];
    for (let from = 0; matches.length < limit; ) {
      search.lastIndex = from;
      const found = search.exec(text);
      if (!found) break;
      const second = found[0] === "" && retries ? longer(text, found.index) : null;
      matches.push(toMatch(found, pattern), ...(second ? [toMatch(second, pattern)] : []));
      from = found.index + ((second ?? found)[0].length || ((text.codePointAt(found.index) ?? 0) > 0xffff ? 2 : 1));
    }
    return matches.slice(0, limit);
  };
}

/** The text before, between and after the matches. */
export function gapsAround(text: string, matches: readonly Match[]): string[] {
  const starts = [0, ...matches.map((match) => match.index + match[0].length)];
  return starts.map((start, i) => text.slice(start, matches[i]?.index));
}
