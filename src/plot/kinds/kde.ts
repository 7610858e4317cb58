import { invalidArgument, PintailError, quote } from "../../errors.js";
import { asList, integer, isArrayLike } from "../../options/arguments.js";
import { aggregate, and, call, compare, countOf, countRows, float, notNull } from "../../plan/build.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { filterRows, groupRows, joinRows, joinSides } from "../../plan/rows.js";
import { describeField, type Table } from "../../plan/table.js";
import { evenlySpaced } from "../../verbs/category/bins.js";
import { listTable } from "../../verbs/construct/tables.js";
import type { Fetch } from "../../verbs/queries.js";
import { deviation, floats, variance } from "../../verbs/statistics/moments.js";
import { colored } from "../colors.js";
import { asQuantity, drawnColumns, legendName, sharedAxis } from "../columns.js";
import { fetchEach, fetchTotals } from "../fetch.js";
import { layoutOf, numberAxis, numberInRange } from "../layout.js";
import type { KdeOptions } from "../options.js";
import type { KdePlot } from "../request.js";

// SciPy's Gaussian estimate. A kernel for each row at each point would cost rows × points, so rows are first gathered into
// cells much narrower than the bandwidth. A cell's count, mean and variance give the sum of its kernels to second order.

const CELLS_PER_BANDWIDTH = 64;
/** In bandwidths. Further away, a kernel is below the smallest normal float. */
const REACH = 38;
const MOST_POINTS = 100_000;

const { add, sub, mul, div } = floats;

/** The bandwidth as a multiple of the standard deviation, given the number of values. */
function bandwidthRule(method: unknown = "scott"): (count: number) => number {
  if (method === "scott") return (count) => count ** -0.2;
  if (method === "silverman") return (count) => (count * 0.75) ** -0.2;
  if (typeof method === "number" && method > 0 && method < Infinity) return () => method;
  throw invalidArgument(`bwMethod must be "scott", "silverman" or a number above 0, not ${quote(method)}.`);
}

/** Where to evaluate, given the smallest and the largest value. */
function pointsRule(ind: unknown = 1000): (low: number, high: number) => number[] {
  const given = isArrayLike(ind)
    ? asList<unknown>(ind).map((point) => numberInRange("finite", "Each point of ind", point))
    : null;
  const count = given ? given.length : integer("ind", ind, 1);
  if (count < 1 || count > MOST_POINTS) throw invalidArgument(`ind must give from 1 to ${MOST_POINTS} points, not ${count}.`);
  return (low, high) => {
    const margin = (high - low) / 2;
    return given ?? (count === 1 ? [low - margin] : evenlySpaced(low - margin, high + margin, count - 1));
  };
}

/** For each point that some value reaches: its position, and the sum of exp(-z²/2). `u` and `points` count bandwidths. */
function kernelSums(rows: Plan, u: Expr, points: readonly number[]): { rows: Plan; exprs: Expr[] } {
  const cell = call("math_floor", [mul(u, float(CELLS_PER_BANDWIDTH))], FLOAT64);
  const cells = groupRows(rows, [cell], [countRows(), aggregate("mean", [u], FLOAT64), variance(u, 0)]);
  const grid = listTable(points, "point", FLOAT64);
  const [left, right] = joinSides("inner", cells.rows, grid.rows);
  const [count, mean, spread] = cells.values.map(left.carry);
  const [position, point] = [rowNumber(grid), grid.columns[0].expr].map(right.carry);
  const near = and(compare("gt", mean, sub(point, float(REACH))), compare("lt", mean, add(point, float(REACH))));
  const z = sub(point, mean);
  const square = mul(z, z);
  const correction = add(float(1), div(mul(spread, sub(square, float(1))), float(2)));
  const kernels = mul(call("math_exp", [mul(square, float(-0.5))], FLOAT64), correction, count);
  const sums = groupRows(joinRows("inner", left, right, near), [position], [aggregate("sum", [kernels], FLOAT64)]);
  return { rows: sums.rows, exprs: [...sums.keys, ...sums.values] };
}

export async function kdePlot(table: Table, options: KdeOptions, fetch: Fetch): Promise<KdePlot> {
  const [factor, pointsBetween] = [bandwidthRule(options.bwMethod), pointsRule(options.ind)];
  const columns = drawnColumns("plot.kde", table, options.y);
  const series = colored(columns.map(legendName), options.color);
  const layout = layoutOf(options, { along: sharedAxis(columns), across: numberAxis("Density"), legend: columns.length > 1 });
  const xs = columns.map(asQuantity);
  const summaries = xs.map((x) => [countOf(x), deviation(x), aggregate("min", [x], FLOAT64), aggregate("max", [x], FLOAT64)]);
  const curves = (await fetchTotals(table.rows, summaries, fetch)).map(([count, std, low, high], i) => {
    const bandwidth = factor(count) * std;
    if (!(low < high && bandwidth > 0 && Number.isFinite(bandwidth))) {
      const problem =
        low < high && bandwidth !== 0 ? "has infinite values. Filter them out" : "has fewer than two different values";
      throw new PintailError("INVALID_VALUE", `plot.kde cannot estimate a density: ${describeField(columns[i])} ${problem}.`);
    }
    const x = pointsBetween(low, high);
    const u = div(sub(xs[i], float(low)), float(bandwidth));
    const points = x.map((point) => (point - low) / bandwidth);
    const scale = count * bandwidth * Math.sqrt(2 * Math.PI);
    return { x, scale, ...kernelSums(filterRows(table.rows, notNull(xs[i])), u, points) };
  });
  const sums = await fetchEach(curves, fetch);
  const drawn = curves.map(({ x, scale }, i) => {
    const values = x.map(() => 0);
    for (const [position, sum] of sums[i]) values[position] = sum / scale;
    return { ...series[i], x, values };
  });
  return { kind: "kde", ...layout, note: null, series: drawn };
}
