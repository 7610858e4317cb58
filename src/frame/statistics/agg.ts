import { type Axis, axisNumber, checkOptions, mappedOrListed } from "../../options/arguments.js";
import type { AggCallback } from "../../verbs/statistics/agg-spec.js";
import { aggregateAcross, aggregateDown } from "../../verbs/statistics/agg-table.js";
import { reductionNamed } from "../../verbs/statistics/reductions.js";
import { reduceSeries } from "../../verbs/statistics/totals.js";
import type { DataFrame } from "../dataframe.js";
import { scalarFrom, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { Holds, NoLevels, Row } from "../types.js";
import type { Along, FrameResult } from "./frame-reductions.js";
import { type ColumnTransform, invokeCallback, methodNamed, OTHER_METHODS, seriesOrFrame } from "./group-agg.js";
import type { AggEntry, AggFunc, AggName, Applied, Total } from "./results.js";

const METHODS = [...OTHER_METHODS, "unique", "abs", "round", "argmin", "argmax"];

export class SeriesAggregation<T, I, N extends string> {
  /**
   * Reduces by name, or by a callback that gets the lazy Series and returns a Scalar.
   * A list gives a Series labelled by the names, and an object one labelled by its keys.
   *
   * @example
   * await new pt.Series([1, 2, 6]).agg(["min", "mean"]).toList(); // => [1, 3]
   */
  agg<F extends AggName>(func: F): Scalar<Total<F, T>>;
  agg(func: ColumnTransform): Series<unknown, I, N>;
  agg<V>(func: (values: Series<T, I>) => Holds<V>): Scalar<V>;
  agg<const F extends AggFunc<T, I>>(
    func: readonly F[] | Readonly<Record<string, F>> | ReadonlyMap<string | number, F>,
  ): Series<Applied<F, T> | null, NoLevels, N>;
  agg(func: unknown, options?: object): unknown {
    checkOptions("agg", options, []);
    const method = methodNamed(this, func, METHODS);
    if (method) return method();
    const table = tableOf(this);
    if (typeof func === "string") return scalarFrom(reduceSeries(table, reductionNamed(func)));
    if (typeof func === "function") return scalarFrom(invokeCallback(func as AggCallback, table, "series"));
    return seriesOf(aggregateDown(table, mappedOrListed(func), true, invokeCallback).table);
  }

  /**
   * The same as `agg`.
   *
   * @example
   * await new pt.Series([1, 2]).aggregate("sum"); // => 3
   */
  get aggregate(): SeriesAggregation<T, I, N>["agg"] {
    return this.agg;
  }
}

type Down = Along<0 | "index" | "rows">;
type Across = Required<Along<1 | "columns">>;
type ColumnOf<P, E> = E extends { readonly column: infer C extends string } ? C : P;

/** Lists and named aggregations make a frame. Plain names, and callbacks of the whole frame, make a Series. */
type Tabulated<A> = [Extract<A[keyof A], (group: never) => unknown>] extends [never]
  ? A[keyof A] extends string
    ? Series<unknown>
    : DataFrame<{ -readonly [P in keyof A as ColumnOf<P, A[P]>]: unknown }>
  : Series<unknown>;

export class FrameAggregation<S, I> {
  /**
   * Reduces each column, or each row, by name or by a callback that gets a lazy Series and returns a Scalar.
   * One function gives a Series, and a list a frame. An object says what to do with each of some columns.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3] }).agg(["min", "max"]).toRecords(); // => [{ x: 1 }, { x: 3 }]
   */
  agg<F extends AggName, A extends Axis = 0>(func: F, options?: Along<A>): FrameResult<F, S, I, A>;
  agg(func: ColumnTransform, options?: Down): DataFrame<{ [P in keyof S]: unknown }, I>;
  agg<V>(func: (values: Series<unknown, I>) => Holds<V>, options?: Down): Series<V>;
  agg(func: readonly AggFunc<unknown, I>[], options?: Down): DataFrame<{ [P in keyof S]: unknown }>;
  agg<F extends AggName>(func: readonly F[], options: Across): DataFrame<Record<F, unknown>, I>;
  agg(func: ReadonlyMap<unknown, AggName>, options?: Along<Axis>): Series<unknown>;
  agg(func: ReadonlyMap<unknown, AggName | readonly AggName[]>, options?: Along<Axis>): DataFrame<Row>;
  agg(func: Readonly<Record<string, AggName>>, options: Across): Series<unknown>;
  agg(func: Readonly<Record<string, AggName | readonly AggName[]>>, options: Across): DataFrame<Row>;
  agg<P extends string, const A extends { readonly [Q in P]: AggEntry<S, I, Q> }>(
    func: A & Record<P, unknown>,
    options?: Down,
  ): Tabulated<A>;
  agg(func: unknown, options?: Along<Axis>): unknown {
    const across = axisNumber(checkOptions("agg", options, ["axis"]).axis) === 1;
    const method = !across && methodNamed(this, func, METHODS);
    if (method) return method();
    const { table, series } = across
      ? aggregateAcross(tableOf(this), mappedOrListed(func))
      : aggregateDown(tableOf(this), mappedOrListed(func), false, invokeCallback);
    return seriesOrFrame(table, series);
  }

  /**
   * The same as `agg`.
   *
   * @example
   * await new pt.DataFrame({ x: [1, 3] }).aggregate({ x: "sum" }).toList(); // => [4]
   */
  get aggregate(): FrameAggregation<S, I>["agg"] {
    return this.agg;
  }
}
