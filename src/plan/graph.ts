import { dtypeKey, literalKey } from "./dtype.js";
import { type Aggregate, type Expr, mapKeys, mapOperands, nextId, operands } from "./expr.js";
import type { Binding, Plan, Projection, Query } from "./relation.js";

// Every walk here uses a loop and the order of ids, so no depth of plan can overflow the stack.

export type Node = Expr | Plan;

export function isExpr(node: Node): node is Expr {
  return "dtype" in node;
}

/** Everything reachable from `roots`, each node after the nodes that it refers to. */
export function reachable<N extends Node>(roots: Iterable<N>, next: (node: N) => readonly N[]): N[] {
  const seen = new Set<N>(roots);
  for (const node of seen) for (const child of next(node)) seen.add(child);
  return [...seen].sort((a, b) => a.id - b.id);
}

/** The subexpressions of `exprs` on their own rows, operands first. The walk does not enter `stop` nodes. */
export function subexpressions(exprs: Iterable<Expr>, stop?: (expr: Expr) => boolean): Expr[] {
  return reachable(exprs, (expr) => (stop?.(expr) ? [] : operands(expr)));
}

/** Whether each value comes from its own row alone, with no window or subquery. */
export function readsOwnRow(exprs: Iterable<Expr>): boolean {
  return !subexpressions(exprs).some((expr) => expr.kind === "window" || expr.kind === "subquery");
}

/** Rewrites bottom-up. `rewrite` gets a node with rewritten operands, and the original. `stop` nodes keep theirs. */
export function rewriteExprs(
  exprs: readonly Expr[],
  rewrite: (expr: Expr, original: Expr) => Expr,
  stop?: (expr: Expr) => boolean,
): Expr[] {
  const done = new Map<Expr, Expr>();
  const lookUp = (expr: Expr): Expr => done.get(expr) as Expr;
  for (const expr of subexpressions(exprs, stop)) done.set(expr, rewrite(stop?.(expr) ? expr : mapOperands(expr, lookUp), expr));
  return exprs.map(lookUp);
}

export function substitute(exprs: readonly Expr[], replacements: ReadonlyMap<Expr, Expr>): Expr[] {
  return rewriteExprs(
    exprs,
    (expr, original) => replacements.get(original) ?? expr,
    (expr) => replacements.has(expr),
  );
}

const exprsOf = (bindings: readonly Binding[]): Expr[] => bindings.map((binding) => binding.expr);

/** All that a node refers to, across subqueries and plans. */
export function children(node: Node): readonly Node[] {
  if (isExpr(node)) {
    if (node.kind === "window") return [node.rows, ...operands(node)];
    return node.kind === "subquery" ? [node.rows, node.value, ...node.args, ...(node.key ? [node.key] : [])] : operands(node);
  }
  switch (node.kind) {
    case "unit":
    case "scan":
      return [];
    case "filter":
      return [node.input, node.predicate];
    case "slice":
      return [node.input, ...node.order.map((key) => key.expr)];
    case "repartition":
      return [node.input];
    case "aggregate":
      return [node.input, ...exprsOf(node.keys), ...exprsOf(node.measures)];
    case "join":
      return [
        node.left.rows,
        node.right.rows,
        ...exprsOf(node.left.outputs),
        ...exprsOf(node.right.outputs),
        ...(node.on ? [node.on] : []),
      ];
    case "union":
      return node.branches.flatMap((branch) => [branch.rows, ...branch.exprs]);
    case "repeat":
      return [node.input.rows, node.count, ...exprsOf(node.input.outputs)];
  }
}

/** Maps expressions to expressions and plans to plans. */
export type NodeMap = <N extends Node>(node: N) => N extends Expr ? Expr : Plan;

/** `node` with each child mapped; the same object if none changes. */
export function mapChildren(node: Node, map: NodeMap): Node {
  if (children(node).every((child) => map(child) === child)) return node;
  if (isExpr(node)) {
    const expr = mapOperands(node, (operand) => map(operand));
    if (expr.kind === "window") return { ...expr, rows: map(expr.rows), id: nextId() };
    return expr.kind === "subquery"
      ? { ...expr, rows: map(expr.rows), value: map(expr.value), key: expr.key && map(expr.key), id: nextId() }
      : expr;
  }
  const bind = ({ column, expr }: Binding): Binding => ({ column, expr: map(expr) });
  const project = ({ rows, outputs }: Projection): Projection => ({ rows: map(rows), outputs: outputs.map(bind) });
  const id = nextId();
  switch (node.kind) {
    case "unit":
    case "scan":
      return node;
    case "filter":
      return { ...node, id, input: map(node.input), predicate: map(node.predicate) };
    case "slice":
      return { ...node, id, input: map(node.input), order: mapKeys(node.order, (expr) => map(expr)) };
    case "repartition":
      return { ...node, id, input: map(node.input) };
    case "aggregate":
      return {
        ...node,
        id,
        input: map(node.input),
        keys: node.keys.map(bind),
        measures: node.measures.map(bind) as Binding<Aggregate>[],
      };
    case "join":
      return { ...node, id, left: project(node.left), right: project(node.right), on: node.on && map(node.on) };
    case "union":
      return {
        ...node,
        id,
        branches: node.branches.map(({ rows, exprs }) => ({ rows: map(rows), exprs: exprs.map((expr) => map(expr)) })),
      };
    case "repeat":
      return { ...node, id, input: project(node.input), count: map(node.count) };
  }
}

export function queryRoots(query: Query): Node[] {
  return [query.rows, ...query.outputs.map((output) => output.expr), ...query.order.map((key) => key.expr)];
}

// Most passes only look, and hand the same query on.
const nodesByQuery = new WeakMap<Query, readonly Node[]>();

export function queryNodes(query: Query): readonly Node[] {
  if (!nodesByQuery.has(query)) nodesByQuery.set(query, reachable(queryRoots(query), children));
  return nodesByQuery.get(query) as readonly Node[];
}

export function mapQuery(query: Query, map: NodeMap): Query {
  return {
    rows: map(query.rows),
    outputs: query.outputs.map(({ name, expr }) => ({ name, expr: map(expr) })),
    order: mapKeys(query.order, (expr) => map(expr)),
  };
}

/** Looks nodes up in `done`; one that is not there stays as it is. */
export function nodeMap(done: ReadonlyMap<Node, Node>): NodeMap {
  return ((node: Node) => done.get(node) ?? node) as NodeMap;
}

/** Rewrites a whole query bottom-up, plans and subqueries included. It gives the same object if no node changes. */
export function rewriteQuery(query: Query, rewrite: (node: Node, original: Node) => Node): Query {
  const changed = new Map<Node, Node>();
  const map = nodeMap(changed);
  for (const node of queryNodes(query)) {
    const result = rewrite(changed.size ? mapChildren(node, map) : node, node);
    if (result !== node) changed.set(node, result);
  }
  return changed.size ? mapQuery(query, map) : query;
}

/** What tells a node from others that have the same children; null if only its identity does. */
export function signature(node: Node): string | null {
  if (!isExpr(node)) {
    if (node.kind === "filter") return node.scope ? null : "filter";
    if (node.kind !== "slice") return null;
    return `slice ${node.offset} ${node.count} ${node.ordering} ${node.order.map((key) => `${key.descending}${key.nullsFirst}`)}`;
  }
  const type = dtypeKey(node.dtype);
  switch (node.kind) {
    case "column":
      return null;
    case "literal":
      return `${type} ${literalKey(node.value)}`;
    case "subquery":
      return `subquery ${type}`;
    case "window": {
      const { frame } = node;
      const order = node.orderBy.map((key) => `${key.descending}${key.nullsFirst}`);
      return `window ${node.kernel ? JSON.stringify(node.kernel) : node.fn} ${type} ${node.partitionBy.length} ${order} ${frame?.unit} ${frame?.start} ${frame?.end}`;
    }
    default:
      return `${node.kind} ${node.fn} ${type} ${node.nullable}${node.kind === "call" && node.lambda ? ` ${node.lambda.item.id}` : ""}`;
  }
}

/** Gives one object for all nodes of equal structure. Children must have been through it first. */
export function interner(): (node: Node) => Node {
  const known = new Map<string, Node>();
  return (node) => {
    let key = signature(node);
    if (key === null) return node;
    for (const child of children(node)) key += ` ${child.id}`;
    const first = known.get(key);
    if (!first) known.set(key, node);
    return first ?? node;
  };
}

/** Whether two lists of nodes have the same structure, pair by pair. */
export function sameNodes(a: readonly Node[], b: readonly Node[]): boolean {
  if (a.length !== b.length) return false;
  const pending = a.map((node, i): [Node, Node] => [node, b[i]]);
  const seen = new Set<string>();
  for (const [x, y] of pending) {
    if (x === y || seen.has(`${x.id} ${y.id}`)) continue;
    seen.add(`${x.id} ${y.id}`);
    const key = signature(x);
    if (key === null || key !== signature(y)) return false;
    const [left, right] = [children(x), children(y)];
    if (left.length !== right.length) return false;
    for (let i = 0; i < left.length; i++) pending.push([left[i], right[i]]);
  }
  return true;
}
