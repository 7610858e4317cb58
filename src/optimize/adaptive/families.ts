import { isCall } from "../../plan/build.js";
import { type DType, valueType } from "../../plan/dtype.js";
import { type Column, type Expr, operands } from "../../plan/expr.js";
import { children, isExpr } from "../../plan/graph.js";
import type { Plan } from "../../plan/relation.js";
import { type Segment, segmentNodes } from "../scan-order.js";

// A family is a set of expressions whose values all follow from one small number in each row, its slot: the functions of one
// dictionary-encoded column, or the aggregates of the row's group.

/** A family's values, computed once for each slot. */
export interface Layout {
  /** A row for every slot. */
  readonly rows: Plan;
  /** On `rows`: 0…n-1. */
  readonly position: Expr;
  /** On the long scan: each row's slot. */
  readonly slot: Expr;
  /** For each expression that is looked up, its value on `rows`. */
  readonly values: ReadonlyMap<Expr, Expr>;
  /** Those of `values` that are dictionary codes in place of text. */
  readonly codes: readonly Column[];
}

/**
 * The largest expressions of each family in a segment. `familyOf` names the family of an expression that starts one.
 * Calls on the members of one family, and on constants, are members too.
 */
export function largestMembers<F>(segment: Segment, familyOf: (expr: Expr) => F | undefined): Map<F, Set<Expr>> {
  const nodes = segmentNodes(segment);
  const families = new Map<Expr, F>();
  const constants = new Set<Expr>();
  for (const node of nodes.filter(isExpr)) {
    const own = familyOf(node);
    if (own !== undefined) families.set(node, own);
    if (node.kind !== "call" && node.kind !== "literal") continue;
    const [first, ...rest] = operands(node).filter((operand) => !constants.has(operand));
    const family = families.get(first);
    if (!first) constants.add(node);
    else if (family !== undefined && rest.every((operand) => families.get(operand) === family)) families.set(node, family);
  }
  const found = new Map<F, Set<Expr>>();
  // An error's message is built only when it is raised.
  const read = (expr: Expr): readonly Expr[] => (isCall(expr, "check") ? [expr.args[0], expr.args[2]] : operands(expr));
  const ofSteps = nodes.flatMap((node) => (isExpr(node) ? [] : children(node).filter(isExpr)));
  const pending = new Set([...segment.exprs, ...segment.order.map((key) => key.expr), ...ofSteps]);
  for (const expr of pending) {
    const family = families.get(expr);
    if (family !== undefined && widthOf(expr.dtype)) found.set(family, (found.get(family) ?? new Set<Expr>()).add(expr));
    else for (const operand of read(expr)) pending.add(operand);
  }
  return found;
}

export const isText = (dtype: DType): boolean => ["str", "object"].includes(valueType(dtype).kind);

/** The bytes that a value takes in a list; 0 for one that is not put in lists. */
export function widthOf(dtype: DType): number {
  const held = valueType(dtype);
  if (held.kind === "int" || held.kind === "float") return held.bits / 8;
  const widths: Partial<Record<DType["kind"], number>> = { bool: 1, date: 4, datetime: 8, timedelta: 8, decimal: 16 };
  return isText(dtype) ? 16 : (widths[held.kind] ?? 0);
}

/** The engine copies the lists for each chunk of rows, so they must fit in the processor's caches. */
export function fitsInLists(slots: number, widths: readonly number[]): boolean {
  const bytes = slots * widths.reduce((sum, width) => sum + width, 0);
  return bytes <= Math.min(2_000_000 + 200_000 * widths.length, 8_000_000);
}
