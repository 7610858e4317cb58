import { float, isNull, when } from "../plan/build.js";
import { valueType } from "../plan/dtype.js";
import type { Expr, Window } from "../plan/expr.js";
import type { AnyFunction } from "../plan/functions.js";
import { isExpr, type Node, queryNodes, rewriteQuery, subexpressions } from "../plan/graph.js";
import { isEither, isFixedWidth, isKernel, kernelCall, offerFor } from "../plan/kernel.js";
import { sameOrder } from "../plan/order.js";
import { baseOf, type Plan, type Query } from "../plan/relation.js";
import { keepName, UNIT } from "../plan/rows.js";
import { expectedLength } from "../plan/source.js";
import { prune } from "./prune.js";
import { followsBase, keepsOrder } from "./scan-order.js";
import { LONGEST_SHORT_FRAME } from "./short-frames.js";

// Decides which windows run as kernels. A kernel wins wherever SQL would sort, or is long enough to be slow to plan.
// SQL is faster only for a window that streams: a short frame's running total, say, or any plain `lag`.

/** Below this many rows, a plain window has ended before a kernel has started. */
const FEW_ROWS = 10_000;
/** The engine streams a `lag` only over less than one chunk. */
const LONGEST_STREAMED_LAG = 2047;

const hasFewRows = (nodes: readonly Node[]): boolean =>
  nodes.every((node) => node.kind !== "scan" || expectedLength(node.source) < FEW_ROWS);

const isInScanOrder = ({ rows, orderBy }: Window): boolean => followsBase(baseOf(rows), orderBy);

/** Whether `sql` is one or two windows without groups that collect no list. */
function isLight(sql: Expr, kernel: Expr): boolean {
  const arguments_ = new Set(subexpressions([kernel]));
  const windows = subexpressions([sql], (expr) => arguments_.has(expr)).filter(
    (expr) => expr.kind === "window" && !arguments_.has(expr),
  );
  const isPlain = (window: Window): boolean => !window.partitionBy.length && window.dtype.kind !== "list";
  return windows.length <= 2 && (windows as Window[]).every(isPlain);
}

/** Whether the engine streams this moving window's SQL, which then beats the kernel at any length. */
function streamsAsSql(window: Expr): boolean {
  if (!isKernel(window) || window.kernel.name !== "moving" || window.partitionBy.length || !isInScanOrder(window)) return false;
  const { statistic, span } = window.kernel;
  const isShort = span.start === null || span.end - span.start < LONGEST_SHORT_FRAME;
  return isShort && !span.time && ["sum", "mean", "min", "max"].includes(statistic.name);
}

/** Whether all of a query's windows stream. Beside any other, they would not, and a kernel more costs little. */
function allStream(nodes: readonly Node[]): boolean {
  return nodes.every((node) => {
    if (!isExpr(node) || node.kind !== "window") return true;
    return isKernel(node) ? streamsAsSql(node) : keepsOrder(node) && isInScanOrder(node);
  });
}

/** Replaces the joins for which kernels are offered, the outermost first, so that those inside it stay as they were made. */
function takeOffers(given: Query): Query {
  for (let query = given; ; ) {
    const offer = queryNodes(query)
      .map((node) => (isExpr(node) ? undefined : offerFor(node)))
      .findLast(Boolean);
    if (!offer) return query;
    // What the join itself reads does not count.
    const without = rewriteQuery(query, (node, original) => (offer.plans.includes(original as Plan) ? UNIT : node));
    const read = new Set(queryNodes(prune(without)));
    const { rows, columns } = offer.make((column) => read.has(column));
    query = rewriteQuery(query, (node, original) =>
      offer.plans.includes(original as Plan)
        ? rows
        : (columns.get(original as Expr) ?? (isExpr(node) ? keepName(node, original as Expr) : node)),
    );
  }
}

/** The first pass of all: makes each choice that the verbs left between SQL and a kernel. */
export function chooseForms(given: Query, kernels: boolean): Query {
  const query = kernels ? takeOffers(given) : given;
  const nodes = queryNodes(query);
  if (!nodes.some((node) => isExpr(node) && isEither(node))) return query;
  const few = hasFewRows(nodes);
  const wanted = kernels && !allStream(nodes);
  return rewriteQuery(query, (node, original) => {
    if (!isExpr(node)) return node;
    if (!isEither(node)) return keepName(node, original as Expr);
    const [sql, kernel] = node.args;
    return keepName(wanted && !(few && isLight(sql, kernel)) ? kernel : sql, original as Expr);
  });
}

const SHIFTS = new Map<AnyFunction, number>([
  ["lag", 1],
  ["window_lag_or", 1],
  ["lead", -1],
  ["window_lead_or", -1],
]);

function shiftKernel(window: Window, sign: number): Expr | null {
  const [x, distance, fill] = window.args;
  if (distance.kind !== "literal" || x.dtype.kind === "null") return null;
  const periods = sign * Number(distance.value);
  const streams =
    !window.partitionBy.length && Math.abs(periods) <= LONGEST_STREAMED_LAG && (periods < 0 || isInScanOrder(window));
  if (streams || (periods < 0 && !isFixedWidth(valueType(x.dtype)))) return null;
  const shifted = (value: Expr): Expr =>
    kernelCall({ name: "shift", periods }, [value], value.dtype, window, { finite: value.finite });
  return fill ? when(isNull(shifted(float(0))), fill, shifted(x)) : shifted(x);
}

/** A later pass: turns SQL's own shifts and row numbers into kernels, where they would sort. */
export function kernelsForSorts(query: Query): Query {
  const nodes = queryNodes(query);
  const windows = nodes.filter((node) => node.kind === "window");
  if (!windows.some(({ fn }) => fn === "row_number" || SHIFTS.has(fn))) return query;
  const kernels = windows.filter(isKernel);
  /** Whether the rows are in this order anyway. A sort of all rows is no faster than the engine's own, group by group. */
  const isSortedAnyway = (window: Window): boolean =>
    isInScanOrder(window) ||
    sameOrder(window.orderBy, query.order) ||
    kernels.some(({ rows, orderBy }) => rows === window.rows && sameOrder(orderBy, window.orderBy));
  return rewriteQuery(query, (node, original) => {
    if (!isExpr(node)) return node;
    let kernel: Expr | null = null;
    if (node.kind === "window" && SHIFTS.has(node.fn)) kernel = shiftKernel(node, SHIFTS.get(node.fn) as number);
    else if (node.kind === "window" && node.fn === "row_number" && node.partitionBy.length && isSortedAnyway(original as Window))
      kernel = kernelCall({ name: "rowNumber" }, [], node.dtype, node, { nullable: false });
    return keepName(kernel ?? node, original as Expr);
  });
}
