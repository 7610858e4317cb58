import { int } from "../../plan/build.js";
import { type Aggregate, type Call, nextId } from "../../plan/expr.js";
import { type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import type { Query } from "../../plan/relation.js";
import { keepName } from "../../plan/rows.js";

// DuckDB hashes an expression by the exclusive or of its parts, so a part that it has twice cancels out. When such an
// expression is applied to every column of a wide frame, all hash alike, and planning compares each with all the others.
// These templates have a second form. That of a call names its argument three times, and that of an aggregate holds a
// number of its own, the salt.
const COLLIDING = new Set(["nan_to_null", "screen_nan", "float_var_samp", "float_var_pop"]);

// The second forms run a little slower, so they are kept for where planning would cost more.
const MOST_ALIKE = 300;

const collides = (node: Node): node is Call | Aggregate => "fn" in node && node.kind !== "window" && COLLIDING.has(node.fn);

/** Keeps DuckDB's time to plan a very wide query in proportion to its width. */
export function spreadHashes(query: Query): Query {
  const nodes = queryNodes(query);
  if (nodes.length <= MOST_ALIKE || nodes.filter(collides).length <= MOST_ALIKE) return query;
  let salt = 0;
  return rewriteQuery(query, (node, original) => {
    if (!collides(node)) return node;
    const args = node.kind === "call" ? node.args : [int(++salt), ...node.args];
    return keepName({ ...node, fn: `${node.fn}_wide`, args, id: nextId() }, original as Call);
  });
}
