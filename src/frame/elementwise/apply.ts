import { type Axis, axisNumber, checkOptions, entriesOf, oneOf } from "../../options/arguments.js";
import { mapColumns } from "../../plan/table.js";
import { keyFor } from "../../verbs/elementwise/keys.js";
import { mapByPairs, mapBySeries } from "../../verbs/elementwise/lookup.js";
import type { DataFrame } from "../dataframe.js";
import {
  alongAxis,
  apply,
  firstCallback,
  mapByName,
  type Reducing,
  type Several,
  type Transforming,
  transformByName,
  transformWithCallbacks,
  type ValueFunction,
  valueByValue,
} from "../functions/dispatch.js";
import type {
  Fn,
  FunctionOptions,
  Gap,
  Hint,
  Hinted,
  HintedRow,
  HintedValue,
  InferredRow,
  IsDType,
  Item,
  ResultType,
  Unhinted,
} from "../functions/types.js";
import { isSeries, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { Holds, Label, Row, Widen } from "../types.js";
import type { MappingOf } from "./types.js";

export interface MapOptions {
  /** `"ignore"` leaves missing values missing, without looking them up. */
  readonly naAction?: "ignore" | null;
}

export interface ApplyOptions {
  /** 0 works on each column (the default), and 1 on each row. */
  readonly axis?: Axis | null;
}

function skipsGaps(options: MapOptions | undefined): boolean {
  return oneOf("naAction", checkOptions("map", options, ["naAction"]).naAction ?? null, ["ignore", null]) === "ignore";
}

const axisIn = (method: string, options: ApplyOptions | undefined): 0 | 1 =>
  axisNumber(checkOptions(method, options, ["axis"]).axis);

type PerColumn<S, F> = { readonly [K in Label<S>]?: Several<F> } | ReadonlyMap<string | number, Several<F>>;
type Result<F, T> = F extends "isna" | "notna" | "isnull" | "notnull"
  ? boolean
  : F extends "sqrt" | `log${string}` | "rank" | "diff" | "pct_change" | "pctChange"
    ? number | null
    : F extends "shift"
      ? T | null
      : T;

type Skipping<A> = { readonly naAction?: A };
/** What the callback gets, and what is added to its results, if `naAction` is `A`. */
type Shown<T, A> = [A] extends ["ignore"] ? (unknown extends T ? T : NonNullable<T>) : T;
type Skipped<T, A> = [A] extends ["ignore"] ? Gap<T> : never;
type Cell<S> = S[keyof S];
type Func<A> = string | Fn<A, unknown>;
type ColumnCallbacks<S> = readonly Func<Cell<S>[]>[] | { readonly [K in Label<S>]?: Several<Func<S[K][]>> };
type ValueCallbacks<T> = readonly Func<T>[] | MappingOf<Several<Func<T>>>;
type Down = { readonly axis?: 0 | "index" | "rows" };
type Across = { readonly axis: 1 | "columns" };
type Shaped<T> = { readonly resultType?: T };
type Plain = string | number | bigint | boolean | Date | null | undefined;

/** A frame whose every cell comes from a result of type `U`. */
type Cells<H, S, U, I> = DataFrame<IsDType<H> extends true ? { [K in keyof S]: HintedValue<H, U> } : HintedRow<H, S>, I>;
type Each<H, S, U, I, N extends string = string> =
  IsDType<H> extends true ? Series<HintedValue<H, U>, I, N> : DataFrame<HintedRow<H, S, U[]>, I>;
type Rowwise<U, T, I> = [T] extends ["expand"]
  ? DataFrame<[U] extends [readonly unknown[]] ? Row : InferredRow<U[]>, I>
  : unknown extends U
    ? Series<unknown, I>
    : [T] extends ["reduce"]
      ? Series<Widen<U>, I>
      : [U] extends [Plain | ArrayLike<unknown>]
        ? Series<Widen<U>, I>
        : DataFrame<InferredRow<U[]>, I>;
type Columnwise<U, T, S, I> = [T] extends ["reduce"]
  ? Series<Widen<U>>
  : [U] extends [Plain]
    ? Series<Widen<U>>
    : DataFrame<{ [K in keyof S]: U extends ArrayLike<unknown> ? Widen<Item<U>> : unknown }, I>;

export class FrameFunctions<S, I> {
  /**
   * Applies a function of one value to every cell. A name runs in SQL. A callback is lazy with `returns`, which is one
   * dtype or one for each column; without, the call gives a promise.
   *
   * @example
   * await new pt.DataFrame({ a: [4, 9] }).map("sqrt").toRecords(); // => [{ a: 2 }, { a: 3 }]
   */
  map<F extends ValueFunction>(func: F, options?: MapOptions): DataFrame<{ [K in keyof S]: Result<F, S[K]> }, I>;
  map<const H extends Hint, U, A extends MapOptions["naAction"] = undefined>(
    func: Fn<Shown<Cell<S>, A>, U>,
    options: Skipping<A> & FunctionOptions & Hinted<H>,
  ): Cells<H, S, U | Skipped<Cell<S>, A>, I>;
  map<U, A extends MapOptions["naAction"] = undefined>(
    func: Fn<Shown<Cell<S>, A>, U>,
    options?: Skipping<A> & FunctionOptions & Unhinted,
  ): Promise<DataFrame<{ [K in keyof S]: Widen<Awaited<U> | Skipped<Cell<S>, A>> }, I>>;
  map(func: unknown, options?: MapOptions): unknown {
    if (typeof func === "function") return valueByValue("map", this, func, options);
    skipsGaps(options);
    return mapByName(this, func);
  }

  /**
   * Applies a function that keeps the rows, given by name. A list gives a column such as `a_sqrt` for each pair of a column
   * and a function, and a mapping names the functions for each column. A callback gets each whole column as an array, or
   * with `{ axis: 1 }` each row as a record, and returns one of the same shape.
   *
   * @example
   * new pt.DataFrame({ a: [4, 9] }).transform(["sqrt", "cumsum"]).columns; // => ["a_sqrt", "a_cumsum"]
   */
  transform<F extends Transforming>(func: F, options?: ApplyOptions): DataFrame<{ [K in keyof S]: Result<F, S[K]> }, I>;
  transform(func: readonly string[] | PerColumn<S, string>, options?: ApplyOptions): DataFrame<Row, I>;
  transform<const H extends Hint, U>(func: Fn<S, U>, options: Across & FunctionOptions & Hinted<H>): Cells<H, S, unknown, I>;
  transform<const H extends Hint, U>(
    func: Fn<Cell<S>[], U>,
    options: Down & FunctionOptions & Hinted<H>,
  ): Cells<H, S, Item<Awaited<U>>, I>;
  transform<U>(func: Fn<S, U>, options: Across & FunctionOptions & Unhinted): Promise<DataFrame<{ [K in keyof S]: unknown }, I>>;
  transform<U>(
    func: Fn<Cell<S>[], U>,
    options?: Down & FunctionOptions & Unhinted,
  ): Promise<DataFrame<{ [K in keyof S]: Widen<Item<Awaited<U>>> }, I>>;
  transform(func: ColumnCallbacks<S>, options: Down & FunctionOptions & Hinted<Hint>): DataFrame<Row, I>;
  transform(func: ColumnCallbacks<S>, options?: Down & FunctionOptions & Unhinted): Promise<DataFrame<Row, I>>;
  transform(func: unknown, options?: ApplyOptions): unknown {
    if (typeof func === "function") return alongAxis("transform", this, func, options);
    if (firstCallback(func)) return transformWithCallbacks("transform", this, func, options);
    return transformByName("transform", this, func, axisIn("transform", options));
  }

  /**
   * Calls the function of that name on each column, or with `{ axis: 1 }` on each row. Lists and mappings of names work as
   * in `agg` if they reduce, and else as in `transform`.
   *
   * A callback gets each whole column as an array, or each row as a record. Single values make a Series, and arrays for
   * columns or records for rows make a frame. With a hint, one value a column needs `{ resultType: "reduce" }`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [3, 4] }).apply("sum", { axis: 1 }).toList(); // => [4, 6]
   */
  apply<F extends Transforming>(func: F, options?: ApplyOptions): DataFrame<{ [K in keyof S]: Result<F, S[K]> }, I>;
  apply(func: Reducing | { readonly [K in Label<S>]?: Reducing }, options?: ApplyOptions): Series;
  apply(func: readonly string[] | PerColumn<S, string>, options?: ApplyOptions): DataFrame;
  apply<const H extends Hint, U>(
    func: Fn<S, U>,
    options: Across & Shaped<ResultType> & FunctionOptions & Hinted<H>,
  ): Each<H, S, Awaited<U>, I>;
  apply<U, T extends ResultType | undefined = undefined>(
    func: Fn<S, U>,
    options: Across & Shaped<T> & FunctionOptions & Unhinted,
  ): Promise<Rowwise<Awaited<U>, T, I>>;
  apply<const H extends Hint, U, T extends ResultType | undefined = undefined>(
    func: Fn<Cell<S>[], U>,
    options: Down & Shaped<T> & FunctionOptions & Hinted<H>,
  ): [T] extends ["reduce"] ? Series<HintedValue<H, U>> : Cells<H, S, Item<Awaited<U>>, I>;
  apply<U, T extends ResultType | undefined = undefined>(
    func: Fn<Cell<S>[], U>,
    options?: Down & Shaped<T> & FunctionOptions & Unhinted,
  ): Promise<Columnwise<Awaited<U>, T, S, I>>;
  apply(func: unknown, options?: ApplyOptions): unknown {
    if (typeof func === "function") return alongAxis("apply", this, func, options);
    if (firstCallback(func)) return transformWithCallbacks("apply", this, func, options);
    return apply(this, func, axisIn("apply", options));
  }
}

export class SeriesFunctions<T, I, N extends string> {
  /**
   * Translates each value through an object, a Map or a Series; a value that it lacks becomes missing. A large mapping
   * is joined, not written into the query. The name of a function of one value works too.
   *
   * A callback gets each value, null for a gap, and may be async. With `returns` the call is lazy; without, it gives a
   * promise, and the dtype is inferred from the first `compute.shortcut_limit` rows.
   *
   * @example
   * await new pt.Series(["a", "b", "c"]).map({ a: 1, b: 2 }).toList(); // => [1, 2, null]
   */
  map<F extends ValueFunction>(func: F, options?: MapOptions): Series<Result<F, T>, I, N>;
  map<const H extends Hint, U, A extends MapOptions["naAction"] = undefined>(
    func: Fn<Shown<T, A>, U>,
    options: Skipping<A> & FunctionOptions & Hinted<H>,
  ): Each<H, Record<N, T>, Awaited<U> | Skipped<T, A>, I, N>;
  map<U, A extends MapOptions["naAction"] = undefined>(
    func: Fn<Shown<T, A>, U>,
    options?: Skipping<A> & FunctionOptions & Unhinted,
  ): Promise<Series<Widen<Awaited<U> | Skipped<T, A>>, I, N>>;
  map<U>(func: Holds<U>, options?: MapOptions): Series<U | null, I, N>;
  map<U>(func: ReadonlyMap<unknown, U>, options?: MapOptions): Series<Widen<U> | null, I, N>;
  map<M extends Readonly<Record<string, unknown>>>(func: M, options?: MapOptions): Series<Widen<M[keyof M]> | null, I, N>;
  map(func: unknown, options?: MapOptions): unknown {
    if (typeof func === "function") return valueByValue("map", this, func, options);
    const skipGaps = skipsGaps(options);
    const entries = entriesOf(func);
    if (!entries && !isSeries(func)) return mapByName(this, func);
    return seriesOf(
      mapColumns(tableOf(this), (x) =>
        entries
          ? mapByPairs(
              x,
              entries.map(([key, value]) => [keyFor(key, x.dtype, !(func instanceof Map)), value]),
              skipGaps,
            )
          : mapBySeries(x, tableOf(func as object), skipGaps),
      ),
    );
  }

  /**
   * Applies a function that keeps the rows, given by name. A list or a mapping of names gives a frame with a column for each.
   * A callback gets each value, as in `map`.
   *
   * @example
   * await new pt.Series([1, 2, 3]).transform("cumsum").toList(); // => [1, 3, 6]
   */
  transform<F extends Transforming>(func: F, options?: Record<string, never>): Series<Result<F, T>, I, N>;
  transform(func: readonly string[] | MappingOf<Several<string>>, options?: Record<string, never>): DataFrame<Row, I>;
  transform<const H extends Hint, U>(
    func: Fn<T, U>,
    options: FunctionOptions & Hinted<H>,
  ): Each<H, Record<N, T>, Awaited<U>, I, N>;
  transform<U>(func: Fn<T, U>, options?: FunctionOptions & Unhinted): Promise<Series<Widen<Awaited<U>>, I, N>>;
  transform(func: ValueCallbacks<T>, options: FunctionOptions & Hinted<Hint>): DataFrame<Row, I>;
  transform(func: ValueCallbacks<T>, options?: FunctionOptions & Unhinted): Promise<DataFrame<Row, I>>;
  transform(func: unknown, options?: object): unknown {
    if (typeof func === "function") return valueByValue("transform", this, func, options);
    if (firstCallback(func)) return transformWithCallbacks("transform", this, func, options);
    checkOptions("transform", options, []);
    return transformByName("transform", this, func, 0);
  }

  /**
   * Calls the function of that name. Lists and mappings of names work as in `agg` if they reduce, and else as in `transform`.
   * A callback gets each value, as in `map`.
   *
   * @example
   * await new pt.Series([4, 9]).apply("sqrt").toList(); // => [2, 3]
   */
  apply<F extends Transforming>(func: F, options?: Record<string, never>): Series<Result<F, T>, I, N>;
  apply(func: Reducing, options?: Record<string, never>): Scalar;
  apply(func: readonly Reducing[] | MappingOf<Reducing>, options?: Record<string, never>): Series;
  apply(func: readonly string[] | MappingOf<Several<string>>, options?: Record<string, never>): DataFrame<Row, I>;
  apply<const H extends Hint, U>(func: Fn<T, U>, options: FunctionOptions & Hinted<H>): Each<H, Record<N, T>, Awaited<U>, I, N>;
  apply<U>(func: Fn<T, U>, options?: FunctionOptions & Unhinted): Promise<Series<Widen<Awaited<U>>, I, N>>;
  apply(func: unknown, options?: object): unknown {
    if (typeof func === "function") return valueByValue("apply", this, func, options);
    if (firstCallback(func)) return transformWithCallbacks("apply", this, func, options);
    checkOptions("apply", options, []);
    return apply(this, func, 0);
  }
}
