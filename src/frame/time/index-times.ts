import { invalidArgument } from "../../errors.js";
import { checkOptions, flag, parseArguments } from "../../options/arguments.js";
import { levelPosition } from "../../plan/table.js";
import { atFrequency } from "../../verbs/time/asfreq.js";
import { parseFrequency } from "../../verbs/time/frequency.js";
import { CLOCK_CHANGE_OPTIONS, readingsIn } from "../../verbs/time/zones.js";
import type { DataFrame } from "../dataframe.js";
import type { Index } from "../index-class.js";
import { indexOf } from "../instances.js";
import { like, tableOf } from "../operands.js";
import { type ReindexOptions, toFilling } from "../selection/reindex.js";
import type { Series } from "../series.js";
import type { HasRows, Nullable, NullOf, Period, SeriesLike } from "../types.js";
import { type ClockChangeOptions, clockChangesOn } from "./clock-changes.js";
import type { PeriodEdgeOptions, ToTimestampOptions } from "./periods.js";
import { type FrequencyRule, mapTimes, timesOf } from "./values.js";

export interface TimeLevelOptions {
  /** The level of times, in an index of several. */
  readonly level?: string | number | null;
}

export interface AsfreqOptions extends Pick<ReindexOptions, "method" | "fillValue">, PeriodEdgeOptions {
  /** Moves the new labels to their midnights. */
  readonly normalize?: boolean | null;
}

/** The frame or Series `Self`, with labels of type `V`. */
type Relabelled<Self, V> =
  Self extends HasRows<infer S, infer I>
    ? DataFrame<S, { [K in keyof I]: V | NullOf<I[K]> }>
    : Self extends SeriesLike<infer T, infer I, infer N extends string>
      ? Series<T, { [K in keyof I]: V | NullOf<I[K]> }, N>
      : never;

/** The frame or Series `Self`, with rows that may have no values. */
type Gapped<Self> =
  Self extends HasRows<infer S, infer I>
    ? DataFrame<Nullable<S>, I>
    : Self extends SeriesLike<infer T, infer I, infer N extends string>
      ? Series<T | null, I, N>
      : never;

/** `self` with one level of its index, or the only one, changed by a method of Index. */
function relabelled<R>(self: object, level: unknown, change: (labels: Index) => object, staysUnique = false): R {
  const table = tableOf(self);
  const position = levelPosition(table, level ?? 0);
  const labels = level === undefined ? table : { ...table, index: [table.index[position]], uniqueIndex: false };
  const index = table.index.with(position, tableOf(change(indexOf(labels))).index[0]);
  return like(self, { ...table, index, uniqueIndex: staysUnique && table.uniqueIndex }) as R;
}

/** The methods of a frame or a Series that work on its index of times or periods. */
export class IndexTimes {
  static readonly variadic = ["asfreq", "toPeriod"];

  /**
   * The rows at regular times, from the earliest label to the latest. A time that has no row gets missing values, `fillValue`,
   * or by `method` those of a row beside it. On an index of periods, it converts the labels to that frequency.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-01-05", "2024-01-09"]) });
   * await s.asfreq("B", { method: "ffill" }).toList(); // => [1, 1, 2]
   */
  asfreq(freq: FrequencyRule, options?: AsfreqOptions): Gapped<this>;
  asfreq(...args: unknown[]): unknown {
    const known = ["method", "how", "normalize", "fillValue"] as const;
    const { freq, how, normalize, ...filling } = parseArguments<AsfreqOptions & { freq: string }>(
      "asfreq",
      args,
      ["freq"],
      known,
    );
    const table = tableOf(this);
    const toMidnight = flag("normalize", normalize ?? false);
    if (timesOf(indexOf(table), "asfreq", ["datetime", "timedelta", "period"]).expr.dtype.kind === "period") {
      if (filling.method) throw invalidArgument("On periods, asfreq adds no rows, so it takes no method. Use resample.");
      return relabelled(this, undefined, (labels) => labels.asfreq(freq as string, { how }));
    }
    const regular = like(this, atFrequency(table, parseFrequency(freq), toFilling(filling)));
    return toMidnight ? relabelled(regular, undefined, (labels) => labels.normalize()) : regular;
  }

  /**
   * The same rows, with the index's instants in another zone. `null` gives their UTC readings with no zone.
   *
   * @example
   * const s = new pt.Series([1], { index: pt.dateRange("2024-07-01 12:00", { periods: 1, tz: "UTC" }) });
   * await s.tzConvert("Asia/Tokyo").index.hour.toList(); // => [21]
   */
  tzConvert(tz: string | null, options?: TimeLevelOptions): this {
    const { level } = checkOptions("tzConvert", options, ["level"]);
    return relabelled(this, level, (labels) => labels.tzConvert(tz), true);
  }

  /**
   * The same rows, with the index's times taken as readings of that zone's clocks. A reading that a clock change skips or
   * repeats is an error, unless an option says otherwise. `null` drops the zone and keeps the local reading.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.toDatetime(["2024-10-27 02:30", "2024-10-27 02:30"]) });
   * await s.tzLocalize("Europe/Berlin", { ambiguous: "infer" }).tzConvert("UTC").index.hour.toList(); // => [0, 1]
   */
  tzLocalize(tz: string | null, options?: ClockChangeOptions & TimeLevelOptions): this {
    const { level, ...given } = checkOptions("tzLocalize", options, [...CLOCK_CHANGE_OPTIONS, "level"]);
    const { table, changes } = clockChangesOn(tableOf(this), "tzLocalize", given);
    return relabelled(like(this, table), level, (labels) =>
      mapTimes(labels, "tzLocalize", ["datetime"], (time) => readingsIn(time, tz, changes)),
    );
  }

  /**
   * The same rows, each labelled by the period that holds its time. `freq` is as for an Index's `toPeriod`.
   *
   * @example
   * const s = new pt.Series([1, 2], { index: pt.dateRange("2024-01-01", { periods: 2, freq: "MS" }) });
   * await s.toPeriod().index.toList(); // => ["2024-01", "2024-02"]
   */
  toPeriod(freq?: string | null | { readonly freq?: string | null }): Relabelled<this, Period>;
  toPeriod(...args: unknown[]): unknown {
    return relabelled(this, undefined, (labels) => labels.toPeriod(...(args as [])));
  }

  /**
   * The same rows, each labelled by the start of its period, or with `how: "end"` by the last microsecond.
   *
   * @example
   * const s = new pt.Series([1], { index: pt.periodRange("2024Q2", { periods: 1, freq: "Q" }) });
   * await s.toTimestamp().index.toList(); // => [new Date("2024-04-01")]
   */
  toTimestamp(options?: ToTimestampOptions): Relabelled<this, Date> {
    return relabelled(this, undefined, (labels) => labels.toTimestamp(options), !options?.freq);
  }
}
