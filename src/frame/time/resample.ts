import { invalidArgument } from "../../errors.js";
import { checkOptions, flag } from "../../options/arguments.js";
import { type Field, getColumnOrLevel, levelPosition, type Table } from "../../plan/table.js";
import type { Groups } from "../../verbs/groups.js";
import { BIN_OPTIONS, type BinOptions } from "../../verbs/time/bins.js";
import { makeResampling } from "../../verbs/time/resample.js";
import { groupsOf, tableOf } from "../operands.js";
import type { Flat, Label, Only, Without } from "../types.js";
import { type Resampler, resamplerOf } from "./resampler.js";
import type { FrequencyRule } from "./values.js";

export interface ResampleOptions<On = string> extends BinOptions {
  /** The column of times, if they are not the index. */
  readonly on?: On | null;
  /** The level of times, in an index of several. */
  readonly level?: string | number | null;
  /** Whether `apply` puts the bin before the labels of the rows that it gives. Default: false. */
  readonly groupKeys?: boolean | null;
}

/** The level that the bins' labels make. */
type TimeLevel<S, I, On extends string> = [On] extends [never] ? I : Only<S & I, On>;

function timeField(table: Table, { on, level }: ResampleOptions): Field {
  if (on !== undefined && level !== undefined) throw invalidArgument("resample takes on or level, not both.");
  if (on !== undefined) return getColumnOrLevel(table, on);
  if (level === undefined && table.index.length > 1)
    throw invalidArgument("The index has several levels. Name the one that holds the times with { level }.");
  return table.index[levelPosition(table, level ?? 0)];
}

function resample<R>(groups: Groups, series: boolean, rule: unknown, given: ResampleOptions | undefined): R {
  const options = checkOptions("resample", given, [...BIN_OPTIONS, "on", "level", "groupKeys"]);
  const groupKeys = flag("groupKeys", options.groupKeys ?? false);
  return resamplerOf(makeResampling({ ...groups, groupKeys }, timeField(groups.table, options), rule, options), series);
}

function oneGroup(table: Table, selected: boolean): Groups {
  return { table, keys: [], values: table.columns, selected, asIndex: true, sort: true, observed: true, dropna: true };
}

export class FrameResampling<S, I> {
  /**
   * Puts the rows in bins of time, by the index or by the column `on`. `rule` is a frequency such as "15min", "D",
   * "W-MON" or "ME". Days and longer bins follow the local calendar. Rows with no time are left out.
   *
   * @example
   * const df = new pt.DataFrame({ t: [new Date("2024-01-05"), new Date("2024-03-05")], x: [1, 2] });
   * await df.resample("MS", { on: "t" }).sum().toRecords(); // => [{ x: 1 }, { x: 0 }, { x: 2 }]
   */
  resample<On extends Label<S> | Label<I> = never, const L = never>(
    rule: FrequencyRule,
    options?: ResampleOptions<On> & { readonly level?: L | null },
  ): Resampler<Without<S, On>, TimeLevel<S, I, On | Extract<L, Label<I>>>, null, S> {
    return resample(oneGroup(tableOf(this), false), false, rule, options);
  }
}

export class SeriesResampling<T, I, N extends string> {
  /**
   * Puts the values in bins of time, by the index. `rule` is a frequency such as "15min", "D", "W-MON" or "ME".
   * Days and longer bins follow the local calendar. Rows with no time are left out.
   *
   * @example
   * const s = new pt.Series([1, 2, 3], { index: pt.dateRange("2024-01-01", { periods: 3, freq: "12h" }) });
   * await s.resample("D").sum().toList(); // => [3, 3]
   */
  resample(rule: FrequencyRule, options?: ResampleOptions): Resampler<T, I, N> {
    return resample(oneGroup(tableOf(this), true), true, rule, options);
  }
}

function groupsWithIndex(groupby: object): Groups {
  const groups = groupsOf(groupby);
  if (!groups.asIndex)
    throw invalidArgument("resample gives the keys in the index. Leave out asIndex: false, and use resetIndex on the result.");
  if (groups.groupKeys === false)
    throw invalidArgument("resample gives the keys in the index. Leave out groupKeys: false, and use droplevel on the result.");
  return groups;
}

export class FrameGroupResampling<S, K, I, R> {
  /**
   * Resamples each group on its own, from its first bin to its last. The keys come first in the result's index.
   *
   * @example
   * const df = new pt.DataFrame({ k: ["a", "b"], t: [new Date("2024-01-05"), new Date("2024-03-05")], x: [1, 2] });
   * await df.groupby("k").resample("MS", { on: "t" }).sum().toRecords(); // => [{ x: 1 }, { x: 2 }]
   */
  resample<On extends string = never>(
    rule: FrequencyRule,
    options?: ResampleOptions<On>,
  ): Resampler<Without<S, On>, Flat<K & TimeLevel<R, I, On>>, null, R> {
    return resample(groupsWithIndex(this), false, rule, options);
  }
}

export class SeriesGroupResampling<T, K, I, N extends string> {
  /**
   * Resamples each group on its own, from its first bin to its last. The keys come first in the result's index.
   *
   * @example
   * const s = new pt.Series([1, 2, 3], { index: pt.dateRange("2024-01-01", { periods: 3 }) });
   * await s.groupby(["a", "b", "a"]).resample("D").sum().toList(); // => [1, 0, 3, 2]
   */
  resample<On extends string = never>(
    rule: FrequencyRule,
    options?: ResampleOptions<On>,
  ): Resampler<T, Flat<K & TimeLevel<Record<On, Date>, I, On>>, N> {
    return resample(groupsWithIndex(this), true, rule, options);
  }
}
