import type { Expr } from "../plan/expr.js";
import { type Node, queryNodes, rewriteQuery } from "../plan/graph.js";
import type { Query } from "../plan/relation.js";

/** Restates the columns that only a file's kept rows hold, such as parsed dates, as expressions on the file's own. */
export function recomputeColumns(query: Query): Query {
  const computed = new Map<Node, Expr>(
    queryNodes(query).flatMap((node) =>
      node.kind === "scan" && node.source.kind === "file" ? [...(node.source.computed ?? [])] : [],
    ),
  );
  return computed.size ? rewriteQuery(query, (node) => computed.get(node) ?? node) : query;
}
