import { invalidArgument, PintailError, quote } from "../../errors.js";
import { asList, flag, integer, isArrayLike, oneOf } from "../../options/arguments.js";
import { aggregate, and, call, cases, compare, countRows, float, int, literal, minus, plus, when } from "../../plan/build.js";
import { FLOAT64, INT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { filterRows, groupRows } from "../../plan/rows.js";
import { describeField, type Field, type Table } from "../../plan/table.js";
import { edgesBelow, evenlySpaced } from "../../verbs/category/bins.js";
import type { Fetch } from "../../verbs/queries.js";
import { floats } from "../../verbs/statistics/moments.js";
import { colored } from "../colors.js";
import { asQuantity, drawnColumns, legendName, sharedAxis } from "../columns.js";
import { fetchEach, fetchTotals } from "../fetch.js";
import { layoutOf, numberAxis, numberInRange, pairOf, SEE_THROUGH } from "../layout.js";
import type { HistOptions } from "../options.js";
import type { HistPlot } from "../request.js";

// NumPy's histogram: all columns share the edges, and a bin holds its left edge. The last holds its right edge too.

const MOST_BINS = 100_000;

const ascends = (edges: readonly number[]): boolean => edges.every((edge, i) => !i || edge > edges[i - 1]);

function givenEdges(bins: ArrayLike<unknown>): number[] {
  const edges = asList<unknown>(bins).map((edge) => numberInRange("finite", "Each edge of bins", edge));
  if (edges.length >= 2 && ascends(edges)) return edges;
  throw invalidArgument(`bins must be a count, or two or more ascending edges, not ${quote(edges)}.`);
}

async function extent(table: Table, columns: readonly Field[], fetch: Fetch): Promise<[number, number]> {
  const ends = columns.map(asQuantity).map((x) => (["min", "max"] as const).map((fn) => aggregate(fn, [x], FLOAT64)));
  const totals = await fetchTotals(table.rows, ends, fetch);
  const endless = totals.findIndex(([low, high]) => low === -Infinity || high === Infinity);
  if (endless >= 0) {
    const problem = `${describeField(columns[endless])} has infinite values`;
    throw new PintailError("INVALID_VALUE", `plot.hist cannot choose its bins: ${problem}. Pass range, or filter them out.`);
  }
  const present = totals.flat().filter(Number.isFinite);
  return present.length ? [Math.min(...present), Math.max(...present)] : [0, 1];
}

async function equalEdges(table: Table, columns: readonly Field[], options: HistOptions, fetch: Fetch): Promise<number[]> {
  const count = integer("bins", options.bins ?? 10, 1);
  if (count > MOST_BINS) throw invalidArgument(`bins must be at most ${MOST_BINS}, not ${count}.`);
  const [low, high] =
    options.range === undefined
      ? await extent(table, columns, fetch)
      : pairOf("range", options.range, (end) => numberInRange("finite", "Each end of range", end));
  if (low > high) throw invalidArgument(`range must ascend, and ${quote(options.range)} does not.`);
  const edges = low === high ? evenlySpaced(low - 0.5, high + 0.5, count) : evenlySpaced(low, high, count);
  if (ascends(edges)) return edges;
  throw new PintailError("INVALID_VALUE", `The span from ${low} to ${high} cannot be cut into ${count} bins. Pass other bins.`);
}

/** Division finds the bin, give or take a rounding error, which a look at that bin's own edges corrects. */
function equalBin(x: Expr, edges: readonly number[]): Expr {
  const { add, sub, mul, div } = floats;
  const count = edges.length - 1;
  const [low, step] = [float(edges[0]), float((edges[count] - edges[0]) / count)];
  const guess = call("math_floor", [div(sub(x, low), step)], FLOAT64);
  const next = plus(guess, float(1));
  const edge = (position: Expr): Expr => add(mul(position, step), low);
  const bin = cases(
    [
      [compare("lt", x, edge(guess)), minus(guess, float(1))],
      [compare("ge", x, edge(next)), next],
    ],
    guess,
  );
  return call("least", [bin, float(count - 1)], FLOAT64);
}

function searchedBin(x: Expr, edges: readonly number[]): Expr {
  const below = edgesBelow(x, literal(edges, listOf(FLOAT64)), edges.length, "le");
  return minus(when(compare("lt", below, int(edges.length)), below, literal(BigInt(edges.length - 1), INT64)), int(1));
}

const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

function heights(counts: readonly number[], edges: readonly number[], density: boolean, cumulative: boolean): number[] {
  const total = (density && sum(counts)) || 1;
  let running = 0;
  return counts.map((count, i) => {
    running += count;
    return cumulative ? running / total : density ? count / (edges[i + 1] - edges[i]) / total : count;
  });
}

export async function histPlot(table: Table, options: HistOptions, fetch: Fetch): Promise<HistPlot> {
  const [stacked, density, cumulative] = (["stacked", "density", "cumulative"] as const).map((name) =>
    flag(name, options[name] ?? false),
  );
  const horizontal = oneOf("orientation", options.orientation ?? "vertical", ["vertical", "horizontal"]) === "horizontal";
  const columns = drawnColumns("plot.hist", table, options.y);
  const series = colored(columns.map(legendName), options.color);
  const layout = layoutOf(options, {
    along: sharedAxis(columns),
    across: numberAxis(density ? "Density" : "Frequency"),
    horizontal,
    legend: columns.length > 1,
    alpha: columns.length > 1 && !stacked ? SEE_THROUGH : undefined,
  });
  const given = isArrayLike(options.bins) ? givenEdges(options.bins) : null;
  if (given && options.range !== undefined) throw invalidArgument("The edges in bins already give the range. Leave out range.");
  const edges = given ?? (await equalEdges(table, columns, options, fetch));
  const parts = columns.map(asQuantity).map((x) => {
    const inside = and(compare("ge", x, float(edges[0])), compare("le", x, float(edges[edges.length - 1])));
    const { rows, keys, values } = groupRows(
      filterRows(table.rows, inside),
      [(given ? searchedBin : equalBin)(x, edges)],
      [countRows()],
    );
    return { rows, exprs: [...keys, ...values] };
  });
  const found = await fetchEach(parts, fetch);
  const valuesOf = (rows: readonly number[][]): number[] => {
    const counts = edges.slice(1).fill(0);
    for (const [bin, count] of rows) counts[bin] = count;
    return heights(counts, edges, density, cumulative);
  };
  const drawn = series.map((one, i) => ({ ...one, values: valuesOf(found[i]) }));
  return { kind: "hist", ...layout, note: null, edges, series: drawn, stacked, horizontal };
}
