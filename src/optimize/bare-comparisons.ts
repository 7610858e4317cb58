import { and, call, compare, isCall } from "../plan/build.js";
import { BOOL } from "../plan/dtype.js";
import type { Expr } from "../plan/expr.js";
import type { SqlFunction } from "../plan/functions.js";
import { queryNodes } from "../plan/graph.js";
import type { Query } from "../plan/relation.js";
import { rewriteConditions } from "./conditions.js";

// Engines sort NaN above every number, so only a lower bound lets it through.
const LETS_NAN_PASS = new Map<SqlFunction, boolean>([
  ["lt", false],
  ["le", false],
  ["eq", false],
  ["gt", true],
  ["ge", true],
]);

/** The column behind the NaN guard, if `expr` compares a guarded column with a constant. */
function guardedColumn(expr: Expr): Expr | null {
  if (expr.kind !== "call" || !LETS_NAN_PASS.has(expr.fn) || expr.args[1].kind !== "literal") return null;
  const [guard] = expr.args;
  return isCall(guard, "nan_to_null") && guard.args[0].kind === "column" ? guard.args[0] : null;
}

function bare(expr: Expr): Expr {
  const x = guardedColumn(expr);
  if (!x || expr.kind !== "call") return expr;
  const comparison = compare(expr.fn as "lt", x, expr.args[1]);
  return LETS_NAN_PASS.get(expr.fn) ? and(comparison, call("is_not_nan", [x], BOOL)) : comparison;
}

/** Takes the NaN guard off a column that a filter compares with a constant, so that the scan can skip rows by it. */
export function bareComparisons(query: Query): Query {
  if (!queryNodes(query).some((node) => node.kind === "call" && guardedColumn(node))) return query;
  return rewriteConditions(query, ["and", "or"], bare);
}
