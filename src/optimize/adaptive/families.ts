import { aggregate, call, check, compare, int, isCall, listItem, or } from "../../plan/build.js";
import { type DType, INT64, listOf, valueType } from "../../plan/dtype.js";
import { type ColumnRef, type Expr, operands } from "../../plan/expr.js";
import { children, isExpr } from "../../plan/graph.js";
import type { Plan } from "../../plan/relation.js";
import { scalarOf } from "../../plan/rows.js";
import { type Segment, segmentNodes } from "../scan-order.js";

// A family is a set of expressions whose values all follow from one small number in each row, its slot: the functions of one
// dictionary-encoded column, or the aggregates of the row's group.

/** How each row of a scan can find its value of an expression. */
export interface LookUp {
  readonly member: Expr;
  /** What the value is held as. */
  readonly dtype: DType;
  /** A scalar: the values of all slots. */
  readonly values: Expr;
  /** On the scan: each row's slot. */
  readonly slot: Expr;
  item(values: Expr, slot: Expr): Expr;
  /** If the value is a dictionary's code in place of text, the encoded column that it is from. */
  readonly codes?: ColumnRef;
}

/**
 * `item`, which is at `slot` among `count`. The check also keeps the engine from pushing a filter on the item into the join,
 * which would then lose the order: it moves no filter past an expression that calls `error`.
 */
export function withinBounds(item: Expr, slot: Expr, count: Expr): Expr {
  const outside = or(compare("lt", slot, int(0)), compare("ge", slot, count));
  return check(item, outside, "IO_ERROR", "The rows changed while a query was reading them. Run it again.");
}

const itemAt = (list: Expr, slot: Expr): Expr => withinBounds(listItem(list, slot), slot, call("list_length", [list], INT64));

/** A look-up in a list of `value`. `rows` have each slot once, as their `position`. */
export function inList(member: Expr, slot: Expr, rows: Plan, position: Expr, value: Expr): LookUp {
  const values = scalarOf(rows, aggregate("collect", [value, position], listOf(value.dtype)));
  return { member, dtype: value.dtype, values, slot, item: itemAt };
}

/**
 * The largest expressions of each family in a segment. `familyOf` names the family of an expression that starts one.
 * Calls on the members of one family, and on constants, are members too. What only `taken` would read is left out.
 */
export function largestMembers<F>(
  segment: Segment,
  taken: readonly LookUp[],
  familyOf: (expr: Expr) => F | undefined,
): Map<F, Set<Expr>> {
  const nodes = segmentNodes(segment);
  const families = new Map<Expr, F>();
  const constants = new Set<Expr>();
  const done = new Set(taken.map(({ member }) => member));
  for (const node of nodes.filter(isExpr)) {
    if (done.has(node)) continue;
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
    if (done.has(expr)) continue;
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
