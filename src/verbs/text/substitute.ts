import { quote } from "../../errors.js";
import { call, concatText, int, text } from "../../plan/build.js";
import { INT64, listOf, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { needsMarks, withPattern } from "./match.js";
import { obstacleIn, type Pattern } from "./pattern/compile.js";
import { MARK, printClass, printForEngine, toRegExp } from "./pattern/print.js";
import { groupsIn, printReplacement, type ReplacementTemplate } from "./pattern/replacement.js";
import { gapsAround, type Match, matcher } from "./pattern/run.js";
import { beginsWith, canBeEmpty, hasAnchor, isOptional, nodesOf, prefersEmpty, sequence, type Tree } from "./pattern/tree.js";
import {
  type Computed,
  inJavaScript,
  joinTexts,
  lengthOf,
  MARKS,
  markable,
  part,
  regexAll,
  regexReplace,
  regexReplaceFirst,
  splitText,
  TEXTS,
} from "./primitives.js";

// Every match of a pattern. Replacing is the one primitive: splitting and listing replace matches with marks.

const { open: OPEN, middle: MIDDLE, close: CLOSE, separator: SEPARATOR } = MARK;
const MOST_GROUPS_REPLACED = 9;

/**
 * Python finds an empty match right after another match, and engines skip it.
 * Such a match follows `never`, `always` (unless a longer one does), or only `sometimes`.
 */
function emptyMatchFollows(tree: Tree): "never" | "always" | "sometimes" {
  const sets = nodesOf(tree).filter((node) => node.kind === "set");
  if (!canBeEmpty(tree) || !sets.length || beginsWith(tree, "start")) return "never";
  if (beginsWith(tree, "lineStart") && !sets.some((set) => toRegExp(set).test("\n"))) return "never";
  const endsAnchored = tree.kind === "sequence" && tree.parts.at(-1)?.kind === "anchor";
  return hasAnchor(endsAnchored ? sequence(...tree.parts.slice(0, -1)) : tree) ? "sometimes" : "always";
}

/** What keeps an engine from replacing every match as pandas would; null if nothing does. */
function obstacleToAll(pattern: Pattern, replacement: ReplacementTemplate): string | null {
  const { tree, arrow, source } = pattern;
  if (groupsIn(replacement).length > MOST_GROUPS_REPLACED)
    return `Using more than ${MOST_GROUPS_REPLACED} groups of the pattern ${quote(source)} at once`;
  const unsteady =
    (!arrow && (prefersEmpty(tree) || (replacement.length > 0 && emptyMatchFollows(tree) === "sometimes"))) ||
    (canBeEmpty(tree) && hasAnchor(tree, "wordBoundary"));
  return obstacleIn(pattern) ?? (unsteady ? `Finding every empty match of the pattern ${quote(source)}` : null);
}

/** Takes a text in which each match reads OPEN replacement MIDDLE original CLOSE, and replaces the first `limit`. */
function replaceMarked(marked: Expr, limit: number): Expr {
  const replaced = (x: Expr): Expr => regexReplace(x, `${OPEN}|${MIDDLE}[^${CLOSE}]*${CLOSE}`, "");
  if (limit === Infinity) return replaced(marked);
  const pieces = splitText(marked, OPEN);
  const [head, tail] = [part(pieces, int(0), int(limit + 1)), part(pieces, int(limit + 1))].map((list) => joinTexts(list, OPEN));
  return concatText(replaced(head), regexReplace(tail, `(?:^|${OPEN})[^${MIDDLE}]*${MIDDLE}|${CLOSE}`, ""));
}

/** The first `limit` matches replaced, in SQL. The caller has made sure that nothing stands in the way. */
export function replaceMatches(x: Expr, { tree, arrow }: Pattern, replacement: ReplacementTemplate, limit = Infinity): Expr {
  const captured = groupsIn(replacement);
  const by = printReplacement(replacement, captured);
  const constant = printReplacement(
    replacement.filter((piece) => typeof piece === "string"),
    [],
  );
  const refills = !arrow && (constant !== "" || limit < Infinity) && emptyMatchFollows(tree) === "always";
  const direct = limit === 1 || (limit === Infinity && !refills);
  return withPattern(direct ? x : markable(x), tree, captured, (subject, source) => {
    if (direct) return (limit === 1 ? regexReplaceFirst : regexReplace)(subject, source, by);
    const marked = regexReplace(subject, source, `${OPEN}${by}${MIDDLE}\\0${CLOSE}`);
    if (!refills) return replaceMarked(marked, limit);
    const lonely = `(${printClass(MARKS, true)}${MARK.finalNewline}?${CLOSE})([^${OPEN}]|\\z)`;
    return replaceMarked(regexReplace(marked, lonely, `\\1${OPEN}${constant}${MIDDLE}${CLOSE}\\2`), limit);
  });
}

/** One replacement to make in a text. */
export interface Substitution {
  readonly pattern: Pattern;
  readonly by: ReplacementTemplate | ((match: Match) => string);
  readonly limit?: number;
}

function substituteInJavaScript({ pattern, by, limit }: Substitution): (value: string) => string {
  const find = matcher(pattern, limit);
  const expand = (match: Match): string =>
    typeof by === "function" ? by(match) : by.map((piece) => (typeof piece === "string" ? piece : (match[piece] ?? ""))).join("");
  return (value) => {
    const matches = find(value);
    return gapsAround(value, matches).reduce((done, gap, i) => done + expand(matches[i - 1]) + gap);
  };
}

/** Makes the replacements one after another. */
export function substituteText(x: Expr, steps: readonly Substitution[]): Computed {
  const obstacle = steps
    .map(({ pattern, by }) => (typeof by === "function" ? "A function as the replacement" : obstacleToAll(pattern, by)))
    .find((found) => found !== null);
  if (!obstacle)
    return steps.reduce((done, { pattern, by, limit }) => replaceMatches(done, pattern, by as ReplacementTemplate, limit), x);
  const functions = steps.map(substituteInJavaScript);
  return inJavaScript(obstacle, STR, (value) => functions.reduce((done, step) => step(done), value));
}

/** For each match, a list of these groups, or the group itself if there is one. One that took no part is empty. */
export function allGroups(x: Expr, pattern: Pattern, groups: readonly number[]): Computed {
  const { tree } = pattern;
  const single = groups.length === 1;
  const fields = groups.flatMap((index, i) => (i ? [MARK.group, index] : [index]));
  const replacement = [SEPARATOR, ...fields, SEPARATOR];
  const obstacle = obstacleToAll(pattern, replacement);
  if (obstacle) {
    const find = matcher(pattern);
    const pick = (match: Match): unknown => (single ? (match[groups[0]] ?? "") : groups.map((index) => match[index] ?? ""));
    return inJavaScript(obstacle, single ? TEXTS : listOf(TEXTS), (value) => find(value).map(pick));
  }
  // The engine's own listing repeats an empty match that an anchor places.
  if (single && !needsMarks(tree) && !isOptional(tree, groups[0]) && !(canBeEmpty(tree) && hasAnchor(tree)))
    return regexAll(x, printForEngine(tree, groups), Math.sign(groups[0]));
  const found = regexAll(replaceMatches(markable(x), pattern, replacement), `${SEPARATOR}([^${SEPARATOR}]*)${SEPARATOR}`, 1);
  return single ? found : call("text_split_each", [found, text(MARK.group)], listOf(TEXTS));
}

/** Python's `findall`: the matches, or their groups if the pattern has any. */
export function findAll(x: Expr, pattern: Pattern): Computed {
  return allGroups(x, pattern, pattern.groups.length ? pattern.groups.map((_, i) => i + 1) : [0]);
}

export function countMatches(x: Expr, pattern: Pattern): Computed {
  const found = allGroups(x, pattern, [0]);
  if (found.kind !== "javascript") return lengthOf(found);
  return inJavaScript(found.reason, INT64, (value) => (found.compute(value) as string[]).length);
}

/** Python's `re.split`: the text around the first `limit` matches, with each match's groups in between. */
export function splitByPattern(x: Expr, pattern: Pattern, limit: number): Computed {
  const { tree } = pattern;
  const groups = pattern.groups.map((_, i) => i + 1);
  const optional = groups.filter((index) => isOptional(tree, index));
  const fields = groups.flatMap((index) => [...(optional.includes(index) ? [MARK.group] : []), index, SEPARATOR]);
  const replacement = [SEPARATOR, ...fields];
  // In a replacement, a group that took no part looks like one that matched nothing.
  const unclear = nodesOf(tree).some((node) => node.kind === "group" && optional.includes(node.index) && canBeEmpty(node));
  const obstacle =
    obstacleToAll(pattern, replacement) ??
    (unclear ? `Splitting at ${quote(pattern.source)}, with a group that can be absent or empty,` : null);
  if (obstacle) {
    const find = matcher(pattern, limit);
    return inJavaScript(obstacle, TEXTS, (value) => {
      const matches = find(value);
      return gapsAround(value, matches).flatMap((gap, i) => [gap, ...(matches[i]?.slice(1) ?? [])]);
    });
  }
  const pieces = splitText(replaceMatches(markable(x), pattern, replacement, limit), SEPARATOR);
  return optional.length ? call("text_unmark_each", [pieces, text(MARK.group)], TEXTS) : pieces;
}
