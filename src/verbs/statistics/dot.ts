import { invalidArgument, quote } from "../../errors.js";
import { getOption } from "../../options/options.js";
import {
  aggregate,
  and,
  check,
  compare,
  countRows,
  countWhere,
  FALSE,
  fold,
  int,
  isNull,
  not,
  or,
  restrict,
  TRUE,
  text,
} from "../../plan/build.js";
import { labelledAs } from "../../plan/column-axis.js";
import { INT64, isNumeric, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { filterRows, groupRows, joinRows, joinSides, scalarOf } from "../../plan/rows.js";
import { describeField, type Field, field, labelsOf, mapTable, type Table } from "../../plan/table.js";
import { align } from "../align/align.js";
import { alignByPosition } from "../align/by-position.js";
import { columnLabelOfRow } from "../align/to-columns.js";
import { columnLabels } from "../construct/labelled-rows.js";
import { knownLength } from "../construct/tables.js";
import { convert, wrongType } from "../convert.js";
import { operate } from "../elementwise/operators.js";
import { contextOf, reduce } from "./reductions.js";
import { summary } from "./totals.js";

/** The right-hand side of a product: a Series or a frame, matched by label, or arrays, matched by position. */
export interface DotOperand {
  readonly table: Table;
  readonly byLabel: boolean;
}

function numbersOf(column: Field): Expr {
  if (!isNumeric(column.expr.dtype)) throw wrongType("dot", column);
  return column.expr.dtype.kind === "bool" ? convert(column.expr, INT64) : column.expr;
}

const validating = (): boolean => getOption("compute.eager_check");

/** The Series and the factor on the same rows, and a test, over aggregates, that their labels differ. */
function paired(series: Table, { table, byLabel }: DotOperand): [Table, Table, Expr] {
  if (!byLabel) return [...alignByPosition(series, table), FALSE];
  if (!validating()) return [...align(series, table, "inner"), FALSE];
  const marked = (side: Table): Table => ({ ...side, columns: [...side.columns, field(null, TRUE)] });
  const sides = align(marked(series), marked(table), "outer");
  const unmatched = or(...sides.map(({ columns }) => isNull(columns[columns.length - 1].expr)));
  const [a, b] = sides.map((side) => ({ ...side, columns: side.columns.slice(0, -1) }));
  return [a, b, unmatched === FALSE ? FALSE : compare("gt", countWhere(unmatched), int(0))];
}

function innerProducts(series: Table, factor: DotOperand): { table: Table; values: Expr[] } {
  const [a, b, misaligned] = paired(series, factor);
  const x = numbersOf(a.columns[0]);
  const context = contextOf(a, { skipna: false });
  const values = b.columns.map((column) => {
    const sum = reduce("sum", field(null, operate("mul", x, numbersOf(column), describeField(column))), context);
    return check(
      sum,
      misaligned,
      "INVALID_ARGUMENT",
      "dot needs operands with the same index labels. Use reindex or align first.",
    );
  });
  return { table: a, values };
}

/** A Series times one column, as a scalar. */
export function seriesDotColumn(series: Table, factor: DotOperand): Expr {
  const { table, values } = innerProducts(series, factor);
  return scalarOf(table.rows, values[0]);
}

/** A Series times each column, as a Series. */
export function seriesDotColumns(series: Table, factor: DotOperand): Table {
  const { table, values } = innerProducts(series, factor);
  return summary(table, columnLabels(factor.table), [{ label: factor.byLabel ? series.columns[0].label : null, values }]);
}

/** For each column of the frame, the test for the factor's row that goes with it. */
function rowTests(frame: Table, { table, byLabel }: DotOperand): Expr[] {
  if (!byLabel) {
    const position = rowNumber(table);
    return frame.columns.map((_, i) => compare("eq", position, int(i)));
  }
  const isText = table.index.length === 1 && ["str", "int"].includes(valueType(table.index[0].expr.dtype).kind);
  if (!isText && table.index.length !== frame.columnAxis?.names.length)
    throw invalidArgument("dot needs an operand whose index holds the frame's column labels.");
  const label = columnLabelOfRow(frame, table);
  return frame.columns.map((column) => compare("eq", label, text(column.label as string)));
}

/** The matrix product. The factor becomes one row of weights, which is put beside every row of the frame. */
export function frameDot(frame: Table, factor: DotOperand): Table {
  const width = frame.columns.length;
  const height = knownLength(factor.table);
  const problem = `dot needs an operand with one row for each of the columns ${quote(labelsOf(frame))}.`;
  if (!width || (height !== null && height !== width && (validating() || !factor.byLabel))) throw invalidArgument(problem);
  const tests = rowTests(frame, factor);
  const fits = and(compare("eq", countRows(), int(width)), ...tests.map((test) => compare("eq", countWhere(test), int(1))));
  const cells = factor.table.columns
    .map(numbersOf)
    .flatMap((x) => tests.map((test) => restrict(aggregate("min", [x], x.dtype), test)));
  const weights = groupRows(factor.table.rows, [], [fits, ...cells]);
  const checked = validating()
    ? filterRows(weights.rows, check(TRUE, not(weights.values[0]), "INVALID_ARGUMENT", problem))
    : weights.rows;

  const [left, right] = joinSides("cross", frame.rows, checked);
  const carried = mapTable(frame, left.carry);
  const carriedWeights = weights.values.slice(1).map(right.carry);
  const numbers = carried.columns.map(numbersOf);
  const columns = factor.table.columns.map(({ label }, j) => {
    const terms = numbers.map((x, i) => operate("mul", x, carriedWeights[j * width + i], "dot"));
    return field(
      label,
      fold(terms, (a, b) => operate("add", a, b, "dot")),
    );
  });
  return labelledAs({ ...carried, rows: joinRows("cross", left, right, null), columns }, factor.table);
}
