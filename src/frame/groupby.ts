import { Piping } from "./core/columns.js";
import type { DataFrame } from "./dataframe.js";
import { register } from "./instances.js";
import type { NestedLevels } from "./selection/level-types.js";
import type { Series } from "./series.js";
import { FrameGroupCorrelation, GroupCorrelation } from "./statistics/correlation.js";
import { FrameGroupCounts, SeriesGroupCounts } from "./statistics/counts.js";
import { GroupDescription } from "./statistics/describe.js";
import { FrameGroupAggregation, SeriesGroupAggregation } from "./statistics/group-agg.js";
import { FrameGroupApplication, SeriesGroupApplication } from "./statistics/group-apply.js";
import { FrameGroupColumns, SeriesGroupColumns } from "./statistics/group-frames.js";
import { GroupReductions } from "./statistics/group-reductions.js";
import { GroupRows, SeriesGroupValues } from "./statistics/group-rows.js";
import { GroupSelection } from "./statistics/grouping.js";
import { GroupQuantiles } from "./statistics/quantiles.js";
import { FrameGroupResampling, SeriesGroupResampling } from "./time/resample.js";
import { mixIn } from "./topics.js";
import type { NoLevels, Nullable, Row } from "./types.js";
import { Accumulating, GroupNumbering } from "./windows/cumulative.js";
import { GapFilling } from "./windows/fill.js";
import { Ranking } from "./windows/rank.js";
import type { FrameGroupResults, SeriesGroupResults } from "./windows/results.js";
import { FrameWindows, type RollingKeys, type RollingLevels, SeriesWindows } from "./windows/rolling.js";
import { Shifting } from "./windows/shift.js";

/**
 * The groups of a frame. `S` has the columns to work on, `K` the keys, `I` the frame's own index levels,
 * and `AsIndex` says whether aggregations put the keys in the index or in columns.
 * `R` is a whole row, as `head` gives it: the keys too, unless columns were selected.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class DataFrameGroupBy<S = Row, K = NoLevels, I = NoLevels, AsIndex extends boolean = true, R = S> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~row": R;
  /** Only a type: there is no such property at run time. */
  declare readonly "~groups": [S, K, I, AsIndex];

  private constructor() {}
}

// The topics of DataFrameGroupBy: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
export interface DataFrameGroupBy<S, K, I, AsIndex, R>
  extends Piping,
    FrameGroupAggregation<S, K, I, AsIndex, R>,
    FrameGroupApplication<S, K, I, AsIndex>,
    FrameGroupColumns<S, K, I, AsIndex, R>,
    FrameGroupCorrelation<S, K, AsIndex>,
    FrameGroupCounts<S, K, AsIndex>,
    GroupDescription<K, AsIndex>,
    GroupQuantiles,
    GroupReductions<K, string, AsIndex>,
    GroupRows<DataFrame<R, I>, DataFrame<Nullable<R>, I>, K, I>,
    GroupSelection<K, I, AsIndex, R>,
    Accumulating<FrameGroupResults<S, K, I>>,
    FrameWindows<S, NestedLevels<K, I>, RollingLevels<K, I, AsIndex>, RollingKeys<K, AsIndex>, true>,
    GapFilling<FrameGroupResults<S, K, I>>,
    GroupNumbering<K, I>,
    Ranking<FrameGroupResults<S, K, I>>,
    Shifting<FrameGroupResults<S, K, I>>,
    FrameGroupResampling<S, K, I, R> {}

mixIn(DataFrameGroupBy, [
  // core/
  Piping,
  // statistics/
  FrameGroupAggregation,
  FrameGroupApplication,
  FrameGroupColumns,
  FrameGroupCorrelation,
  FrameGroupCounts,
  GroupDescription,
  GroupQuantiles,
  GroupReductions,
  GroupRows,
  GroupSelection,
  // windows/
  Accumulating,
  FrameWindows,
  GapFilling,
  GroupNumbering,
  Ranking,
  Shifting,
  // time/
  FrameGroupResampling,
]);
register({ DataFrameGroupBy });

/** The groups of one column, with values of type `T` and the name `N`. The rest is as in `DataFrameGroupBy`. */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class SeriesGroupBy<T = unknown, K = NoLevels, I = NoLevels, N extends string = string, AsIndex extends boolean = true> {
  /** Only a type: there is no such property at run time. */
  declare readonly "~groups": [T, K, I, N, AsIndex];

  private constructor() {}
}

// The topics of SeriesGroupBy: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
export interface SeriesGroupBy<T, K, I, N, AsIndex>
  extends Piping,
    GroupCorrelation<K, N, AsIndex>,
    GroupDescription<K, AsIndex>,
    GroupQuantiles,
    GroupReductions<K, N, AsIndex>,
    GroupRows<Series<T, I, N>, Series<T | null, I, N>, K, I>,
    SeriesGroupAggregation<T, K, I, N, AsIndex>,
    SeriesGroupApplication<T, K, I, N, AsIndex>,
    SeriesGroupColumns<T, K, N>,
    SeriesGroupCounts<T, K, N, AsIndex>,
    SeriesGroupValues<T, K, I, N, AsIndex>,
    Accumulating<SeriesGroupResults<T, K, I, N>>,
    GapFilling<SeriesGroupResults<T, K, I, N>>,
    GroupNumbering<K, I>,
    Ranking<SeriesGroupResults<T, K, I, N>>,
    SeriesWindows<N, NestedLevels<K, I>, RollingLevels<K, I, AsIndex>, RollingKeys<K, AsIndex>>,
    Shifting<SeriesGroupResults<T, K, I, N>>,
    SeriesGroupResampling<T, K, I, N> {}

mixIn(SeriesGroupBy, [
  // core/
  Piping,
  // statistics/
  GroupCorrelation,
  GroupDescription,
  GroupQuantiles,
  GroupReductions,
  GroupRows,
  SeriesGroupAggregation,
  SeriesGroupApplication,
  SeriesGroupColumns,
  SeriesGroupCounts,
  SeriesGroupValues,
  // windows/
  Accumulating,
  GapFilling,
  GroupNumbering,
  Ranking,
  SeriesWindows,
  Shifting,
  // time/
  SeriesGroupResampling,
]);
register({ SeriesGroupBy });
