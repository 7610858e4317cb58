import { checkOptions } from "../../options/arguments.js";
import { refuseStrayOptions } from "../../options/stray.js";
import { labelledAs } from "../../plan/column-axis.js";
import { wrongType } from "../../verbs/convert.js";
import { selectInGroups } from "../../verbs/groups.js";
import { reducedColumns, specColumns } from "../../verbs/statistics/agg-spec.js";
import type { ReductionName } from "../../verbs/statistics/reductions.js";
import { aggregateBins, ohlcColumns, type Resampling } from "../../verbs/time/resample.js";
import type { DataFrame } from "../dataframe.js";
import { frameOf } from "../instances.js";
import { selectedLabels } from "../operands.js";
import type { ListOf } from "../selection/key-types.js";
import type { Series } from "../series.js";
import { create } from "../state.js";
import { invokeCallback, seriesOrFrame } from "../statistics/group-agg.js";
import {
  type NumericOnlyOptions,
  type SpreadOptions,
  type StatisticOptions,
  type SumOptions,
  statisticOptions,
} from "../statistics/options.js";
import type { AggEntry, AggFunc } from "../statistics/results.js";
import { mixIn } from "../topics.js";
import type { Label, NoLevels, Only, Row } from "../types.js";
import { ResamplerGroups, stateFor } from "./resampler-groups.js";
import type { Binned, BinnedEach, BinnedNamed, Ohlc } from "./resampler-types.js";
import { ResamplerUpsampling } from "./upsampling.js";

export function resamplerOf<R>(resampling: Resampling, series: boolean): R {
  return create(Resampler, { ...resampling, series });
}

function reduced<R>(
  resampler: object,
  name: ReductionName,
  given: StatisticOptions | undefined,
  known: readonly (keyof StatisticOptions)[],
): R {
  const state = stateFor(resampler);
  const columns = reducedColumns(state.groups, name, statisticOptions(name, given, known));
  if (state.series && !columns.length) throw wrongType(`${name} with numericOnly`, state.groups.values[0]);
  return seriesOrFrame(aggregateBins(state, columns), state.series);
}

/**
 * Rows in bins of time, as `resample` gives them. Results have a row for every bin from the first to the last.
 * `K` has their index levels. For a frame, `V` has the columns and `N` is null; for a Series, they are its value type and name.
 * `R` has the columns that can be picked, among them that of the times.
 */
// biome-ignore lint/suspicious/noUnsafeDeclarationMerging: `mixIn` supplies the merged members
export class Resampler<V = Row, K = NoLevels, N extends string | null = null, R = V> {
  private constructor() {}

  /**
   * The bins of one column.
   *
   * @example
   * const df = new pt.DataFrame({ t: [new Date("2024-01-01")], x: [5] });
   * await df.resample("D", { on: "t" }).col("x").sum().toList(); // => [5]
   */
  col<C extends Label<R>>(label: C): Resampler<R[C], K, C> {
    const state = stateFor(this);
    return resamplerOf({ ...state, groups: selectInGroups(state.groups, [label]) }, true);
  }

  /**
   * The bins of some columns.
   *
   * @example
   * const df = new pt.DataFrame({ t: [new Date("2024-01-01")], x: [5], y: [6] });
   * df.resample("D", { on: "t" }).select(["y"]).sum().columns; // => ["y"]
   */
  select<C extends Label<R>>(labels: ListOf<C>): Resampler<Only<R, C>, K> {
    const state = stateFor(this);
    return resamplerOf({ ...state, groups: selectInGroups(state.groups, selectedLabels(labels)) }, false);
  }

  /**
   * The number of rows in each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").size().toList(); // => [2, 0, 1]
   */
  size(): Series<number, K, N extends string ? N : string>;
  size(options?: object): unknown {
    checkOptions("size", options, []);
    return this.agg("size");
  }

  /**
   * The number of present values in each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").count().toList(); // => [2, 0, 1]
   */
  count(): Binned<V, K, N, "count">;
  count(options?: object): unknown {
    return reduced(this, "count", options, []);
  }

  /**
   * The number of different present values in each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").nunique().toList(); // => [2, 0, 1]
   */
  nunique(): Binned<V, K, N, "nunique">;
  nunique(options?: object): unknown {
    return reduced(this, "nunique", options, []);
  }

  /**
   * The sum of each bin; 0 for an empty one, unless `minCount` asks for values.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").sum().toList(); // => [3, 0, 6]
   */
  sum<const O extends Pick<SumOptions, "minCount"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "sum", O> {
    return reduced(this, "sum", options, ["numericOnly", "minCount"]);
  }

  /**
   * The product of each bin; 1 for an empty one, unless `minCount` asks for values.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").prod().toList(); // => [2, 1, 6]
   */
  prod<const O extends Pick<SumOptions, "minCount"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "prod", O> {
    return reduced(this, "prod", options, ["numericOnly", "minCount"]);
  }

  /**
   * The mean of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").mean().toList(); // => [1.5, null, 6]
   */
  mean<const O extends NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "mean", O> {
    return reduced(this, "mean", options, ["numericOnly"]);
  }

  /**
   * The median of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").median().toList(); // => [1.5, null, 6]
   */
  median<const O extends NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "median", O> {
    return reduced(this, "median", options, ["numericOnly"]);
  }

  /**
   * The smallest value of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").min().toList(); // => [1, null, 6]
   */
  min<const O extends Pick<SumOptions, "minCount"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "min", O> {
    return reduced(this, "min", options, ["numericOnly", "minCount"]);
  }

  /**
   * The largest value of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").max().toList(); // => [2, null, 6]
   */
  max<const O extends Pick<SumOptions, "minCount"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "max", O> {
    return reduced(this, "max", options, ["numericOnly", "minCount"]);
  }

  /**
   * The standard deviation of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").std({ ddof: 0 }).toList(); // => [0.5, null, 0]
   */
  std<const O extends Pick<SpreadOptions, "ddof"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "std", O> {
    return reduced(this, "std", options, ["ddof", "numericOnly"]);
  }

  /**
   * The variance of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").var().toList(); // => [0.5, null, null]
   */
  var<const O extends Pick<SpreadOptions, "ddof"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "var", O> {
    return reduced(this, "var", options, ["ddof", "numericOnly"]);
  }

  /**
   * The standard error of each bin's mean.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").sem().toList(); // => [0.5, null, null]
   */
  sem<const O extends Pick<SpreadOptions, "ddof"> & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "sem", O> {
    return reduced(this, "sem", options, ["ddof", "numericOnly"]);
  }

  /**
   * The earliest present value of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").first().toList(); // => [1, null, 6]
   */
  first<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "first", O> {
    return reduced(this, "first", options, ["numericOnly", "minCount", "skipna"]);
  }

  /**
   * The latest present value of each bin.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").last().toList(); // => [2, null, 6]
   */
  last<const O extends SumOptions & NumericOnlyOptions = NoLevels>(options?: O): Binned<V, K, N, "last", O> {
    return reduced(this, "last", options, ["numericOnly", "minCount", "skipna"]);
  }

  /**
   * Computes one row for each bin, from names and callbacks in any form that a groupby's `agg` takes.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("2D").agg(["min", "max"]).toRecords(); // => [{ min: 1, max: 2 }, { min: 6, max: 6 }]
   */
  agg(func: "size"): Series<number, K, N extends string ? N : string>;
  agg(func: "ohlc"): DataFrame<Ohlc<V, N>, K>;
  agg<const F extends AggFunc<N extends string ? V : unknown>>(func: F): Binned<V, K, N, F>;
  agg<const F extends AggFunc<N extends string ? V : unknown>>(func: readonly F[]): BinnedEach<V, K, N, F>;
  agg(func: ReadonlyMap<string | number, AggEntry<Row, NoLevels, string>>): DataFrame<Row, K>;
  agg<P extends string, const A extends { readonly [Q in P]: N extends string ? AggFunc<V> : AggEntry<R, NoLevels, Q> }>(
    func: A & Record<P, unknown>,
  ): BinnedNamed<R, K, N, A>;
  agg(func: unknown, options?: object): unknown {
    checkOptions("agg", options, []);
    if (func === "ohlc") return this.ohlc();
    const state = stateFor(this);
    const made = specColumns(state.groups, func, state.series, invokeCallback);
    return seriesOrFrame(labelledAs(aggregateBins(state, made.columns), made), made.series);
  }

  /**
   * The same as `agg`.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("D").aggregate("sum").toList(); // => [3, 0, 6]
   */
  get aggregate(): Resampler<V, K, N, R>["agg"] {
    return this.agg;
  }

  /**
   * The `open`, `high`, `low` and `close` of each bin: its first, largest, smallest and last value.
   * A frame gets four columns for each of its own, such as `x_open`.
   *
   * @example
   * const s = new pt.Series([1, 2, 6], { index: pt.toDatetime(["2024-01-01", "2024-01-01", "2024-01-03"]) });
   * await s.resample("W").ohlc().toRecords(); // => [{ open: 1, high: 6, low: 1, close: 6 }]
   */
  ohlc(): DataFrame<Ohlc<V, N>, K>;
  ohlc(options?: object): unknown {
    checkOptions("ohlc", options, []);
    const state = stateFor(this);
    const made = ohlcColumns(state.groups, state.series);
    return frameOf(labelledAs(aggregateBins(state, made.columns), made));
  }
}

refuseStrayOptions(Resampler);

// The topics of Resampler: the interface gives it their types, and `mixIn` their code. Keep the two lists alike.
// biome-ignore lint/correctness/noUnusedVariables: the class has `R`, and so must the interface
export interface Resampler<V, K, N, R> extends ResamplerGroups<V, K, N>, ResamplerUpsampling<V, K, N> {}

mixIn(Resampler, [ResamplerGroups, ResamplerUpsampling]);
