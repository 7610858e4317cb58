import { invalidArgument, quote } from "../errors.js";
import { isArrayLike, listed } from "../options/arguments.js";
import type { Table } from "../plan/table.js";
import { levelOperand, listOperand, type Operand } from "../verbs/align/operand.js";
import { indexFromValues } from "../verbs/construct/from-values.js";
import type { Groups } from "../verbs/groups.js";
import { frameOf, indexOf, isDataFrame, isIndex, isScalar, isSeries, seriesOf } from "./instances.js";
import { stateOf } from "./state.js";

/** The state of a DataFrame, a Series or an Index. */
export function tableOf(labelled: object): Table {
  return stateOf(labelled);
}

/** The state of a DataFrameGroupBy or a SeriesGroupBy. */
export function groupsOf(groupby: object): Groups {
  return stateOf(groupby);
}

/** Wraps `table` in the class of `self`, for a method that DataFrame, Series and Index share. */
export function like<F>(self: F, table: Table): F {
  return (isSeries(self) ? seriesOf(table) : isIndex(self) ? indexOf(table) : frameOf(table)) as F;
}

/** Converts a user's argument to the operand that verbs take. */
export function toOperand(value: unknown): Operand {
  if (isSeries(value)) return { kind: "series", table: tableOf(value) };
  if (isScalar(value)) return { kind: "scalar", expr: stateOf(value) };
  if (isDataFrame(value)) return { kind: "frame", table: tableOf(value) };
  if (isIndex(value)) return levelOperand(tableOf(value));
  if (value instanceof Promise) throw invalidArgument("An operand is a Promise. Await it first.");
  return isArrayLike(value) ? listOperand(value) : { kind: "value", value };
}

/** Like `toOperand`, but a callback is first called once with `self`. */
export function resolveOperand(value: unknown, self: object): Operand {
  return toOperand(typeof value === "function" ? value(self) : value);
}

/** A Series' values as an Index's table. */
export function valuesAsIndex(table: Table): Table {
  return { ...table, index: table.columns, uniqueIndex: false, columns: [] };
}

/** The argument of `select`, on a frame or on its groups, windows or bins. */
export function selectedLabels(labels: unknown): readonly unknown[] {
  const list = listed(labels);
  if (Array.isArray(list)) return list;
  throw invalidArgument(`select takes an array of labels, not ${quote(labels)}. For one column, use col.`);
}

/** The table of an `index` option: an Index, or a Series or an array of labels. */
export function indexOption(index: unknown): Table | undefined {
  if (isSeries(index)) return valuesAsIndex(tableOf(index));
  return index === undefined ? undefined : isIndex(index) ? stateOf<Table>(index) : indexFromValues(index, null);
}
