import { scanRanges, WORD_CHARACTERS } from "./classes.js";
import { type Anchor, type CharacterSet, canBeEmpty, codePointOf, nodesOf, type SetMember, setOf, type Tree } from "./tree.js";

// Writes a tree for an engine, in syntax that RE2 and Java share, or for JavaScript.

/**
 * Characters that verbs put into a text for a moment, to remember places in it.
 * Unicode sets these noncharacters aside for such use.
 */
export const MARK = {
  boundary: "\ufdd0",
  finalNewline: "\ufdd1",
  open: "\ufdd2",
  middle: "\ufdd3",
  close: "\ufdd4",
  separator: "\ufdd5",
  group: "\ufdd6",
} as const;

const PLACE_MARKS: readonly [number, number] = [codePointOf(MARK.boundary), codePointOf(MARK.finalNewline)];
const EVERYTHING: SetMember = [0, 0x10ffff];
const CONTROLS = new Map(Object.entries({ "\t": "\\t", "\n": "\\n", "\f": "\\f", "\r": "\\r" }));

interface Notation {
  set(set: CharacterSet): string;
  anchor(at: Anchor): string;
  /** What opens the group; null if it need not capture. */
  group(index: number): string | null;
  /** Whether what `set` gives can be repeated without parentheses. */
  readonly bareSets: boolean;
}

function character(code: number, special: RegExp, javascript: boolean): string {
  const plain = String.fromCodePoint(code);
  if (special.test(plain)) return `\\${plain}`;
  if (/[ -~\p{L}\p{Nd}]/u.test(plain)) return plain;
  return CONTROLS.get(plain) ?? `\\${javascript ? "u" : "x"}{${code.toString(16)}}`;
}

function bracket(members: readonly SetMember[], negated: boolean, javascript: boolean): string {
  if (!members.length) return bracket([EVERYTHING], !negated, javascript);
  const [only] = members;
  if (members.length === 1 && !negated && typeof only !== "string" && only[0] === only[1])
    return character(only[0], /[$()*+.?[\\\]^{|}]/, javascript);
  // Java reads && inside a class as an intersection.
  const inside = (code: number): string => character(code, javascript ? /[-[\\\]^]/ : /[-&[\\\]^]/, javascript);
  const listed = members.map((member) =>
    typeof member === "string" ? `\\p{${member}}` : inside(member[0]) + (member[1] > member[0] ? `-${inside(member[1])}` : ""),
  );
  return `[${negated ? "^" : ""}${listed.join("")}]`;
}

/** A class for an engine. */
export function printClass(members: readonly SetMember[], negated = false): string {
  return bracket(members, negated, false);
}

function union(classes: readonly string[]): string {
  return classes.length === 1 ? classes[0] : `(?:${classes.join("|")})`;
}

function javascriptSet({ members, complements, negated }: CharacterSet): string {
  if (!complements.length) return bracket(members, negated, true);
  const either = union([bracket(members, false, true), ...complements.map((others) => bracket(others, true, true))]);
  return negated ? `(?:(?!${either})[^])` : either;
}

function withoutRange(members: readonly SetMember[], [from, to]: readonly [number, number]): SetMember[] {
  return members.flatMap((member): SetMember[] => {
    if (typeof member === "string") return [member];
    const sides: [number, number][] = [
      [member[0], Math.min(member[1], from - 1)],
      [Math.max(member[0], to + 1), member[1]],
    ];
    return sides.filter(([first, last]) => first <= last);
  });
}

function engineSet(set: CharacterSet, marked: boolean): string {
  const { members, complements, negated } = set;
  const inside = (listed: readonly SetMember[]): string => printClass(marked ? withoutRange(listed, PLACE_MARKS) : listed);
  const outside = (listed: readonly SetMember[]): string => printClass(marked ? [...listed, PLACE_MARKS] : listed, true);
  if (!complements.length) return negated ? outside(members) : inside(members);
  // A difference such as [^\W\d] has no spelling in RE2.
  if (negated) return inside(scanRanges(javascriptSet(set)));
  return union([...(members.length ? [inside(members)] : []), ...complements.map(outside)]);
}

/** `inner` is the repeated part, already printed. */
function printRepeat({ body, min, max, lazy }: Extract<Tree, { kind: "repeat" }>, inner: string, notation: Notation): string {
  // JavaScript never lets an optional group match an empty text; as an alternative it can.
  if (min === 0 && max === 1 && !lazy && canBeEmpty(body)) return `(?:${inner}|)`;
  const counts = min === max ? `{${min}}` : `{${min},${max < Infinity ? max : ""}}`;
  const bare = body.kind === "group" || (body.kind === "set" && notation.bareSets);
  const sign = { "{0,}": "*", "{1,}": "+", "{0,1}": "?" }[counts] ?? counts;
  return `${bare ? inner : `(?:${inner})`}${sign}${lazy ? "?" : ""}`;
}

function print(root: Tree, notation: Notation): string {
  let atomics = 0;
  const term = (tree: Tree): string => (tree.kind === "choice" ? `(?:${whole(tree)})` : whole(tree));
  const whole = (tree: Tree): string => {
    switch (tree.kind) {
      case "set":
        return notation.set(tree);
      case "anchor":
        return notation.anchor(tree.at);
      case "sequence":
        return tree.parts.map(term).join("");
      case "choice":
        return tree.parts.map(whole).join("|");
      case "group":
        return `${notation.group(tree.index) ?? "(?:"}${whole(tree.body)})`;
      case "repeat":
        return printRepeat(tree, whole(tree.body), notation);
      case "look":
        return `(?${tree.opening}${whole(tree.body)})`;
      case "reference":
        return `\\k<g${tree.index}>`;
      case "atomic": {
        const name = `a${++atomics}`;
        return `(?=(?<${name}>${whole(tree.body)}))\\k<${name}>`;
      }
    }
  };
  return whole(root);
}

function alwaysIgnoresCase(tree: Tree): boolean {
  const cased = nodesOf(tree).filter((node) => "ignoreCase" in node);
  const matters = (node: Tree): boolean => node.kind !== "set" || node.members.some((m) => typeof m === "string" || m[1] >= 65);
  return cased.some((node) => node.ignoreCase) && cased.every((node) => node.ignoreCase || !matters(node));
}

/**
 * The pattern for an engine. Only the groups in `captured` capture, so their numbers count from 1.
 * A `marked` text has marks at its word boundaries and before its final newline: anchors consume them, and sets skip them.
 */
export function printForEngine(tree: Tree, captured: readonly number[] = [], marked = false): string {
  const everywhere = alwaysIgnoresCase(tree);
  const skip = marked ? `${printClass([PLACE_MARKS])}*` : "";
  const [boundary, finalNewline] = PLACE_MARKS.map((code) => printClass([[code, code]]));
  const anchors: Record<Anchor, string> = {
    start: "^",
    end: `${skip}\\z`,
    lineStart: "(?m:^)",
    lineEnd: `${skip}(?m:$)`,
    lastLineEnd: marked ? `${boundary}*(?:${finalNewline}|\\z)` : "\\z",
    asciiBoundary: "\\b",
    asciiInside: "\\B",
    wordBoundary: marked ? boundary : "\\b",
    wordInside: "\\B",
  };
  const body = print(tree, {
    set: (set) => skip + (set.ignoreCase && !everywhere ? `(?i:${engineSet(set, marked)})` : engineSet(set, marked)),
    anchor: (at) => anchors[at],
    group: (index) => (captured.includes(index) ? "(" : null),
    bareSets: !marked,
  });
  return everywhere ? `(?i)${body}` : body;
}

/** The set with the other case of each letter, since JavaScript cannot ignore case in only part of a pattern. */
function withBothCases(set: CharacterSet): CharacterSet {
  const cased = scanRanges("\\p{Changes_When_Casemapped}") as (readonly [number, number])[];
  const test = new RegExp(javascriptSet(setOf(set.members)), "iu");
  const codes = cased.flatMap(([from, to]) => Array.from({ length: to - from + 1 }, (_, i) => from + i));
  const others = codes.filter((code) => test.test(String.fromCodePoint(code))).map((code): SetMember => [code, code]);
  return { ...set, members: [...set.members, ...others] };
}

/** The pattern as a RegExp, in which group `n` is named `gn`. */
export function toRegExp(tree: Tree): RegExp {
  const everywhere = alwaysIgnoresCase(tree);
  const word = javascriptSet(setOf(WORD_CHARACTERS));
  const anchors: Record<Anchor, string> = {
    start: "^",
    end: "$",
    lineStart: "(?<=^|\\n)",
    lineEnd: "(?=\\n|$)",
    lastLineEnd: "(?=\\n?$)",
    asciiBoundary: "\\b",
    asciiInside: "\\B",
    wordBoundary: `(?:(?<=${word})(?!${word})|(?<!${word})(?=${word}))`,
    wordInside: `(?:(?<=${word})(?=${word})|(?<!${word})(?!${word}|^$))`,
  };
  const source = print(tree, {
    set: (set) => javascriptSet(set.ignoreCase && !everywhere ? withBothCases(set) : set),
    anchor: (at) => anchors[at],
    group: (index) => `(?<g${index}>`,
    bareSets: true,
  });
  return new RegExp(source, everywhere ? "iu" : "u");
}
