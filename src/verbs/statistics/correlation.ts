import {
  and,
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
import { FLOAT64, isNumeric } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import type { Plan } from "../../plan/relation.js";
import { scalarOf } from "../../plan/rows.js";
import { type Field, field, findColumn, labelsOf, mapFields, type Table } from "../../plan/table.js";
import { align } from "../align.js";
import { plain, wrongType } from "../convert.js";
import { aggregateGroups, type Groups } from "../groups.js";
import { attach, type Operand } from "../operand.js";
import { asMeasurable, REDUCTIONS } from "../reductions.js";
import { wholeTable } from "../windows/partitions.js";
import { lagged } from "../windows/shift.js";
import { kendall } from "./kendall.js";
import { atLeast, completePairs, covariance, isFiniteNumber, pearson, varies } from "./moments.js";
import { summary } from "./totals.js";

export const CORRELATIONS = ["pearson", "spearman", "kendall"] as const;

export type CorrelationMethod = (typeof CORRELATIONS)[number];

/** A statistic of two columns. */
export type Association = { readonly minPeriods: number } & (
  | { readonly method: CorrelationMethod }
  | { readonly method: "cov"; readonly ddof: number }
);

function numbersOf(column: Field, { method }: Pick<Association, "method">): Expr {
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
function associate(table: Table, x: Expr, y: Expr, how: Association, keys: readonly Expr[] = []): Expr {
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
  const { table, exprs } = attach({ ...given.table, columns: [given.values[0], ...given.keys] }, [other]);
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
  return summary(table, labelsOf(table), columns);
}

/** In a matrix, pandas takes an infinity as missing. */
const finiteOnly = (x: Expr): Expr => when(isFiniteNumber(x), x);

export function correlationMatrix(table: Table, method: CorrelationMethod, minPeriods: number): Table {
  const numbers = table.columns.map((column) => finiteOnly(numbersOf(column, { method })));
  return symmetric(table, (i, j) => {
    if (i !== j) return associate(table, numbers[j], numbers[i], { method, minPeriods });
    const x = numbers[i];

    return when(and(atLeast(countOf(x), minPeriods), method === "kendall" ? TRUE : varies(x)), float(1));
  });
}

export function covarianceMatrix(table: Table, ddof: number, minPeriods: number): Table {
  const given = table.columns.map((column) => numbersOf(column, { method: "cov" }));
  const numbers = given.map(finiteOnly);
  // pandas has two algorithms. With a gap anywhere, it skips infinities and always divides by n - 1.
  const complete = and(...given.map((x) => (x.nullable ? compare("eq", countOf(x), countRows()) : TRUE)));
  const divisor = ddof === 1 ? int(1) : when(complete, int(ddof), int(1));
  const spoilt = given.map((x, i) => (x.finite ? FALSE : and(compare("lt", countOf(numbers[i]), countRows()), complete)));
  return symmetric(table, (i, j) => when(not(or(spoilt[i], spoilt[j])), covariance(numbers[j], numbers[i], divisor, minPeriods)));
}

/** Each column against a Series, or against a frame's column of the same label. */
export function correlateWith(left: Table, other: Operand & { readonly table: Table }, how: Association, drop: boolean): Table {
  const [a, b] = align(left, other.table, "inner");
  const partner = (column: Field): Field | undefined =>
    other.kind === "frame" ? findColumn(b, column.label as string) : b.columns[0];
  const shared = a.columns.filter(partner);
  const values = shared.map((column) => associate(a, numbersOf(column, how), numbersOf(partner(column) as Field, how), how));
  const labels = shared.map(({ label }) => label as string);
  const matched = new Set(labels);
  const unmatched =
    drop || other.kind !== "frame" ? [] : [...labelsOf(a), ...labelsOf(b)].filter((label) => !matched.has(label)).sort();
  return summary(a, [...labels, ...unmatched], [{ label: null, values: [...values, ...unmatched.map(() => nullOf(FLOAT64))] }]);
}
