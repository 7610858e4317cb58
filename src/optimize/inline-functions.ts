import { isExternal, isLiteral } from "../plan/build.js";
import { isExpr, type Node, queryNodes, rewriteQuery } from "../plan/graph.js";
import { kernelCall } from "../plan/kernel.js";
import { baseOf, type Query } from "../plan/relation.js";
import { keepName } from "../plan/rows.js";
import { consumedBy } from "./build-blocks.js";

/**
 * Has the engine call a user's vectorised function as a kernel, with no table in between. A function must see each of its
 * rows exactly once, so that is done only where its rows have one reader, and no limit can end the query early.
 */
export function inlineFunctions(query: Query): Query {
  const nodes = queryNodes(query);
  const isReady = (node: Node): boolean => isExpr(node) && isExternal(node) && !!node.external.direct?.();
  if (!nodes.some(isReady) || nodes.some((node) => node.kind === "slice")) return query;
  const readers = [query.rows, ...nodes.flatMap(consumedBy)].map(baseOf);
  const uses = (fn: string): number => nodes.filter((node) => node.kind === "window" && node.fn === fn).length;
  return rewriteQuery(query, (node, original) => {
    if (!isExpr(node) || !isExpr(original)) return node;
    const call = isExternal(node) && node.external.direct?.();
    if (!call || !isExternal(original) || node.partitionBy.length || !isLiteral(node.args[0], true))
      return keepName(node, original);
    const isReadOnce = uses(node.fn) === 1 && readers.filter((base) => base === baseOf(original.rows)).length === 1;
    const kernel = { name: "udf", id: node.fn, call } as const;
    return keepName(isReadOnce ? kernelCall(kernel, node.args.slice(1), node.dtype, node) : node, original);
  });
}
