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
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `install` supplies the merged members
export class Series<
  /** @ts-ignore covariant by declaration */
  out T = unknown,
  /** @ts-ignore covariant by declaration */
  out I = NoLevels,
  /** @ts-ignore covariant by declaration */
  out N extends string = string,
> implements Holds<T>
{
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

/** The methods that topic files add. */
// biome-ignore lint/suspicious/noEmptyInterface: topic files merge into it
// biome-ignore lint/correctness/noUnusedVariables: merged declarations must repeat their parameters
export interface SeriesMembers<T, I, N extends string> {}

// Declared covariant, so that a typed Series goes wherever a less exact one is wanted. The compiler cannot prove it.
export interface Series<
  /** @ts-ignore covariant by declaration */
  out T,
  /** @ts-ignore covariant by declaration */
  out I,
  /** @ts-ignore covariant by declaration */
  out N,
> extends SeriesMembers<T, I, N> {}

/** The Series for a table of one column. */
export function seriesOf<T = unknown, I = NoLevels, N extends string = string>(table: Table): Series<T, I, N> {
  return create(Series, table);
}
