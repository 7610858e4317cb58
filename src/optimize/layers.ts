import { isCall, isExternal } from "../plan/build.js";
import { type Expr, operands } from "../plan/expr.js";
import type { AnyFunction } from "../plan/functions.js";
import { subexpressions } from "../plan/graph.js";
import type { Plan } from "../plan/relation.js";

/** What the optimiser must know about a dialect's templates. */
export interface TemplateCosts {
  /** How many times a template repeats the argument at a position. */
  repeats(fn: AnyFunction, position: number): number;
  /** Whether it is too slow to run twice, as a regular expression is. */
  isSlow(fn: AnyFunction): boolean;
}

/** One SELECT's share of the work. */
export interface Layer {
  /** Operands first. */
  readonly computes: readonly Expr[];
  /** What later layers still need. */
  readonly keeps: readonly Expr[];
}

export interface Layering {
  /** What must come from below: columns, and windows over the rows before a filter. */
  readonly leaves: readonly Expr[];
  readonly layers: readonly Layer[];
}

interface Shape {
  layer: number;
  /** Operators in the SQL text of this node within its layer. */
  size: number;
  depth: number;
  windowed: boolean;
  uses: number;
  lastUse: number;
}

/** Windows and look-ups. Engines take neither inside the other, nor inside an aggregate. */
export function readsOtherRows(expr: Expr): boolean {
  return expr.kind === "window" || (expr.kind === "subquery" && expr.key !== undefined);
}

/** A call whose argument is computed one SELECT earlier, for a place where an engine takes only a column. */
export const PRECOMPUTED = "spark_precomputed";

// Engines stop at a depth of 1000, and one template can nest a dozen deep.
const MAX_DEPTH = 50;

/** How large an expression may be and still be written twice. Long chains take more, to need fewer layers. */
function repeatableSize(layer: number): number {
  return Math.min(5 + 4 * layer, 48);
}

function ownSize(node: Expr, costs: TemplateCosts): number {
  if (isCall(node, "identity")) return 0;
  // Each copy of a subquery is a join of its own.
  if (node.kind === "subquery") return repeatableSize(0);
  const isLong = (arg: Expr): boolean =>
    arg.kind === "literal" && ((arg.value as { length?: number } | null)?.length ?? 0) > (Array.isArray(arg.value) ? 8 : 80);
  const slow =
    node.kind === "call" && node.fn !== "check" && (costs.isSlow(node.fn) || (node.fn !== "concat" && node.args.some(isLong)));
  return slow ? repeatableSize(Infinity) + 1 : Math.max(1, node.kind === "call" ? node.args.length >> 1 : 1);
}

type ShapeOf = (expr: Expr) => Shape;

/** How many times the SQL of `node` holds the operand at a position. */
function copiesOf(node: Expr, position: number, costs: TemplateCosts): number {
  return "fn" in node && position < node.args.length ? costs.repeats(node.fn, position) : 1;
}

/** Whether `operand` must be a column of an earlier SELECT than that of `node`, which reads it. */
function mustBeColumn(node: Expr, operand: Expr, { uses, windowed, size, depth, layer }: Shape): boolean {
  const repeated = uses > 1 && (windowed || Math.max(size, (size * uses) / 6) > repeatableSize(layer));
  return (
    repeated || isCall(node, PRECOMPUTED) || depth >= MAX_DEPTH || (windowed && (isExternal(operand) || readsOtherRows(node)))
  );
}

/** Puts `node` in the first layer that its operands allow, and measures its SQL there. */
function place(node: Expr, shape: ShapeOf, costs: TemplateCosts): void {
  const own = shape(node);
  const inputs = operands(node);
  const parts = inputs.map(shape);
  for (const [i, part] of parts.entries())
    own.layer = Math.max(own.layer, part.layer + Number(mustBeColumn(node, inputs[i], part)));
  own.size = ownSize(node, costs);
  own.depth = 1;
  own.windowed = readsOtherRows(node);
  for (const [i, part] of parts.entries()) {
    if (part.layer < own.layer) continue;
    own.size += part.size * copiesOf(node, i, costs);
    own.depth = Math.max(own.depth, part.depth + 1);
    own.windowed ||= part.windowed;
  }
}

/** An error's message is built only when it is raised, so it is moved up to the layer of its check. */
function delayMessages(inner: readonly Expr[], shape: ShapeOf, isLeaf: (expr: Expr) => boolean): void {
  const messages = new Set<Expr>();
  for (const node of inner.toReversed()) {
    const lazy = messages.has(node) && !isCall(node, PRECOMPUTED) ? operands(node) : isCall(node, "check") ? [node.args[1]] : [];
    for (const part of lazy.filter((expr) => !isLeaf(expr) && shape(expr).uses === 1 && !shape(expr).windowed)) {
      shape(part).layer = shape(node).layer;
      messages.add(part);
    }
  }
}

/**
 * Cuts a graph of expressions into as few nested SELECTs as keep the SQL small and valid:
 * a window cannot hold a window, nothing large is written twice, and nothing is deep.
 */
export function layerExprs(exprs: readonly Expr[], rows: Plan | null, costs: TemplateCosts): Layering {
  const isLeaf = (expr: Expr): boolean => expr.kind === "column" || (expr.kind === "window" && expr.rows !== rows);
  const nodes = subexpressions(exprs, isLeaf);
  const shapes = new Map(
    nodes.map((node): [Expr, Shape] => [node, { layer: 0, size: 0, depth: 0, windowed: false, uses: 0, lastUse: -1 }]),
  );
  const shape = (expr: Expr): Shape => shapes.get(expr) as Shape;
  const inner = nodes.filter((node) => !isLeaf(node));

  for (const expr of new Set(exprs)) shape(expr).uses++;
  for (const node of inner) {
    for (const [i, operand] of operands(node).entries()) shape(operand).uses += copiesOf(node, i, costs);
  }

  let top = 0;
  for (const node of inner) {
    if (node.kind === "literal") continue;
    place(node, shape, costs);
    top = Math.max(top, shape(node).layer);
  }
  delayMessages(inner, shape, isLeaf);
  for (const node of inner) {
    for (const part of operands(node).map(shape)) part.lastUse = Math.max(part.lastUse, shape(node).layer);
  }
  for (const expr of exprs) shape(expr).lastUse = top;

  const layers = Array.from({ length: top + 1 }, () => ({ computes: [] as Expr[], keeps: [] as Expr[] }));
  for (const node of nodes) {
    if (node.kind === "literal") continue;
    const { layer, lastUse } = shape(node);
    if (!isLeaf(node)) layers[layer].computes.push(node);
    for (let i = layer; i < lastUse; i++) layers[i].keeps.push(node);
  }
  return { leaves: nodes.filter(isLeaf), layers };
}
