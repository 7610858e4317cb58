import { invalidArgument } from "../../errors.js";
import { axisNumber, oneOf } from "../../options/arguments.js";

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
