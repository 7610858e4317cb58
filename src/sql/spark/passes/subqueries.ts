import { PRECOMPUTED } from "../../../optimize/layers.js";
import { call } from "../../../plan/build.js";
import { type Expr, mapKeys, mapOperands, operands } from "../../../plan/expr.js";
import { isExpr, rewriteQuery } from "../../../plan/graph.js";
import type { Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import type { Templates } from "../../templates.js";
import { changed } from "./rule.js";

/**
 * Spark takes no subquery in a function that has a lambda, and only some in an aggregate, a window, a sort key
 * or another subquery's probe. There each one becomes a column of an earlier SELECT.
 */
export function hoistSubqueries(query: Query, templates: Templates): Query {
  const holders = new Set<Expr>();
  const hoisted = new Map<Expr, Expr>();
  const hoist = (expr: Expr): Expr => {
    if (!holders.has(expr)) return expr;
    if (!hoisted.has(expr))
      hoisted.set(expr, keepName(call(PRECOMPUTED, [expr], expr.dtype, { ...expr, fallible: false }), expr));
    return hoisted.get(expr) as Expr;
  };
  const hasLambda = (fn: string): boolean => !!templates.get(fn)?.pieces.some((piece) => /->|array_compact/.test(piece));
  const rewritten = rewriteQuery(query, (node, original) => {
    if (!isExpr(node)) {
      const sortsBySubquery = node.kind === "slice" && node.order.some(({ expr }) => holders.has(expr));
      return sortsBySubquery ? changed(node, { order: mapKeys(node.order, hoist) }) : node;
    }
    const result = node.kind !== "call" || hasLambda(node.fn) ? mapOperands(node, hoist) : node;
    if (result.kind === "subquery" || operands(result).some((operand) => holders.has(operand))) holders.add(result);
    return keepName(result, original as Expr);
  });
  return { ...rewritten, order: mapKeys(rewritten.order, hoist) };
}
