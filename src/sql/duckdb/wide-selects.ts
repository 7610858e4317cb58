import { int } from "../../plan/build.js";
import { type Aggregate, type Call, nextId } from "../../plan/expr.js";
import type { SqlFunction } from "../../plan/functions.js";
import { type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import type { Query } from "../../plan/relation.js";
import { keepName } from "../../plan/rows.js";

// DuckDB hashes an expression by the exclusive or of its parts, so a part that it has twice cancels out. When such an
// expression is applied to every column of a wide frame, all hash alike, and planning compares each with all the others.
// These templates have a second form. That of a call names its argument three times, and that of an aggregate holds a
// number of its own, the salt.
const SECOND_FORMS: Partial<Record<SqlFunction, SqlFunction>> = {
  nan_to_null: "nan_to_null_wide",
  screen_nan: "screen_nan_wide",
  float_var_samp: "float_var_samp_wide",
  float_var_pop: "float_var_pop_wide",
};

// The second forms run a little slower, so they are kept for where planning would cost more.
const MOST_ALIKE = 300;

const collides = (node: Node): node is Call | Aggregate => "fn" in node && node.kind !== "window" && node.fn in SECOND_FORMS;

/** Keeps DuckDB's time to plan a very wide query in proportion to its width. */
export function spreadHashes(query: Query): Query {
  const nodes = queryNodes(query);
  if (nodes.length <= MOST_ALIKE || nodes.filter(collides).length <= MOST_ALIKE) return query;
  let salt = 0;
  return rewriteQuery(query, (node, original) => {
    if (!collides(node)) return node;
    const args = node.kind === "call" ? node.args : [int(++salt), ...node.args];
    return keepName({ ...node, fn: SECOND_FORMS[node.fn] ?? node.fn, args, id: nextId() }, original as Call);
  });
}
