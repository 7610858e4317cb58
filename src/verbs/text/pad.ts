import { invalidArgument, quote } from "../../errors.js";
import { call, compare, concatText, int, minus, or, plus, text, when } from "../../plan/build.js";
import { INT64, STR } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { WHITESPACE } from "./pattern/classes.js";
import { printClass } from "./pattern/print.js";
import { lengthOf, part, regexReplace } from "./primitives.js";

// Adding to the ends of a text, and taking from them.

export type PadSide = "left" | "right" | "both";

const SPACES = `${printClass(WHITESPACE)}+`;
const OUTER_SPACES = { left: `^${SPACES}`, right: `${SPACES}\\z`, both: `^${SPACES}|${SPACES}\\z` };

/** Without any of `characters` at that side; by default, without whitespace. */
export function strip(x: Expr, side: PadSide, characters?: string): Expr {
  // Trimming by a list of all whitespace is several times slower.
  if (characters === undefined) return regexReplace(x, OUTER_SPACES[side], "");
  return characters === "" ? x : call(`text_trim_${side}`, [x, text(characters)], STR);
}

const repeated = (fill: string, count: Expr): Expr => call("repeat_text", [text(fill), count], STR);

export function pad(x: Expr, width: number, side: PadSide, fill: string): Expr {
  if ([...fill].length !== 1) throw invalidArgument(`fillchar must be one character, not ${quote(fill)}.`);
  const room = minus(int(width), lengthOf(x));
  if (side === "left") return concatText(repeated(fill, room), x);
  if (side === "right") return concatText(x, repeated(fill, room));
  // As in Python, the odd character goes to the left when the width is odd.
  const spare = call("greatest", [room, int(0)], INT64);
  const left = call("int_quotient", [plus(spare, int(width & 1)), int(2)], INT64);
  return concatText(repeated(fill, left), x, repeated(fill, minus(spare, left)));
}

/** Zeros on the left, after a sign. */
export function zeroFill(x: Expr, width: number): Expr {
  const first = part(x, int(0), int(1));
  const zeros = repeated("0", minus(int(width), lengthOf(x)));
  const signed = or(compare("eq", first, text("-")), compare("eq", first, text("+")));
  return when(signed, concatText(first, zeros, part(x, int(1))), concatText(zeros, x));
}
