import { call, literal } from "../../plan/build.js";
import type { Aggregate, Expr, Literal, Physical } from "../../plan/expr.js";
import { isExpr, type Node, queryNodes, rewriteQuery } from "../../plan/graph.js";
import { isCheapToReread, scanLength } from "../../plan/long-scans.js";
import type { Grouping, Query } from "../../plan/relation.js";
import { prune } from "../prune.js";
import { Histogram, type Sample, sampleColumns } from "./order-statistics.js";
import type { Probe } from "./probe.js";

// For a quantile DuckDB copies the whole column, and searches the copy on one thread. A histogram finds the same value
// in parallel, and mostly in little memory.

const FEWEST_VALUES = 400_000;
const MOST_LEVELS = 20;
// The least and greatest float, which DuckDB is slow to find, come along unless their bucket has more of the values than this.
const LARGEST_END_BUCKET = 0.02;

interface Wanted {
  readonly x: Expr;
  readonly levels: readonly number[];
}

/** Null for any aggregate but a few quantiles of integers or doubles. */
function wantedBy({ fn, args }: Aggregate): Wanted | null {
  if (fn !== "median" && fn !== "linear_quantile" && fn !== "linear_quantiles") return null;
  const x = args[args.length - 1];
  const levels = fn === "median" ? [0.5] : ([(args[0] as Literal).value].flat() as number[]);
  const isNumber = x.dtype.kind === "int" || (x.dtype.kind === "float" && x.dtype.bits === 64);
  return isNumber && x.kind !== "literal" && levels.length <= MOST_LEVELS ? { x, levels } : null;
}

/** The value of the quantile measure `column`, and perhaps those of the extremes among the same total's measures. */
async function search(
  { input, measures }: Grouping,
  { x, levels, column }: Wanted & { readonly column: Expr },
  sample: Sample,
  probe: Probe,
): Promise<[Expr, Physical][]> {
  const isUsable = sample.length >= FEWEST_VALUES && sample.marks.every(Number.isFinite);
  const histogram = isUsable && (await Histogram.of(input, x, sample, probe));
  if (!histogram) return [];
  const last = histogram.length - 1;
  const extremes = measures
    .filter(({ expr }) => (expr.fn === "min" || expr.fn === "max") && expr.args[0] === x && x.dtype.kind === "float")
    .map((measure) => ({ measure, rank: measure.expr.fn === "min" ? 0 : last }))
    .filter(({ rank }) => histogram.bucketAt(rank).size < LARGEST_END_BUCKET * last);
  const places = levels.map((level) => last * level);
  const ranks = [...places.flatMap((place) => [Math.floor(place), Math.ceil(place)]), ...extremes.map(({ rank }) => rank)];
  const values = await histogram.valuesAt(ranks, probe);
  if (!values.every(Number.isFinite)) return [];
  const quantiles = places.map((place, i) => {
    const [low, high, fraction] = [values[2 * i], values[2 * i + 1], place % 1];
    return low === high ? low : low * (1 - fraction) + high * fraction;
  });
  return [
    [column, column.dtype.kind === "list" ? quantiles : quantiles[0]],
    ...extremes.map(({ measure }, i): [Expr, Physical] => [measure.column, values[2 * places.length + i]]),
  ];
}

async function knownMeasures(total: Grouping, probe: Probe): Promise<[Expr, Physical][]> {
  const columns = total.measures.flatMap(({ column, expr }) => {
    const wanted = wantedBy(expr);
    return wanted && isCheapToReread(total.input, [wanted.x]) ? [{ ...wanted, column }] : [];
  });
  if (!columns.length) return [];
  const samples = await sampleColumns(
    total.input,
    columns.map(({ x }) => x),
    probe,
  );
  const known: [Expr, Physical][] = [];
  for (const [i, wanted] of columns.entries()) known.push(...(await search(total, wanted, samples[i], probe)));
  return known;
}

const isLongTotal = (node: Node): node is Grouping =>
  node.kind === "aggregate" && !isExpr(node) && !node.keys.length && scanLength(node.input) >= FEWEST_VALUES;

/** Finds the quantiles of whole long columns beforehand, and writes them into the query. */
export async function quantilesByHistogram(query: Query, probe: Probe): Promise<Query> {
  const constants = new Map<Node, Expr>();
  for (const total of queryNodes(query).filter(isLongTotal)) {
    // A bare literal could not be the key of a sort or a group.
    for (const [column, value] of (await probe.attempt(() => knownMeasures(total, probe))) ?? [])
      constants.set(column, call("cast", [literal(value, column.dtype)], column.dtype, column));
  }
  return constants.size ? prune(rewriteQuery(query, (node, original) => constants.get(original) ?? node)) : query;
}
