// A parsed regular expression, and the questions that decide how it can run.

/** A range of code points, or a Unicode general category such as "L". */
export type SetMember = readonly [from: number, to: number] | string;

/** One character: in `members` or outside one of the `complements`, or the opposite if `negated`. */
export interface CharacterSet {
  readonly kind: "set";
  readonly members: readonly SetMember[];
  readonly complements: readonly (readonly SetMember[])[];
  readonly negated: boolean;
  readonly ignoreCase: boolean;
}

/** `lastLineEnd` is Python's `$`: the end, or just before a final newline. `word` boundaries know every script. */
export type Anchor =
  "start" | "end" | "lineStart" | "lineEnd" | "lastLineEnd" | "asciiBoundary" | "asciiInside" | "wordBoundary" | "wordInside";

export type Tree =
  | CharacterSet
  | { readonly kind: "anchor"; readonly at: Anchor }
  | { readonly kind: "sequence" | "choice"; readonly parts: readonly Tree[] }
  | { readonly kind: "group"; readonly index: number; readonly body: Tree }
  | { readonly kind: "repeat"; readonly body: Tree; readonly min: number; readonly max: number; readonly lazy: boolean }
  | { readonly kind: "look"; readonly opening: string; readonly body: Tree }
  | { readonly kind: "atomic"; readonly body: Tree }
  | { readonly kind: "reference"; readonly index: number; readonly ignoreCase: boolean };

export const codePointOf = (character: string): number => character.codePointAt(0) as number;

/** The members that text such as "a-z_" lists. */
export function ranges(listed: string): SetMember[] {
  return Array.from(listed.matchAll(/(.)(?:-(.))?/gsu), ([, from, to = from]) => [codePointOf(from), codePointOf(to)]);
}

export function setOf(members: readonly SetMember[], negated = false, ignoreCase = false): CharacterSet {
  return { kind: "set", members, complements: [], negated, ignoreCase };
}

export const anchor = (at: Anchor): Tree => ({ kind: "anchor", at });
export const sequence = (...parts: Tree[]): Tree => (parts.length === 1 ? parts[0] : { kind: "sequence", parts });

/** The tree and everything in it. */
export function nodesOf(tree: Tree): Tree[] {
  return [tree, ...("parts" in tree ? tree.parts : "body" in tree ? [tree.body] : []).flatMap(nodesOf)];
}

export function hasAnchor(tree: Tree, ...kinds: Anchor[]): boolean {
  return nodesOf(tree).some((node) => node.kind === "anchor" && (!kinds.length || kinds.includes(node.at)));
}

/** Whether the start of the text is asked for after the pattern's first part, or the end before its last. */
export function hasInnerAnchor(tree: Tree): boolean {
  const leaves = nodesOf(tree).filter((node) => !("parts" in node || "body" in node));
  return leaves.some(
    (leaf, i) => (i > 0 && hasAnchor(leaf, "start")) || (i < leaves.length - 1 && hasAnchor(leaf, "end", "lastLineEnd")),
  );
}

export function canBeEmpty(tree: Tree): boolean {
  switch (tree.kind) {
    case "set":
      return false;
    case "sequence":
      return tree.parts.every(canBeEmpty);
    case "choice":
      return tree.parts.some(canBeEmpty);
    case "repeat":
      return tree.min === 0 || canBeEmpty(tree.body);
    case "group":
    case "atomic":
      return canBeEmpty(tree.body);
    default:
      return true;
  }
}

/** Whether an empty match can come before a longer one at the same place, as with `a*?` or `|a`. */
export function prefersEmpty(tree: Tree): boolean {
  const hurries = (node: Tree): boolean =>
    node.kind === "repeat" ? node.lazy && node.min === 0 : node.kind === "choice" && node.parts.slice(0, -1).some(canBeEmpty);
  return canBeEmpty(tree) && nodesOf(tree).some(hurries);
}

/** Whether a match can leave the group out. */
export function isOptional(tree: Tree, index: number): boolean {
  const holds = (node: Tree): boolean => node.kind === "group" && node.index === index;
  const skippable = (node: Tree): boolean => node.kind === "choice" || (node.kind === "repeat" && node.min === 0);
  return nodesOf(tree).some((node) => skippable(node) && nodesOf(node).some(holds));
}

/** Whether the group can match an empty text. */
export function groupCanBeEmpty(tree: Tree, index: number): boolean {
  return nodesOf(tree).some((node) => node.kind === "group" && node.index === index && canBeEmpty(node));
}

/** Whether every match begins with this anchor. */
export function beginsWith(tree: Tree, at: Anchor): boolean {
  if (tree.kind === "sequence") return tree.parts.length > 0 && beginsWith(tree.parts[0], at);
  if (tree.kind === "choice") return tree.parts.every((part) => beginsWith(part, at));
  return tree.kind === "group" ? beginsWith(tree.body, at) : tree.kind === "anchor" && tree.at === at;
}

/** Whether one of the anchors `second` can follow one of `first` with no character between them. */
export function anchorsMeet(tree: Tree, first: readonly Anchor[], second: readonly Anchor[]): boolean {
  let met = false;
  const after = (node: Tree, pending: boolean): boolean => {
    if (node.kind === "anchor") {
      met ||= pending && second.includes(node.at);
      return pending || first.includes(node.at);
    }
    if (node.kind === "sequence") return node.parts.reduce((state, part) => after(part, state), pending);
    if (node.kind === "choice") return node.parts.map((part) => after(part, pending)).includes(true);
    if (!("body" in node)) return false;
    const once = after(node.body, pending);
    if (node.kind !== "repeat") return once;
    if (node.max > 1 && once && !pending) after(node.body, true);
    return once || (pending && node.min === 0);
  };
  after(tree, false);
  return met;
}

/** The tree with each of Python's `$` that ends a match replaced, except inside the groups `kept`. */
export function replaceFinalDollar(tree: Tree, replacement: Tree, kept: readonly number[] = []): Tree {
  const visit = (node: Tree): Tree => replaceFinalDollar(node, replacement, kept);
  switch (tree.kind) {
    case "anchor":
      return tree.at === "lastLineEnd" ? replacement : tree;
    case "sequence":
      return { ...tree, parts: [...tree.parts.slice(0, -1), ...tree.parts.slice(-1).map(visit)] };
    case "choice":
      return { ...tree, parts: tree.parts.map(visit) };
    case "group":
      return kept.includes(tree.index) ? tree : { ...tree, body: visit(tree.body) };
    default:
      return tree;
  }
}
