import { PRECOMPUTED } from "../../../optimize/layers.js";
import { call } from "../../../plan/build.js";
import type { Expr } from "../../../plan/expr.js";
import { rewriteQuery } from "../../../plan/graph.js";
import type { Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import type { Templates } from "../../templates.js";

const MOST_INLINED_CALLS = 100;

// Each copy of a subquery is planned by itself.
const SUBQUERY_SIZE = 20;

/**
 * To push a filter down, Spark writes out each column that it reads, through every SELECT below. That is exponential
 * where values are reused, as in parsing times. So an expression that would grow large becomes a column that stops it.
 */
export function fenceLargeExpressions(query: Query, templates: Templates): Query {
  const sizes = new Map<Expr, number>();
  return rewriteQuery(query, (node, original) => {
    if (node.kind !== "call") return node;
    const named = keepName(node, original as Expr);
    const inlined = node.args.map(
      (arg, i) => (arg.kind === "subquery" ? SUBQUERY_SIZE : (sizes.get(arg) ?? 0)) * templates.repeats(node.fn, i),
    );
    const size = inlined.reduce((sum, part) => sum + part, 1);
    if (size > MOST_INLINED_CALLS && node.fn !== "identity")
      return call(PRECOMPUTED, [call("spark_fence", [named], node.dtype, node)], node.dtype, node);
    sizes.set(named, size);
    return named;
  });
}
