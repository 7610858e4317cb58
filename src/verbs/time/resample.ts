import { invalidArgument, PintailError } from "../../errors.js";
import {
  aggregate,
  and,
  call,
  check,
  coalesce,
  compare,
  int,
  matches,
  minus,
  notNull,
  over,
  plus,
  when,
  windowCall,
} from "../../plan/build.js";
import { dtypeName, INT64, isNumeric, isTime, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { Carrier, groupRows, joinRows, joinSides, named, repeatRows, scalarOf } from "../../plan/rows.js";
import { describeField, exprsOf, type Field, field, mapFields, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import { withInnerLevel } from "../construct/column-labels.js";
import { literalFor, unify, wrongType } from "../convert.js";
import { type Groups, inGroup } from "../groups.js";
import { keepRows } from "../project.js";
import { reducedColumns } from "../statistics/agg-spec.js";
import { type DistinctKeys, groupOnto } from "../statistics/unobserved.js";
import { type BinOptions, type Bins, justBefore, makeBins, type TimeRange } from "./bins.js";
import { asDatetime, floorDiv, scaled, shifted } from "./ticks.js";

/** The state of a resampler. */
export interface Resampling {
  /** The rows that have a time, in time order. The last key is the bin, and any others are a groupby's. */
  readonly groups: Groups;
  readonly time: Field;
  /** Whether the times are a column's, not the index's. */
  readonly onColumn: boolean;
  readonly bins: Bins;
  /** Of each row's own group. */
  readonly extent: TimeRange;
  /** Increases in the order that the rows had. */
  readonly position: Expr;
}

const extremes = (time: Expr): Expr[] => [
  named(aggregate("min", [time], time.dtype), "first_time"),
  named(aggregate("max", [time], time.dtype), "last_time"),
];

/** Cuts each of `outer`'s groups into bins of `source`, a column or an index level. With no keys, all rows are one group. */
export function makeResampling(outer: Groups, source: Field, rule: unknown, options: BinOptions): Resampling {
  const onColumn = outer.table.columns.includes(source);
  if (!isTime(valueType(source.expr.dtype))) {
    const advice = onColumn ? "Convert it with toDatetime first." : "Make the times the index, or name their column with { on }.";
    const what = onColumn ? describeField(source) : "the index";
    throw new PintailError(
      "WRONG_DTYPE",
      `resample needs datetimes or timedeltas, but ${what} has dtype ${dtypeName(source.expr.dtype)}. ${advice}`,
    );
  }
  const time = asDatetime(source.expr);
  const bins = makeBins(rule, time.dtype, options);
  const table = sortBy(keepRows(outer.table, and(notNull(time), inGroup(outer))), [sortKey(time)]);
  const partitionBy = exprsOf(outer.keys);
  const [first, last] = extremes(time).map((edge) =>
    partitionBy.length ? over(edge, { rows: table.rows, partitionBy }) : scalarOf(table.rows, edge),
  );
  const keys = [...outer.keys, field("bin", bins.binOf(time, { first, last }))];
  const values = outer.selected ? outer.values : outer.values.filter((column) => column !== source);
  return {
    groups: { ...outer, table, keys, values },
    time: field(source.label, time),
    onColumn,
    bins,
    extent: { first, last },
    position: rowPosition(outer.table),
  };
}

// Past this, the bins of one group would not fit in memory, and the rule is surely a slip.
const MOST_BINS = 1_000_000_000;

/** A row for every bin from each group's first to its last. The one value, if any, sorts the groups as they first appear. */
function binGrid({ groups, time, bins, position }: Resampling): DistinctKeys {
  const appearance = groups.sort ? [] : [named(aggregate("min", [position], INT64), "first_row")];
  const spans = groupRows(groups.table.rows, exprsOf(groups.keys.slice(0, -1)), [...extremes(time.expr), ...appearance]);
  const [first, last, ...rest] = spans.values;
  const [low, high] = bins.range({ first, last });
  const count = shifted(floorDiv(minus(named(high, "last_bin"), named(low, "first_bin")), bins.step), 1);
  const carrier = new Carrier(spans.rows);
  const [keys, start, values] = [spans.keys.map(carrier.carry), carrier.carry(low), rest.map(carrier.carry)];
  const tooMany = compare("gt", count, int(MOST_BINS));
  const rows = repeatRows(
    carrier,
    named(check(count, tooMany, "LIMIT_EXCEEDED", "resample would make over a billion bins. Use a longer rule."), "bins"),
  );
  // With no times there is no row, so a bin is never null, and plain equality joins it.
  const bin = call("add", [start, scaled(rows.position, bins.step)], INT64, { nullable: false });
  return { rows, keys: [...keys, named(bin, "bin")], values };
}

/** `found` has a row for each bin. Its values are those of `binGrid`, and then the columns. */
function binTable(
  { groups, time, bins }: Resampling,
  found: DistinctKeys,
  labels: readonly Field[],
  side: "left" | "right",
): Table {
  const [keys, bin] = [found.keys.slice(0, -1), found.keys[found.keys.length - 1]];
  const start = groups.sort ? 0 : 1;
  return {
    rows: found.rows,
    order: [...(groups.sort ? keys : [found.values[0]]), bin].map((key) => sortKey(key)),
    index: [
      ...keys.map((key, i) => field(groups.keys[i].label, key)),
      field(time.label, bins.timeAt(side === "left" ? bin : shifted(bin, bins.step))),
    ],
    uniqueIndex: true,
    columns: labels.map(({ label }, i) => field(label, found.values[start + i])),
    columnAxis: groups.table.columnAxis,
  };
}

/** One row for each bin, empty ones too. Each column's expression is over aggregates. */
export function aggregateBins(resampling: Resampling, columns: readonly Field[]): Table {
  const { groups, bins } = resampling;
  const found = groupOnto(binGrid(resampling), groups.table.rows, exprsOf(groups.keys), exprsOf(columns));
  return binTable(resampling, found, columns, bins.label);
}

const OHLC = { open: "first", high: "max", low: "min", close: "last" } as const;

/** The first, largest, smallest and last value of each column, for `aggregateBins`. */
export function ohlcColumns(groups: Groups, series: boolean): Pick<Table, "columns" | "columnAxis"> {
  const other = groups.values.find(({ expr }) => !isNumeric(expr.dtype));
  if (other) throw wrongType("ohlc", other, "Select the numeric columns first.");
  const parts = Object.entries(OHLC).map(([name, reduction]) => ({ name, columns: reducedColumns(groups, reduction) }));
  const columns = groups.values.flatMap(({ label }, i) =>
    parts.map((part) => field(series ? part.name : `${label}_${part.name}`, part.columns[i].expr)),
  );
  const pairs = groups.values.flatMap((column) => parts.map(({ name }) => [column, name] as const));
  return { columns, columnAxis: series ? undefined : withInnerLevel(groups.table, pairs) };
}

export interface Upsampling {
  readonly method: "ffill" | "bfill" | "asfreq";
  /** The most edges that a row fills besides its own. */
  readonly limit?: number;
  readonly fillValue?: unknown;
}

/** The edges that each row gives its values to: `count` of them, from `start` in steps of `stride`. */
function reach(
  { groups, time, bins, extent }: Resampling,
  { method, limit }: Upsampling,
): { start: Expr; count: Expr; stride: bigint } {
  const { step } = bins;
  const floor = named(bins.floor(time.expr, extent), "edge_before");
  const ceil = named(shifted(bins.floor(justBefore(time.expr), extent), step), "edge_after");
  const own = when(compare("eq", floor, ceil), int(1), int(0));
  const window = { rows: groups.table.rows, partitionBy: exprsOf(groups.keys.slice(0, -1)), orderBy: [sortKey(time.expr)] };
  const forward = method !== "bfill";
  const beside = (expr: Expr): Expr => windowCall(forward ? "lead" : "lag", [expr, int(1)], expr.dtype, window);
  const start = forward ? ceil : floor;
  // The outermost label is at most one step beyond the outermost row's edge.
  const gap = coalesce(floorDiv(forward ? minus(beside(ceil), ceil) : minus(floor, beside(floor)), step), int(2));
  const count = method === "asfreq" ? own : limit === undefined ? gap : call("least", [gap, shifted(own, limit)], INT64);
  const repeated = compare("eq", beside(time.expr), time.expr);
  const advice = " more than once. Use an aggregation such as last first.";
  return {
    start,
    count: check(count, repeated, "DUPLICATE_LABEL", `${method} needs different times, but the index has `, time.expr, advice),
    stride: forward ? step : -step,
  };
}

/** The values at each bin's closed edge: those of the row at that very time, or of the nearest one before or after. */
export function upsample(resampling: Resampling, how: Upsampling): Table {
  const { groups, bins, onColumn } = resampling;
  if (onColumn) throw invalidArgument(`${how.method} needs the times in the index. Use setIndex instead of { on }.`);
  const { start, count, stride } = reach(resampling, how);
  const carrier = new Carrier(groups.table.rows);
  const [keys, from] = [exprsOf(groups.keys.slice(0, -1)).map(carrier.carry), carrier.carry(start)];
  const carried = mapFields(groups.values, carrier.carry);
  const spread = repeatRows(carrier, named(count, "edges"));

  const grid = binGrid(resampling);
  const [left, right] = joinSides("left", grid.rows, spread);
  const [gridKeys, gridValues] = [grid.keys.map(left.carry), grid.values.map(left.carry)];
  const edge = right.carry(named(plus(from, scaled(spread.position, stride)), "edge"));
  const on = and(
    ...keys.map((key, i) => matches(gridKeys[i], right.carry(key))),
    compare("eq", shifted(gridKeys[keys.length], bins.closed === "right" ? bins.step : 0n), edge),
  );
  const values = carried.map(({ expr }) => {
    if (isMissing(how.fillValue)) return right.carry(expr);
    const [value, fill] = unify([right.carry(expr), literalFor(how.fillValue, expr.dtype)]);
    return when(notNull(edge), value, fill);
  });
  return binTable(
    resampling,
    { rows: joinRows("left", left, right, on), keys: gridKeys, values: [...gridValues, ...values] },
    carried,
    bins.closed,
  );
}
