import { notNull, TRUE, when } from "../../plan/build.js";
import { valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Field } from "../../plan/table.js";
import type { Constant } from "../align/operand.js";
import { matchesPattern } from "../text/match.js";
import { compilePattern } from "../text/pattern/compile.js";
import { parseReplacement } from "../text/pattern/replacement.js";
import type { Computed } from "../text/primitives.js";
import { substituteText } from "../text/substitute.js";
import { textOf } from "../text/values.js";
import { scalarOperand } from "./broadcast.js";
import type { Pair } from "./lookup.js";

/** What `replace` needs from its facade. */
export interface ReplaceContext {
  /** Unwraps a new value, which may be lazy. */
  toCell(value: unknown): Constant;
  /** Unwraps an old value, which may be lazy. */
  toMember(value: unknown): unknown;
  /** Runs in JavaScript what the engine cannot do with the text `x`. */
  resolve(x: Expr, computed: Computed): Expr;
}

export const isPattern = (key: unknown, regex: boolean): boolean =>
  key instanceof RegExp || (regex && typeof key === "string" && key !== "");

/**
 * The branches that patterns add to `replace`. As in pandas, text replacements follow one another, but each only in the
 * values that its pattern matched at the start.
 */
export function patternBranches(column: Field, pairs: readonly Pair[], { toCell, resolve }: ReplaceContext): [Expr, Constant][] {
  const { kind } = valueType(column.expr.dtype);
  if (kind !== "str" && kind !== "object") return [];
  const original = textOf("replace", column);
  const branches: [Expr, Constant][] = [];
  let edited = original;
  for (const [source, value] of pairs) {
    const pattern = compilePattern(source);
    const matched = (): Expr => resolve(original, matchesPattern(original, pattern));
    if (typeof value !== "string") branches.unshift([matched(), toCell(value)]);
    else {
      const next = resolve(edited, substituteText(edited, [{ pattern, by: parseReplacement(value, pattern) }]));
      edited = edited === original ? next : when(matched(), next, edited);
    }
  }
  return edited === original ? branches : [...branches, [kind === "str" ? TRUE : notNull(original), scalarOperand(edited)]];
}
