import type { RunOptions } from "../../engine/engine.js";
import { invalidArgument } from "../../errors.js";
import { asList, checkOptions, flag, parseArguments } from "../../options/arguments.js";
import { aggregate, isNull, not, or } from "../../plan/build.js";
import type { Expr } from "../../plan/expr.js";
import { rowNumber } from "../../plan/order.js";
import { scalarOf } from "../../plan/rows.js";
import { exprsOf, field, seriesOn, type Table, toLabel, withColumns } from "../../plan/table.js";
import { alignByPosition } from "../../verbs/align/by-position.js";
import { asMask } from "../../verbs/align/own-labels.js";
import { withGivenLabels } from "../../verbs/construct/column-labels.js";
import { withDefaultIndex } from "../../verbs/construct/tables.js";
import { firstRows } from "../../verbs/project.js";
import { rowCountOf } from "../../verbs/queries.js";
import { distinctLabels } from "../../verbs/selection/duplicates.js";
import { labelValue } from "../../verbs/selection/label-value.js";
import { isLabelAmong } from "../../verbs/selection/labels.js";
import { toName } from "../../verbs/selection/levels.js";
import { sortByIndex } from "../../verbs/selection/sort.js";
import type { DataFrame } from "../dataframe.js";
import { labelsAsValues } from "../elementwise/inputs.js";
import type { Index } from "../index-class.js";
import { frameOf, indexOf, isSeries, scalarFrom, seriesOf } from "../instances.js";
import { indexOption, tableOf, valuesAsIndex } from "../operands.js";
import type { Scalar } from "../scalar.js";
import type { Series } from "../series.js";
import type { ValueCountsOptions } from "../statistics/counts.js";
import type { DTypeName, Holds, Row, TypeOfDType, Value } from "../types.js";
import type { LabelList, OneOrMany } from "./key-types.js";
import { toConstant, toList } from "./keys.js";

// The members of an Index that are those of a Series of its labels.

interface Skipna {
  /** Whether missing labels are left out. Default: true. */
  readonly skipna?: boolean | null;
}

interface IndexMapOptions {
  /** `"ignore"` leaves missing labels missing. */
  readonly naAction?: "ignore" | null;
}

/** The labels as a Series. It is on the frame's own rows, so a test of it can filter that frame with no join. */
function asSeries(table: Table): Series {
  return seriesOf(seriesOn(table, table.index.length === 1 ? table.index[0].label : null, labelValue(table.index)));
}

const oneLevel = (method: string, index: object): Series => seriesOf(labelsAsValues(method, index));

function backToIndex<T, N extends PropertyKey>(series: object): Index<T, N> {
  return indexOf(valuesAsIndex(tableOf(series)));
}

/** Labels of several levels compare level by level, so the extreme one is the first after sorting. */
function extreme<T>(index: object, method: "min" | "max" | "argmin" | "argmax", options: Skipna | undefined): Scalar<T> {
  const table = tableOf(index);
  if (table.index.length === 1) return asSeries(table)[method](options) as Scalar<T>;
  flag("skipna", checkOptions(method, options, ["skipna"]).skipna ?? true);
  const value: Expr = method.startsWith("arg") ? rowNumber(table) : labelValue(table.index);
  const { rows } = firstRows(sortByIndex(table, undefined, { ascending: method.endsWith("min") }), 1);
  return scalarFrom(scalarOf(rows, aggregate("min", [value], value.dtype)));
}

function flags(index: object, test: (missing: Expr) => Expr): Series<boolean> {
  const table = tableOf(index);
  return seriesOf(asMask(seriesOn(table, null, test(or(...exprsOf(table.index).map(isNull))))));
}

export class IndexValues<T, N extends PropertyKey> {
  static readonly variadic = ["isin", "fillna", "astype"];

  /**
   * The labels as a Series, labelled by themselves or by `index`.
   *
   * @example
   * await new pt.Index(["a", "b"]).toSeries({ index: [1, 2] }).toDict(); // => { 1: "a", 2: "b" }
   */
  toSeries(options?: {
    readonly index?: Holds<unknown> | readonly unknown[] | null;
    readonly name?: string | number | null;
  }): Series<T, Row> {
    const { index, name } = checkOptions("toSeries", options, ["index", "name"]);
    const own = tableOf(asSeries(tableOf(this)));
    const table = name === undefined || name === null ? own : seriesOn(own, toName(name), own.columns[0].expr);
    const labels = isSeries(index) ? valuesAsIndex(tableOf(index)) : indexOption(index);
    if (!labels) return seriesOf(table);
    const [kept, beside] = alignByPosition(table, { ...labels, columns: labels.index });
    return seriesOf({ ...kept, index: beside.columns, uniqueIndex: false });
  }

  /**
   * A frame with a column for each level. It is labelled by this index or, with `{ index: false }`, 0…n-1.
   *
   * @example
   * await new pt.Index(["a"], { name: "k" }).toFrame({ index: false }).toRecords(); // => [{ k: "a" }]
   */
  toFrame(options?: { readonly index?: boolean | null; readonly name?: OneOrMany<string | number> | null }): DataFrame<Row, Row> {
    const { index = true, name } = checkOptions("toFrame", options, ["index", "name"]);
    const table = tableOf(this);
    const labels = name === undefined ? table.index.map(({ label }, i) => label ?? i) : asList(name);
    if (labels.length !== table.index.length)
      throw invalidArgument(`name has ${labels.length} names, but the index has ${table.index.length} levels.`);
    const frame = withColumns(
      table,
      table.index.map(({ expr }, i) => field(toLabel(labels[i]), expr)),
    );
    return frameOf(withGivenLabels(flag("index", index) ? frame : withDefaultIndex(frame), labels));
  }

  /**
   * Whether each label is missing, in any level.
   *
   * @example
   * await new pt.Index(["a", null]).isna().toList(); // => [false, true]
   */
  isna(): Series<boolean> {
    return flags(this, (missing) => missing);
  }

  /**
   * Whether each label is present, in every level.
   *
   * @example
   * await new pt.Index(["a", null]).notna().toList(); // => [true, false]
   */
  notna(): Series<boolean> {
    return flags(this, not);
  }

  /**
   * Whether each label is among `values`. The result masks the frame that the index belongs to.
   *
   * @example
   * const df = pt.range(4);
   * await df.filter(df.index.isin([1, 3])).col("id").toList(); // => [1, 3]
   */
  isin(values: LabelList): Series<boolean>;
  isin(...args: unknown[]): unknown {
    const { values } = parseArguments<{ values: LabelList }>("isin", args, ["values"], []);
    const table = tableOf(this);
    if (table.index.length > 1) return seriesOf(asMask(isLabelAmong(table, toList("values", values))));
    const found = asSeries(table).isin(values as readonly unknown[]);
    return seriesOf(asMask(tableOf(found.rename(null))));
  }

  /**
   * The index with `value` for its missing labels.
   *
   * @example
   * await new pt.Index([1, null]).fillna(0).toList(); // => [1, 0]
   */
  fillna(value: Value | Holds<unknown>): Index<NonNullable<T>, N>;
  fillna(...args: unknown[]): unknown {
    const { value } = parseArguments<{ value: Value }>("fillna", args, ["value"], []);
    toConstant("value", value);
    return backToIndex(oneLevel("fillna", this).fillna(value));
  }

  /**
   * The labels in another dtype, as `Series.astype` converts them.
   *
   * @example
   * await new pt.Index([1, 2]).astype("str").toList(); // => ["1", "2"]
   */
  astype<const D extends DTypeName>(dtype: D): Index<TypeOfDType<D>, N>;
  astype(...args: unknown[]): unknown {
    const { dtype } = parseArguments<{ dtype: string }>("astype", args, ["dtype"], []);
    return backToIndex(oneLevel("astype", this).astype(dtype as string));
  }

  /**
   * The smallest label.
   *
   * @example
   * await new pt.Index([2, 1, 3]).min(); // => 1
   */
  min(options?: Skipna): Scalar<T | null> {
    return extreme(this, "min", options);
  }

  /**
   * The largest label.
   *
   * @example
   * await new pt.Index([2, 1, 3]).max(); // => 3
   */
  max(options?: Skipna): Scalar<T | null> {
    return extreme(this, "max", options);
  }

  /**
   * The position of the first smallest label.
   *
   * @example
   * await new pt.Index([2, 1, 3]).argmin(); // => 1
   */
  argmin(options?: Skipna): Scalar<number> {
    return extreme(this, "argmin", options);
  }

  /**
   * The position of the first largest label.
   *
   * @example
   * await new pt.Index([2, 1, 3]).argmax(); // => 2
   */
  argmax(options?: Skipna): Scalar<number> {
    return extreme(this, "argmax", options);
  }

  /**
   * Whether any label is true, as Python reads it; a missing one is.
   *
   * @example
   * await new pt.Index([0, 1]).any(); // => true
   */
  any(): Scalar<boolean> {
    return oneLevel("any", this).any({ skipna: false });
  }

  /**
   * Whether every label is true, as Python reads it.
   *
   * @example
   * await new pt.Index([0, 1]).all(); // => false
   */
  all(): Scalar<boolean> {
    return oneLevel("all", this).all({ skipna: false });
  }

  /**
   * The number of different labels. A missing one counts only with `{ dropna: false }`.
   *
   * @example
   * await new pt.Index(["a", "a", null]).nunique(); // => 1
   */
  nunique(options?: { readonly dropna?: boolean | null }): Scalar<number> {
    const table = tableOf(this);
    if (table.index.length === 1) return asSeries(table).nunique(options);
    flag("dropna", checkOptions("nunique", options, ["dropna"]).dropna ?? true);
    return scalarFrom(rowCountOf(distinctLabels(table, table.index)));
  }

  /**
   * How often each label occurs, most frequent first.
   *
   * @example
   * await new pt.Index(["a", "b", "b"]).valueCounts().toDict(); // => { b: 2, a: 1 }
   */
  valueCounts<Normalize extends boolean = false>(
    options?: Omit<ValueCountsOptions<Normalize>, "bins">,
  ): Series<number, Row, Normalize extends true ? "proportion" : "count">;
  valueCounts(options?: ValueCountsOptions<boolean>): unknown {
    const table = tableOf(this);
    if (table.index.length === 1) return asSeries(table).valueCounts(options);
    // A label of several levels is never missing as a whole.
    flag("dropna", checkOptions("valueCounts", options, ["normalize", "sort", "ascending", "dropna"]).dropna ?? true);
    const levels = table.index.map(({ expr }, i) => field(String(i), expr));
    const counts = frameOf({ ...sortByIndex(table, undefined, {}), columns: levels }).valueCounts({ ...options, dropna: false });
    return counts.renameAxis(table.index.map(({ label }) => label));
  }

  /**
   * Each label through a mapping, a Series or a function, as `Series.map` does it.
   *
   * @example
   * await new pt.Index(["a", "b"]).map({ a: 1 }).toList(); // => [1, null]
   */
  map<U>(mapper: (label: T) => U, options: IndexMapOptions & { readonly returns: DTypeName }): Index<Awaited<U>, N>;
  map<U>(mapper: (label: T) => U, options?: IndexMapOptions & RunOptions): Promise<Index<Awaited<U>, N>>;
  map<U>(mapper: Holds<U> | ReadonlyMap<unknown, U>, options?: IndexMapOptions): Index<U | null, N>;
  map<U>(mapper: Readonly<Record<string, U>>, options?: IndexMapOptions): Index<U | null, N>;
  map(mapper: unknown, options?: IndexMapOptions): unknown {
    const mapped: object = asSeries(tableOf(this)).map(mapper as ReadonlyMap<unknown, unknown>, options);
    return mapped instanceof Promise ? mapped.then(backToIndex) : backToIndex(mapped);
  }
}
