import { hasAnchor, type SetMember, type Tree } from "./tree.js";

// What a simpler search can say about a pattern. Those are faster than an engine's regular expressions.

const LONGEST_SHAPE = 64;
const SHORTEST_SCREEN = 4;

/** What must match, one after the other. */
function steps(tree: Tree): readonly Tree[] {
  if (tree.kind === "sequence") return tree.parts.flatMap(steps);
  if (tree.kind === "group") return steps(tree.body);
  const isFixed = tree.kind === "repeat" && tree.min === tree.max && tree.max <= LONGEST_SHAPE && tree.body.kind === "set";
  return isFixed ? Array.from({ length: tree.min }, () => tree.body) : [tree];
}

/** The ranges of characters that a step takes; none if it is anything but a plain list of them. */
function listed(step: Tree): Exclude<SetMember, string>[] {
  if (step.kind !== "set" || step.negated || step.ignoreCase || step.complements.length) return [];
  return step.members.every((member) => typeof member !== "string") ? [...step.members] : [];
}

function onlyCharacter(step: Tree): string | null {
  const [first, ...others] = listed(step);
  return first && first[0] === first[1] && !others.length ? String.fromCodePoint(first[0]) : null;
}

/** Plain text that every match holds, if looking for it first would save time. */
export function screenFor(tree: Tree): string | null {
  const characters = steps(tree).map(onlyCharacter);
  // A pattern that is tied to the start fails at once by itself, and engines see through one that is all plain.
  if (hasAnchor(tree, "start") || !characters.includes(null)) return null;
  let [longest, run] = ["", ""];
  for (const character of characters) {
    run = character === null ? "" : run + character;
    if (run.length > longest.length) longest = run;
  }
  return longest.length < SHORTEST_SCREEN || /\p{Surrogate}/u.test(longest) ? null : longest;
}

function globStep(step: Tree): string | null {
  const character = onlyCharacter(step);
  if (character !== null) return /^[\w #%(),./:;@+-]$/.test(character) ? character : null;
  const spans = listed(step).map(([from, to]) => `${String.fromCodePoint(from)}-${String.fromCodePoint(to)}`);
  return spans.length && spans.every((span) => /^[0-9A-Za-z]-[0-9A-Za-z]$/.test(span)) ? `[${spans.join("")}]` : null;
}

/** The same test as a glob, if it asks only for certain ASCII characters at certain places, as for a postcode. */
export function shapeOf(tree: Tree): string | null {
  const [first, ...rest] = steps(tree);
  const isAt = (step: Tree | undefined, at: string): boolean => step?.kind === "anchor" && step.at === at;
  if (!isAt(first, "start") || rest.length > LONGEST_SHAPE) return null;
  const whole = isAt(rest.at(-1), "end");
  const parts = (whole ? rest.slice(0, -1) : rest).map(globStep);
  return parts.includes(null) || !parts.some((part) => part?.startsWith("[")) ? null : parts.join("") + (whole ? "" : "*");
}
