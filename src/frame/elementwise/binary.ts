import { invalidArgument, quote } from "../../errors.js";
import { axisNumber, checkOptions } from "../../options/arguments.js";
import { and, not } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, seriesOn, type Table } from "../../plan/table.js";
import { attachOperands, levelOperand } from "../../verbs/align/operand.js";
import { asMask } from "../../verbs/align/own-labels.js";
import { type Operation, operateOn, operateOnFrame, operateOnScalar, operateOnSeries } from "../../verbs/elementwise/binary.js";
import { scalarOperand } from "../../verbs/elementwise/broadcast.js";
import { isArithmetic } from "../../verbs/elementwise/operators.js";
import { labelParts } from "../../verbs/selection/keys.js";
import { frameOf, indexOf, isDataFrame, isIndex, isScalar, isSeries, scalarFrom, seriesOf } from "../instances.js";
import { tableOf, toOperand, valuesAsIndex } from "../operands.js";
import { stateOf } from "../state.js";
import { axisOf, labelsAsValues, required, toCell, toInput } from "./inputs.js";
import type { OperatorOptions } from "./types.js";

const dimensions = (value: unknown): number => (isDataFrame(value) ? 3 : isSeries(value) ? 2 : isIndex(value) ? 1 : 0);

/** Labels of several levels can only be equal or not: to one tuple, or row by row to those of another index. */
function compareLevels(index: Table, other: unknown, op: "eq" | "ne"): Table {
  const parts = isIndex(other)
    ? tableOf(other).index.map((level) => levelOperand({ ...tableOf(other), index: [level] }))
    : labelParts(other).map(toOperand);
  if (parts.length !== index.index.length)
    throw invalidArgument(`${op} needs a label with ${index.index.length} levels, like the index, not ${quote(other)}.`);
  const { table, exprs } = attachOperands(index, parts);
  const isEqual = ({ expr }: Field, i: number): Expr =>
    operateOn(expr, parts[i].kind === "value" ? parts[i] : scalarOperand(exprs[i]), { op: "eq" }, "the index");
  const equal = and(...table.index.map(isEqual));
  return seriesOn(table, null, op === "eq" ? equal : not(equal));
}

/** As in pandas, arithmetic gives an Index, and a comparison a mask for the rows that the index belongs to. */
function operateOnIndex(index: object, other: unknown, operation: Operation): unknown {
  const { op } = operation;
  if (tableOf(index).index.length > 1 && (op === "eq" || op === "ne"))
    return seriesOf(asMask(compareLevels(tableOf(index), other, op)));
  const result = operateOnSeries(labelsAsValues(op, index), toInput(other), operation);
  if (isArithmetic(op) || ["and", "or", "xor"].includes(op)) return indexOf(valuesAsIndex(result));
  return seriesOf(asMask(seriesOn(result, null, result.columns[0].expr)));
}

function dispatch(self: object, other: unknown, operation: Operation, axis: unknown): unknown {
  // The operand with more dimensions gives the result its shape.
  if (dimensions(other) > dimensions(self))
    return dispatch(other as object, self, { ...operation, reflected: !operation.reflected }, undefined);
  if (isIndex(self)) return operateOnIndex(self, other, operation);
  const input = toInput(other);
  if (isDataFrame(self)) return frameOf(operateOnFrame(tableOf(self), input, operation, axisNumber(axis, 1)));
  if (isScalar(self)) return scalarFrom(operateOnScalar(stateOf(self), input, operation));
  axisOf(self, axis);
  return seriesOf(operateOnSeries(tableOf(self), input, operation));
}

/** An operator of a frame, a Series, an Index or a Scalar. The caller states the result's type. */
export function binary(self: object, method: string, operation: Operation, other: unknown, options?: OperatorOptions): never {
  const fills = (isArithmetic(operation.op) && !isIndex(self)) || isSeries(self);
  const known = [...(isScalar(self) || isIndex(self) ? [] : (["axis"] as const)), ...(fills ? (["fillValue"] as const) : [])];
  const { axis, fillValue } = checkOptions(method, options, known);
  const fill = fillValue === undefined || fillValue === null ? undefined : toCell("fillValue", fillValue);
  return dispatch(self, required(method, "other", other), { ...operation, fillValue: fill }, axis) as never;
}
