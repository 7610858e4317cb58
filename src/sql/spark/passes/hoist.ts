import { PRECOMPUTED } from "../../../optimize/layers.js";
import { call } from "../../../plan/build.js";
import { type Expr, mapKeys, mapOperands, operands, type SortKey } from "../../../plan/expr.js";
import { isExpr, rewriteQuery, subexpressions } from "../../../plan/graph.js";
import type { Plan, Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import type { Templates } from "../../templates.js";
import { changed } from "./rule.js";

/**
 * Moves into an earlier SELECT what Spark refuses in place. It takes no subquery in a function that has a lambda,
 * only some in an aggregate, a window, a sort key or another subquery's probe, and no window in a sort key.
 */
export function hoist(query: Query, templates: Templates): Query {
  const withSubquery = new Set<Expr>();
  const hoisted = new Map<Expr, Expr>();
  const earlier = (expr: Expr): Expr => {
    if (!hoisted.has(expr)) hoisted.set(expr, keepName(call(PRECOMPUTED, [expr], expr.dtype, expr), expr));
    return hoisted.get(expr) as Expr;
  };
  const withoutSubquery = (expr: Expr): Expr => (withSubquery.has(expr) ? earlier(expr) : expr);
  const sortKeys = (order: readonly SortKey[], rows: Plan): SortKey[] =>
    mapKeys(order, (key) =>
      subexpressions([key]).some((part) => part.kind === "window" && part.rows === rows) ? earlier(key) : withoutSubquery(key),
    );
  // Spark rewrites array_compact as a filter.
  const hasLambda = (fn: string): boolean => !!templates.get(fn)?.pieces.some((piece) => /->|array_compact/.test(piece));

  const rewritten = rewriteQuery(query, (node, original) => {
    if (node.kind === "slice") {
      const order = sortKeys(node.order, node.input);
      return order.every((key, i) => key.expr === node.order[i].expr) ? node : changed(node, { order });
    }
    // With a HAVING clause, Spark no longer finds the columns behind an aggregate in ORDER BY.
    if (node.kind === "filter" && node.input.kind === "aggregate") return changed(node, { predicate: earlier(node.predicate) });
    if (!isExpr(node)) return node;
    const result = node.kind !== "call" || hasLambda(node.fn) ? mapOperands(node, withoutSubquery) : node;
    if (result.kind === "subquery" || operands(result).some((operand) => withSubquery.has(operand))) withSubquery.add(result);
    return keepName(result, original as Expr);
  });
  return { ...rewritten, order: sortKeys(rewritten.order, rewritten.rows) };
}
