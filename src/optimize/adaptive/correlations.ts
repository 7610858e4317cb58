import { call, float } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { isExpr, type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import { isCheapToReread, LONG, scanLength } from "../../plan/long-scans.js";
import { sortKey } from "../../plan/order.js";
import { baseOf, type Grouping, type Query, type Scan } from "../../plan/relation.js";
import { sliceRows } from "../../plan/rows.js";
import { prune } from "../prune.js";
import type { Probe } from "./probe.js";
import { totalsOf } from "./totals.js";

// A small query spares a correlation matrix of long columns the aggregates of its diagonal.

const FIRST_ROWS = 2048;

type Replacement = readonly [Node, Expr];

/** A column's correlation with itself is 1 unless the column is constant, and its first rows mostly show that it is not. */
async function knownDiagonal({ input, measures }: Grouping, probe: Probe): Promise<Replacement[]> {
  const own = measures.filter(
    ({ expr: { fn, args } }) => fn === "correlation" && args[0] === args[1] && isCheapToReread(input, args),
  );
  if (!own.length) return [];
  const first = sliceRows(input, [sortKey((baseOf(input) as Scan).position)], 0, FIRST_ROWS);
  const values = await totalsOf(
    first,
    own.map(({ expr }) => expr),
    probe,
  );
  return own
    .filter((_, i) => Number(values[i]) > 0)
    .map(({ column }) => [column, call("cast", [float(1)], column.dtype, column)]);
}

export async function simplifyCorrelations(query: Query, probe: Probe): Promise<Query> {
  const replacements = new Map<Node, Expr>();
  for (const node of queryNodes(query)) {
    if (node.kind !== "aggregate" || isExpr(node) || node.keys.length || scanLength(node.input) < LONG) continue;
    const found = await probe.attempt(() => knownDiagonal(node, probe));
    for (const [original, replacement] of found ?? []) replacements.set(original, replacement);
  }
  return replacements.size ? prune(rewriteQuery(query, (node, original) => replacements.get(original) ?? node)) : query;
}
