import { invalidArgument } from "../errors.js";
import { isArrayLike } from "../options/arguments.js";
import type { Table } from "../plan/table.js";
import { levelOperand, listOperand, type Operand } from "../verbs/operand.js";
import { DataFrame, frameOf } from "./dataframe.js";
import { Index, indexOf } from "./index-class.js";
import { Scalar } from "./scalar.js";
import { Series, seriesOf } from "./series.js";
import { stateOf } from "./state.js";

/** The state of a DataFrame, a Series or an Index. */
export function tableOf(labelled: object): Table {
  return stateOf(labelled);
}

/** `table` in the same kind of facade as `self`, for a method that frames and Series share. */
export function like<F>(self: F, table: Table): F {
  return (self instanceof Series ? seriesOf(table) : self instanceof Index ? indexOf(table) : frameOf(table)) as F;
}

/** What a user passed, as verbs take it. */
export function toOperand(value: unknown): Operand {
  if (value instanceof Series) return { kind: "series", table: tableOf(value) };
  if (value instanceof Scalar) return { kind: "scalar", expr: stateOf(value) };
  if (value instanceof DataFrame) return { kind: "frame", table: tableOf(value) };
  if (value instanceof Index) return levelOperand(tableOf(value));
  if (value instanceof Promise) throw invalidArgument("An operand is a Promise. Await it first.");
  return isArrayLike(value) ? listOperand(value) : { kind: "value", value };
}

/** The same, after calling a callback once with the lazy `self`. */
export function resolveOperand(value: unknown, self: object): Operand {
  return toOperand(typeof value === "function" ? value(self) : value);
}
