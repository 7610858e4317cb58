import { binsAsGroups, type Resampling } from "../../verbs/time/resample.js";
import type { DataFrameGroupBy, SeriesGroupBy } from "../groupby.js";
import { frameGroupBy, seriesGroupBy } from "../instances.js";
import { stateOf } from "../state.js";
import type { NoLevels, Nullable } from "../types.js";

export interface ResamplerState extends Resampling {
  readonly series: boolean;
}

export const stateFor = (resampler: object): ResamplerState => stateOf(resampler);

/** The groupby that has a resampler's bins as its groups. */
type Grouped<V, K, N> = N extends string ? SeriesGroupBy<V, K, NoLevels, N> : DataFrameGroupBy<V, K>;

/** The same where a bin may be empty. */
type GroupedWithGaps<V, K, N> = Grouped<N extends string ? V | null : Nullable<V>, K, N>;

function groupMethod<M>(resampler: object, name: "quantile" | "transform" | "apply"): M {
  const state = stateFor(resampler);
  const groupby: Record<typeof name, (...args: unknown[]) => unknown> = (state.series ? seriesGroupBy : frameGroupBy)(
    binsAsGroups(state),
  );
  return groupby[name].bind(groupby) as M;
}

/** The methods that a Resampler has from a groupby, with the same arguments. */
export class ResamplerGroups<V, K, N> {
  /**
   * The quantile `q` of each bin, by default the median. A list of them adds a level to the index.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").quantile(0.25).toList(); // => [1.25, null, 6]
   */
  get quantile(): GroupedWithGaps<V, K, N>["quantile"] {
    return groupMethod(this, "quantile");
  }

  /**
   * A value for each row, computed within its bin by a name such as "mean" or "cumsum", or by a function. The rows come in
   * the order of their times.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").transform("sum").toList(); // => [3, 3, 6]
   */
  get transform(): Grouped<V, K, N>["transform"] {
    return groupMethod(this, "transform");
  }

  /**
   * Calls a function on each bin, also on the empty ones. Rows that it gives back are labelled by their bin only if `resample`
   * had `groupKeys: true`.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").apply((values) => values.length, { returns: "int64" }).toList(); // => [2, 0, 1]
   */
  get apply(): Grouped<V, K, N>["apply"] {
    return groupMethod(this, "apply");
  }
}
