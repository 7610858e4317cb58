import { type Expr, operands } from "../plan/expr.js";
import { isExpr, type Node, queryNodes, reachable } from "../plan/graph.js";
import { LONG, scanLength } from "../plan/long-scans.js";
import { type Binding, dictionaryOf, type Plan, type Query, type Scan } from "../plan/relation.js";

// Tracing a query's columns back to the scans that they come from.

function carriedBy(node: Node): readonly Binding[] {
  if (node.kind === "join") return [...node.left.outputs, ...node.right.outputs];
  return node.kind === "repeat" ? node.input.outputs : [];
}

const keysOf = (node: Node): readonly Binding[] => (node.kind === "aggregate" && !isExpr(node) ? node.keys : []);
const byColumn = (bindings: readonly Binding[]): Map<Expr, Expr> => new Map(bindings.map(({ column, expr }) => [column, expr]));

/** Tells whether an expression of `query` is computed for each row of a long scan, perhaps after joins. */
export function onLongRows(query: Query): (expr: Expr) => boolean {
  const nodes = queryNodes(query);
  const long = new Set<Expr>(
    nodes.flatMap((node) => (node.kind === "scan" && scanLength(node) >= LONG ? [...node.columns, node.rowNumber] : [])),
  );
  const below = byColumn(nodes.flatMap(carriedBy));
  const inputs = (expr: Expr): readonly Expr[] => (below.has(expr) ? [below.get(expr) as Expr] : operands(expr));
  return (expr) => reachable([expr], inputs).some((part) => long.has(part));
}

/** A scan's column of dictionary codes. */
export interface Encoded {
  readonly scan: Scan;
  readonly codes: Expr;
  /** Has each code once. */
  readonly entries: Scan;
}

/** The columns of `query` that hold dictionary codes: its scans', and those that joins and groupings pass on. */
export function encodedColumns(query: Query): Map<Expr, Encoded> {
  const found = new Map<Expr, Encoded>();
  // A step comes after the steps that it reads.
  for (const node of queryNodes(query)) {
    if (node.kind === "scan") {
      for (const codes of node.columns) {
        const entries = dictionaryOf(node, codes);
        if (entries) found.set(codes, { scan: node, codes, entries });
      }
    }
    for (const { column, expr } of [...carriedBy(node), ...keysOf(node)]) {
      const origin = found.get(expr);
      if (origin) found.set(column, origin);
    }
  }
  return found;
}

/** False once the kept rows are freed: they are then computed again, as plain text. */
export const isStillEncoded = ({ scan, codes }: Encoded): boolean => dictionaryOf(scan, codes) !== undefined;

/** `dictionaryOf`, unless it is longer than the scan, as one that a few rows took over from a long frame can be. */
export function shortDictionaryOf(rows: Plan, codes: Expr): Scan | undefined {
  const entries = dictionaryOf(rows, codes);
  return entries && scanLength(entries) <= scanLength(rows) ? entries : undefined;
}
