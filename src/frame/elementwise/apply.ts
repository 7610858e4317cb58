import { invalidArgument, nearest, PintailError, quote } from "../../errors.js";
import { type Axis, asList, axisNumber, checkOptions, entriesOf, oneOf } from "../../options/arguments.js";
import { field, getColumn, mapColumns, type Table, toLabel, withColumns } from "../../plan/table.js";
import { alignAll } from "../../verbs/align.js";
import { keyFor } from "../../verbs/elementwise/keys.js";
import { mapByPairs, mapBySeries } from "../../verbs/elementwise/lookup.js";
import { UNARY, type UnaryName, unary } from "../../verbs/elementwise/maths.js";
import { camelCase } from "../../verbs/expression/members.js";
import { DataFrame, frameOf } from "../dataframe.js";
import { tableOf } from "../operands.js";
import type { Scalar } from "../scalar.js";
import { Series, seriesOf } from "../series.js";
import { install } from "../state.js";
import type { Holds, Label, Row, Widen } from "../types.js";
import { mapValues } from "./inputs.js";
import type { MappingOf } from "./types.js";

// `map`, `apply` and `transform` with mappings and with the names of functions.

const PER_VALUE = ["round", "isna", "notna", "isnull", "notnull"] as const;
const ALONG_AXIS = [
  "cumsum",
  "cumprod",
  "cummin",
  "cummax",
  "diff",
  "shift",
  "pctChange",
  "rank",
  "ffill",
  "bfill",
  "interpolate",
] as const;
const REDUCING = [
  "count",
  "sum",
  "prod",
  "product",
  "mean",
  "median",
  "min",
  "max",
  "std",
  "var",
  "sem",
  "skew",
  "kurt",
  "kurtosis",
  "quantile",
  "nunique",
  "any",
  "all",
  "idxmin",
  "idxmax",
  "size",
] as const;
const NUMPY_NAMES = new Map<string, UnaryName>([
  ["absolute", "abs"],
  ["negative", "neg"],
  ["invert", "not"],
]);

type ValueFunction = UnaryName | (typeof PER_VALUE)[number] | "absolute" | "negative" | "invert";
type Transforming = ValueFunction | (typeof ALONG_AXIS)[number] | "pct_change";
type Reducing = (typeof REDUCING)[number];
type Several<F> = F | readonly F[];

export interface MapOptions {
  /** `"ignore"` leaves missing values missing, without looking them up. */
  readonly naAction?: "ignore" | null;
}

export interface ApplyOptions {
  /** 0 works on each column (the default), and 1 on each row. */
  readonly axis?: Axis;
}

const has = (names: readonly string[], name: string): boolean => names.includes(name);
const isUnary = (name: string): name is UnaryName => Object.hasOwn(UNARY, name);
const isPerValue = (name: string): boolean => isUnary(name) || has(PER_VALUE, name);

/** The method that a function's name stands for. */
function methodNamed(method: string, func: unknown): string {
  if (typeof func === "function")
    throw new PintailError(
      "UNSUPPORTED",
      `${method} does not take a JavaScript function yet. Pass a function's name, such as "sqrt".`,
    );
  if (typeof func !== "string")
    throw invalidArgument(`${method} takes the name of a function, such as "sqrt", not ${quote(func)}.`);
  const name = NUMPY_NAMES.get(func) ?? camelCase(func);
  const known = [...Object.keys(UNARY), ...PER_VALUE, ...ALONG_AXIS, ...REDUCING];
  if (!known.includes(name))
    throw invalidArgument(`${method} knows no function ${quote(func)}. Did you mean ${nearest(func, known)}?`);
  return name;
}

function invoke(self: object, name: string, ...args: unknown[]): unknown {
  return (self as Record<string, (...args: unknown[]) => unknown>)[name](...args);
}

function run(self: object, name: string, axis: 0 | 1): unknown {
  if (isUnary(name)) return mapValues(self, (column) => unary(name, column));
  return axis === 1 && !isPerValue(name) ? invoke(self, name, { axis }) : invoke(self, name);
}

function transformed(method: string, self: object, func: unknown, axis: 0 | 1 = 0): object {
  const name = methodNamed(method, func);
  if (has(REDUCING, name))
    throw invalidArgument(
      `${method} needs a function that gives a value for every row, and ${quote(func)} gives one in all. Use agg.`,
    );
  return run(self, name, axis) as object;
}

/** The label of each result column, the column it reads, and its function. */
function steps(self: object, func: unknown): [string, Table, unknown][] {
  const table = tableOf(self);
  const entries = entriesOf(func);
  const sources = entries ?? table.columns.map(({ label }): [unknown, unknown] => [label, func]);
  // pandas gives two levels of labels as soon as there is one list.
  const isNested = sources.some(([, names]) => Array.isArray(names));
  return sources.flatMap(([key, names]) => {
    const source = self instanceof Series ? table : { ...table, columns: [getColumn(table, key)] };
    const labelFor = (name: unknown): string =>
      self instanceof Series && !entries ? String(name) : isNested ? `${toLabel(key)}_${name}` : toLabel(key);
    return asList(names).map((name): [string, Table, unknown] => [labelFor(name), source, name]);
  });
}

const isSeveral = (func: unknown): boolean => Array.isArray(func) || entriesOf(func) !== null;
const namesIn = (func: unknown): unknown[] => (entriesOf(func)?.map(([, names]) => names) ?? [func]).flat();

function transform(method: string, self: object, func: unknown, axis: 0 | 1): object {
  if (!isSeveral(func)) return transformed(method, self, func, axis);
  if (axis === 1) throw new PintailError("UNSUPPORTED", `With { axis: 1 }, ${method} takes one function at a time.`);
  const planned = steps(self, func);
  if (!planned.length) throw invalidArgument(`${method} needs at least one function and one column.`);
  const results = alignAll(
    planned.map(([, source, name]) => tableOf(transformed(method, seriesOf(source), name))),
    "left",
    true,
  );
  return frameOf(
    withColumns(
      results[0],
      results.map(({ columns }, i) => field(planned[i][0], columns[0].expr)),
    ),
  );
}

function apply(self: object, func: unknown, axis: 0 | 1): unknown {
  if (!isSeveral(func)) return run(self, methodNamed("apply", func), axis);
  if (!namesIn(func).some((name) => has(REDUCING, methodNamed("apply", name)))) return transform("apply", self, func, axis);
  return axis === 1 ? invoke(self, "agg", func, { axis }) : invoke(self, "agg", func);
}

function skipsGaps(options: MapOptions | undefined): boolean {
  return oneOf("naAction", checkOptions("map", options, ["naAction"]).naAction ?? null, ["ignore", null]) === "ignore";
}

function mapByName(self: object, func: unknown): unknown {
  const name = methodNamed("map", func);
  if (!isPerValue(name)) throw invalidArgument(`map needs a function of one value, not ${quote(func)}. Use transform or agg.`);
  return run(self, name, 0);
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

export class FrameFunctions<S, I> {
  /**
   * Applies a function of one value, given by name, to every cell.
   *
   * @example
   * await new pt.DataFrame({ a: [4, 9] }).map("sqrt").toRecords(); // => [{ a: 2 }, { a: 3 }]
   */
  map<F extends ValueFunction>(func: F, options?: MapOptions): DataFrame<{ [K in keyof S]: Result<F, S[K]> }, I> {
    skipsGaps(options);
    return mapByName(this, func) as never;
  }

  /**
   * Applies a function that keeps the rows, given by name. A list gives a column such as `a_sqrt` for each pair of a column
   * and a function, and a mapping names the functions for each column.
   *
   * @example
   * new pt.DataFrame({ a: [4, 9] }).transform(["sqrt", "cumsum"]).columns; // => ["a_sqrt", "a_cumsum"]
   */
  transform<F extends Transforming>(func: F, options?: ApplyOptions): DataFrame<{ [K in keyof S]: Result<F, S[K]> }, I>;
  transform(func: readonly string[] | PerColumn<S, string>, options?: ApplyOptions): DataFrame<Row, I>;
  transform(func: unknown, options?: ApplyOptions): unknown {
    return transform("transform", this, func, axisIn("transform", options));
  }

  /**
   * Calls the function of that name on each column, or with `{ axis: 1 }` on each row. Lists and mappings of names work as
   * in `agg` if they reduce, and else as in `transform`.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2], b: [3, 4] }).apply("sum", { axis: 1 }).toList(); // => [4, 6]
   */
  apply<F extends Transforming>(func: F, options?: ApplyOptions): DataFrame<{ [K in keyof S]: Result<F, S[K]> }, I>;
  apply(func: Reducing | { readonly [K in Label<S>]?: Reducing }, options?: ApplyOptions): Series;
  apply(func: readonly string[] | PerColumn<S, string>, options?: ApplyOptions): DataFrame;
  apply(func: unknown, options?: ApplyOptions): unknown {
    return apply(this, func, axisIn("apply", options));
  }
}

export class SeriesFunctions<T, I, N extends string> {
  /**
   * Translates each value through an object, a Map or a Series; a value that it lacks becomes missing. A large mapping
   * is joined, not written into the query. The name of a function of one value works too.
   *
   * @example
   * await new pt.Series(["a", "b", "c"]).map({ a: 1, b: 2 }).toList(); // => [1, 2, null]
   */
  map<F extends ValueFunction>(func: F, options?: MapOptions): Series<Result<F, T>, I, N>;
  map<U>(func: Holds<U>, options?: MapOptions): Series<U | null, I, N>;
  map<U>(func: ReadonlyMap<unknown, U>, options?: MapOptions): Series<Widen<U> | null, I, N>;
  map<M extends Readonly<Record<string, unknown>>>(func: M, options?: MapOptions): Series<Widen<M[keyof M]> | null, I, N>;
  map(func: unknown, options?: MapOptions): unknown {
    const skipGaps = skipsGaps(options);
    const entries = entriesOf(func);
    if (!entries && !(func instanceof Series)) return mapByName(this, func);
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
   *
   * @example
   * await new pt.Series([1, 2, 3]).transform("cumsum").toList(); // => [1, 3, 6]
   */
  transform<F extends Transforming>(func: F, options?: Record<string, never>): Series<Result<F, T>, I, N>;
  transform(func: readonly string[] | MappingOf<Several<string>>, options?: Record<string, never>): DataFrame<Row, I>;
  transform(func: unknown, options?: Record<string, never>): unknown {
    checkOptions("transform", options, []);
    return transform("transform", this, func, 0);
  }

  /**
   * Calls the function of that name. Lists and mappings of names work as in `agg` if they reduce, and else as in `transform`.
   *
   * @example
   * await new pt.Series([4, 9]).apply("sqrt").toList(); // => [2, 3]
   */
  apply<F extends Transforming>(func: F, options?: Record<string, never>): Series<Result<F, T>, I, N>;
  apply(func: Reducing, options?: Record<string, never>): Scalar;
  apply(func: readonly Reducing[] | MappingOf<Reducing>, options?: Record<string, never>): Series;
  apply(func: readonly string[] | MappingOf<Several<string>>, options?: Record<string, never>): DataFrame<Row, I>;
  apply(func: unknown, options?: Record<string, never>): unknown {
    checkOptions("apply", options, []);
    return apply(this, func, 0);
  }
}

declare module "../dataframe.js" {
  interface DataFrame<S, I> extends FrameFunctions<S, I> {}
}
declare module "../series.js" {
  interface Series<T, I, N> extends SeriesFunctions<T, I, N> {}
}
install(FrameFunctions, DataFrame);
install(SeriesFunctions, Series);
