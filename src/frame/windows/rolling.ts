import type { Timedelta } from "../../plan/time.js";
import type { DataFrame } from "../dataframe.js";
import type { NestedLevels } from "../selection/level-types.js";
import { create } from "../state.js";
import type { Label, NoLevels, Only, With } from "../types.js";
import { Expanding, Rolling } from "./classes.js";
import { Ewm } from "./ewm.js";
import { type EwmOptions, ewmState, expandingState, type RollingOptions, rollingState } from "./make-window.js";
import type { ColumnResult } from "./moving.js";
import type { Numbers } from "./results.js";

// On groups, results have the keys before the index: `Keyed`. With `asIndex: false`, `rolling` alone puts them in
// columns: `Keys`, beside the levels `I`.

type FrameRolling<S, I, Keys, On, InGroups> = Rolling<
  DataFrame<With<Numbers<S>, Keys & On>, I>,
  S,
  InGroups extends true ? I & On : I,
  InGroups extends true ? Keys : Keys & On,
  Keys
>;

export class FrameWindows<S, Keyed, I = Keyed, Keys = NoLevels, InGroups = false> {
  static readonly variadic = ["rolling", "expanding"];

  /**
   * A window that ends at each row: a number of rows, or a length of time such as "4D".
   * For a length of time, the times must be sorted.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2, 4] }).rolling(2).sum().col("a").toList(); // => [null, 3, 6]
   */
  rolling<On extends Label<S> = never>(
    window: number | string | Timedelta,
    options?: RollingOptions<On>,
  ): FrameRolling<S, I, Keys, Only<S, On>, InGroups>;
  rolling<On extends Label<S> = never>(
    options: RollingOptions<On> & { readonly window: number | string | Timedelta },
  ): FrameRolling<S, I, Keys, Only<S, On>, InGroups>;
  rolling(...args: unknown[]): unknown {
    return create(Rolling, rollingState(this, args));
  }

  /**
   * A window of all the rows up to each row. It gives a result from `minPeriods` present values on; the default is 1.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2, 4] }).expanding().sum().col("a").toList(); // => [1, 3, 7]
   */
  expanding(
    minPeriods?: number | { readonly minPeriods?: number | null } | null,
  ): Expanding<DataFrame<Numbers<S>, Keyed>, S, Keyed>;
  expanding(...args: unknown[]): unknown {
    return create(Expanding, expandingState(this, args));
  }

  /**
   * A window in which older rows weigh exponentially less.
   *
   * @example
   * await new pt.DataFrame({ a: [1, 2, 4] }).ewm({ alpha: 0.5, adjust: false }).mean().col("a").toList(); // => [1, 1.5, 2.75]
   */
  ewm(options: EwmOptions): Ewm<DataFrame<Numbers<S>, Keyed>, S, Keyed> {
    return create(Ewm, ewmState(this, options));
  }
}

export class SeriesWindows<N extends string, Keyed, I = Keyed, Keys = NoLevels> {
  static readonly variadic = ["rolling", "expanding"];

  /**
   * A window that ends at each row: a number of rows, or a length of time such as "4D".
   * For a length of time, the times must be sorted.
   *
   * @example
   * await new pt.Series([1, 2, 4]).rolling(2).sum().toList(); // => [null, 3, 6]
   */
  rolling(window: number | string | Timedelta, options?: RollingOptions<never>): Rolling<ColumnResult<N, I, Keys>, NoLevels, I>;
  rolling(
    options: RollingOptions<never> & { readonly window: number | string | Timedelta },
  ): Rolling<ColumnResult<N, I, Keys>, NoLevels, I>;
  rolling(...args: unknown[]): unknown {
    return create(Rolling, rollingState(this, args));
  }

  /**
   * A window of all the rows up to each row. It gives a result from `minPeriods` present values on; the default is 1.
   *
   * @example
   * await new pt.Series([1, 2, 4]).expanding().sum().toList(); // => [1, 3, 7]
   */
  expanding(
    minPeriods?: number | { readonly minPeriods?: number | null } | null,
  ): Expanding<ColumnResult<N, Keyed>, NoLevels, Keyed>;
  expanding(...args: unknown[]): unknown {
    return create(Expanding, expandingState(this, args));
  }

  /**
   * A window in which older rows weigh exponentially less.
   *
   * @example
   * await new pt.Series([1, 2, 4]).ewm({ alpha: 0.5, adjust: false }).mean().toList(); // => [1, 1.5, 2.75]
   */
  ewm(options: EwmOptions): Ewm<ColumnResult<N, Keyed>, NoLevels, Keyed> {
    return create(Ewm, ewmState(this, options));
  }
}

export type RollingLevels<K, I, AsIndex> = AsIndex extends false ? I : NestedLevels<K, I>;
export type RollingKeys<K, AsIndex> = AsIndex extends false ? K : NoLevels;
