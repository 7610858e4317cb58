import { invalidArgument } from "../../errors.js";
import { coalesce, notNull, nullOf, when } from "../../plan/build.js";
import { joinedAxis, sameLabels } from "../../plan/column-axis.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { describeField, field, findColumn, labelsOf, type Table } from "../../plan/table.js";
import { isMissing } from "../../plan/value.js";
import type { Constant } from "../align/operand.js";
import { unify } from "../convert.js";
import { unionOfLabels } from "../selection/label-order.js";
import { addStep } from "../time/date-offset.js";
import { STEP_OF_OFFSET, type TimeStep } from "../time/frequency.js";
import { broadcast, type Input, scalarOperand } from "./broadcast.js";
import { isArithmetic, type Operator, operandFor, operate } from "./operators.js";

// Operators between a Series or a frame and whatever the user passes.

export interface Operation {
  readonly op: Operator;
  /** The argument is the left operand, as in `rsub`. */
  readonly reflected?: boolean;
  /** Stands in for a missing value when the other side is present. */
  readonly fillValue?: Constant;
}

function withOffset(own: Expr, step: TimeStep, { op, reflected, fillValue }: Operation, subject: string): Expr {
  if (fillValue || (op !== "add" && (op !== "sub" || reflected)))
    throw invalidArgument("A DateOffset can only be added to times or subtracted from them, with no fillValue.");
  return addStep(own, step, op === "add" ? 1 : -1, subject);
}

/** One column, or one scalar, with what it meets. */
export function operateOn(own: Expr, cell: Constant, operation: Operation, subject: string): Expr {
  const step = cell.kind === "value" && STEP_OF_OFFSET.get(cell.value as object);
  if (step) return withOffset(own, step, operation, subject);
  const { op, reflected, fillValue } = operation;
  const exprOf = (given: Constant, beside: Expr): Expr =>
    given.kind === "scalar" ? given.expr : operandFor(op, given.value, beside.dtype);
  const other = exprOf(cell, own);
  const filled = (side: Expr, opposite: Expr): Expr => {
    if (!fillValue || !side.nullable || (fillValue.kind === "value" && isMissing(fillValue.value))) return side;
    const [value, fill] = unify([side, exprOf(fillValue, side)]);
    return coalesce(value, when(notNull(opposite), fill));
  };
  const [a, b] = [filled(own, other), filled(other, own)];
  return reflected ? operate(op, b, a, subject) : operate(op, a, b, subject);
}

/** A result keeps the name only if a named operand agrees with it. */
function resultName(series: Table, input: Input): string | null {
  const { label } = series.columns[0];
  if (input.kind !== "series" && input.kind !== "list") return label;
  const { columns, index } = input.table;
  const isArray = input.kind === "list" && columns[0].expr !== index[0].expr;
  return isArray || columns[0].label === label ? label : null;
}

export function operateOnSeries(series: Table, input: Input, operation: Operation): Table {
  const { table, spreads } = broadcast(series, [{ input, axis: null }], "outer");
  const [own] = table.columns;
  const expr = operateOn(own.expr, spreads[0].at(own.label, 0) as Constant, operation, describeField(own));
  return { ...table, columns: [field(resultName(series, input), expr)] };
}

export function operateOnFrame(frame: Table, input: Input, operation: Operation, axis: 0 | 1): Table {
  const { table, spreads } = broadcast(frame, [{ input, axis }], "outer");
  const [spread] = spreads;
  // As in pandas, a frame whose labels are those of the operand keeps its own axis.
  const same = !spread.source || sameLabels(table, spread.source);
  const columnAxis = same ? table.columnAxis : joinedAxis(table, spread.source);
  const labels = unionOfLabels(labelsOf(table), spread.labels ?? [], columnAxis);
  const columns = labels.map((label, position) => {
    const [own, cell] = [findColumn(table, label)?.expr, spread.at(label, position)];
    // Between frames, pandas computes only the columns that both have.
    if ((!own || !cell) && input.kind === "frame" && isArithmetic(operation.op) && !operation.fillValue)
      return field(label, nullOf(FLOAT64));
    const absent = (beside: Expr | undefined): Expr => nullOf(!beside || beside.dtype.kind === "int" ? FLOAT64 : beside.dtype);
    const left = own ?? absent(cell?.kind === "scalar" ? cell.expr : undefined);
    return field(label, operateOn(left, cell ?? scalarOperand(absent(own)), operation, describeField({ label })));
  });
  return { ...table, columns, columnAxis };
}

/** A lazy scalar with one value or another scalar. */
export function operateOnScalar(own: Expr, input: Input, operation: Operation): Expr {
  if (input.kind !== "value" && input.kind !== "scalar")
    throw invalidArgument("A Scalar combines with a value, a Scalar, a Series or a DataFrame.");
  // pandas moves one time by hours and shorter fields as time elapses, where it moves a column on the local clock.
  const step = input.kind === "value" ? STEP_OF_OFFSET.get(input.value as object) : undefined;
  if (step?.kind === "fields" && step.elapsed !== undefined && own.dtype.kind === "datetime")
    return withOffset(own, { kind: "fixed", name: step.name, micros: step.elapsed }, operation, "the Scalar");
  return operateOn(own, input, operation, "the Scalar");
}
