import { interner, isExpr, rewriteQuery } from "../plan/graph.js";
import type { Query } from "../plan/relation.js";
import { keepName } from "../plan/rows.js";

/** Makes equal expressions and equal filters one node, so that each is computed once. */
export function share(query: Query): Query {
  const intern = interner();
  return rewriteQuery(query, (node, original) => {
    const shared = intern(node);
    return isExpr(shared) && isExpr(original) ? keepName(shared, original) : shared;
  });
}
