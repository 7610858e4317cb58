import { refuseStrayOptions } from "../../options/stray.js";
import type { ListOf } from "../selection/key-types.js";
import type { Label, NoLevels, Only, Row } from "../types.js";
import { type AnyResult, type ColumnResult, type SelectionResult, selectedWindow } from "./moving.js";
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
  select<K extends Label<S>>(labels: ListOf<K>): Rolling<SelectionResult<S, K, I, Kept>, Only<S, K>, I, Kept, Keys> {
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
  select<K extends Label<S>>(labels: ListOf<K>): Expanding<SelectionResult<S, K, I>, Only<S, K>, I> {
    return selectedWindow(this, labels, false);
  }
}

refuseStrayOptions(Rolling);
refuseStrayOptions(Expanding);
