import { isExternal } from "../plan/build.js";
import { type ColumnRef, type Expr, mapKeys, type SortKey } from "../plan/expr.js";
import { isExpr, type Node, queryNodes, substitute } from "../plan/graph.js";
import { offerFor } from "../plan/kernel.js";
import { isScanOrder } from "../plan/order.js";
import type { Join, Plan, Projection, Query, Scan } from "../plan/relation.js";
import { expectedLength } from "../plan/source.js";
import { keptStageOf } from "./stage.js";

// Recognises a query that may have one row for each row of a long scan: the scan with other columns, perhaps on the left of
// joins that only add columns. That scan and those joins are the query's "spine".

/** Below this, a copy takes less time than the statements that would avoid it. */
const LEAST_ROWS = 200_000;
const MOST_JOINS = 8;

/** A scan, and the joins that have it on their left. */
export interface Spine {
  readonly scan: Scan;
  readonly length: number;
  /** Innermost first. */
  readonly joins: readonly Join[];
  /** A column of the scan that says which of its rows count, if not all do. */
  readonly mask: ColumnRef | null;
  /** Set if the rows are an as-of join's, and so the scan's one for one: what each of its left columns is on the scan. */
  readonly matchedByNearest?: ReadonlyMap<Expr, Expr>;
}

const masks = new WeakSet<Expr>();

/** Notes that a column of kept rows is true in those that belong to the frame, which are most of them. */
export function declareMask(mask: ColumnRef): void {
  masks.add(mask);
}

export const bindingsOf = ({ outputs }: Projection): Map<Expr, Expr> =>
  new Map(outputs.map(({ column, expr }) => [column, expr]));

/** Expressions on the last of `joins`, in terms of the scan's columns and those of the joins' right sides. */
export function onScan(exprs: readonly Expr[], joins: readonly Join[]): readonly Expr[] {
  return joins.reduceRight((outer, join) => substitute(outer, bindingsOf(join.left)), exprs);
}

/** Null unless the rows are a long scan's, perhaps joined, and their order starts with the scan's. */
export function spineOf(rows: Plan, order: readonly SortKey[]): Spine | null {
  const left = offerFor(rows)?.left;
  if (left) {
    const spine = spineOf(
      left.rows,
      mapKeys(order, (expr) => left.columns.get(expr) ?? expr),
    );
    const isWhole = spine && !spine.joins.length && !spine.mask && !spine.matchedByNearest;
    return isWhole ? { ...spine, matchedByNearest: left.columns } : null;
  }
  const joins: Join[] = [];
  let inner = rows;
  while (inner.kind === "join" && (inner.how === "inner" || inner.how === "left") && joins.length < MOST_JOINS) {
    joins.unshift(inner);
    inner = inner.left.rows;
  }
  const mask = inner.kind === "filter" && masks.has(inner.predicate) ? (inner.predicate as ColumnRef) : null;
  const scan = mask && inner.kind === "filter" ? inner.input : inner;
  if (scan.kind !== "scan" || !order.length) return null;
  const length = expectedLength(scan.source);
  if (length < LEAST_ROWS || length === Infinity) return null;
  const [expr] = onScan([order[0].expr], joins);
  return isScanOrder({ rows: scan, order: [{ ...order[0], expr }] }) ? { scan, length, joins, mask } : null;
}

/** Whether running a node of a query twice calls none of the user's code. */
function isRepeatable(node: Node): boolean {
  if (isExpr(node)) return !isExternal(node);
  return node.kind !== "scan" || node.source.kind !== "deferred" || !!keptStageOf(node)?.isKept;
}

export const canRunTwice = (query: Query): boolean => queryNodes(query).every(isRepeatable);
