import { invalidArgument, PintailError } from "../../errors.js";
import {
  and,
  call,
  check,
  coalesce,
  compare,
  FALSE,
  int,
  isNull,
  matches,
  minus,
  notNull,
  or,
  plus,
  retype,
  TRUE,
  when,
  windowCall,
} from "../../plan/build.js";
import { INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { Carrier, filterRows, joinRows, joinSides, named, repeatRows, unionRows } from "../../plan/rows.js";
import { exprsOf, field, mapColumns, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { convert, literalFor, unify } from "../convert.js";
import { keepRows } from "../project.js";
import type { DistinctKeys } from "../statistics/unobserved.js";
import { type InterpolateSettings, interpolateDown } from "../windows/interpolate.js";
import { justBefore } from "./bins.js";
import { noteFrequency } from "./own-frequency.js";
import { ordinalOf } from "./periods.js";
import { binGrid, binTable, type Resampling } from "./resample.js";
import { floorDiv, scaled, shifted, toTicks } from "./ticks.js";

// The values at the edges of a resampler's bins.

export interface Upsampling {
  readonly method: "ffill" | "bfill" | "nearest" | "asfreq";
  /** The most edges that a row fills besides its own. */
  readonly limit?: number;
  readonly fillValue?: unknown;
}

/** The last edge that is not after each row's time, and the first that is not before it. */
function edgesAround({ time, bins, extent }: Resampling): [floor: Expr, ceil: Expr] {
  return [
    named(bins.floor(time.expr, extent), "edge_before"),
    named(shifted(bins.floor(justBefore(time.expr), extent), bins.step), "edge_after"),
  ];
}

/** The edges that each row gives its values to: `count` of them, from `start` in steps of `stride`. */
function reach(
  resampling: Resampling,
  { method, limit }: Upsampling,
  forward: boolean,
): { start: Expr; count: Expr; stride: bigint } {
  const { groups, time, bins } = resampling;
  const { step } = bins;
  const [floor, ceil] = edgesAround(resampling);
  const own = when(compare("eq", floor, ceil), int(1), int(0));
  const window = { rows: groups.table.rows, partitionBy: exprsOf(groups.keys.slice(0, -1)), orderBy: [sortKey(time.expr)] };
  const beside = (expr: Expr): Expr => windowCall(forward ? "lead" : "lag", [expr, int(1)], expr.dtype, window);
  const start = forward ? ceil : floor;
  // The outermost label is at most one step beyond the outermost row's edge, or within its period.
  const gap = coalesce(
    floorDiv(forward ? minus(beside(ceil), ceil) : minus(floor, beside(floor)), step),
    int(bins.perPeriod ?? 2),
  );
  const count = method === "asfreq" ? own : limit === undefined ? gap : call("least", [gap, shifted(own, limit)], INT64);
  const repeated = compare("eq", beside(time.expr), time.expr);
  const advice = " more than once. Use an aggregation such as last first.";
  return {
    start,
    count: check(count, repeated, "DUPLICATE_LABEL", `${method} needs different times, but the index has `, time.expr, advice),
    stride: forward ? step : -step,
  };
}

/**
 * `grid` with more values: the row that reaches each bin's closed edge from before it, or else from after it.
 * They are its time, which is null if no row does, and then its columns.
 */
function withReaching(resampling: Resampling, grid: DistinctKeys, how: Upsampling, forward: boolean): DistinctKeys {
  const { groups, bins, time } = resampling;
  const { start, count, stride } = reach(resampling, how, forward);
  const carrier = new Carrier(groups.table.rows);
  const [keys, from] = [exprsOf(groups.keys.slice(0, -1)).map(carrier.carry), carrier.carry(start)];
  const carried = exprsOf([time, ...groups.values]).map(carrier.carry);
  const spread = repeatRows(carrier, named(count, "edges"));

  const [left, right] = joinSides("left", grid.rows, spread);
  const [gridKeys, gridValues] = [grid.keys.map(left.carry), grid.values.map(left.carry)];
  const edge = right.carry(named(plus(from, scaled(spread.position, stride)), "edge"));
  const on = and(
    ...keys.map((key, i) => matches(gridKeys[i], right.carry(key))),
    compare("eq", shifted(gridKeys[keys.length], bins.closed === "right" ? bins.step : 0n), edge),
  );
  const values = [...gridValues, ...carried.map(right.carry)];
  return { rows: joinRows("left", left, right, on), keys: gridKeys, values };
}

/** `withReaching` for the nearer of the rows on both sides. */
function withNearest(resampling: Resampling, grid: DistinctKeys, how: Upsampling): DistinctKeys {
  const { bins } = resampling;
  const both = withReaching(resampling, withReaching(resampling, grid, how, true), how, false);
  const [start, width] = [grid.values.length, resampling.groups.values.length + 1];
  const [before, after] = [both.values.slice(start, start + width), both.values.slice(start + width)];
  const edge = bins.timeAt(shifted(both.keys[both.keys.length - 1], bins.closed === "right" ? bins.step : 0n));
  const [at, earlier, later] = [edge, before[0], after[0]].map((time) =>
    time.dtype.kind === "period" ? ordinalOf(time) : toTicks(convert(time, before[0].dtype)),
  );
  const takesEarlier = or(isNull(later), compare("lt", minus(at, earlier), minus(later, at)));
  return { ...both, values: [...both.values.slice(0, start), ...before.map((value, i) => when(takesEarlier, value, after[i]))] };
}

function requireIndexed({ onColumn }: Resampling, method: string): void {
  if (onColumn) throw invalidArgument(`${method} needs the times in the index. Use setIndex instead of { on }.`);
}

/** The values at each bin's closed edge: those of the row at that very time, or of the nearest one before or after. */
export function upsample(resampling: Resampling, how: Upsampling): Table {
  requireIndexed(resampling, how.method);
  const grid = binGrid(resampling);
  const found =
    how.method === "nearest" ? withNearest(resampling, grid, how) : withReaching(resampling, grid, how, how.method !== "bfill");
  const [time, ...reached] = found.values.slice(grid.values.length);
  const columns = reached.map((expr) => {
    if (isMissing(how.fillValue)) return expr;
    const [value, fill] = unify([expr, literalFor(how.fillValue, expr.dtype)]);
    return when(notNull(time), value, fill);
  });
  const values = [...found.values.slice(0, grid.values.length), ...columns];
  return binTable(resampling, { ...found, values }, resampling.groups.values, resampling.bins.closed);
}

/** The values at the edges, interpolated among them and the rows that lie between them. */
export function interpolatedEdges(resampling: Resampling, settings: InterpolateSettings): Table {
  const { groups, time } = resampling;
  requireIndexed(resampling, "interpolate");
  if (groups.keys.length > 1)
    throw new PintailError("UNSUPPORTED", "As in pandas, interpolate does not work on the bins of a groupby. Use groupby.apply.");
  const edges = upsample(resampling, { method: "asfreq" });
  const { dtype } = time.expr;
  const edgeTime = dtype.kind === "period" ? retype(edges.index[0].expr, dtype) : convert(edges.index[0].expr, dtype);
  const rows = unionRows([
    { rows: edges.rows, exprs: [TRUE, edgeTime, ...exprsOf(edges.columns)] },
    {
      rows: filterRows(groups.table.rows, compare("ne", ...edgesAround(resampling))),
      exprs: [FALSE, time.expr, ...exprsOf(groups.values)],
    },
  ]);
  const [isEdge, times, ...values] = rows.columns;
  const labels = dtype.kind === "period" ? retype(times, edges.index[0].expr.dtype) : noteFrequency(times, resampling.rule);
  const all = { ...edges, rows, order: [sortKey(labels)], index: [field(time.label, labels)] };
  return keepRows(
    interpolateDown(
      mapColumns(all, (_expr, _column, i) => values[i]),
      settings,
    ),
    isEdge,
  );
}
