import { axisNumber, checkOptions } from "../../options/arguments.js";
import { type Operation, operateOnFrame, operateOnScalar, operateOnSeries } from "../../verbs/elementwise/binary.js";
import { isArithmetic } from "../../verbs/operators.js";
import { DataFrame, frameOf } from "../dataframe.js";
import { tableOf } from "../operands.js";
import { Scalar, scalarFrom } from "../scalar.js";
import { Series, seriesOf } from "../series.js";
import { stateOf } from "../state.js";
import { axisOf, required, toCell, toInput } from "./inputs.js";
import type { OperatorOptions } from "./types.js";

const dimensions = (value: unknown): number => (value instanceof DataFrame ? 2 : value instanceof Series ? 1 : 0);

function dispatch(self: object, other: unknown, operation: Operation, axis: unknown): unknown {
  // The operand with more dimensions gives the result its shape.
  if (dimensions(other) > dimensions(self))
    return dispatch(other as object, self, { ...operation, reflected: !operation.reflected }, undefined);
  const input = toInput(other);
  if (self instanceof DataFrame) return frameOf(operateOnFrame(tableOf(self), input, operation, axisNumber(axis, 1)));
  if (self instanceof Scalar) return scalarFrom(operateOnScalar(stateOf(self), input, operation));
  axisOf(self, axis);
  return seriesOf(operateOnSeries(tableOf(self), input, operation));
}

/** An operator of a frame, a Series or a Scalar. The caller states the result's type. */
export function binary(self: object, method: string, operation: Operation, other: unknown, options?: OperatorOptions): never {
  const fills = isArithmetic(operation.op) || self instanceof Series;
  const known = [...(self instanceof Scalar ? [] : (["axis"] as const)), ...(fills ? (["fillValue"] as const) : [])];
  const { axis, fillValue } = checkOptions(method, options, known);
  const fill = fillValue === undefined || fillValue === null ? undefined : toCell("fillValue", fillValue);
  return dispatch(self, required(method, "other", other), { ...operation, fillValue: fill }, axis) as never;
}
