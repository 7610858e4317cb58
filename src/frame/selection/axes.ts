import { invalidArgument } from "../../errors.js";
import { type Axis, axisNumber, oneOf } from "../../options/arguments.js";
import { axisOf } from "../elementwise/inputs.js";

export interface OnRows {
  readonly axis?: Exclude<Axis, 1 | "columns"> | null;
}

export interface OnColumns {
  readonly axis: 1 | "columns";
}

/** The axis, or `fallback` for a frame that was given none. A Series has only 0. */
export function axisIn(self: object, axis: unknown, fallback: 0 | 1 = 0): 0 | 1 {
  const given = axisOf(self, axis);
  return given === undefined ? fallback : (given ?? 0);
}

/** What goes to each axis in a call that takes either one argument and `axis`, or `index` and `columns`. */
export function byAxis(
  method: string,
  given: unknown,
  { axis, index, columns }: { axis?: unknown; index?: unknown; columns?: unknown },
): { index: unknown; columns: unknown } {
  if (given === undefined) {
    axisNumber(axis);
    return { index, columns };
  }
  if (index !== undefined || columns !== undefined)
    throw invalidArgument(`${method} takes one argument with axis, or index and columns, but not both.`);
  return axisNumber(axis) === 0 ? { index: given, columns: undefined } : { index: undefined, columns: given };
}

/** Whether the `errors` option says to raise. */
export function raises(errors: unknown): boolean {
  return oneOf("errors", errors, ["raise", "ignore"]) === "raise";
}
