import { invalidArgument } from "../../errors.js";
import {
  aggregate,
  and,
  coalesce,
  compare,
  countOf,
  float,
  int,
  listFrom,
  listItem,
  notNull,
  nullOf,
  over,
  when,
} from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { FLOAT64, INT64, isNumber, listOf, NULL } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortable } from "../../plan/order.js";
import { groupRows, scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, field, type Table, withColumns } from "../../plan/table.js";
import { withInnerLevel } from "../construct/column-labels.js";
import { convert, plain } from "../convert.js";
import { aggregateGroups, type Groups } from "../groups.js";
import { largeFamilies, stackValues } from "../reshape/stacked.js";
import { contextOf, type ReductionName, reduce, reduceQuantiles } from "./reductions.js";
import { summary } from "./totals.js";

/** Names such as `25%`, with as few decimals as keep ascending levels apart from each other, 0 and 100. */
function percentileNames(levels: readonly number[]): string[] {
  const percents = levels.map((level) => 100 * level);
  const steps = [0, ...percents, 100].flatMap((percent, i, all) => (i && percent > all[i - 1] ? [percent - all[i - 1]] : []));
  const decimals = Math.min(20, Math.max(1, -Math.floor(Math.log10(Math.min(...steps)))));
  return percents.map((percent) => {
    const rounded = Math.round(percent * 10 ** decimals) / 10 ** decimals;
    if (Math.abs(Math.trunc(rounded) - percent) <= 1e-8 + 1e-5 * percent) return `${Math.round(percent)}%`;
    return `${Number.isInteger(rounded) ? rounded.toFixed(1) : rounded}%`;
  });
}

/** The columns that `describe` takes unasked: numbers and times, or all if there is none. */
export function describedByDefault(columns: readonly Field[]): readonly Field[] {
  const measured = columns.filter(
    ({ expr: { dtype } }) => isNumber(dtype) || dtype.kind === "timedelta" || (dtype.kind === "datetime" && dtype.zone === null),
  );
  return measured.length ? measured : columns;
}

/** The statistics of one column by name, as expressions over the aggregates of a group. */
function statisticsOf(table: Table, keys: readonly Field[], column: Field, levels: readonly number[]): Map<string, Expr> {
  const context = contextOf(table, {}, keys);
  const { expr: x } = column;
  const { kind } = x.dtype;
  if (isNumber(x.dtype) || kind === "datetime" || kind === "timedelta") {
    const named = (name: ReductionName): [string, Expr] => [name, reduce(name, column, context)];
    const quantiles = levels.length ? reduceQuantiles(column, levels) : [];
    const entries = [
      ...(kind === "datetime" ? (["count", "mean", "min"] as const) : (["count", "mean", "std", "min"] as const)).map(named),
      ...percentileNames(levels).map((name, i): [string, Expr] => [name, quantiles[i]]),
      named("max"),
    ];
    return new Map(entries.map(([name, value]) => [name, isNumber(x.dtype) ? convert(value, FLOAT64) : value]));
  }
  const occurrences = when(notNull(x), over(countOf(x), { rows: table.rows, partitionBy: [...exprsOf(keys), x] }));
  const freq = aggregate("max", [occurrences], INT64);
  const isTop = and(notNull(x), compare("eq", occurrences, freq));
  // The tie goes to the first of `valueCounts`.
  const top = aggregate(
    "min_by",
    [plain(x), when(isTop, kind === "category" ? sortable(x) : context.position())],
    plain(x).dtype,
  );
  return new Map([
    ["count", countOf(x)],
    ["unique", reduce("nunique", column, context)],
    ["top", top],
    ["freq", freq],
  ]);
}

function ascendingLevels(percentiles: readonly number[]): number[] {
  const levels = [...new Set(percentiles)].sort((a, b) => a - b);
  if (levels.length < percentiles.length) throw invalidArgument("percentiles must all be different.");
  return levels;
}

function describeColumns(
  table: Table,
  keys: readonly Field[],
  columns: readonly Field[],
  levels: readonly number[],
): { names: string[]; cells: Expr[][] } {
  if (!columns.length) throw invalidArgument("There is no column to describe.");
  const described = columns.map((column) => statisticsOf(table, keys, column, levels));
  const names = [...new Set(described.toSorted((a, b) => a.size - b.size).flatMap((statistics) => [...statistics.keys()]))];
  return { names, cells: described.map((statistics) => names.map((name) => statistics.get(name) ?? nullOf(NULL))) };
}

// More columns of one dtype than this are stacked and described as groups.
const MOST_SIDE_BY_SIDE = 100;

/** For each column of `family`, its statistic of the name at position `row`. */
function describeStacked(
  table: Table,
  family: readonly Field[],
  names: readonly string[],
  levels: readonly number[],
  row: Expr,
): Expr[] {
  const { table: long, column: position } = stackValues(table, [exprsOf(family)]);
  const statistics = statisticsOf(long, [field(null, position)], long.columns[0], levels);
  const groups = groupRows(
    long.rows,
    [position],
    names.map((name) => statistics.get(name) ?? nullOf(FLOAT64)),
  );
  const lists = groups.values.map((cell) => aggregate("collect", [cell, groups.keys[0]], listOf(FLOAT64)));
  const list = listItem(scalarOf(groups.rows, listFrom(lists, listOf(FLOAT64))), row);
  // With no row there is no group.
  const otherwise = when(compare("eq", row, int(names.indexOf("count"))), float(0));
  return family.map((_, i) => coalesce(listItem(list, int(i)), otherwise));
}

/** A row for each statistic. */
export function describe(table: Table, percentiles: readonly number[]): Table {
  const levels = ascendingLevels(percentiles);
  const families = largeFamilies(table, MOST_SIDE_BY_SIDE);
  // The first of each family stays, to name the rows.
  const stacked = new Set(families.flatMap((family) => family.slice(1)));
  const columns = table.columns.filter((column) => !stacked.has(column));
  const { names, cells } = describeColumns(table, [], columns, levels);
  const result = summary(
    table,
    names,
    columns.map(({ label }, i) => ({ label, values: cells[i] })),
  );
  const described = new Map(columns.map((column, i) => [column, result.columns[i].expr]));
  for (const family of families)
    for (const [i, expr] of describeStacked(table, family, names, levels, result.order[0].expr).entries())
      described.set(family[i], expr);
  const all = table.columns.map((column) => field(column.label, described.get(column) as Expr));
  return labelledAs({ ...result, columns: all }, table);
}

/** A row for each group, and a column for each statistic: `mean` for a Series, and `x_mean` for a frame. */
export function describeGroups(groups: Groups, percentiles: readonly number[], series: boolean): Table {
  const { names, cells } = describeColumns(groups.table, groups.keys, groups.values, ascendingLevels(percentiles));
  const columns = groups.values.flatMap(({ label }, i) =>
    cells[i].map((cell, j) => field(series ? names[j] : `${label}_${names[j]}`, cell.dtype === NULL ? nullOf(FLOAT64) : cell)),
  );
  const pairs = groups.values.flatMap((column) => names.map((name) => [column, name] as const));
  const columnAxis = series ? undefined : withInnerLevel(groups.table, pairs);
  return labelledAs(aggregateGroups(groups, withColumns(groups.table, columns).columns), { columnAxis });
}
