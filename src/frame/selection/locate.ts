import { invalidArgument, quote } from "../../errors.js";
import type { Table } from "../../plan/table.js";
import { pickColumns } from "../../verbs/selection/column-keys.js";
import { checkDepth, labelParts, type Slice, Tuple } from "../../verbs/selection/keys.js";
import { respeltKey } from "../../verbs/selection/labels.js";
import { locateInFrame, locateInSeries } from "../../verbs/selection/locate.js";
import { cellOf, rowAtPosition, rowWithLabel } from "../../verbs/selection/one-row.js";
import type { DataFrame } from "../dataframe.js";
import { scalarFrom } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { Cell, Label, Only, Some } from "../types.js";
import type { ByKey, LazyList, LevelsAfter, ManyPositions, OneLabel, OnePosition, RowKey } from "./key-types.js";
import { facadeOf, toKey, toValue } from "./keys.js";

function checkCount(method: string, args: readonly unknown[], least: number, most: number, usage: string): void {
  if (args.length < least || args.length > most) throw invalidArgument(`${method} takes ${usage}, not ${args.length} arguments.`);
}

function locate(self: object, method: "loc" | "iloc", args: readonly unknown[]): unknown {
  checkCount(method, args, 1, 2, "rows and, optionally, columns");
  const columns = args[1] === undefined ? undefined : toKey(args[1], self);
  return facadeOf(locateInFrame(tableOf(self), toKey(args[0], self), columns, method === "loc" ? "label" : "position"));
}

function cellAt<T>(table: Table, label: unknown): Scalar<T> {
  const parts = respeltKey(table.index, labelParts(toValue(label)));
  checkDepth(table, parts);
  if (parts.length < table.index.length)
    throw invalidArgument(
      `at needs a label for each of the ${table.index.length} levels, not ${quote(label)}. Use loc for part of a key.`,
    );
  return scalarFrom(cellOf(rowWithLabel(table, parts)));
}

/** Columns by a slice, a mask or a list that the compiler cannot read. */
type SomeColumns<S, I> =
  Slice | readonly boolean[] | LazyList | ((frame: DataFrame<S, I>) => Slice | readonly (string | boolean)[]);

/** Columns have no order to the compiler, so it knows what a slice keeps only if the slice has no ends. */
type Sliced<S, C> = [C] extends [Slice<never> | null | undefined] ? S : Some<S>;

export class FrameLocating<S, I> {
  static readonly variadic = ["loc", "iloc", "at", "iat"];

  /**
   * Rows, and optionally columns, by label: pandas' `df.loc[rows, columns]`. Each is a label, a list, a `slice`,
   * a mask or a callback that gives one of those. One whole label gives its row as a Series, and must not repeat.
   * An outer label of several levels, or a partial date such as `"2024-03"`, gives all of its rows.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 2, 3], b: [4, 5, 6] }, { index: ["x", "y", "z"] });
   * await df.loc(pt.slice("y", "z"), "b").toList(); // => [5, 6]
   */
  loc<const R extends RowKey>(
    rows: R | ((frame: DataFrame<S, I>) => R),
  ): ByKey<R, I, Series<S[keyof S]>, DataFrame<S, LevelsAfter<R, I>>>;
  loc<const R extends RowKey, C extends SomeColumns<S, I>>(
    rows: R | ((frame: DataFrame<S, I>) => R),
    columns: C,
  ): ByKey<R, I, Series<S[keyof S]>, DataFrame<Sliced<S, C>, LevelsAfter<R, I>>>;
  loc<const R extends RowKey, K extends Label<S>>(
    rows: R | ((frame: DataFrame<S, I>) => R),
    columns: readonly K[],
  ): ByKey<R, I, Series<S[K]>, DataFrame<Only<S, K>, LevelsAfter<R, I>>>;
  loc<const R extends RowKey, K extends Label<S>>(
    rows: R | ((frame: DataFrame<S, I>) => R),
    column: K | ((frame: DataFrame<S, I>) => K),
  ): ByKey<R, I, Scalar<Cell<S, K>>, Series<Cell<S, K>, LevelsAfter<R, I>, K>>;
  loc(...args: unknown[]): unknown {
    return locate(this, "loc", args);
  }

  /**
   * Rows, and optionally columns, by position: pandas' `df.iloc[rows, columns]`. Negative positions count from
   * the end. One position gives its row as a Series.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2, 3], b: [4, 5, 6] }).iloc([-1, 0], 1).toList(); // => [6, 4]
   */
  iloc(rows: ManyPositions | ((frame: DataFrame<S, I>) => ManyPositions), columns?: null): DataFrame<S, I>;
  iloc<C extends ManyPositions | ((frame: DataFrame<S, I>) => ManyPositions) | null | undefined>(
    rows: ManyPositions | ((frame: DataFrame<S, I>) => ManyPositions),
    columns: C,
  ): DataFrame<Sliced<S, C>, I>;
  iloc(rows: ManyPositions | ((frame: DataFrame<S, I>) => ManyPositions), column: number): Series<S[keyof S], I>;
  iloc(row: OnePosition | ((frame: DataFrame<S, I>) => OnePosition), columns?: ManyPositions | null): Series<S[keyof S]>;
  iloc(row: OnePosition, column: number): Scalar<S[keyof S]>;
  iloc(...args: unknown[]): unknown {
    return locate(this, "iloc", args);
  }

  /**
   * One value, by the labels of its row and column.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }, { index: ["x", "y"] }).at("y", "a"); // => 2
   */
  at<K extends Label<S>>(row: OneLabel | readonly unknown[], column: K): Scalar<S[K]>;
  at(...args: unknown[]): unknown {
    checkCount("at", args, 2, 2, "a row label and a column label");
    return cellAt(pickColumns(tableOf(this), { kind: "one", value: args[1] }, "label"), args[0]);
  }

  /**
   * One value, by the positions of its row and column.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [3, 4] }).iat(-1, 1); // => 4
   */
  iat(row: OnePosition, column: number): Scalar<S[keyof S]>;
  iat(...args: unknown[]): unknown {
    checkCount("iat", args, 2, 2, "a row position and a column position");
    return scalarFrom(
      cellOf(rowAtPosition(pickColumns(tableOf(this), { kind: "one", value: args[1] }, "position"), toValue(args[0]))),
    );
  }
}

export class SeriesLocating<T, I, N extends string> {
  static readonly variadic = ["loc", "iloc", "at", "iat"];

  /**
   * Values by label: a label, a list, a `slice`, a mask or a callback that gives one of those; on several levels,
   * one key for each. One whole label gives a Scalar, and must not repeat.
   *
   * @example
   * await new pt.Series([1, 2, 3], { index: ["x", "y", "z"] }).loc(["z", "x"]).toList(); // => [3, 1]
   */
  loc<const R extends RowKey>(key: R | ((series: Series<T, I, N>) => R)): ByKey<R, I, Scalar<T>, Series<T, LevelsAfter<R, I>, N>>;
  loc<const P extends readonly [RowKey, RowKey, ...RowKey[]]>(
    ...keys: P
  ): ByKey<Tuple<P>, I, Scalar<T>, Series<T, LevelsAfter<Extract<P[number], OneLabel>, I>, N>>;
  loc(...keys: unknown[]): unknown {
    const key = toKey(keys.length > 1 ? new Tuple(keys) : keys[0], this);
    return facadeOf(locateInSeries(tableOf(this), key, "label"));
  }

  /**
   * Values by position. Negative positions count from the end, and one position gives a Scalar.
   *
   * @example
   * await new pt.Series([1, 2, 3]).iloc(pt.slice(null, null, -1)).toList(); // => [3, 2, 1]
   */
  iloc(key: ManyPositions | ((series: Series<T, I, N>) => ManyPositions)): Series<T, I, N>;
  iloc(key: OnePosition | ((series: Series<T, I, N>) => OnePosition)): Scalar<T>;
  iloc(...args: unknown[]): unknown {
    checkCount("iloc", args, 1, 1, "one key on a Series");
    return facadeOf(locateInSeries(tableOf(this), toKey(args[0], this), "position"));
  }

  /**
   * One value, by its label.
   *
   * @example
   * await new pt.Series([1, 2], { index: ["x", "y"] }).at("y"); // => 2
   */
  at(label: OneLabel | readonly unknown[]): Scalar<T>;
  at(...args: unknown[]): unknown {
    return cellAt(tableOf(this), args.length > 1 ? args : args[0]);
  }

  /**
   * One value, by its position.
   *
   * @example
   * await new pt.Series([1, 2]).iat(-1); // => 2
   */
  iat(position: OnePosition): Scalar<T>;
  iat(...args: unknown[]): unknown {
    checkCount("iat", args, 1, 1, "one position on a Series");
    return scalarFrom(cellOf(rowAtPosition(tableOf(this), toValue(args[0]))));
  }
}
