import { call, compare, countRows, float, fold, isCall, plus } from "../../plan/build.js";
import type { Expr, Literal } from "../../plan/expr.js";
import { isExpr, type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import { isCheapToReread, LONG, scanLength } from "../../plan/long-scans.js";
import { sortKey } from "../../plan/order.js";
import { baseOf, type Grouping, type Query, type Scan } from "../../plan/relation.js";
import { filterRows, scalarOf, sliceRows, UNIT } from "../../plan/rows.js";
import { prune } from "../prune.js";
import type { Probe } from "./probe.js";
import { totalsOf } from "./totals.js";

// Two small queries spare a correlation matrix of long columns all but its one aggregate for each pair.

const FIRST_ROWS = 2048;
// Each takes two subqueries. Beside more columns, the guards cost little of the whole.
const MOST_GUARDS = 6;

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

/** The guards against huge values that no value needs. DuckDB answers this from a stored column's bounds. */
async function needlessGuards({ input, measures }: Grouping, probe: Probe): Promise<Replacement[]> {
  const scan = baseOf(input) as Scan;
  const args = new Set(measures.flatMap(({ expr }) => (expr.fn === "correlation" ? expr.args : [])));
  const guards = [...args].flatMap((arg) => (isCall(arg, "bounded") && arg.args[0].kind === "column" ? [arg] : []));
  if (!guards.length || guards.length > MOST_GUARDS || scan.source.kind === "file") return [];
  const outside = guards.flatMap(({ args: [x, limit] }) => [
    compare("ge", x, limit),
    compare("le", x, float(-((limit as Literal).value as number))),
  ]);
  // It uses the bounds only for a lone comparison, not for several that are joined by OR.
  const counts = outside.map((test) => scalarOf(filterRows(scan, test), countRows()));
  const { vectors } = await probe.fetch({ rows: UNIT, order: [], outputs: [{ name: "outside", expr: fold(counts, plus) }] });
  return vectors[0].values[0] ? [] : guards.map((guard) => [guard, guard.args[0]]);
}

export async function simplifyCorrelations(query: Query, probe: Probe): Promise<Query> {
  const replacements = new Map<Node, Expr>();
  for (const node of queryNodes(query)) {
    if (node.kind !== "aggregate" || isExpr(node) || node.keys.length || scanLength(node.input) < LONG) continue;
    const found = await probe.attempt(async () => [
      ...(await knownDiagonal(node, probe)),
      ...(await needlessGuards(node, probe)),
    ]);
    for (const [original, replacement] of found ?? []) replacements.set(original, replacement);
  }
  return replacements.size ? prune(rewriteQuery(query, (node, original) => replacements.get(original) ?? node)) : query;
}
