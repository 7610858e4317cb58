import { isCall } from "../plan/build.js";
import { type Expr, mapOperands, nextId, operands, type SortKey, type Window } from "../plan/expr.js";
import { interner, isExpr, mapChildren, type Node, nodeMap, reachable } from "../plan/graph.js";
import { isScanOrder, sameOrder, sortKey } from "../plan/order.js";
import { baseOf, isSubset, lineage, type Plan } from "../plan/relation.js";
import { keepName } from "../plan/rows.js";
import { isPositionalOrder } from "./positional-join.js";
import { asNeighbours } from "./short-frames.js";

/** Expressions on a chain of filters and slices, as one consumer reads them. */
export interface Segment {
  readonly rows: Plan;
  readonly exprs: readonly Expr[];
  readonly order: readonly SortKey[];
}

// Past this many values the engine turns IN into a hash join.
const LONGEST_PLAIN_IN = 4;

export function becomesJoin(expr: Expr): boolean {
  return expr.kind === "subquery" || (isCall(expr, "in") && expr.args.length > LONGEST_PLAIN_IN + 1);
}

export function segmentNodes({ rows, exprs, order }: Segment): Node[] {
  const next = (node: Node): readonly Node[] => {
    if (isExpr(node)) return operands(node);
    if (node.kind === "filter") return [node.input, node.predicate];
    if (node.kind === "slice") return [node.input, ...node.order.map((key) => key.expr)];
    return isSubset(node) ? [node.input] : [];
  };
  return reachable<Node>([rows, ...exprs, ...order.map((key) => key.expr)], next);
}

/** Whether `order` is the one in which a scan, or a join that streams its rows, gives its rows. */
export function followsBase(base: Plan, order: readonly SortKey[]): boolean {
  if (base.kind === "join" && base.orderedBy) return sameOrder(order, [sortKey(base.orderedBy)]);
  if (base.kind === "join") return base.how === "positional" && isPositionalOrder(base, order);
  return base.kind === "scan" && isScanOrder({ rows: base, order });
}

/** Whether a window needs no sort, and leaves its rows in order, if they come in the window's own. */
export function keepsOrder({ partitionBy, frame, fn, external }: Window): boolean {
  return (
    !partitionBy.length && (frame ? frame.unit === "rows" : !!external || fn === "row_number" || fn === "lag" || fn === "lead")
  );
}

interface OrderedSteps {
  /** The rows that are still in scan order after their windows. */
  readonly intact: ReadonlySet<Plan>;
  /** The slices whose input comes in their own order. */
  readonly unsortedSlices: ReadonlySet<Plan>;
}

/** Follows the steps from the base up to `rows`, until one reorders them. `nodes` has the windows on those steps. */
function stepsInScanOrder(rows: Plan, nodes: readonly Node[]): OrderedSteps {
  const base = baseOf(rows);
  const followsScan = (order: readonly SortKey[]): boolean => followsBase(base, order);
  const streams = (window: Window): boolean => keepsOrder(window) && followsScan(window.orderBy);
  const reordering = new Set(nodes.flatMap((node) => (node.kind === "window" && !streams(node) ? [node.rows] : [])));

  const intact = new Set<Plan>();
  const unsortedSlices = new Set<Plan>();
  for (const step of lineage(rows).reverse()) {
    if (step.kind === "slice") {
      if (step.ordering === "sorted" || !followsScan(step.order)) break;
      unsortedSlices.add(step);
    }
    if (reordering.has(step)) break;
    intact.add(step);
  }
  return { intact, unsortedSlices };
}

/**
 * Drops the sorts that only restate scan order, from windows, limits and the result, for an engine that keeps it.
 * That holds from a scan, or a positional join of two, up to the first step that reorders rows: a join of any kind, a partitioned or
 * otherwise sorted window, or a top-n.
 */
export function useScanOrder(segment: Segment): Segment {
  const base = baseOf(segment.rows);
  if (base.kind !== "scan" && !(base.kind === "join" && (base.how === "positional" || base.orderedBy))) return segment;
  const nodes = segmentNodes(segment);
  if (nodes.some((node) => isExpr(node) && becomesJoin(node))) return segment;

  const { intact, unsortedSlices } = stepsInScanOrder(segment.rows, nodes);
  const done = new Map<Node, Node>();
  const map = nodeMap(done);
  const intern = interner() as (expr: Expr) => Expr;
  for (const node of nodes) {
    if (node.kind === "window") {
      const mapped = mapOperands(node, (operand) => map(operand)) as Window;
      const orderBy = intact.has(node.rows) ? [] : mapped.orderBy;
      const rewritten = { ...mapped, rows: map(node.rows), orderBy, id: nextId() };
      done.set(node, keepName((intact.has(node.rows) && asNeighbours(rewritten, intern)) || rewritten, node));
    } else if (isExpr(node))
      done.set(
        node,
        keepName(
          mapOperands(node, (operand) => map(operand)),
          node,
        ),
      );
    else if (node.kind === "slice" && unsortedSlices.has(node))
      done.set(node, { ...node, input: map(node.input), order: [], id: nextId() });
    else if (isSubset(node)) done.set(node, mapChildren(node, map));
  }
  const order = intact.has(segment.rows) && followsBase(base, segment.order) ? [] : segment.order;
  return {
    rows: map(segment.rows),
    exprs: segment.exprs.map((expr) => map(expr)),
    order: order.map((key) => ({ ...key, expr: map(key.expr) })),
  };
}
