import { checkOptions, integer } from "../../options/arguments.js";
import { interpolatedEdges, type Upsampling, upsample } from "../../verbs/time/upsample.js";
import { seriesOrFrame } from "../statistics/group-agg.js";
import type { Value } from "../types.js";
import { INTERPOLATE_OPTIONS, type InterpolateOptions, interpolateSettings } from "../windows/fill.js";
import { stateFor } from "./resampler-groups.js";
import type { Filled } from "./resampler-types.js";

export interface ResampleFillOptions {
  /** The most new rows that one value fills. */
  readonly limit?: number | null;
}

function filled<R>(resampler: object, method: Upsampling["method"], options: ResampleFillOptions | undefined): R {
  const state = stateFor(resampler);
  const { limit } = checkOptions(method, options, ["limit"]);
  const most = limit === undefined ? undefined : integer("limit", limit, 1);
  return seriesOrFrame(upsample(state, { method, limit: most }), state.series);
}

/** The methods of a Resampler that give the values at the bins' edges. */
export class ResamplerUpsampling<V, K, N> {
  /**
   * At each bin's edge, the latest row that is not after it. Values that were missing stay missing.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-01-01", "2024-01-04"]) });
   * await s.resample("D").ffill({ limit: 1 }).toList(); // => [1, 1, null, 2]
   */
  ffill(options?: ResampleFillOptions): Filled<V, K, N> {
    return filled(this, "ffill", options);
  }

  /**
   * At each bin's edge, the earliest row that is not before it. Values that were missing stay missing.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-01-01", "2024-01-04"]) });
   * await s.resample("D").bfill().toList(); // => [1, 2, 2, 2]
   */
  bfill(options?: ResampleFillOptions): Filled<V, K, N> {
    return filled(this, "bfill", options);
  }

  /**
   * At each bin's edge, the row with exactly that time, or else `fillValue`.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-01-01", "2024-01-04"]) });
   * await s.resample("D").asfreq({ fillValue: 0 }).toList(); // => [1, 0, 0, 2]
   */
  asfreq(options?: { readonly fillValue?: Value }): Filled<V, K, N> {
    const state = stateFor(this);
    const { fillValue } = checkOptions("asfreq", options, ["fillValue"]);
    return seriesOrFrame(upsample(state, { method: "asfreq", fillValue }), state.series);
  }

  /**
   * At each bin's edge, the row that is nearest to it; of two that are equally near, the later.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-01-01", "2024-01-04"]) });
   * await s.resample("D").nearest().toList(); // => [1, 1, 2, 2]
   */
  nearest(options?: ResampleFillOptions): Filled<V, K, N> {
    return filled(this, "nearest", options);
  }

  /**
   * At each bin's edge, a value between those of the rows on both sides. Rows between the edges count too, so where there are
   * some, pass `method: "time"`: the default spaces rows and edges evenly, as in pandas.
   *
   * @example
   * const s = new pt.Series([1, 4], { index: pt.toDatetime(["2024-01-01", "2024-01-04"]) });
   * await s.resample("D").interpolate().toList(); // => [1, 2, 3, 4]
   */
  interpolate(options?: InterpolateOptions): Filled<V, K, N> {
    const state = stateFor(this);
    const settings = interpolateSettings(checkOptions("interpolate", options, INTERPOLATE_OPTIONS));
    return seriesOrFrame(interpolatedEdges(state, settings), state.series);
  }
}
