import { PRECOMPUTED } from "../../../optimize/layers.js";
import { type Expr, mapKeys, mapOperands, operands, type SortKey } from "../../../plan/expr.js";
import type { AnyFunction } from "../../../plan/functions.js";
import { children, isExpr, type Node, queryNodes, rewriteQuery, subexpressions } from "../../../plan/graph.js";
import type { Plan, Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import type { Templates } from "../../templates.js";
import { changed, sparkCall } from "./rule.js";
import { countUses } from "./uses.js";

/**
 * The scalar subqueries that are written several times and read other subqueries.
 * Spark plans each copy by itself, so a chain of them would double in size at every step.
 */
function multiplyingSubqueries(query: Query, templates: Templates): Set<Node> {
  const uses = countUses(query, templates);
  const readers = new Set<Node>();
  for (const node of queryNodes(query)) {
    if (children(node).some((child) => child.kind === "subquery" || readers.has(child))) readers.add(node);
  }
  return new Set([...readers].filter((node) => node.kind === "subquery" && !node.args.length && (uses.get(node) ?? 0) > 1));
}

/** Whether Spark may fail to resolve the key in the ORDER BY of the SELECT that computes `rows`. */
function isAwkwardKey(key: Expr, rows: Plan): boolean {
  const parts = subexpressions([key]);
  if (parts.some((part) => part.kind === "window" && part.rows === rows)) return true;
  if (rows.kind !== "aggregate") return false;
  const plainKeys = new Set<Expr>(rows.keys.flatMap(({ column, expr }) => (expr.kind === "column" ? [column] : [])));
  return parts.some((part) => part.kind === "column" && !plainKeys.has(part));
}

/**
 * Moves into an earlier SELECT what Spark refuses in place. It takes no subquery in a function that has a lambda, and only
 * some in an aggregate, a window or another subquery's probe. In ORDER BY and HAVING only plain columns are safe.
 */
export function hoist(query: Query, templates: Templates): Query {
  const multiplying = multiplyingSubqueries(query, templates);
  const withSubquery = new Set<Expr>();
  const hoisted = new Map<Expr, Expr>();
  const earlier = (expr: Expr): Expr => {
    if (!hoisted.has(expr)) hoisted.set(expr, keepName(sparkCall(PRECOMPUTED, [expr], expr.dtype, expr), expr));
    return hoisted.get(expr) as Expr;
  };
  const withoutSubquery = (expr: Expr): Expr => (withSubquery.has(expr) ? earlier(expr) : expr);
  const sortKeys = (order: readonly SortKey[], rows: Plan, outputs: readonly Expr[] = []): SortKey[] =>
    mapKeys(order, (key) => (!outputs.includes(key) && isAwkwardKey(key, rows) ? earlier(key) : withoutSubquery(key)));
  // Spark rewrites array_compact as a filter.
  const hasLambda = (fn: AnyFunction): boolean => !!templates.get(fn)?.pieces.some((piece) => /->|array_compact/.test(piece));

  const rewritten = rewriteQuery(query, (node, original) => {
    if (node.kind === "slice") {
      const order = sortKeys(node.order, node.input);
      return order.every((key, i) => key.expr === node.order[i].expr) ? node : changed(node, { order });
    }
    if (node.kind === "filter" && node.input.kind === "aggregate") return changed(node, { predicate: earlier(node.predicate) });
    if (!isExpr(node)) return node;
    const result = keepName(
      node.kind !== "call" || hasLambda(node.fn) ? mapOperands(node, withoutSubquery) : node,
      original as Expr,
    );
    if (multiplying.has(original)) return earlier(result);
    if (result.kind === "subquery" || operands(result).some((operand) => withSubquery.has(operand))) withSubquery.add(result);
    return result;
  });
  const outputs = rewritten.outputs.map(({ expr }) => expr);
  return { ...rewritten, order: sortKeys(rewritten.order, rewritten.rows, outputs) };
}
