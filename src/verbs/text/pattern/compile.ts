import { invalidArgument, quote } from "../../../errors.js";
import { flag } from "../../../options/arguments.js";
import { type Parsed, parsePattern } from "./parse.js";
import { printClass } from "./print.js";
import { anchorsMeet, hasAnchor, nodesOf, ranges, type Tree } from "./tree.js";

export interface PatternSettings {
  /** Letters among `i`, `m`, `s`, `x` and `a`, as in Python's `(?imsxa)`. */
  readonly flags?: unknown;
  readonly case?: unknown;
  /**
   * pandas gives this operation to Arrow if it can, where `\w`, `\d`, `\s` and `\b` know only ASCII
   * and `$` is the very end. Flags, look-around and back-references send it to Python's `re`.
   */
  readonly arrow?: boolean;
}

export interface Pattern extends Parsed {
  readonly source: string;
  /** Whether it was read as Arrow reads it. */
  readonly arrow: boolean;
}

/** A pattern that matches exactly this text. */
export function escapePattern(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}#\s]/g, "\\$&");
}

/** The same in the engines' syntax. */
export function exactPattern(text: string): string {
  return Array.from(text, (character) => printClass(ranges(character))).join("");
}

function checkFlags(flags: unknown): string {
  if (flags === undefined || flags === 0) return "";
  if (typeof flags === "string" && /^[aimsux]*$/.test(flags)) return flags.replaceAll("u", "");
  throw invalidArgument(`flags must be letters among "i", "m", "s", "x" and "a", such as "im", not ${quote(flags)}.`);
}

/** Reads a pattern in Python's syntax, or a RegExp, which stands for a compiled one. */
export function compilePattern(pat: unknown, options: PatternSettings = {}): Pattern {
  const javascript = pat instanceof RegExp;
  if (!javascript && typeof pat !== "string") throw invalidArgument(`A pattern is a string or a RegExp, not ${quote(pat)}.`);
  if (javascript && /[vy]/.test(pat.flags)) throw invalidArgument(`The flags v and y are not supported, in the pattern ${pat}.`);
  const source = javascript ? pat.source : pat;
  const [given, own] = [checkFlags(options.flags), javascript ? pat.flags.replace(/[dgu]/g, "") : ""];
  const flags = given + own + (flag("case", options.case ?? true) ? "" : "i");
  const read = (arrow: boolean): Pattern => ({ source, arrow, ...parsePattern(source, { flags, arrow, javascript }) });
  const pattern = read(Boolean(options.arrow) && !given && !/[ms]/.test(own));
  return pattern.arrow && nodesOf(pattern.tree).some(({ kind }) => kind === "look" || kind === "reference")
    ? read(false)
    : pattern;
}

// RE2 copies what is repeated, and refuses counts above 1000 and programs of more than about 200 Unicode classes.
const MOST_REPEATS = 1000;
const LARGEST_PROGRAM = 200;

function copies(tree: Tree): number {
  return tree.kind === "repeat" ? Math.max(1, tree.max < Infinity ? tree.max : tree.min) : 1;
}

function deepestCopies(tree: Tree): number {
  if ("parts" in tree) return tree.parts.reduce((most, part) => Math.max(most, deepestCopies(part)), 1);
  return "body" in tree ? copies(tree) * deepestCopies(tree.body) : 1;
}

function programSize(tree: Tree): number {
  if ("parts" in tree) return tree.parts.reduce((sum, part) => sum + programSize(part), 0);
  if ("body" in tree) return copies(tree) * programSize(tree.body);
  if (tree.kind !== "set") return 0;
  const members = [...tree.members, ...tree.complements.flat()];
  return members.reduce((sum, member) => sum + (typeof member !== "string" ? 0.001 : member[0] === "L" ? 0.9 : 0.1), 0);
}

/** What in the pattern an engine cannot run, as the start of a sentence; null if there is nothing. */
export function obstacleIn({ tree, source }: Pattern): string | null {
  const within = (what: string): string => `${what} in the pattern ${quote(source)}`;
  for (const node of nodesOf(tree)) {
    if (node.kind === "look") return within(node.opening.startsWith("<") ? "A look-behind" : "A look-ahead");
    if (node.kind === "reference") return within("A back-reference");
    if (node.kind === "atomic") return within("An atomic group or possessive repeat");
  }
  if (deepestCopies(tree) > MOST_REPEATS || programSize(tree) > LARGEST_PROGRAM) return within("So large a repeat count");
  if (hasAnchor(tree, "wordInside")) return within("\\B");
  // Marks stand in for these two anchors, and a mark that is consumed moves the others.
  const tangled =
    anchorsMeet(tree, ["wordBoundary", "lastLineEnd"], ["start", "lineStart"]) ||
    anchorsMeet(tree, ["lastLineEnd", "lineEnd", "end"], ["wordBoundary"]) ||
    anchorsMeet(tree, ["lastLineEnd", "lineEnd"], ["lastLineEnd"]) ||
    anchorsMeet(tree, ["lastLineEnd"], ["asciiBoundary", "asciiInside"]);
  return tangled ? within("One anchor right after another") : null;
}
