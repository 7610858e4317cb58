import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument, quote } from "../../errors.js";
import { checkOptions, entriesOf, flag, isArrayLike } from "../../options/arguments.js";
import { FALSE } from "../../plan/build.js";
import type { Table } from "../../plan/table.js";
import { combineFrames, combineSeries, updateFrame, updateSeries } from "../../verbs/elementwise/combine.js";
import { type CompareRule, compareFrames, compareSeries, equals } from "../../verbs/elementwise/compare.js";
import { keyFor } from "../../verbs/elementwise/keys.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf, isDataFrame, isSeries, newDataFrame, newSeries, scalarFrom, seriesOf } from "../instances.js";
import { tableOf } from "../operands.js";
import { fetcher, RUN_OPTIONS } from "../run.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { Flat, HasRows, Holds, Label, Nullable, Row, Some, Value } from "../types.js";
import { binary } from "./binary.js";
import type { AnyFrame, MappingOf, Operated, OperatorOptions, OtherOperand } from "./types.js";

export interface CompareOptions {
  /** Keep every row and column, not only those that differ. */
  readonly keepShape?: boolean | null;
  /** Show equal values, not missing ones in their place. */
  readonly keepEqual?: boolean | null;
}

type Compared<S> = { [K in Label<S> as `${K}_${"self" | "other"}`]: S[K] | null };

const isSameClass = (self: object, other: unknown): other is object => (isSeries(self) ? isSeries(other) : isDataFrame(other));

/** The table of `other`, which must be a Series if `self` is one, and otherwise a DataFrame. */
function alike(method: string, self: object, other: unknown): Table {
  if (isSameClass(self, other)) return tableOf(other);
  throw invalidArgument(`${method} takes another ${isSeries(self) ? "Series" : "DataFrame"}, not ${quote(other)}.`);
}

function compareRule({ keepShape = false, keepEqual = false }: CompareOptions): CompareRule {
  return { keepShape: flag("keepShape", keepShape), keepEqual: flag("keepEqual", keepEqual) };
}

export class Equality {
  /**
   * Whether `other` has the same labels, dtypes and values, in the same order. Here a missing value equals a missing value.
   * The names of a Series and of index levels do not count.
   *
   * @example
   * await new pt.Series([1, null]).equals(new pt.Series([1, null])); // => true
   */
  equals(other: unknown): Scalar<boolean> {
    return scalarFrom(isSameClass(this, other) ? equals(tableOf(this), tableOf(other), isDataFrame(this)) : FALSE);
  }
}

export class FrameCombining<S, I> {
  /**
   * Fills missing values from `other`. The result has the rows and the columns of both.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, null], b: [7, 8] });
   * await df.combineFirst(df.assign({ a: 0 })).col("a").toList(); // => [1, 0]
   */
  combineFirst<O>(
    other: HasRows<O, unknown>,
  ): DataFrame<
    Flat<Nullable<{ [K in keyof S | keyof O]: (K extends keyof S ? S[K] : never) | (K extends keyof O ? O[K] : never) }>>,
    I
  > {
    return frameOf(combineFrames(tableOf(this), alike("combineFirst", this, other)));
  }

  /**
   * A frame with the present values of `other` in place of its own, matched by label. No row or column is added.
   * With `{ overwrite: false }` only missing values are replaced. `other` may also be a named Series or an object of columns.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2] }).update({ a: [null, 9] }).col("a").toList(); // => [1, 9]
   */
  update(
    other: AnyFrame | Holds<unknown> | MappingOf<unknown>,
    options?: { readonly overwrite?: boolean | null },
  ): DataFrame<S, I> {
    const { overwrite = true } = checkOptions("update", options, ["overwrite"]);
    const isLazy = isDataFrame(other) || isSeries(other);
    if (isSeries(other) && other.name === null)
      throw invalidArgument("update needs the Series to be named after a column. Use rename.");
    if (!isLazy && !entriesOf(other))
      throw invalidArgument(`update takes a DataFrame, a named Series or an object of columns, not ${quote(other)}.`);
    const given = tableOf(isLazy ? other : newDataFrame(other as Row));
    return frameOf(updateFrame(tableOf(this), given, flag("overwrite", overwrite), !isLazy));
  }

  /**
   * The cells that differ from those of a frame with the same labels, side by side as `a_self` and `a_other`.
   * The data decides which columns there are, so it gives a promise.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 2], b: [3, 4] });
   * await (await df.compare(df.assign({ b: [3, 0] }))).toRecords(); // => [{ b_self: 4, b_other: 0 }]
   */
  async compare<Keeps extends boolean = false>(
    other: AnyFrame,
    options?: CompareOptions & RunOptions & { readonly keepShape?: Keeps | null },
  ): Promise<DataFrame<[Keeps] extends [true] ? Compared<S> : Some<Compared<S>>, I>> {
    const given = checkOptions("compare", options, ["keepShape", "keepEqual", ...RUN_OPTIONS]);
    return frameOf(await compareFrames(tableOf(this), alike("compare", this, other), compareRule(given), fetcher(given)));
  }
}

export class SeriesCombining<T, I, N extends string> {
  /**
   * Fills missing values from `other`. The result has the labels of both.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, null], b: [7, 8] });
   * await df.col("a").combineFirst(df.col("b")).toList(); // => [1, 8]
   */
  combineFirst<U>(other: Holds<U>): Series<T | U, I, N> {
    return seriesOf(combineSeries(tableOf(this), alike("combineFirst", this, other)));
  }

  /**
   * A Series with the present values of `other` in place of its own, matched by label. No row is added.
   *
   * @example
   * await new pt.Series([1, 2, 3]).update(new Map([[1, 9]])).toList(); // => [1, 9, 3]
   */
  update(other: Holds<unknown> | ArrayLike<unknown> | MappingOf<Value>): Series<T, I, N> {
    const table = tableOf(this);
    if (isSeries(other)) return seriesOf(updateSeries(table, tableOf(other), false));
    const entries = entriesOf(other)?.map(
      ([key, value]) => [keyFor(key, table.index[0].expr.dtype, !(other instanceof Map)), value] as const,
    );
    if (!entries && !isArrayLike(other))
      throw invalidArgument(`update takes a Series, an array or a mapping, not ${quote(other)}.`);
    if (entries?.length === 0) return seriesOf(table);
    return seriesOf(updateSeries(table, tableOf(newSeries(entries ? new Map(entries) : (other as ArrayLike<unknown>))), true));
  }

  /**
   * The values that differ from those of a Series with the same labels, in the columns `self` and `other`.
   * While `compute.eager_check` is on, other labels are an error when the query runs.
   *
   * @example
   * const s = new pt.Series([1, 2]);
   * await s.compare(s.clip(0, 1)).toRecords(); // => [{ self: 2, other: 1 }]
   */
  compare<U>(other: Holds<U>, options?: CompareOptions): DataFrame<{ self: T | null; other: U | null }, I> {
    const rule = compareRule(checkOptions("compare", options, ["keepShape", "keepEqual"]));
    return frameOf(compareSeries(tableOf(this), alike("compare", this, other), rule));
  }
}

export class Divmod {
  /**
   * `floordiv` and `mod`, as a pair.
   *
   * @example
   * const [hours, minutes] = new pt.Series([135]).divmod(60);
   * [await hours.toList(), await minutes.toList()]; // => [[2], [15]]
   */
  divmod<V extends OtherOperand>(
    other: V,
    options?: OperatorOptions,
  ): [Operated<this, "number", V>, Operated<this, "number", V>] {
    return [binary(this, "divmod", { op: "floordiv" }, other, options), binary(this, "divmod", { op: "mod" }, other, options)];
  }

  /**
   * `rfloordiv` and `rmod`, as a pair.
   *
   * @example
   * await new pt.Series([60]).rdivmod(135)[1].toList(); // => [15]
   */
  rdivmod<V extends OtherOperand>(
    other: V,
    options?: OperatorOptions,
  ): [Operated<this, "number", V>, Operated<this, "number", V>] {
    const part = (op: "floordiv" | "mod"): never => binary(this, "rdivmod", { op, reflected: true }, other, options);
    return [part("floordiv"), part("mod")];
  }
}
