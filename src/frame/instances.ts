import { settleAxis } from "../plan/column-axis.js";
import type { Expr } from "../plan/expr.js";
import type { Table } from "../plan/table.js";
import { unmasked } from "../verbs/align/own-labels.js";
import type { Groups } from "../verbs/groups.js";
import type { DataFrame } from "./dataframe.js";
import type { DataFrameGroupBy, SeriesGroupBy } from "./groupby.js";
import type { Index, MultiIndex } from "./index-class.js";
import type { Scalar } from "./scalar.js";
import type { Series } from "./series.js";
import type { Session } from "./session.js";
import { create } from "./state.js";
import type { NoLevels, Row } from "./types.js";

// Makes and recognises instances of the public classes, without importing those classes.
//
// A class imports its topics, so a topic cannot import the class in return. It uses these functions, which find the class
// when they are called. By then `src/index.ts` has loaded every class, and each has registered itself here.

interface Classes {
  DataFrame: typeof DataFrame;
  Series: typeof Series;
  Index: typeof Index;
  MultiIndex: typeof MultiIndex;
  Scalar: typeof Scalar;
  DataFrameGroupBy: typeof DataFrameGroupBy;
  SeriesGroupBy: typeof SeriesGroupBy;
  Session: typeof Session;
}

const classes = {} as Classes;

export function register(loaded: Partial<Classes>): void {
  Object.assign(classes, loaded);
}

/** `instanceof` for one class. A program that imports only `pintail/validate` has loaded none, and so has no instances. */
function instanceTest<Name extends keyof Classes>(name: Name) {
  return (value: unknown): value is Classes[Name]["prototype"] => name in classes && value instanceof classes[name];
}

export const isDataFrame = instanceTest("DataFrame");
export const isSeries = instanceTest("Series");
export const isIndex = instanceTest("Index");
export const isScalar = instanceTest("Scalar");
export const isDataFrameGroupBy = instanceTest("DataFrameGroupBy");
export const isSeriesGroupBy = instanceTest("SeriesGroupBy");
export const isSession = instanceTest("Session");

export function frameOf<S = Row, I = NoLevels>(table: Table): DataFrame<S, I> {
  return create(classes.DataFrame, settleAxis(unmasked(table)));
}

/** The Series for a table of one column. */
export function seriesOf<T = unknown, I = NoLevels, N extends string = string>(table: Table): Series<T, I, N> {
  return create(classes.Series, settleAxis(table, true));
}

/** The index of a table. */
export function indexOf<T = unknown, N extends PropertyKey = PropertyKey>(table: Table): Index<T, N> {
  return create(table.index.length > 1 ? classes.MultiIndex : classes.Index, { ...table, columns: [], columnAxis: undefined });
}

export function scalarFrom<T = unknown>(expr: Expr): Scalar<T> {
  return create(classes.Scalar, expr);
}

export function frameGroupBy<G = DataFrameGroupBy>(groups: Groups): G {
  return create(classes.DataFrameGroupBy, groups);
}

/** `groups.values` has exactly one column. */
export function seriesGroupBy<G = SeriesGroupBy>(groups: Groups): G {
  return create(classes.SeriesGroupBy, groups);
}

/** `new DataFrame(data)`, for a method that takes plain data in place of a frame. */
export function newDataFrame(data: Row): DataFrame {
  return new classes.DataFrame(data);
}

/** `new Series(values)`, for a method that takes plain values in place of a Series. */
export function newSeries<T>(values: ArrayLike<T> | ReadonlyMap<unknown, T>): Series<T> {
  return new classes.Series(values);
}
