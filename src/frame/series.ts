import { checkOptions } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import type { Table } from "../plan/table.js";
import { seriesFromValues } from "../verbs/from-values.js";
import { type Index, indexOf, indexOption } from "./index-class.js";
import { create, setState, stateOf } from "./state.js";
import type { DTypeName, Holds, IndexInput, NoLevels } from "./types.js";

export interface SeriesOptions<I, N> {
  readonly name?: N | null;
  readonly index?: IndexInput<I>;
  readonly dtype?: DTypeName;
}

/**
 * One lazy column with its index. `T` is the type of its values, `I` maps the index's level names to their
 * types, and `N` is its name.
 */
export class Series<T = unknown, I = NoLevels, N extends string = string> implements Holds<T> {
  declare readonly "~value": T;
  /** Only a type: there is no such property at run time. */
  declare readonly "~levels": I;
  /** Only a type: there is no such property at run time. */
  declare readonly "~name": N;

  /**
   * A Series of a copy of these values. The keys of a Map or an object become the index.
   *
   * @example
   * new pt.Series([1.5, null, 3], { name: "x", index: ["a", "b", "c"] });
   */
  constructor(values: ArrayLike<T> | ReadonlyMap<unknown, T> | Readonly<Record<string, T>>, options?: SeriesOptions<I, N>) {
    const { name, index, dtype } = checkOptions("Series", options, ["name", "index", "dtype"]);
    setState(this, seriesFromValues(values, name, indexOption(index), dtype));
  }

  /**
   * The name, or `null` if there is none.
   *
   * @example
   * pt.range(3).col("id").name; // => "id"
   */
  get name(): string | null {
    return stateOf<Table>(this).columns[0].label;
  }

  /**
   * The name of the values' dtype.
   *
   * @example
   * new pt.Series([1.5]).dtype; // => "float64"
   */
  get dtype(): string {
    return dtypeName(stateOf<Table>(this).columns[0].expr.dtype);
  }

  /**
   * The same as `dtype`.
   *
   * @example
   * new pt.Series(["a"]).dtypes; // => "str"
   */
  get dtypes(): string {
    return this.dtype;
  }

  /**
   * The row labels.
   *
   * @example
   * await new pt.Series([5, 6]).index.toList(); // => [0, 1]
   */
  get index(): Index<unknown, keyof I> {
    return indexOf(stateOf(this));
  }

  /**
   * Always 1.
   *
   * @example
   * new pt.Series([1]).ndim; // => 1
   */
  get ndim(): 1 {
    return 1;
  }
}

/** The Series for a table of one column. */
export function seriesOf<T = unknown, I = NoLevels, N extends string = string>(table: Table): Series<T, I, N> {
  return create(Series, table);
}
