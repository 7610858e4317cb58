import { aggregate, call, cast, isLiteral, nanToNull, notNull, over, when } from "../../plan/build.js";
import { FLOAT64, isNumber } from "../../plan/dtype.js";
import { type Aggregate, type Expr, nextId } from "../../plan/expr.js";
import { functionSet } from "../../plan/functions.js";
import { isExpr, queryNodes, rewriteQuery, subexpressions } from "../../plan/graph.js";
import { isCheapToReread, LONG, scanLength } from "../../plan/long-scans.js";
import { sortKey } from "../../plan/order.js";
import { baseOf, type Grouping, type Query, type Scan } from "../../plan/relation.js";
import { scalarOf, sliceRows } from "../../plan/rows.js";
import { physicalAt, type Vector } from "../../plan/vector.js";
import type { Probe } from "./probe.js";
import { totalsOf } from "./totals.js";

// The engine's variances and covariances take one pass, and lose as many digits as the values' offset has more than their
// spread. Where the first rows show such an offset, the least value of each group is subtracted first, which takes a second
// pass. That is right for any values, so a wrong guess costs only time.

const SPREADS = functionSet("var_samp", "var_pop", "float_var_samp", "float_var_pop", "covar_pop", "correlation");

const FIRST_ROWS = 2048;
const LARGE_RATIO = 1e6;

/** Whether values from `least` to `most` lie far from zero for their spread. Equal ones are taken to have a spread of 1. */
const isOffset = (least: number, most: number): boolean => Math.abs(least) > LARGE_RATIO * (most - least || 1);

function startsOffset(vector: Vector | undefined): boolean {
  if (!vector || !isNumber(vector.dtype)) return false;
  const first = Array.from({ length: Math.min(vector.length, 64) }, (_, row) => Number(physicalAt(vector, row) ?? Number.NaN));
  const numbers = first.filter(Number.isFinite);
  return numbers.length > 0 && isOffset(Math.min(...numbers), Math.max(...numbers));
}

const GUARDS = functionSet("bounded", "nan_to_null", "screen_nan");

/** The value inside what only blanks some rows or widens a number. It is mostly a column, which later queries share. */
function unguarded(expr: Expr): Expr {
  if (expr.kind !== "call") return expr;
  if (GUARDS.has(expr.fn) || (expr.fn === "cast" && isNumber(expr.args[0].dtype))) return unguarded(expr.args[0]);
  return expr.fn === "case" && expr.args.length === 3 && isLiteral(expr.args[2], null) ? unguarded(expr.args[1]) : expr;
}

const probed = new WeakMap<Expr, boolean>();

/** Those of `values` that have an offset. Only rows in memory and long scans are looked at, so no small query waits. */
async function withOffset({ input }: Grouping, values: readonly Expr[], probe: Probe): Promise<Expr[]> {
  const scan = baseOf(input) as Scan;
  if (scan.kind !== "scan") return [];
  if (scan.source.kind === "local") {
    const { vectors } = scan.source.batch;
    const isOffsetColumn = (expr: Expr): boolean => expr.kind === "column" && startsOffset(vectors[scan.columns.indexOf(expr)]);
    return values.filter((value) => subexpressions([value]).some(isOffsetColumn));
  }
  if (scanLength(scan) < LONG) return [];
  const unknown = [...new Set(values.map(unguarded))].filter((value) => !probed.has(value) && isCheapToReread(scan, [value]));
  if (unknown.length) {
    const first = sliceRows(scan, [sortKey(scan.position)], 0, FIRST_ROWS);
    const ends = unknown.flatMap((x) =>
      (["min", "max"] as const).map((fn) => aggregate(fn, [nanToNull(cast(x, FLOAT64))], FLOAT64)),
    );
    const found = await probe.attempt(() => totalsOf(first, ends, probe));
    for (const [i, value] of unknown.entries())
      probed.set(value, !!found && isOffset(Number(found[2 * i]), Number(found[2 * i + 1])));
  }
  return values.filter((value) => probed.get(unguarded(value)));
}

/** The measure on its arguments' distances from their least value, among the rows of a group that have all of them. */
function centred({ input, keys }: Grouping, measure: Aggregate): Aggregate {
  const distance = (arg: Expr): Expr => {
    const x = cast(arg, FLOAT64);
    const other = measure.args.find((one) => one !== arg);
    const least = aggregate("min", [other ? when(notNull(other), x) : x], FLOAT64);
    const centre = keys.length ? over(least, { rows: input, partitionBy: keys.map(({ expr }) => expr) }) : scalarOf(input, least);
    return call("subtract", [x, centre], FLOAT64);
  };
  const distances = new Map(measure.args.map((arg) => [arg, distance(arg)]));
  return { ...measure, args: measure.args.map((arg) => distances.get(arg) as Expr), id: nextId() };
}

export async function subtractOffsets(query: Query, probe: Probe): Promise<Query> {
  const shifted = new Set<Expr>();
  for (const node of queryNodes(query)) {
    if (node.kind !== "aggregate" || isExpr(node)) continue;
    const spreads = node.measures.filter(({ expr }) => SPREADS.has(expr.fn));
    if (!spreads.length) continue;
    const offset = new Set(await withOffset(node, [...new Set(spreads.flatMap(({ expr }) => expr.args))], probe));
    for (const { column, expr } of spreads) if (expr.args.some((arg) => offset.has(arg))) shifted.add(column);
  }
  if (!shifted.size) return query;
  return rewriteQuery(query, (node) => {
    if (node.kind !== "aggregate" || isExpr(node) || !node.measures.some(({ column }) => shifted.has(column))) return node;
    const measures = node.measures.map((one) => (shifted.has(one.column) ? { ...one, expr: centred(node, one.expr) } : one));
    return { ...node, measures, id: nextId() };
  });
}
