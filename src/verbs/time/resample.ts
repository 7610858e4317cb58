import { invalidArgument, PintailError } from "../../errors.js";
import { aggregate, and, call, check, compare, int, minus, notNull, over } from "../../plan/build.js";
import { dtypeName, INT64, isNumeric, isTime, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortBy, sortKey } from "../../plan/order.js";
import { Carrier, groupRows, named, repeatRows, scalarOf } from "../../plan/rows.js";
import { describeField, exprsOf, type Field, field, type Table } from "../../plan/table.js";
import { Timedelta } from "../../plan/time.js";
import { withInnerLevel } from "../construct/column-labels.js";
import { wrongType } from "../convert.js";
import { type EveryBin, type Groups, inGroup } from "../groups.js";
import { keepRows } from "../project.js";
import { reducedColumns } from "../statistics/agg-spec.js";
import { type DistinctKeys, groupOnto } from "../statistics/unobserved.js";
import { type BinOptions, type Bins, makeBins, type TimeRange } from "./bins.js";
import { noteFrequency } from "./own-frequency.js";
import { periodBins } from "./period-bins.js";
import { asDatetime, floorDiv, scaled, shifted } from "./ticks.js";

/** The state of a resampler. */
export interface Resampling {
  /** The rows that have a time, in time order. The last key is the bin, and any others are a groupby's. */
  readonly groups: Groups;
  readonly time: Field;
  /** The rows before those with no time, or in no group, were left out. */
  readonly whole: Table;
  /** The rule, if it is an alias or an offset. */
  readonly rule: string | undefined;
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
export function makeResampling(
  outer: Groups,
  source: Field,
  rule: unknown,
  options: BinOptions,
  method = "resample",
): Resampling {
  const onColumn = outer.table.columns.includes(source);
  const isPeriod = valueType(source.expr.dtype).kind === "period";
  if (!isTime(valueType(source.expr.dtype)) && !isPeriod) {
    const isColumn = outer.table.columns.some(({ expr }) => expr === source.expr);
    const advice = isColumn
      ? "Convert it with toDatetime first."
      : `Make the times the index, or name their column with { ${method === "resample" ? "on" : "key"} }.`;
    const what = isColumn ? describeField(source) : "the index";
    throw new PintailError(
      "WRONG_DTYPE",
      `${method} needs datetimes, timedeltas or periods, but ${what} has dtype ${dtypeName(source.expr.dtype)}. ${advice}`,
    );
  }
  const given = asDatetime(source.expr);
  const { time, bins } = isPeriod
    ? periodBins(given, rule, options)
    : { time: given, bins: makeBins(rule, given.dtype, options) };
  const table = sortBy(keepRows(outer.table, and(notNull(given), inGroup(outer))), [sortKey(given)]);
  const partitionBy = exprsOf(outer.keys);
  const [first, last] = extremes(time).map((edge) =>
    partitionBy.length ? over(edge, { rows: outer.table.rows, partitionBy }) : scalarOf(outer.table.rows, edge),
  );
  const keys = [...outer.keys, field("bin", bins.binOf(time, { first, last }))];
  const values = outer.selected ? outer.values : outer.values.filter((column) => column !== source);
  return {
    groups: { ...outer, table, keys, values },
    time: field(source.label, time),
    whole: sortBy(outer.table, [sortKey(given, false, true)]),
    rule: isPeriod || rule instanceof Timedelta ? undefined : String(rule),
    onColumn,
    bins,
    extent: { first, last },
    position: rowPosition(outer.table),
  };
}

// Past this, the bins of one group would not fit in memory, and the rule is surely a slip.
const MOST_BINS = 1_000_000_000;

/** A row for every bin from each group's first to its last. The one value, if any, sorts the groups as they first appear. */
export function binGrid({ groups, time, bins, position }: Resampling): DistinctKeys {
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

function binLabel({ time, bins, rule }: Resampling, bin: Expr, side: "left" | "right"): Field {
  return field(time.label, noteFrequency(bins.timeAt(side === "left" ? bin : shifted(bin, bins.step)), rule));
}

/** `found` has a row for each bin. Its values are those of `binGrid`, and then the columns. */
export function binTable(resampling: Resampling, found: DistinctKeys, labels: readonly Field[], side: "left" | "right"): Table {
  const { groups } = resampling;
  const [keys, bin] = [found.keys.slice(0, -1), found.keys[found.keys.length - 1]];
  const start = groups.sort ? 0 : 1;
  return {
    rows: found.rows,
    order: [...(groups.sort ? keys : [found.values[0]]), bin].map((key) => sortKey(key)),
    index: [...keys.map((key, i) => field(groups.keys[i].label, key)), binLabel(resampling, bin, side)],
    uniqueIndex: true,
    columns: labels.map(({ label }, i) => field(label, found.values[start + i])),
    columnAxis: groups.table.columnAxis,
  };
}

/** One row for each bin, empty ones too. Each column's expression is over aggregates. */
export function aggregateBins(resampling: Resampling, columns: readonly Field[]): Table {
  const { groups, bins } = resampling;
  if (bins.perPeriod)
    throw invalidArgument(
      "These bins are shorter than the periods, so there is nothing to aggregate. Use asfreq, ffill or interpolate.",
    );
  const found = groupOnto(binGrid(resampling), groups.table.rows, exprsOf(groups.keys), exprsOf(columns));
  return binTable(resampling, found, columns, bins.label);
}

/** The bins as the groups of a groupby, under their labels. Its rows are all of the frame's, in time order. */
export function binsAsGroups(resampling: Resampling): Groups {
  const { groups, whole, time, bins, extent } = resampling;
  const [outer, bin] = [groups.keys.slice(0, -1), groups.keys[groups.keys.length - 1].expr];
  const keys = [...outer, field(time.label, bins.timeAt(bins.label === "left" ? bin : shifted(bin, bins.step)))];
  const everyBin: EveryBin = {
    keys,
    aggregate(table, columns) {
      const timed = keepRows(table, and(notNull(time.expr), inGroup({ ...groups, keys: outer })));
      return aggregateBins({ ...resampling, groups: { ...groups, table: timed } }, columns);
    },
    number(ascending) {
      const [low, high] = bins.range(extent);
      return floorDiv(ascending ? minus(bin, low) : minus(high, bin), bins.step);
    },
  };
  return { ...groups, table: whole, keys, everyBin };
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
