import { isCall } from "../../plan/build.js";
import { type Expr, nextId } from "../../plan/expr.js";
import { INEQUALITIES } from "../../plan/functions.js";
import { isExpr, type Node, queryNodes, reachable, rewriteQuery, subexpressions } from "../../plan/graph.js";
import type { Query } from "../../plan/relation.js";
import { keepName } from "../../plan/rows.js";
import { withRowNumberColumn } from "./read.js";

// DuckDB 1.5.6 turns a bound on `row_number()` into an aggregate, and fails with an internal error if the rows come
// through a BETWEEN that no scan has absorbed. It makes a BETWEEN of any two constant bounds on one value.
// It also fails when a bounded number of a table's rows is compared with a subquery.

const isRowNumber = (node: Node): boolean => node.kind === "window" && node.fn === "row_number";

/** The value that `expr` compares with a constant. */
function bounded(expr: Expr): Expr[] {
  if (expr.kind !== "call" || !INEQUALITIES.has(expr.fn)) return [];
  const values = expr.args.filter(({ kind }) => kind !== "literal");
  return values.length === 1 ? values : [];
}

/** For each column that a step passes on, what it stands for below: the engine pushes filters that far. */
function origins(node: Node): [Expr, readonly Expr[]][] {
  if (isExpr(node)) return [];
  if (node.kind === "union") return node.columns.map((column, i) => [column, node.branches.map(({ exprs }) => exprs[i])]);
  const sides = node.kind === "join" ? [node.left, node.right] : node.kind === "repeat" ? [node.input] : [];
  const bindings = node.kind === "aggregate" ? node.keys : sides.flatMap(({ outputs }) => outputs);
  return bindings.map(({ column, expr }) => [column, [expr]]);
}

function hasRange(nodes: readonly Node[], conditions: readonly Expr[]): boolean {
  const below = new Map(nodes.flatMap(origins));
  const parts = (expr: Expr): readonly Expr[] => (expr.kind === "call" ? expr.args : (below.get(expr) ?? []));
  const sources = conditions
    .flatMap(bounded)
    .flatMap((value) => reachable([value], parts).filter(({ kind }) => kind !== "literal"));
  return new Set(sources).size < sources.length;
}

/** In such a query, numbers rows by a running count, which DuckDB leaves alone. */
function countBesideRanges(query: Query): Query {
  const nodes = queryNodes(query);
  const predicates = nodes.flatMap((node) => (node.kind === "filter" ? [node.predicate] : []));
  const conditions = subexpressions(predicates, ({ kind }) => kind === "window");
  const numbersRows = (condition: Expr): boolean => bounded(condition).some(isRowNumber);
  const others = conditions.filter((condition) => !numbersRows(condition));
  const capsAllRows = conditions
    .flatMap(bounded)
    .some((value) => isRowNumber(value) && value.kind === "window" && !value.partitionBy.length);
  if (!hasRange(nodes, others) && !(capsAllRows && others.some(({ kind }) => kind === "subquery"))) return query;
  const capped = new Set<Node>(conditions.flatMap((expr) => (isCall(expr, "eq") ? expr.args : bounded(expr))));
  return rewriteQuery(query, (node, original) =>
    node.kind === "window" && isExpr(original) && isRowNumber(node) && (node.partitionBy.length || capped.has(original))
      ? keepName({ ...node, fn: "count_rows", frame: { unit: "rows", start: null, end: 0 }, id: nextId() }, original)
      : node,
  );
}

/**
 * For wide rows, the rewrite finds the winners first and fetches them by `file_index` and `file_row_number`. If the query
 * reads only the second of these virtual columns, DuckDB confuses the two, and the internal error disables the whole database.
 */
function declareFileRowNumbers(query: Query): Query {
  return rewriteQuery(query, (node) => (node.kind === "scan" ? withRowNumberColumn(node) : node));
}

/** Keeps a query that numbers rows clear of the faults in DuckDB's rewrite. */
export function guardRowNumbers(query: Query): Query {
  return queryNodes(query).some(isRowNumber) ? declareFileRowNumbers(countBesideRanges(query)) : query;
}
