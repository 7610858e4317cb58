import { invalidArgument } from "../../errors.js";
import { call, concatText, int, listItem, minus, when } from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { endsWith, joinTexts, lengthOf, nonEmpty, part, reverseList, splitText, startsWith } from "./primitives.js";

// Python's indexing and slicing, for texts and lists alike.

// No text is this long, and engines refuse much larger positions.
const FARTHEST = 2 ** 30;

const clamped = (position: number): number => Math.max(-FARTHEST, Math.min(position, FARTHEST));

// `greatest` skips nulls, but the text that these bounds cut is then missing too.
const atLeast = (value: Expr, floor: Expr): Expr => call("greatest", [value, floor], INT64);

/** A slice bound as a position from the start, which may lie past the end. */
export function boundOf(x: Expr, position: number): Expr {
  return position >= 0 ? int(clamped(position)) : atLeast(minus(lengthOf(x), int(-clamped(position))), int(0));
}

function contiguous(x: Expr, start: number, stop: number | null): Expr {
  const from = boundOf(x, start);
  if (stop === null) return part(x, from);
  const fixed = start >= 0 && stop >= 0;
  return part(x, from, fixed ? int(Math.max(0, clamped(stop) - clamped(start))) : atLeast(minus(boundOf(x, stop), from), int(0)));
}

/** `x[start:stop:step]`. */
export function sliceText(x: Expr, start: number | null, stop: number | null, step: number): Expr {
  if (step === 0) throw invalidArgument("The step of a slice must not be 0.");
  if (step === 1) return contiguous(x, start ?? 0, stop);
  if (x.dtype.kind !== "list") return joinTexts(sliceText(splitText(x, ""), start, stop, step), "");
  const mirrored = (position: number | null): number | null => (position === null ? null : -position - 1);
  if (step < 0) return sliceText(reverseList(x), mirrored(start), mirrored(stop), -step);
  return call("text_list_every", [contiguous(x, start ?? 0, stop), int(clamped(step))], x.dtype);
}

/** `x[position]`; null if there is no such character or item. */
export function itemAt(x: Expr, given: number): Expr {
  const position = clamped(given);
  if (x.dtype.kind !== "list") return nonEmpty(contiguous(x, position, position === -1 ? null : position + 1));
  return position < 0
    ? call("text_list_item_from_end", [x, int(-position)], x.dtype.item, { nullable: true })
    : listItem(x, int(position));
}

/** The text with `start:stop` replaced. If that slice is empty, `repl` is inserted at `start`. */
export function replaceSlice(x: Expr, start: number, stop: number | null, repl: string): Expr {
  const kept = start === 0 ? part(x, int(0), int(0)) : contiguous(x, 0, start);
  if (stop === null) return concatText(kept, repl);
  const resume = start >= 0 && stop >= 0 ? boundOf(x, Math.max(start, stop)) : atLeast(boundOf(x, start), boundOf(x, stop));
  return concatText(kept, repl, part(x, resume));
}

export function removeAffix(x: Expr, affix: string, side: "start" | "end"): Expr {
  const { length } = [...affix];
  if (!length) return x;
  return side === "start"
    ? when(startsWith(x, affix), contiguous(x, length, null), x)
    : when(endsWith(x, affix), contiguous(x, 0, -length), x);
}
