import { call, isExternal, literal, uncheckedAggregate } from "../../plan/build.js";
import type { Aggregate, Expr, Physical, Window } from "../../plan/expr.js";
import { functionSet, type SqlFunction } from "../../plan/functions.js";
import { children, isExpr, type Node, reachable } from "../../plan/graph.js";
import { isKernel } from "../../plan/kernel.js";
import { isCheapToReread, LONG, scanLength } from "../../plan/long-scans.js";
import { isScanOrder } from "../../plan/order.js";
import type { Plan, Query } from "../../plan/relation.js";
import { groupRows, scalarOf, UNIT } from "../../plan/rows.js";
import { physicalAt } from "../../plan/vector.js";
import { segmentNodes } from "../scan-order.js";
import type { Probe } from "./probe.js";
import { replaceIn, rootSegment, withRootSegment } from "./segments.js";

// A total beside each row, as in `x - mean(x)`, is a join to the engine, after which the rows must be sorted back into order.
// Computed first, it is a constant, and the rows stream.

async function oneRow(rows: Plan, exprs: readonly Expr[], probe: Probe): Promise<Physical[]> {
  const { vectors } = await probe.fetch({ rows, order: [], outputs: exprs.map((expr, i) => ({ name: `value_${i}`, expr })) });
  return vectors.map((vector) => physicalAt(vector, 0));
}

/** The values of some aggregates of all of `input`. */
export function totalsOf(input: Plan, aggregates: readonly Expr[], probe: Probe): Promise<Physical[]> {
  const { rows, values } = groupRows(input, [], aggregates);
  return oneRow(rows, values, probe);
}

const AGGREGATES = functionSet(
  "count_rows",
  "count",
  "count_distinct",
  "sum",
  "mean",
  "min",
  "max",
  "any",
  "all",
  "min_by",
  "max_by",
  "median",
  "linear_quantile",
  "var_samp",
  "var_pop",
  "float_var_samp",
  "float_var_pop",
  "covar_pop",
  "float_product",
);

/** Whether `expr` is an aggregate of each row's whole partition, on rows that are cheap to read twice. */
export function isGroupTotal(expr: Expr): expr is Window {
  if (expr.kind !== "window" || expr.frame || expr.orderBy.length || !AGGREGATES.has(expr.fn)) return false;
  return isCheapToReread(expr.rows, [...expr.args, ...expr.partitionBy]);
}

/** The aggregate that a window applies to its frame. */
export const asAggregate = (window: Window): Aggregate =>
  uncheckedAggregate(window.fn as SqlFunction, window.args, window.dtype, window);

/** A ticket is good only in the statement that made it. */
const isTicket = (expr: Expr): boolean => isKernel(expr) && expr.kernel.name === "asofBuild";

/** Whether reading a node in a statement of its own could run a user's function, or read a text file, once more. */
const isDear = (node: Node): boolean =>
  isExpr(node) ? isExternal(node) || isTicket(node) : node.kind === "scan" && !(scanLength(node) && isCheapToReread(node, []));

/** The one value that `expr` has in every row, as a scalar. */
function asScalar(expr: Expr): Expr | null {
  if (!["int", "float", "bool", "date", "datetime", "timedelta"].includes(expr.dtype.kind)) return null;
  // An integer sum is wider than its dtype until it is narrowed.
  if (isGroupTotal(expr) && (expr.fn !== "sum" || expr.dtype.kind === "float"))
    return expr.partitionBy.length ? null : scalarOf(expr.rows, asAggregate(expr));
  return expr.kind === "subquery" && !expr.args.length && !reachable<Node>([expr], children).some(isDear) ? expr : null;
}

export async function totalsAsConstants(query: Query, probe: Probe): Promise<Query> {
  if (scanLength(query.rows) < LONG || !isScanOrder(query)) return query;
  const segment = rootSegment(query);
  const pairs = segmentNodes(segment).flatMap((node) => {
    const scalar = isExpr(node) && asScalar(node);
    return scalar ? [{ total: node as Expr, scalar }] : [];
  });
  const scalars = pairs.map(({ scalar }) => scalar);
  const values = pairs.length ? await probe.attempt(() => oneRow(UNIT, scalars, probe)) : null;
  if (!values) return query;
  // A bare literal would take its type from its digits or its neighbours, and be no key of a sort or a group.
  const constants = pairs.map(({ total }, i): [Node, Node] => [
    total,
    call("cast", [literal(values[i], total.dtype)], total.dtype, total),
  ]);
  return withRootSegment(query, replaceIn(segment, new Map(constants)));
}
