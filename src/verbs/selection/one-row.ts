import { aggregate, check, compare, countRows, FALSE, int, TRUE } from "../../plan/build.js";
import { valueBehindText } from "../../plan/column-axis.js";
import { OBJECT } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { partFor } from "../../plan/label-parts.js";
import { rowNumber } from "../../plan/order.js";
import { filterRows, groupRows, scalarOf } from "../../plan/rows.js";
import type { Table } from "../../plan/table.js";
import { formatTimestamp } from "../../plan/time.js";
import { isMissing } from "../../plan/value.js";
import { LazyValue } from "../align/operand.js";
import { axisOfParts } from "../construct/column-labels.js";
import { columnLabels, knownLabels, labelledRows } from "../construct/labelled-rows.js";
import { knownLength } from "../construct/tables.js";
import { keepRows } from "../project.js";
import { eagerly } from "./alarms.js";
import { labelsArePositions } from "./label-slice.js";
import { hasLabel, labelExpr, showLabel } from "./labels.js";
import { lazyPosition, resolvePosition, rowRange, toPosition } from "./positions.js";

/** Rows of which there should be exactly one. */
export interface OneRow {
  readonly table: Table;
  /** Its label, a value for each level, to name a Series with. Empty if only a query can tell it. */
  readonly name: readonly unknown[];
  /** Wraps an expression over aggregates of the rows in the errors for none and for several. */
  readonly checked: (value: Expr) => Expr;
}

export function rowWithLabel(table: Table, parts: readonly unknown[], mayBeAbsent = false): OneRow {
  const absent = mayBeAbsent ? FALSE : eagerly(() => compare("eq", countRows(), int(0)));
  const repeated = table.uniqueIndex ? FALSE : compare("gt", countRows(), int(1));
  const label = showLabel(parts);
  const spelt = parts.map((part, i) => {
    const expr = typeof part === "string" ? labelExpr(part, table.index[i].expr.dtype) : null;
    const isWallClock =
      expr?.kind === "literal" && expr.dtype.kind === "datetime" && expr.dtype.zone === null && !expr.dtype.nanos;
    return isWallClock ? formatTimestamp(expr.value as bigint) : valueBehindText(part, table.index[i].expr.dtype);
  });
  return {
    table: keepRows(table, hasLabel(table.index, parts)),
    name: spelt.some((part) => part instanceof LazyValue) ? [] : spelt,
    checked: (value) =>
      check(
        check(value, absent, "UNKNOWN_LABEL", "The index has no label ", ...label, "."),
        repeated,
        "DUPLICATE_LABEL",
        "The label ",
        ...label,
        " repeats, so it names no single row. Pass a list, as in loc([label]), for all of its rows.",
      ),
  };
}

export function rowAtPosition(table: Table, given: unknown): OneRow {
  const checked = (value: Expr): Expr =>
    check(value, compare("eq", countRows(), int(0)), "OUT_OF_RANGE", "Position ", ...showLabel([given]), " is out of range.");
  if (given instanceof LazyValue)
    return { table: keepRows(table, compare("eq", rowNumber(table), lazyPosition(table, given.expr))), name: [], checked };
  const length = knownLength(table);
  const position = length === null ? toPosition(given) : resolvePosition(given, length, "rows");
  const label = position >= 0 && labelsArePositions(table) ? position : knownLabels(table)?.at(position);
  return { table: rowRange(table, position, position === -1 ? null : position + 1), name: [label], checked };
}

/** Over aggregates: the value of `expr` in the only row. */
export const onlyValue = (expr: Expr): Expr => aggregate("min", [expr], expr.dtype, { finite: expr.finite });

/** The row's value in the first column, as a scalar. */
export function cellOf({ table, checked }: OneRow): Expr {
  return scalarOf(table.rows, checked(onlyValue(table.columns[0].expr)));
}

/** The row as a Series, labelled by the columns. */
export function rowAsSeries({ table, name, checked }: OneRow): Table {
  const { rows, values } = groupRows(table.rows, [], [checked(TRUE), ...table.columns.map(({ expr }) => onlyValue(expr))]);
  const columnAxis = name.every(isMissing)
    ? undefined
    : axisOfParts(
        name.map(() => null),
        [name.map(partFor)],
      );
  const [label = null] = columnAxis?.labels.keys() ?? [];
  const series = labelledRows(filterRows(rows, values[0]), columnLabels(table), [{ label, values: values.slice(1) }], OBJECT);
  return { ...series, columnAxis };
}
