import type { Expr } from "../plan/expr.js";
import { nextId } from "../plan/expr.js";
import { children, isExpr, mapChildren, mapQuery, type Node, nodeMap, queryRoots, reachable } from "../plan/graph.js";
import type { Binding, Plan, Projection, Query } from "../plan/relation.js";

/** The columns that a plan makes only if they are read, each with the expressions behind it. */
function definitions(plan: Plan): [Expr, readonly Expr[]][] {
  const of = (bindings: readonly Binding[]): [Expr, Expr[]][] => bindings.map(({ column, expr }) => [column, [expr]]);
  switch (plan.kind) {
    case "aggregate":
      return of(plan.measures);
    case "join":
      return of([...plan.left.outputs, ...plan.right.outputs]);
    case "repeat":
      return of(plan.input.outputs);
    case "union":
      return plan.columns.map((column, i) => [column, plan.branches.map((branch) => branch.exprs[i])]);
    default:
      return [];
  }
}

function keepOnly(plan: Plan, isRead: (column: Expr) => boolean): Plan {
  const narrow = ({ rows, outputs }: Projection): Projection => ({
    rows,
    outputs: outputs.filter(({ column }) => isRead(column)),
  });
  switch (plan.kind) {
    case "aggregate":
      return { ...plan, measures: plan.measures.filter(({ column }) => isRead(column)) };
    case "join":
      return { ...plan, left: narrow(plan.left), right: narrow(plan.right) };
    case "repeat":
      return { ...plan, input: narrow(plan.input) };
    case "union": {
      const kept = plan.columns.map(isRead);
      const branches = plan.branches.map(({ rows, exprs }) => ({ rows, exprs: exprs.filter((_, i) => kept[i]) }));
      return { ...plan, columns: plan.columns.filter(isRead), branches };
    }
    default:
      return plan;
  }
}

/** Removes every column that nothing reads, and with it the numbering and sorting behind an unread index or order. */
export function prune(query: Query): Query {
  const read = new Set<Node>(queryRoots(query));
  const sources = new Map<Node, readonly Expr[]>();
  const add = (nodes: readonly Node[]): void => {
    for (const node of nodes) read.add(node);
  };
  for (const node of read) {
    if (isExpr(node)) add(node.kind === "column" ? (sources.get(node) ?? []) : children(node));
    else {
      add(children(keepOnly(node, () => false)));
      for (const [column, exprs] of definitions(node)) {
        sources.set(column, exprs);
        if (read.has(column)) add(exprs);
      }
    }
  }

  const done = new Map<Node, Node>();
  const map = nodeMap(done);
  for (const node of reachable(read, () => [])) {
    const narrowed = isExpr(node) ? node : keepOnly(node, (column) => read.has(column));
    const mapped = mapChildren(narrowed, map);
    done.set(node, mapped === narrowed && narrowed !== node ? { ...narrowed, id: nextId() } : mapped);
  }
  return mapQuery(query, map);
}
