import { type Expr, nextId } from "../plan/expr.js";
import { children, mapChildren, mapQuery, type Node, nodeMap, queryNodes, subexpressions, substitute } from "../plan/graph.js";
import type { Grouping, Query } from "../plan/relation.js";

const isTotal = (node: Node): node is Grouping => node.kind === "aggregate" && "keys" in node && !node.keys.length;

/** A query of nothing but scalars over the same row reads that row directly. */
function unwrap(query: Query): Query {
  if (query.rows.kind !== "unit") return query;
  const exprs = query.outputs.map(({ expr }) => expr);
  const nodes = subexpressions(exprs);
  const scalars = nodes.filter((expr) => expr.kind === "subquery");
  if (!scalars.length || nodes.some((expr) => expr.kind === "window")) return query;
  const { rows } = scalars[0];
  if (scalars.some((scalar) => scalar.rows !== rows || scalar.args.length)) return query;
  const inlined = substitute(exprs, new Map<Expr, Expr>(scalars.map((scalar) => [scalar, scalar.value])));
  return { ...query, rows, outputs: query.outputs.map(({ name }, i) => ({ name, expr: inlined[i] })) };
}

/** Computes all independent totals of the same rows in one scan, as the mean and deviation of a z-score. */
export function mergeScalars(query: Query): Query {
  const nodes = queryNodes(query);
  if (nodes.filter(isTotal).length < 2) return unwrap(query);
  // Totals of equal depth cannot depend on each other.
  const depths = new Map<Node, number>();
  const families = new Map<string, Grouping[]>();
  const familyOf = (total: Grouping): string => `${total.input.id} ${depths.get(total)}`;
  for (const node of nodes) {
    const below = children(node).reduce((deepest, child) => Math.max(deepest, depths.get(child) as number), 0);
    depths.set(node, below + Number(isTotal(node)));
    if (!isTotal(node)) continue;
    const family = families.get(familyOf(node));
    if (family) family.push(node);
    else families.set(familyOf(node), [node]);
  }
  if ([...families.values()].every((family) => family.length === 1)) return unwrap(query);

  const done = new Map<Node, Node>();
  const map = nodeMap(done);
  const rank = (node: Node): number => 2 * (depths.get(node) as number) - Number(isTotal(node));
  for (const node of nodes.toSorted((a, b) => rank(a) - rank(b))) {
    if (done.has(node)) continue;
    if (!isTotal(node)) {
      done.set(node, mapChildren(node, map));
      continue;
    }
    const family = families.get(familyOf(node)) as Grouping[];
    const merged = mapChildren({ ...node, id: nextId(), measures: family.flatMap((total) => total.measures) }, map);
    for (const total of family) done.set(total, merged);
  }
  return unwrap(mapQuery(query, map));
}
