import { checkOptions } from "../options/arguments.js";
import { dtypeName } from "../plan/dtype.js";
import type { Table } from "../plan/table.js";
import { indexFromValues } from "../verbs/from-values.js";
import { create, setState, stateOf } from "./state.js";
import type { DTypeName, Holds } from "./types.js";

export interface IndexOptions<N> {
  readonly name?: N | null;
  readonly dtype?: DTypeName;
}

/** The labels of a frame's rows, lazy like the frame. `T` is a label's type and `N` the names of the levels. */
export class Index<T = unknown, N extends PropertyKey = PropertyKey> implements Holds<T> {
  declare readonly "~value": T;
  /** Only a type: there is no such property at run time. */
  declare readonly "~names": N;

  /**
   * An index of these labels.
   *
   * @example
   * new pt.Index(["a", "b"], { name: "key" });
   */
  constructor(values: ArrayLike<T>, options?: IndexOptions<N>) {
    const { name, dtype } = checkOptions("Index", options, ["name", "dtype"]);
    setState(this, indexFromValues(values, name, dtype));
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

/** An index of several levels. Each label is an array with one value for each level. */
export class MultiIndex<T = unknown[], N extends PropertyKey = PropertyKey> extends Index<T, N> {}

/** The index of a table. */
export function indexOf<T = unknown, N extends PropertyKey = PropertyKey>(table: Table): Index<T, N> {
  return create(table.index.length > 1 ? MultiIndex : Index, { ...table, columns: [] });
}

/** The table of an `index` option: an Index, or an array of labels. */
export function indexOption(index: unknown): Table | undefined {
  return index === undefined ? undefined : index instanceof Index ? stateOf<Table>(index) : indexFromValues(index, null);
}
