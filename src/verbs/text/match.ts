import { invalidArgument, quote } from "../../errors.js";
import { FALSE, int, listItem, not, or, when } from "../../plan/build.js";
import type { ColumnAxis } from "../../plan/column-axis.js";
import { BOOL, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { axisOfValues } from "../construct/column-labels.js";
import { WORD_CHARACTERS } from "./pattern/classes.js";
import { obstacleIn, type Pattern } from "./pattern/compile.js";
import { MARK, printClass, printForEngine } from "./pattern/print.js";
import { matcher } from "./pattern/run.js";
import { screenFor, shapeOf } from "./pattern/shortcuts.js";
import {
  anchor,
  groupCanBeEmpty,
  hasAnchor,
  hasInnerAnchor,
  ranges,
  replaceFinalDollar,
  sequence,
  setOf,
  type Tree,
} from "./pattern/tree.js";
import {
  type Computed,
  endsWith,
  hasShape,
  includes,
  inJavaScript,
  markable,
  nonEmpty,
  regexAll,
  regexFirst,
  regexReplace,
  regexTest,
  replaceText,
} from "./primitives.js";

// The first match of a pattern.

/** Whether engines, which have no look-ahead and only ASCII word boundaries, need marks in some texts. */
export const needsMarks = (tree: Tree): boolean => hasAnchor(tree, "wordBoundary", "lastLineEnd");

/**
 * `build` on `x` and the engine's pattern. Texts in which the engine would misplace Python's `\b` or `$`
 * get marks at those places; a text result has them taken out again.
 */
export function withPattern(x: Expr, tree: Tree, captured: readonly number[], build: (x: Expr, pattern: string) => Expr): Expr {
  const direct = build(x, printForEngine(tree, captured));
  if (!needsMarks(tree)) return direct;
  const awkward: Expr[] = [];
  let marked = markable(x);
  if (hasAnchor(tree, "wordBoundary")) {
    // Each \b consumes a mark, and several can meet at one place.
    const marks = MARK.boundary.repeat(4);
    awkward.push(regexTest(x, printClass(ranges("\0-\x7f"), true)));
    marked = regexReplace(marked, `${printClass(WORD_CHARACTERS)}+`, `${marks}\\0${marks}`);
  }
  if (hasAnchor(tree, "lastLineEnd")) {
    awkward.push(endsWith(x, "\n"));
    marked = regexReplace(marked, "\\n\\z", `${MARK.finalNewline}\n`);
  }
  const result = build(marked, printForEngine(tree, captured, true));
  const clean = result.dtype.kind === "str" ? replaceText(replaceText(result, MARK.boundary, ""), MARK.finalNewline, "") : result;
  return when(or(...awkward), clean, direct);
}

// Where only the first match counts, a final $ may as well consume the newline.
const LAST_LINE_END = sequence({ kind: "repeat", body: setOf(ranges("\n")), min: 0, max: 1, lazy: true }, anchor("end"));

export type MatchExtent = "anywhere" | "start" | "whole";

function testInEngine(x: Expr, tree: Tree): Expr {
  const [shape, screen] = [shapeOf(tree), screenFor(tree)];
  if (shape !== null) return hasShape(x, shape, printForEngine(tree, []));
  // DuckDB turns simple patterns into LIKE, and drops inner anchors on the way. It leaves a group alone.
  const test = withPattern(x, tree, [], (subject, source) => regexTest(subject, hasInnerAnchor(tree) ? `(${source})` : source));
  return screen === null ? test : when(not(includes(x, screen)), FALSE, test);
}

/** Whether the pattern matches; null for a missing text. */
export function matchesPattern(x: Expr, pattern: Pattern, extent: MatchExtent = "anywhere"): Computed {
  const body = replaceFinalDollar(pattern.tree, extent === "whole" ? sequence() : LAST_LINE_END);
  const tree = extent === "anywhere" ? body : sequence(anchor("start"), body, ...(extent === "whole" ? [anchor("end")] : []));
  const obstacle = obstacleIn({ ...pattern, tree });
  if (!obstacle) return testInEngine(x, tree);
  const find = matcher({ ...pattern, tree }, 1);
  return inJavaScript(obstacle, BOOL, (value) => find(value).length > 0);
}

/** The column label of each capture group: its name, or its position from 0. */
export function groupLabels(method: string, { groups, source }: Pattern): string[] {
  if (!groups.length)
    throw invalidArgument(`${method} needs a capture group, and ${quote(source)} has none. Put the wanted part in parentheses.`);
  return groups.map((name, i) => name ?? String(i));
}

/** The same labels with the positions as numbers. */
export function groupAxis({ groups }: Pattern): ColumnAxis {
  return axisOfValues(groups.map((name, i) => name ?? i));
}

/** One group of the first match; null if there is none, or the group took no part in it. */
export function firstGroup(x: Expr, pattern: Pattern, index: number): Computed {
  const obstacle = obstacleIn(pattern);
  if (obstacle) {
    const find = matcher(pattern, 1);
    return inJavaScript(obstacle, STR, (value) => find(value)[0]?.[index] ?? null);
  }
  const tree = replaceFinalDollar(pattern.tree, LAST_LINE_END, [index]);
  return withPattern(x, tree, [index], (subject, source) =>
    groupCanBeEmpty(tree, index) ? listItem(regexAll(subject, source, 1), int(0)) : nonEmpty(regexFirst(subject, source, 1)),
  );
}
