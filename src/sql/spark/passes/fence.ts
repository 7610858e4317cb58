import { PRECOMPUTED } from "../../../optimize/layers.js";
import type { Call, Expr } from "../../../plan/expr.js";
import { rewriteQuery } from "../../../plan/graph.js";
import type { Query } from "../../../plan/relation.js";
import { keepName } from "../../../plan/rows.js";
import type { Templates } from "../../templates.js";
import { sparkCall } from "./rule.js";
import { countUses } from "./uses.js";

const MOST_COPIED_CALLS = 100;
// Anything smaller is cheap to write out, however often.
const LEAST_FENCED_CALLS = 10;
// Copies are not counted across a join or a union, so even a value that is read once has a limit.
const MOST_INLINED_CALLS = 400;
const MOST_VISITS = 4000;

// Each copy of a subquery is planned by itself.
const SUBQUERY_SIZE = 20;

/** Looking for common parts, Spark visits the first operand of a COALESCE, a NANVL or a CASE of several branches twice. */
function visitsFirstTwice({ fn, args }: Call, templates: Templates): boolean {
  if (fn === "case") return args.length > 3;
  return /\b(coalesce|nanvl)\(|\bwhen\b.*\bwhen\b/s.test(templates.get(fn)?.pieces.join(" ") ?? "");
}

/**
 * Spark merges SELECTs, and to push a filter down it writes out each column that the filter reads. That is exponential
 * where values are reused, as in parsing times, and so is its search for common parts in a chain of checked sums.
 * So a value that would make either one costly becomes a column that stops it.
 */
export function fenceLargeExpressions(query: Query, templates: Templates): Query {
  const uses = countUses(query, templates);
  const [sizes, visits] = [new Map<Expr, number>(), new Map<Expr, number>()];
  return rewriteQuery(query, (node, original) => {
    if (node.kind !== "call") return node;
    const named = keepName(node, original as Expr);
    const total = (costs: ReadonlyMap<Expr, number>, firstWeight: number): number =>
      node.args.reduce((sum, arg, i) => {
        const cost = arg.kind === "subquery" ? SUBQUERY_SIZE : (costs.get(arg) ?? 0);
        return sum + cost * templates.repeats(node.fn, i) * (i ? 1 : firstWeight);
      }, 1);
    const [size, visited] = [total(sizes, 1), total(visits, visitsFirstTwice(node, templates) ? 2 : 1)];
    const copied = size >= LEAST_FENCED_CALLS ? size * ((uses.get(original) ?? 1) - 1) : 0;
    if (size > MOST_INLINED_CALLS || copied > MOST_COPIED_CALLS || visited > MOST_VISITS)
      return sparkCall(PRECOMPUTED, [sparkCall("spark_fence", [named], node.dtype, node)], node.dtype, node);
    sizes.set(named, size);
    visits.set(named, visited);
    return named;
  });
}
