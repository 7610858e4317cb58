import { externalCall } from "../../../plan/build.js";
import { type Expr, operands, type SortKey, type Window } from "../../../plan/expr.js";
import { children, isExpr, type Node, queryNodes, rewriteQuery, subexpressions } from "../../../plan/graph.js";
import { isScanOrder, reversed, sameOrder, sortKey } from "../../../plan/order.js";
import { lineage, type Plan, type Query } from "../../../plan/relation.js";
import { keepName, named } from "../../../plan/rows.js";
import { canSpread, isFunnel, isWhole } from "../../../sql/spark/spread/reach.js";
import { packResults, RANGE, unpackResults } from "../../../sql/spark/spread/statements.js";
import { needsManyTasks } from "../sizes.js";
import { spreadStep, type WindowGroup } from "./step.js";

/** The windows to spread that depend on no other such window, and whether they are the last. */
function innermost(query: Query): { windows: Window[]; areLast: boolean } {
  const nodes = queryNodes(query);
  const funnels = nodes.filter((node): node is Window => isExpr(node) && isFunnel(node));
  if (!funnels.length) return { windows: [], areLast: true };
  const isLong = needsManyTasks(query);
  // Where one window needs all rows in one task, the others cost least beside it.
  const gathered = new Set(funnels.filter((window) => !canSpread(window)).map(({ rows }) => rows));
  const wanted = new Set<Node>(funnels.filter(({ rows }) => isLong(rows) && !gathered.has(rows)));
  const waiting = new Set<Node>();
  for (const node of nodes) if (children(node).some((child) => wanted.has(child) || waiting.has(child))) waiting.add(node);
  const windows = funnels.filter((window) => wanted.has(window) && !waiting.has(window));
  return { windows, areLast: windows.length === wanted.size };
}

/** Windows share their ranges if they have the same rows, in the same order or its reverse. */
function groupWindows(windows: readonly Window[], resultOrder: readonly SortKey[]): WindowGroup[] {
  const groups: (WindowGroup & { windows: Window[] })[] = [];
  for (const window of windows.toSorted((a, b) => Number(isWhole(a)) - Number(isWhole(b)))) {
    const { rows, orderBy } = window;
    const ways = isWhole(window) ? [] : [orderBy, reversed(orderBy)];
    const fits = ({ order }: WindowGroup): boolean => !ways.length || ways.some((way) => sameOrder(way, order));
    const found = groups.find((group) => group.rows === rows && fits(group));
    if (found) found.windows.push(window);
    else {
      const byPosition = ways.find((order) => isScanOrder({ rows, order }));
      const order = byPosition ?? ways.find((way) => sameOrder(way, resultOrder)) ?? ways[0] ?? [];
      groups.push({ rows, order, byPosition: !!byPosition, windows: [window] });
    }
  }
  // The last step leaves the rows in its own order, which may spare the result its sort.
  return groups.sort((a, b) => Number(sameOrder(a.order, resultOrder)) - Number(sameOrder(b.order, resultOrder)));
}

/** One step computes the whole group. This gives each window's values, and the rows' order restated by range. */
function callStep(group: WindowGroup): { values: Expr[]; order: SortKey[] } {
  const { rows, order, windows } = group;
  const keys = order.map(({ expr }) => expr);
  const args = [...new Set([...keys, ...windows.flatMap(operands)])].filter((expr) => expr.kind !== "literal");
  const sortedBy = [RANGE, ...keys];
  const step = named(externalCall(spreadStep(group, args), args, packResults(windows, sortedBy).dtype, { rows }), "windows");
  const { values, keys: read } = unpackResults(step, windows, sortedBy);
  return { values, order: [sortKey(RANGE), ...order].map((key, i) => ({ ...key, expr: read[i] })) };
}

/** Whether the result has the group's rows, or a filter of them, and reads its windows. */
function givesResult(query: Query, { rows, windows }: WindowGroup): boolean {
  const steps: Plan[] = lineage(query.rows);
  const later = steps.slice(0, steps.indexOf(rows));
  if (!steps.includes(rows)) return false;
  const read = subexpressions([
    ...query.outputs.map(({ expr }) => expr),
    ...later.flatMap((step) => (step.kind === "filter" ? [step.predicate] : [])),
  ]);
  return later.every(({ kind }) => kind === "filter") && read.some((expr) => windows.includes(expr as Window));
}

/**
 * Spark gives all rows of a window with no partitions to one task. This hands such windows to steps that cut the rows into
 * ranges, and compute each range in a task of its own. Windows of other windows take a round of steps each.
 */
export function spreadWindows(query: Query): Query {
  const { windows, areLast } = innermost(query);
  if (!windows.length) return query;
  const groups = groupWindows(windows, query.order);
  const last = groups[groups.length - 1];
  const endsQuery = areLast && query.order.length > 0 && givesResult(query, last);
  const leavesSorted = endsQuery && sameOrder(last.order, query.order);
  const calls = groups.map((group) => callStep({ ...group, feedsSort: group === last && endsQuery && !leavesSorted }));
  const values = new Map<Node, Expr>(
    groups.flatMap((group, i) => group.windows.map((window, j) => [window, calls[i].values[j]])),
  );
  const spread = rewriteQuery(query, (node, original) =>
    isExpr(node) ? keepName(values.get(original) ?? node, original as Expr) : node,
  );
  // Spark sees that the last step's rows are sorted only if the result's order is put in the same terms.
  if (leavesSorted) return { ...spread, order: calls[calls.length - 1].order };
  return areLast ? spread : spreadWindows(spread);
}
