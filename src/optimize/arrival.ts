import { type Expr, nextId, type SortKey } from "../plan/expr.js";
import type { Plan } from "../plan/relation.js";
import { becomesJoin, followsBase, keepsOrder } from "./scan-order.js";

// Follows the order in which rows come from block to block, so that they are sorted before a kernel only if they must be,
// and not again after it.

export interface Arrival {
  follows(order: readonly SortKey[]): boolean;
  /** One thread carries all the rows, as it does after a kernel. */
  readonly serial: boolean;
}

/** The order of a base's own rows. Only a scan, or a join that streams, has one. */
export function arrivalFrom(base: Plan): Arrival {
  return { follows: (order) => followsBase(base, order), serial: false };
}

export function arrivesIn(arrival: Arrival | undefined, order: readonly SortKey[]): boolean {
  return !order.length || (arrival?.follows(order) ?? false);
}

/** The order after a block has computed `nodes`; undefined if one of them may move the rows. */
export function afterExprs(arrival: Arrival | undefined, nodes: readonly Expr[]): Arrival | undefined {
  const keeps = (node: Expr): boolean => {
    if (node.kind === "window") return !node.external && keepsOrder(node) && arrivesIn(arrival, node.orderBy);
    // A scalar is joined to each row in turn, which keeps one thread's rows in order.
    return !becomesJoin(node) || (node.kind === "subquery" && !node.args.length && !!arrival?.serial);
  };
  return arrival && nodes.every(keeps) ? arrival : undefined;
}

/** `node` for rows that come in its order. */
export function streamed(node: Expr): Expr {
  return node.kind === "window" && node.orderBy.length ? { ...node, orderBy: [], id: nextId() } : node;
}
