import type { Groups } from "../verbs/groups.js";
import { create, stateOf } from "./state.js";
import type { NoLevels, Row } from "./types.js";

/**
 * The groups of a frame. `S` has the columns to work on, `K` the keys, `I` the frame's own index levels,
 * and `AsIndex` says whether aggregations put the keys in the index or in columns.
 * `R` is a whole row, as `head` gives it: the keys too, unless columns were selected.
 */
export class DataFrameGroupBy<S = Row, K = NoLevels, I = NoLevels, AsIndex extends boolean = true, R = S> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~row": R;
  /** Only a type: there is no such property at run time. */
  declare readonly "~groups": [S, K, I, AsIndex];

  private constructor() {}
}

/** The groups of one column, with values of type `T` and the name `N`. The rest is as in `DataFrameGroupBy`. */
export class SeriesGroupBy<T = unknown, K = NoLevels, I = NoLevels, N extends string = string, AsIndex extends boolean = true> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~groups": [T, K, I, N, AsIndex];

  private constructor() {}
}

export function groupsOf(groupby: object): Groups {
  return stateOf(groupby);
}

export function frameGroupBy<G = DataFrameGroupBy>(groups: Groups): G {
  return create(DataFrameGroupBy, groups);
}

/** `groups.values` has exactly one column. */
export function seriesGroupBy<G = SeriesGroupBy>(groups: Groups): G {
  return create(SeriesGroupBy, groups);
}
