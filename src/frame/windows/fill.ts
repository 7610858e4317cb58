import { type Axis, checkOptions, integer, oneOf } from "../../options/arguments.js";
import { type FillLimits, fillAcross, fillDown } from "../../verbs/windows/fill.js";
import {
  INTERPOLATE_METHODS,
  type InterpolateSettings,
  interpolateAcross,
  interpolateDown,
} from "../../verbs/windows/interpolate.js";
import { isAcross, receiverOf, resultOf, withAxis } from "./receiver.js";
import type { Results } from "./results.js";

export interface FillGapOptions {
  /** The most values to fill in one gap. Default: all. */
  readonly limit?: number | null;
  /** Fill only the gaps between present values, or only those at the ends. Default: both. */
  readonly limitArea?: "inside" | "outside" | null;
}

export interface InterpolateOptions extends FillGapOptions {
  /**
   * "linear" (the default) spaces the rows evenly. "index", "values" and "time" draw the line along the index.
   * "nearest", "zero" (the value before) and "slinear" also follow the index, and fill nothing beyond the ends.
   */
  readonly method?: "linear" | "index" | "values" | "time" | "nearest" | "zero" | "slinear" | null;
  /** The side from which gaps are filled and `limit` counts. Default: "forward". */
  readonly limitDirection?: "forward" | "backward" | "both" | null;
}

function fillLimits({ limit = null, limitArea = null }: FillGapOptions, leastLimit = 1): FillLimits {
  return {
    limit: limit === null ? null : integer("limit", limit, leastLimit),
    limitArea: limitArea === null ? null : oneOf("limitArea", limitArea, ["inside", "outside"] as const),
  };
}

export const INTERPOLATE_OPTIONS = ["method", "limit", "limitDirection", "limitArea"] as const;

export function interpolateSettings(given: InterpolateOptions): InterpolateSettings {
  return {
    ...fillLimits(given),
    method: oneOf("method", given.method ?? "linear", INTERPOLATE_METHODS),
    limitDirection: oneOf("limitDirection", given.limitDirection ?? "forward", ["forward", "backward", "both"]),
  };
}

function fill(self: object, name: "ffill" | "bfill", options?: FillGapOptions & { axis?: Axis }): unknown {
  const receiver = receiverOf(self);
  const { partitions, grouped } = receiver;
  const given = checkOptions(name, options, withAxis(receiver, ["limit", "limitArea"]));
  const limits = fillLimits(given, grouped ? 0 : 1);
  const side = name === "ffill" ? "before" : "after";
  return resultOf(
    receiver,
    isAcross(receiver, given.axis) ? fillAcross(partitions.table, side, limits) : fillDown(partitions, side, limits),
  );
}

export class GapFilling<R extends Results> {
  /**
   * Fills each gap with the last value before it.
   *
   * @example
   * await new pt.Series([null, 1, null, null]).ffill({ limit: 1 }).toList(); // => [null, 1, 1, null]
   */
  ffill(options?: FillGapOptions & R["axis"]): R["same"] {
    return fill(this, "ffill", options);
  }

  /**
   * Fills each gap with the next value after it.
   *
   * @example
   * await new pt.Series([null, 1, null]).bfill().toList(); // => [1, 1, null]
   */
  bfill(options?: FillGapOptions & R["axis"]): R["same"] {
    return fill(this, "bfill", options);
  }
}

export class Interpolating<R extends Results> {
  /**
   * Fills the gaps in numbers and times from the values on both sides. Integers that may have gaps become `float64`.
   *
   * @example
   * await new pt.Series([1, null, null, 7]).interpolate().toList(); // => [1, 3, 5, 7]
   */
  interpolate(options?: InterpolateOptions & R["axis"]): R["same"] {
    const receiver = receiverOf(this);
    const known = withAxis(receiver, INTERPOLATE_OPTIONS);
    const given = checkOptions<InterpolateOptions & { axis?: Axis }>("interpolate", options, known);
    const interpolate = isAcross(receiver, given.axis) ? interpolateAcross : interpolateDown;
    return resultOf(receiver, interpolate(receiver.partitions.table, interpolateSettings(given)));
  }
}
