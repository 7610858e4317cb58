import { aggregate, asPredicate, call, compare, int, isCall, isNull, matches, or } from "../plan/build.js";
import { isNumber, listOf } from "../plan/dtype.js";
import { type ColumnRef, type Expr, nextId, type Window } from "../plan/expr.js";
import { children, type Node, queryNodes, queryRoots, rewriteQuery } from "../plan/graph.js";
import { isCheapToReread } from "../plan/long-scans.js";
import { baseOf, type Filter, lineage, type Plan, type Query, type Scan } from "../plan/relation.js";
import { Carrier, filterRows, type Grouped, groupRows, lookUp, memberOf, named } from "../plan/rows.js";

// Keeping the first few rows of each group need not sort every group. Both rewrites read the rows twice instead.

const MOST_KEPT = 10;

interface Top {
  readonly window: Window;
  readonly count: number;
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

/** Whether nothing but `filter` reads a window over its input or that input's ancestors. A join can pass on only columns. */
function readsOnlyColumns(filter: Filter, { window }: Top, query: Query): boolean {
  const [nodes, below] = [queryNodes(query), lineage(filter.input)];
  const reads = [...queryRoots(query), ...nodes.flatMap(children)];
  return (
    nodes.every((node) => node.kind !== "window" || node === window || !below.includes(node.rows)) &&
    [window, filter.predicate].every((part) => reads.filter((read) => read === part).length === 1)
  );
}

/** `rows` with the same `columns`, and beside each the `value` of its group. A join is a fifth faster than a look-up. */
function besideGroup(rows: Plan, columns: readonly ColumnRef[], key: Expr, groups: Grouped): [Plan, Expr] {
  const right = new Carrier(groups.rows);
  const [on, value] = [asPredicate(matches(key, right.carry(groups.keys[0]))), right.carry(groups.values[0])];
  const left = { rows, outputs: columns.map((column) => ({ column, expr: column })) };
  return [{ kind: "join", id: nextId(), how: "inner", left, right: right.projection(), on }, value];
}

/** Only the rows that reach their group's n-th best value can be among its first n, so only they are sorted. */
function byThreshold({ window, count }: Top, columns: readonly ColumnRef[] | null): Plan | null {
  const [{ expr, descending, nullsFirst }] = window.orderBy;
  const [key, ...otherKeys] = window.partitionBy;
  if (otherKeys.length || !isNumber(expr.dtype) || (expr.nullable && nullsFirst)) return null;
  const best = aggregate(descending ? "largest_values" : "smallest_values", [expr, int(count)], listOf(expr.dtype));
  const threshold = named(call("list_item", [best, int(count - 1)], expr.dtype, { nullable: true }), "threshold");
  const groups = groupRows(window.rows, [key], [threshold]);
  const [rows, own] =
    columns && key.kind === "column"
      ? besideGroup(window.rows, columns, key, groups)
      : [window.rows, lookUp(key, groups.rows, groups.keys[0], groups.values[0])];
  // A group with too few values has no threshold and keeps all of its rows. So does a null key that is looked up.
  const reaches = compare(descending ? "ge" : "le", expr, own);
  const candidates = filterRows(rows, or(reaches, isNull(own)));
  return filterRows(candidates, compare("le", { ...window, rows: candidates, id: nextId() }, int(count)));
}

export function topPerGroup(query: Query): Query {
  const nodes = queryNodes(query);
  // Another window on the same rows would sort them anyway.
  const windowsOn = (rows: Plan): number => nodes.filter((node) => node.kind === "window" && node.rows === rows).length;
  const chosen = new Set<Node>(nodes.filter((node) => node.kind === "filter" && topOf(node) && windowsOn(node.input) === 1));
  if (!chosen.size) return query;
  const read = new Set(nodes);
  const columnsFor = (filter: Filter): ColumnRef[] | null => {
    const { columns, position, rowNumber } = baseOf(filter) as Scan;
    const all = [...new Set([...columns, position, rowNumber])];
    return readsOnlyColumns(filter, topOf(filter) as Top, query) ? all.filter((column) => read.has(column)) : null;
  };
  return rewriteQuery(query, (node, original) => {
    if (node.kind !== "filter" || !chosen.has(original)) return node;
    const top = topOf(node);
    return (top && (byExtremePosition(top) ?? byThreshold(top, columnsFor(original as Filter)))) ?? node;
  });
}
