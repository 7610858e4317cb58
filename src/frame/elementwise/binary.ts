import { axisNumber, checkOptions } from "../../options/arguments.js";
import { type Operation, operateOnFrame, operateOnScalar, operateOnSeries } from "../../verbs/elementwise/binary.js";
import { isArithmetic } from "../../verbs/elementwise/operators.js";
import { frameOf, isDataFrame, isScalar, isSeries, scalarFrom, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { stateOf } from "../state.js";
import { axisOf, required, toCell, toInput } from "./inputs.js";
import type { OperatorOptions } from "./types.js";

const dimensions = (value: unknown): number => (isDataFrame(value) ? 2 : isSeries(value) ? 1 : 0);

function dispatch(self: object, other: unknown, operation: Operation, axis: unknown): unknown {
  // The operand with more dimensions gives the result its shape.
  if (dimensions(other) > dimensions(self))
    return dispatch(other as object, self, { ...operation, reflected: !operation.reflected }, undefined);
  const input = toInput(other);
  if (isDataFrame(self)) return frameOf(operateOnFrame(tableOf(self), input, operation, axisNumber(axis, 1)));
  if (isScalar(self)) return scalarFrom(operateOnScalar(stateOf(self), input, operation));
  axisOf(self, axis);
  return seriesOf(operateOnSeries(tableOf(self), input, operation));
}

/** An operator of a frame, a Series or a Scalar. The caller states the result's type. */
export function binary(self: object, method: string, operation: Operation, other: unknown, options?: OperatorOptions): never {
  const fills = isArithmetic(operation.op) || isSeries(self);
  const known = [...(isScalar(self) ? [] : (["axis"] as const)), ...(fills ? (["fillValue"] as const) : [])];
  const { axis, fillValue } = checkOptions(method, options, known);
  const fill = fillValue === undefined || fillValue === null ? undefined : toCell("fillValue", fillValue);
  return dispatch(self, required(method, "other", other), { ...operation, fillValue: fill }, axis) as never;
}
