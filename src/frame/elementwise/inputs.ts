import { invalidArgument, PintailError, quote } from "../../errors.js";
import { axisNumber, entriesOf, isArrayLike, oneOf } from "../../options/arguments.js";
import type { Expr } from "../../plan/expr.js";
import { type Field, mapColumns, type Table } from "../../plan/table.js";
import { type Constant, LazyValue } from "../../verbs/align/operand.js";
import type { Input } from "../../verbs/elementwise/broadcast.js";
import { isDataFrame, isScalar, scalarFrom } from "../instances.js";
import { like, tableOf, toOperand } from "../operands.js";
import { stateOf } from "../state.js";

// Arguments and results of the methods that frames, Series and Scalars share.

/** An operand, or an object or a Map of them. */
export function toInput(value: unknown): Input {
  const entries = entriesOf(value);
  if (!entries) return toOperand(value);
  return { kind: "mapping", entries: entries.map(([key, entry]) => [key, toOperand(entry)]), textKeys: !(value instanceof Map) };
}

/** Like `toInput`, but a callback is first called once with `self`. */
export function resolveInput(value: unknown, self: object): Input {
  return toInput(typeof value === "function" ? value(self) : value);
}

export function toCell(name: string, value: unknown): Constant {
  const input = toInput(value);
  if (input.kind === "value" || input.kind === "scalar") return input;
  throw invalidArgument(`${name} must be one value or a Scalar, not ${quote(value)}.`);
}

/** Checks one value to search for. Refuses a function, a promise, a frame or a Series, which would silently match nothing. */
export function toMember(value: unknown): unknown {
  if (typeof value !== "object" && typeof value !== "function") return value;
  if (isScalar(value)) return new LazyValue(stateOf(value));
  if (typeof value === "function" || (!isArrayLike(value) && toOperand(value).kind !== "value"))
    throw invalidArgument(`Expected one value to look for, not ${quote(value)}.`);
  return value;
}

/** The labels of an Index of one level as a Series' table, on the rows of its frame. */
export function labelsAsValues(method: string, index: object): Table {
  const table = tableOf(index);
  if (table.index.length === 1) return { ...table, columns: table.index };
  throw new PintailError("UNSUPPORTED", `${method} needs an index of one level. Pick one with getLevelValues, or use toFrame.`);
}

export function required<T>(method: string, name: string, value: T | undefined): T {
  if (value === undefined) throw invalidArgument(`${method} needs its argument ${name}. For a missing value, pass null.`);
  return value;
}

/** A frame's axis, undefined if none is given. A Series has only its rows, which verbs know as null. */
export function axisOf(self: object, axis: unknown): 0 | 1 | null | undefined {
  if (isDataFrame(self)) return axis === undefined ? undefined : axisNumber(axis);
  oneOf("The axis of a Series", axis ?? 0, [0, "index", "rows"]);
  return null;
}

/** `self` with each column, or its one value, mapped. The caller states the type. */
export function mapValues(self: object, map: (column: Field) => Expr): never {
  if (isScalar(self)) return scalarFrom(map({ label: null, expr: stateOf(self) })) as never;
  return like(
    self,
    mapColumns(tableOf(self), (_, column) => map(column)),
  ) as never;
}
