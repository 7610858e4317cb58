import { aggregate, call, coalesce, compare, int, isCall, isNull, or, TRUE } from "../plan/build.js";
import { isNumber, listOf } from "../plan/dtype.js";
import { type Expr, nextId, type Window } from "../plan/expr.js";
import { type Node, queryNodes, readsOwnRow, rewriteQuery } from "../plan/graph.js";
import { baseOf, type Filter, lineage, type Plan, type Query } from "../plan/relation.js";
import { filterRows, groupRows, lookUp, memberOf, named } from "../plan/rows.js";

// Keeping the first few rows of each group need not sort every group. Both rewrites read the rows twice instead.

const MOST_KEPT = 10;

interface Top {
  readonly window: Window;
  readonly count: number;
}

/** Whether a second read costs little: a plain filter of rows that know their own position. */
function isCheapToReread(rows: Plan, exprs: readonly Expr[]): boolean {
  const base = baseOf(rows);
  if (base.kind !== "scan" || (base.source.kind === "file" && base.source.rowCounts === null)) return false;
  const steps = lineage(rows).slice(0, -1);
  if (!steps.every((step) => step.kind === "filter")) return false;
  return readsOwnRow([...exprs, ...steps.map((step) => step.predicate)]);
}

function topOf({ input, predicate }: Filter): Top | null {
  if (!isCall(predicate, "le") && !isCall(predicate, "eq")) return null;
  const [window, bound] = predicate.args;
  if (window.kind !== "window" || window.fn !== "row_number" || window.rows !== input || bound.kind !== "literal") return null;
  const count = Number(bound.value);
  if (count < 1 || count > (predicate.fn === "eq" ? 1 : MOST_KEPT) || !window.partitionBy.length || !window.orderBy.length)
    return null;
  return isCheapToReread(input, [...window.partitionBy, ...window.orderBy.map((key) => key.expr)]) ? { window, count } : null;
}

/** The first row of each group by position is the one whose position is the group's extreme. */
function byExtremePosition({ window, count }: Top): Plan | null {
  const [{ expr, descending }] = window.orderBy;
  const base = baseOf(window.rows);
  if (count !== 1 || base.kind !== "scan" || expr !== base.position) return null;
  const extreme = named(
    aggregate(descending ? "max" : "min", [expr], expr.dtype, { nullable: false }),
    descending ? "last_row" : "first_row",
  );
  const { rows, values } = groupRows(window.rows, window.partitionBy, [extreme]);
  return filterRows(window.rows, memberOf(expr, rows, values[0]));
}

/** Only the rows that reach their group's n-th best value can be among its first n, so only they are sorted. */
function byThreshold({ window, count }: Top): Plan | null {
  const [{ expr, descending, nullsFirst }] = window.orderBy;
  const [key, ...otherKeys] = window.partitionBy;
  if (otherKeys.length || !isNumber(expr.dtype) || (expr.nullable && nullsFirst)) return null;
  const best = aggregate(descending ? "largest_values" : "smallest_values", [expr, int(count)], listOf(expr.dtype));
  const threshold = call("list_item", [best, int(count - 1)], expr.dtype, { nullable: true });
  const { rows, keys, values } = groupRows(window.rows, [key], [threshold]);
  const own = lookUp(key, rows, keys[0], values[0]);
  // A group with a null key, or with too few values, has no threshold and keeps all of its rows.
  const reaches = compare(descending ? "ge" : "le", expr, own);
  const candidates = filterRows(window.rows, expr.nullable ? or(reaches, isNull(own)) : coalesce(reaches, TRUE));
  return filterRows(candidates, compare("le", { ...window, rows: candidates, id: nextId() }, int(count)));
}

export function topPerGroup(query: Query): Query {
  const nodes = queryNodes(query);
  // Another window on the same rows would sort them anyway.
  const windowsOn = (rows: Plan): number => nodes.filter((node) => node.kind === "window" && node.rows === rows).length;
  const chosen = new Set<Node>(nodes.filter((node) => node.kind === "filter" && topOf(node) && windowsOn(node.input) === 1));
  if (!chosen.size) return query;
  return rewriteQuery(query, (node, original) => {
    if (node.kind !== "filter" || !chosen.has(original)) return node;
    const top = topOf(node);
    return (top && (byExtremePosition(top) ?? byThreshold(top))) ?? node;
  });
}
