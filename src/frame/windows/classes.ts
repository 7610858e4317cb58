import { checkOptions } from "../../options/arguments.js";
import { refuseStrayOptions } from "../../options/stray.js";
import { ewmMean, type Weighted } from "../../verbs/windows/ewm.js";
import { aggregateMoving } from "../../verbs/windows/moving.js";
import { stateOf } from "../state.js";
import type { Label, NoLevels, Only, Row } from "../types.js";
import {
  type Aggregated,
  type AnyResult,
  type ColumnResult,
  eachColumn,
  type SelectionResult,
  selectedWindow,
  type WindowAggregations,
  type WindowOptions,
} from "./moving.js";
import { resultOf } from "./receiver.js";
import { WindowStatistics } from "./statistics.js";

/** A window of some rows, or of some time, around each row. `rolling` makes one. */
export class Rolling<Out = AnyResult, S = Row, I = NoLevels, Kept = NoLevels, Keys = NoLevels> extends WindowStatistics<
  Out,
  S,
  I
> {
  private constructor() {
    super();
  }

  /**
   * The same window on one column.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2], b: [3, 4] }).rolling(2).col("b").mean().name; // => "b"
   */
  col<K extends Label<S>>(label: K): Rolling<ColumnResult<K, I, Keys>, NoLevels, I> {
    return selectedWindow(this, [label], true);
  }

  /**
   * The same window on some columns.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2], b: [3, 4] }).rolling(2).select(["b"]).mean().columns; // => ["b"]
   */
  select<K extends Label<S>>(labels: readonly K[]): Rolling<SelectionResult<S, K, I, Kept>, Only<S, K>, I, Kept, Keys> {
    return selectedWindow(this, labels, false);
  }
}

/** A window of all the rows up to each row. `expanding` makes one. */
export class Expanding<Out = AnyResult, S = Row, I = NoLevels> extends WindowStatistics<Out, S, I> {
  private constructor() {
    super();
  }

  /**
   * The same window on one column.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2], b: [3, 4] }).expanding().col("b").mean().name; // => "b"
   */
  col<K extends Label<S>>(label: K): Expanding<ColumnResult<K, I>, NoLevels, I> {
    return selectedWindow(this, [label], true);
  }

  /**
   * The same window on some columns.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2], b: [3, 4] }).expanding().select(["b"]).mean().columns; // => ["b"]
   */
  select<K extends Label<S>>(labels: readonly K[]): Expanding<SelectionResult<S, K, I>, Only<S, K>, I> {
    return selectedWindow(this, labels, false);
  }
}

/** A window in which older rows weigh exponentially less. `ewm` makes one. */
export class Ewm<Out = AnyResult, S = Row, I = NoLevels> {
  private constructor() {}

  /**
   * The weighted mean up to each row, as `float64`. A gap or an infinity repeats the mean before it.
   *
   * @example
   * await new pt.Series([3, 6]).ewm({ alpha: 0.5 }).mean().toList(); // => [3, 5]
   */
  mean(options?: WindowOptions): Out {
    const window = stateOf<Weighted>(this);
    return eachColumn(window, checkOptions("mean", options, ["numericOnly"]), (column) => ewmMean(window, column));
  }

  /**
   * The mean by its name: alone, in a list, or in an object for some columns.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2] }).ewm({ span: 2 }).agg(["mean"]).columns; // => ["a_mean"]
   */
  agg(func: "mean"): Out;
  agg(func: WindowAggregations<S, "mean">): Aggregated<I>;
  agg(func: unknown): unknown {
    const result = aggregateMoving(stateOf<Weighted>(this), func, ["mean"], (window, _name, column) => ewmMean(window, column));
    return resultOf(result, result.table);
  }

  /**
   * The same window on one column.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2], b: [3, 4] }).ewm({ span: 2 }).col("b").mean().name; // => "b"
   */
  col<K extends Label<S>>(label: K): Ewm<ColumnResult<K, I>, NoLevels, I> {
    return selectedWindow(this, [label], true);
  }

  /**
   * The same window on some columns.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2], b: [3, 4] }).ewm({ span: 2 }).select(["b"]).mean().columns; // => ["b"]
   */
  select<K extends Label<S>>(labels: readonly K[]): Ewm<SelectionResult<S, K, I>, Only<S, K>, I> {
    return selectedWindow(this, labels, false);
  }
}

refuseStrayOptions(Rolling);
refuseStrayOptions(Expanding);
refuseStrayOptions(Ewm);
