import { checkOptions, flag, integer, oneOf } from "../../options/arguments.js";
import { getColumn } from "../../plan/table.js";
import { CLOSED_SIDES, rowsExtent } from "../../verbs/windows/extent.js";
import { movingOver } from "../../verbs/windows/moving.js";
import { create, install } from "../state.js";
import { RECEIVERS, receiverOf } from "./receiver.js";
import type { FrameGroupResults, FrameResults, Results, SeriesGroupResults, SeriesResults } from "./results.js";
import { WindowStatistics } from "./statistics.js";

export interface RollingOptions {
  readonly minPeriods?: number | null;
  readonly center?: boolean;
  readonly on?: string;
  readonly closed?: "right" | "left" | "both" | "neither";
}

export class Rolling<Out = unknown> extends WindowStatistics<Out> {}

export class Windowing<R extends Results> {
  /**
   * A window that ends at each row.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).sum().toList(); // => [null, 3, 6]
   */
  rolling(window: number, options?: RollingOptions): Rolling<R["numbers"]> {
    const { partitions, series } = receiverOf(this);
    const {
      minPeriods,
      center = false,
      on,
      closed = "right",
    } = checkOptions("rolling", options, ["minPeriods", "center", "on", "closed"]);
    const placement = { center: flag("center", center), closed: oneOf("closed", closed, CLOSED_SIDES) };
    const moving = movingOver(partitions, series, on === undefined ? null : getColumn(partitions.table, on));
    const extent = rowsExtent(partitions, integer("window", window, 0), placement);
    return create(Rolling, { ...moving, extent, minPeriods: integer("minPeriods", minPeriods ?? window, 0) });
  }
}

declare module "../dataframe.js" {
  interface DataFrame<S, I> extends Windowing<FrameResults<S, I>> {}
}
declare module "../series.js" {
  interface Series<T, I, N> extends Windowing<SeriesResults<T, I, N>> {}
}
declare module "../groupby.js" {
  interface DataFrameGroupBy<S, K, I, AsIndex> extends Windowing<FrameGroupResults<S, K, I>> {}
  interface SeriesGroupBy<T, K, I, N, AsIndex> extends Windowing<SeriesGroupResults<T, K, I, N>> {}
}
install(Windowing, ...RECEIVERS);
