import { call, isCall } from "../plan/build.js";
import { BOOL } from "../plan/dtype.js";
import { type Expr, nextId, type SortKey } from "../plan/expr.js";
import { queryNodes, rewriteQuery, subexpressions } from "../plan/graph.js";
import { isRowNumber, sortKey } from "../plan/order.js";
import type { Join, Projection, Query } from "../plan/relation.js";
import { filterRows } from "../plan/rows.js";

/** Whether a side is a whole scan, read row by row, whose `key` is the row number. */
function isNumberedScan({ rows, outputs }: Projection, key: Expr): boolean {
  const bound = outputs.find(({ column }) => column === key)?.expr;
  if (rows.kind !== "scan" || !bound || !isRowNumber(bound, { rows, order: [sortKey(rows.position)] })) return false;
  const others = outputs.filter(({ expr }) => expr !== bound).map(({ expr }) => expr);
  return !subexpressions(others).some((expr) => expr.kind === "window" || expr.kind === "subquery" || isCall(expr, "in"));
}

function pairsByPosition({ how, left, right, on }: Join): boolean {
  return (
    (how === "full" || how === "left") &&
    !!on &&
    isCall(on, "eq") &&
    isNumberedScan(left, on.args[0]) &&
    isNumberedScan(right, on.args[1])
  );
}

/** Whether `order` is the one in which a positional join pairs its rows. */
export function isPositionalOrder({ on }: Join, order: readonly SortKey[]): boolean {
  if (order.length !== 1 || order[0].descending || order[0].nullsFirst || !on || !isCall(on, "eq")) return false;
  const { expr } = order[0];
  // A left position that is never null belongs to a left join, whose extra right rows are filtered out.
  return expr === on.args[0]
    ? !expr.nullable
    : isCall(expr, "coalesce") && expr.args.length === 2 && expr.args.every((arg, i) => arg === on.args[i]);
}

/** Lays two scans side by side instead of hashing their row numbers, as when two default indexes are aligned. */
export function joinByPosition(query: Query): Query {
  if (!queryNodes(query).some((node) => node.kind === "join" && pairsByPosition(node))) return query;
  return rewriteQuery(query, (node) => {
    if (node.kind !== "join" || !node.on || !isCall(node.on, "eq") || !pairsByPosition(node)) return node;
    const paired: Join = { ...node, id: nextId(), how: "positional" };
    return node.how === "full" ? paired : filterRows(paired, call("is_not_null", [node.on.args[0]], BOOL, { nullable: false }));
  });
}
