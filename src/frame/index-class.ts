import { invalidArgument, quote } from "../errors.js";
import { checkOptions, isArrayLike } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import type { Table } from "../plan/table.js";
import { indexFromValues } from "../verbs/construct/from-values.js";
import { nameLevels } from "../verbs/selection/levels.js";
import { fromArrays, fromProduct, fromTuples, type LevelSource } from "../verbs/selection/multi-index.js";
import { IndexCollecting } from "./core/collect.js";
import { Inspecting } from "./core/inspect.js";
import { Size } from "./core/size.js";
import { describeIndex, describeWith } from "./display/console.js";
import { ArithmeticOperators } from "./elementwise/arithmetic.js";
import { Comparisons } from "./elementwise/comparison.js";
import { indexOf, isIndex, isSeries, register } from "./instances.js";
import { tableOf, valuesAsIndex } from "./operands.js";
import { IndexElementwise } from "./selection/index-elementwise.js";
import { IndexLabels } from "./selection/index-labels.js";
import { IndexSets } from "./selection/index-sets.js";
import { IndexValues } from "./selection/index-values.js";
import type { LazyList } from "./selection/key-types.js";
import { Swapping } from "./selection/levels.js";
import { IndexProperties, Properties } from "./selection/properties.js";
import { Repeating } from "./selection/search.js";
import { setState, stateOf } from "./state.js";
import { IndexText } from "./text/str.js";
import { DatetimeFields } from "./time/fields.js";
import { DatetimeMethods, TimedeltaFields, TimeRounding } from "./time/methods.js";
import { PeriodConversion, PeriodMethods } from "./time/periods.js";
import type { OfIndex } from "./time/values.js";
import { mixIn } from "./topics.js";
import type { DTypeName, HasRows, Holds, NoLevels, Row } from "./types.js";

/** The levels of an Index with the labels `T` and the names `N`. Several levels make each label an array. */
type LevelsNamed<T, N extends PropertyKey> = PropertyKey extends N
  ? [T] extends [readonly unknown[]]
    ? Row
    : NoLevels
  : { [K in N]: string extends N ? unknown : [T] extends [readonly unknown[]] ? unknown : T };

export interface IndexOptions<N> {
  readonly name?: N | null;
  readonly dtype?: DTypeName | null;
}

function indexFromLazy(values: object, name: unknown, dtype: string | undefined): Table {
  const own = indexOf(isSeries(values) ? valuesAsIndex(tableOf(values)) : tableOf(values));
  const table = tableOf(dtype ? own.astype(dtype) : own);
  return name === undefined ? table : nameLevels(table, name);
}

/** The labels of a frame's rows, lazy like the frame. `T` is a label's type and `N` the names of the levels. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class Index<
  /** @ts-ignore covariant by declaration */
  out T = unknown,
  /** @ts-ignore covariant by declaration */
  out N extends PropertyKey = PropertyKey,
  I = LevelsNamed<T, N>,
> implements Holds<T>
{
  declare readonly "~value": T;
  /** Only a type: there is no such property at run time. */
  declare readonly "~names": N;
  declare readonly "~labels": I;

  /**
   * An index of these labels. A Series or an Index stays lazy.
   *
   * @example
   * new pt.Index(["a", "b"], { name: "key" });
   */
  constructor(values: ArrayLike<T> | LazyList<T>, options?: IndexOptions<N>) {
    const { name, dtype } = checkOptions("Index", options, ["name", "dtype"]);
    setState(
      this,
      isSeries(values) || isIndex(values) ? indexFromLazy(values, name, dtype) : indexFromValues(values, name, dtype),
    );
  }

  /**
   * The name, or `null` if there is none or there are several levels.
   *
   * @example
   * new pt.Index([1, 2], { name: "id" }).name; // => "id"
   */
  get name(): string | null {
    return this.nlevels === 1 ? this.names[0] : null;
  }

  /**
   * The name of each level.
   *
   * @example
   * pt.range(3).index.names; // => [null]
   */
  get names(): (string | null)[] {
    return stateOf<Table>(this).index.map(({ label }) => label);
  }

  /**
   * The number of levels.
   *
   * @example
   * pt.range(3).index.nlevels; // => 1
   */
  get nlevels(): number {
    return stateOf<Table>(this).index.length;
  }

  /**
   * The labels' dtype; `object` if there are several levels.
   *
   * @example
   * pt.range(3).index.dtype; // => "int64"
   */
  get dtype(): string {
    return this.nlevels === 1 ? dtypeName(stateOf<Table>(this).index[0].expr.dtype) : "object";
  }
}

// The topics of Index: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
export interface Index<
  /** @ts-ignore covariant by declaration */
  out T,
  /** @ts-ignore covariant by declaration */
  out N,
> extends IndexCollecting<T>,
    Inspecting,
    Size<[rows: number]>,
    ArithmeticOperators,
    Comparisons,
    IndexElementwise<T, N>,
    IndexLabels<T>,
    IndexProperties,
    IndexSets,
    IndexValues<T, N>,
    Properties,
    Repeating,
    Swapping,
    DatetimeFields<T, OfIndex<N>>,
    DatetimeMethods<T, OfIndex<N>>,
    PeriodConversion<T, OfIndex<N>>,
    PeriodMethods<T, OfIndex<N>>,
    TimedeltaFields<T, OfIndex<N>>,
    TimeRounding<T, OfIndex<N>>,
    IndexText<N> {}

mixIn(Index, [
  // core/
  IndexCollecting,
  Inspecting,
  Size,
  // elementwise/
  ArithmeticOperators,
  Comparisons,
  // selection/
  IndexElementwise,
  IndexLabels,
  IndexProperties,
  IndexSets,
  IndexValues,
  Properties,
  Repeating,
  Swapping,
  // time/
  DatetimeFields,
  DatetimeMethods,
  PeriodConversion,
  PeriodMethods,
  TimedeltaFields,
  TimeRounding,
  // text/
  IndexText,
]);
describeWith<object>(Index, describeIndex);
register({ Index });

export interface MultiIndexOptions<N> {
  /** A name for each level. Default: those of the Series, Indexes or columns that give the levels. */
  readonly names?: readonly (N | null)[] | null;
}

type Levels = readonly (ArrayLike<unknown> | Holds<unknown>)[];

/** The table of a DataFrame, a Series or an Index, and null for any other value. */
function tableIn(value: unknown): Table | null {
  const state = typeof value === "object" && value !== null ? stateOf<Partial<Table> | undefined>(value) : undefined;
  return state?.rows && state.index ? (state as Table) : null;
}

function levelSources(method: string, levels: unknown): LevelSource[] {
  if (!Array.isArray(levels) || !levels.length)
    throw invalidArgument(`${method} takes an array with the labels of each level, not ${quote(levels)}.`);
  return levels.map((level) => {
    const table = tableIn(level);
    if (table) return level instanceof Index ? { ...table, columns: table.index } : table;
    if (isArrayLike(level)) return level;
    throw invalidArgument(`${method} takes an array, a Series or an Index for each level, not ${quote(level)}.`);
  });
}

function multiIndex<N extends PropertyKey>(
  method: string,
  options: MultiIndexOptions<N> | undefined,
  build: (names: unknown) => Table,
): MultiIndex<unknown[], N> {
  const { names } = checkOptions(method, options, ["names"]);
  return indexOf(names === undefined ? build(names) : nameLevels(build(names), names));
}

/** An index of several levels. Each label is an array with one value for each level. */
export class MultiIndex<T = unknown[], N extends PropertyKey = PropertyKey> extends Index<T, N> {
  /**
   * An index from the labels of each level, all of one length.
   *
   * @example
   * await pt.MultiIndex.fromArrays([["a", "b"], [1, 2]], { names: ["k", "n"] }).toList(); // => [["a", 1], ["b", 2]]
   */
  static fromArrays<N extends string = string>(arrays: Levels, options?: MultiIndexOptions<N>): MultiIndex<unknown[], N> {
    return multiIndex("fromArrays", options, () => fromArrays(levelSources("fromArrays", arrays)));
  }

  /**
   * An index from its labels, each an array.
   *
   * @example
   * pt.MultiIndex.fromTuples([["a", 1], ["b", 2]]).nlevels; // => 2
   */
  static fromTuples<N extends string = string>(
    tuples: readonly (readonly unknown[])[],
    options?: MultiIndexOptions<N>,
  ): MultiIndex<unknown[], N> {
    return multiIndex("fromTuples", options, (names) => fromTuples(tuples, names));
  }

  /**
   * An index of every combination of the levels' labels. The last level changes fastest.
   *
   * @example
   * await pt.MultiIndex.fromProduct([["a", "b"], [1, 2]]).toList(); // => [["a", 1], ["a", 2], ["b", 1], ["b", 2]]
   */
  static fromProduct<N extends string = string>(iterables: Levels, options?: MultiIndexOptions<N>): MultiIndex<unknown[], N> {
    return multiIndex("fromProduct", options, () => fromProduct(levelSources("fromProduct", iterables)));
  }

  /**
   * An index with a level for each column of a frame.
   *
   * @example
   * pt.MultiIndex.fromFrame(new pt.DataFrame({ k: ["a"], n: [1] })).names; // => ["k", "n"]
   */
  static fromFrame<S, N extends PropertyKey = keyof S>(
    df: HasRows<S, unknown>,
    options?: MultiIndexOptions<N>,
  ): MultiIndex<unknown[], N> {
    const table = tableIn(df);
    if (!table?.columns.length) throw invalidArgument(`fromFrame takes a DataFrame with columns, not ${quote(df)}.`);
    return multiIndex("fromFrame", options, () => fromArrays([table]));
  }
}

register({ MultiIndex });
