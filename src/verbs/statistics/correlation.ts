import {
  and,
  cast,
  compare,
  countOf,
  countRows,
  FALSE,
  float,
  int,
  minus,
  not,
  notNull,
  nullOf,
  or,
  over,
  TRUE,
  times,
  when,
} from "../../plan/build.js";
import { commonAxis } from "../../plan/column-axis.js";
import { FLOAT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { LONG, scanLength } from "../../plan/long-scans.js";
import { sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, field, findColumn, labelsOf, mapFields, type Table } from "../../plan/table.js";
import { align } from "../align/align.js";
import { attachOperands, type Operand } from "../align/operand.js";
import { columnLabels } from "../construct/labelled-rows.js";
import { plain, wrongType } from "../convert.js";
import { aggregateGroups, type Groups } from "../groups.js";
import { areMany, columnTotals, stackValues } from "../reshape/stacked.js";
import { sortLabels } from "../selection/label-order.js";
import { wholeTable } from "../windows/partitions.js";
import { lagged } from "../windows/shift.js";
import { kendall } from "./kendall.js";
import { atLeast, completePairs, covariance, isFiniteNumber, pearson, varies } from "./moments.js";
import { asMeasurable, REDUCTIONS } from "./reductions.js";
import { matrixOf, tilesOf } from "./tiles.js";
import { summary } from "./totals.js";

export const CORRELATIONS = ["pearson", "spearman", "kendall"] as const;

export type CorrelationMethod = (typeof CORRELATIONS)[number];

/** A statistic of two columns. */
export type Association = { readonly minPeriods: number } & (
  | { readonly method: CorrelationMethod }
  | { readonly method: "cov"; readonly ddof: number }
);

export function numbersOf(column: Field, { method }: Pick<Association, "method">): Expr {
  const x = plain(column.expr);
  if (method === "cov" ? isNumeric(x.dtype) : REDUCTIONS.mean.accepts(x.dtype)) return asMeasurable(x);
  throw wrongType(
    method === "cov" ? method : "corr",
    column,
    "Select other columns, pass { numericOnly: true }, or convert it with astype.",
  );
}

/** Rises with the average rank of `x`, in equal steps. Both counts come from one sort. */
function rankOf(x: Expr, rows: Plan, partitionBy: readonly Expr[]): Expr {
  if (x.kind === "literal") return x;
  const count = (start: 0 | null): Expr =>
    over(countRows(), { rows, partitionBy, orderBy: [sortKey(x)], frame: { unit: "range", start, end: 0 } });
  return when(notNull(x), minus(times(count(null), int(2)), count(0)));
}

/** An expression over aggregates. Kendall's tau needs rows of its own, so it is a scalar, and takes no keys. */
export function associate(table: Table, x: Expr, y: Expr, how: Association, keys: readonly Expr[] = []): Expr {
  if (how.method === "cov") return covariance(x, y, int(how.ddof), how.minPeriods);
  if (how.method === "pearson") return pearson(x, y, how.minPeriods);
  if (how.method === "spearman") {
    const [a, b] = completePairs(x, y).map((values) => rankOf(values, table.rows, keys));
    return pearson(a, b, how.minPeriods);
  }
  const { table: digits, tau } = kendall(table, [], x, y, how.minPeriods);
  return scalarOf(digits.rows, tau);
}

/** A scalar for two Series, over the labels that both have. */
export function associateSeries(left: Table, right: Table, how: Association): Expr {
  const [a, b] = align(left, right, "inner");
  return scalarOf(a.rows, associate(a, numbersOf(a.columns[0], how), numbersOf(b.columns[0], how), how));
}

export function autocorrelation(table: Table, lag: number): Expr {
  const x = numbersOf(table.columns[0], { method: "pearson" });
  return scalarOf(table.rows, pearson(x, lagged(wholeTable(table), x, lag)));
}

/** One value for each group of a Series. */
export function associateGroups(given: Groups, other: Operand, how: Association): Table {
  const { table, exprs } = attachOperands({ ...given.table, columns: [given.values[0], ...given.keys] }, [other]);
  const [column, ...keys] = table.columns;
  const label = "table" in other ? other.table.columns[0].label : null;
  const [x, y] = [numbersOf(column, how), numbersOf({ label, expr: exprs[0] }, how)];
  const keyExprs = keys.map(({ expr }) => expr);
  if (how.method !== "kendall")
    return aggregateGroups({ ...given, table, keys }, [field(column.label, associate(table, x, y, how, keyExprs))]);
  const made = kendall(table, keyExprs, x, y, how.minPeriods);
  return aggregateGroups({ ...given, table: made.table, keys: mapFields(keys, (_expr, _key, i) => made.keys[i]) }, [
    field(column.label, made.tau),
  ]);
}

/** A row and a column for each column. `cell` is asked once for each pair. */
function symmetric(table: Table, cell: (i: number, j: number) => Expr): Table {
  const lower = table.columns.map((_, i) => Array.from({ length: i + 1 }, (_cell, j) => cell(i, j)));
  const columns = table.columns.map(({ label }, i) => ({ label, values: lower.map((row, j) => (j < i ? lower[i][j] : row[i])) }));
  return summary(table, columnLabels(table), columns);
}

/** In a matrix, pandas takes an infinity as missing. */
export const finiteOnly = (x: Expr): Expr => (x.finite ? x : { ...when(isFiniteNumber(x), x), finite: true });

// Aggregates of its own for each pair are slower to plan than tiles, but faster to run. These are the most columns
// that get them, by the number of rows. Kendall's tau takes a subquery for each pair.
const MOST_UNTILED = { short: 8, unknown: 16, long: 32 };
const MOST_UNTILED_KENDALL = 4;

function lengthClass({ rows }: Table): keyof typeof MOST_UNTILED {
  const length = scanLength(rows);
  return length >= LONG ? "long" : length ? "short" : "unknown";
}

const needsTiles = (table: Table): boolean => table.columns.length > MOST_UNTILED[lengthClass(table)];
const tileSide = (table: Table): number => (lengthClass(table) === "long" ? 8 : 4);

/** The correlation of a column with itself. */
export function selfCorrelation(x: Expr, method: CorrelationMethod, minPeriods: number): Expr {
  // Both tell whether floats differ, but their least and greatest take twice as long as the correlation.
  const differs = method === "pearson" ? notNull(pearson(x, x)) : varies(x);
  return when(and(atLeast(countOf(x), minPeriods), method === "kendall" ? TRUE : differs), float(1));
}

function tiledKendall(table: Table, numbers: readonly Expr[], minPeriods: number): Table {
  const tiles = tilesOf(table, numbers, 1);
  const { table: digits, keys, tau, count } = kendall(tiles.table, tiles.keys, tiles.across[0], tiles.down[0], minPeriods);
  const own = when(compare("ge", count, float(minPeriods)), float(1));
  return matrixOf(table, { rows: digits.rows, keys, cells: [when(compare("eq", keys[0], keys[1]), own, tau)] });
}

function tiledCorrelations(table: Table, numbers: readonly Expr[], method: "pearson" | "spearman", minPeriods: number): Table {
  // With no gaps, a column has the same ranks beside every other.
  if (method === "spearman" && !numbers.some((x) => x.nullable))
    return tiledCorrelations(
      table,
      numbers.map((x) => rankOf(x, table.rows, [])),
      "pearson",
      minPeriods,
    );
  const { table: tiles, keys, down, across } = tilesOf(table, numbers, method === "spearman" ? 1 : tileSide(table));
  const cells = down.flatMap((y, i) =>
    across.map((x, j) => {
      const pair = associate(tiles, x, y, { method, minPeriods }, keys);
      return i === j ? when(compare("eq", keys[0], keys[1]), selfCorrelation(x, method, minPeriods), pair) : pair;
    }),
  );
  return matrixOf(table, { rows: tiles.rows, keys, cells });
}

export function correlationMatrix(table: Table, method: CorrelationMethod, minPeriods: number): Table {
  const numbers = table.columns.map((column) => finiteOnly(numbersOf(column, { method })));
  if (method === "kendall" && numbers.length > MOST_UNTILED_KENDALL) return tiledKendall(table, numbers, minPeriods);
  if (method !== "kendall" && needsTiles(table)) return tiledCorrelations(table, numbers, method, minPeriods);
  return symmetric(table, (i, j) =>
    i === j ? selfCorrelation(numbers[i], method, minPeriods) : associate(table, numbers[j], numbers[i], { method, minPeriods }),
  );
}

/**
 * Makes the cells of the covariance matrix of the columns `given`, from their finite values. A cell that is computed on other
 * rows than those columns must be told their `rows`.
 */
export function covarianceCell(
  given: readonly Expr[],
  ddof: number,
  minPeriods: number,
  rows?: Plan,
): (x: Expr, y: Expr) => Expr {
  // pandas has two algorithms. With a gap anywhere, it skips infinities and always divides by n - 1.
  const gapless = and(...given.map((x) => (x.nullable ? compare("eq", countOf(x), countRows()) : TRUE)));
  const complete = rows ? scalarOf(rows, gapless) : gapless;
  const divisor = ddof === 1 ? int(1) : when(complete, int(ddof), int(1));
  const skipsSome = (x: Expr): Expr => (x.finite && !x.nullable ? FALSE : compare("lt", countOf(x), countRows()));
  const mayBeInfinite = given.some((x) => !x.finite);
  return (x, y) => {
    const spoilt = mayBeInfinite ? and(or(skipsSome(x), skipsSome(y)), complete) : FALSE;
    return when(not(spoilt), covariance(x, y, divisor, minPeriods));
  };
}

export function covarianceMatrix(table: Table, ddof: number, minPeriods: number): Table {
  const given = table.columns.map((column) => numbersOf(column, { method: "cov" }));
  const numbers = given.map(finiteOnly);
  const isTiled = needsTiles(table);
  const cell = covarianceCell(given, ddof, minPeriods, isTiled ? table.rows : undefined);
  if (!isTiled) return symmetric(table, (i, j) => cell(numbers[j], numbers[i]));
  const { table: tiles, keys, down, across } = tilesOf(table, numbers, tileSide(table));
  return matrixOf(table, { rows: tiles.rows, keys, cells: down.flatMap((y) => across.map((x) => cell(x, y))) });
}

const MOST_PAIRS_SIDE_BY_SIDE = 32;

/** The statistic of each pair of columns, as an expression over aggregates. */
function associateEach(table: Table, pairs: readonly (readonly Expr[])[], how: Association): Expr[] {
  if (!areMany(table, pairs.length, MOST_PAIRS_SIDE_BY_SIDE)) return pairs.map(([x, y]) => associate(table, x, y, how));
  const sides = [0, 1].map((side) => pairs.map((pair) => cast(pair[side], FLOAT64)));
  const { table: long, column } = stackValues(table, sides);
  const [x, y] = exprsOf(long.columns);
  if (how.method !== "kendall") return columnTotals(long.rows, column, associate(long, x, y, how, [column]), pairs.length);
  const { table: digits, keys, tau } = kendall(long, [column], x, y, how.minPeriods);
  return columnTotals(digits.rows, keys[0], tau, pairs.length);
}

/** Each column against a Series, or against a frame's column of the same label. */
export function correlateWith(left: Table, other: Operand & { readonly table: Table }, how: Association, drop: boolean): Table {
  const [a, b] = align(left, other.table, "inner");
  const partner = (column: Field): Field | undefined =>
    other.kind === "frame" ? findColumn(b, column.label as string) : b.columns[0];
  const shared = a.columns.filter(partner);
  const values = associateEach(
    a,
    shared.map((column) => [numbersOf(column, how), numbersOf(partner(column) as Field, how)]),
    how,
  );
  const labels = shared.map(({ label }) => label as string);
  const matched = new Set(labels);
  const columnAxis = other.kind === "frame" ? commonAxis([left, other.table]) : left.columnAxis;
  const others = drop || other.kind !== "frame" ? [] : [...labelsOf(a), ...labelsOf(b)].filter((label) => !matched.has(label));
  const unmatched = sortLabels(others, columnAxis);
  return summary(a, columnLabels({ ...a, columnAxis }, [...labels, ...unmatched]), [
    { label: null, values: [...values, ...unmatched.map(() => nullOf(FLOAT64))] },
  ]);
}
