import { checkOptions, flag, parseArguments } from "../../options/arguments.js";
import { refuseStrayOptions } from "../../options/stray.js";
import type { Expr } from "../../plan/expr.js";
import type { Field } from "../../plan/table.js";
import type { Weighted } from "../../verbs/windows/decay.js";
import { ewmMean, ewmSum } from "../../verbs/windows/ewm.js";
import { ewmPair, ewmSpread } from "../../verbs/windows/ewm-spread.js";
import { aggregateMoving } from "../../verbs/windows/moving.js";
import type { ListOf } from "../selection/key-types.js";
import { stateOf } from "../state.js";
import type { NumericOnly } from "../statistics/results.js";
import type { HasRows, Holds, Label, NoLevels, Only, Row } from "../types.js";
import type { Narrowed, OfPairs } from "./moving.js";
import {
  type Aggregated,
  type AnyResult,
  type ColumnResult,
  eachColumn,
  eachPair,
  type PairOptions,
  type SelectionResult,
  selectedWindow,
  type WindowAggregations,
  type WindowOptions,
} from "./moving.js";
import { resultOf } from "./receiver.js";

export interface EwmSpreadOptions extends WindowOptions {
  /** Leave out the correction for the size of the sample. Default: false. */
  readonly bias?: boolean | null;
}

const STATISTICS = ["mean", "sum", "std", "var"] as const;
type StatisticName = (typeof STATISTICS)[number];

function statisticOf(window: Weighted, name: StatisticName, column: Field, bias?: boolean): Expr {
  if (name === "mean") return ewmMean(window, column);
  return name === "sum" ? ewmSum(window, column) : ewmSpread(window, name, column, bias);
}

function weighted<Out>(self: object, name: StatisticName, options?: EwmSpreadOptions): Out {
  const window = stateOf<Weighted>(self);
  const given = checkOptions(name, options, name === "std" || name === "var" ? ["bias", "numericOnly"] : ["numericOnly"]);
  const bias = flag("bias", given.bias ?? false);
  return eachColumn(window, given, (column) => statisticOf(window, name, column, bias));
}

function weightedPairs(self: object, name: "corr" | "cov", args: readonly unknown[]): unknown {
  const known = name === "cov" ? (["bias", "numericOnly", "pairwise"] as const) : (["numericOnly", "pairwise"] as const);
  const given = parseArguments<EwmSpreadOptions & PairOptions & { other: unknown }>(name, args, ["other"], known);
  const bias = flag("bias", given.bias ?? false);
  return eachPair(stateOf<Weighted>(self), name, given, (window, a, b) => ewmPair(window, name, a, b, bias));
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
  mean<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return weighted(this, "mean", options);
  }

  /**
   * The weighted sum up to each row, in which the row's own value weighs 1. It needs `adjust` to be true.
   *
   * @example
   * await new pt.Series([4, 1, null]).ewm({ alpha: 0.5 }).sum().toList(); // => [4, 3, 1.5]
   */
  sum<Only extends boolean = false>(options?: WindowOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return weighted(this, "sum", options);
  }

  /**
   * The weighted variance up to each row.
   *
   * @example
   * await new pt.Series([1, 5]).ewm({ alpha: 0.5, adjust: false }).var({ bias: true }).toList(); // => [0, 4]
   */
  var<Only extends boolean = false>(options?: EwmSpreadOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return weighted(this, "var", options);
  }

  /**
   * The weighted standard deviation up to each row.
   *
   * @example
   * await new pt.Series([1, 5]).ewm({ alpha: 0.5, adjust: false }).std({ bias: true }).toList(); // => [0, 2]
   */
  std<Only extends boolean = false>(options?: EwmSpreadOptions & NumericOnly<Only>): Narrowed<Out, S, Only> {
    return weighted(this, "std", options);
  }

  /**
   * The weighted correlation with `other` up to each row, of the rows that have both values.
   * With no `other`, a frame gives one row for each of its rows and columns.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 3], b: [4, 2] });
   * await df.col("a").ewm({ alpha: 0.5 }).corr(df.col("b")).round(9).toList(); // => [null, -1]
   */
  corr(other: HasRows<unknown, unknown>, options?: PairOptions): OfPairs<Aggregated<I>>;
  corr<Only extends boolean = false>(
    options: NumericOnly<Only> & PairOptions & { readonly other?: Holds<unknown> | null },
  ): OfPairs<Narrowed<Out, S, Only>>;
  corr<Only extends boolean = false>(
    other?: Holds<unknown> | null,
    options?: NumericOnly<Only> & PairOptions,
  ): OfPairs<Narrowed<Out, S, Only>>;
  corr(...args: unknown[]): unknown {
    return weightedPairs(this, "corr", args);
  }

  /**
   * The weighted covariance with `other` up to each row, of the rows that have both values.
   * With no `other`, a frame gives one row for each of its rows and columns.
   *
   * @example
   * const df = new pt.DataFrame({ a: [1, 3], b: [4, 2] });
   * await df.col("a").ewm({ alpha: 0.5 }).cov(df.col("b")).round(9).toList(); // => [null, -2]
   */
  cov(other: HasRows<unknown, unknown>, options?: PairOptions & EwmSpreadOptions): OfPairs<Aggregated<I>>;
  cov<Only extends boolean = false>(
    options: NumericOnly<Only> & PairOptions & EwmSpreadOptions & { readonly other?: Holds<unknown> | null },
  ): OfPairs<Narrowed<Out, S, Only>>;
  cov<Only extends boolean = false>(
    other?: Holds<unknown> | null,
    options?: NumericOnly<Only> & PairOptions & EwmSpreadOptions,
  ): OfPairs<Narrowed<Out, S, Only>>;
  cov(...args: unknown[]): unknown {
    return weightedPairs(this, "cov", args);
  }

  /**
   * Statistics by name: one, a list, or an object with some for each column.
   *
   * @example
   * new pt.DataFrame({ a: [1, 2] }).ewm({ span: 2 }).agg(["mean", "std"]).columns; // => ["a_mean", "a_std"]
   */
  agg(func: StatisticName): Out;
  agg(func: WindowAggregations<S, StatisticName>): Aggregated<I>;
  agg(func: unknown): unknown {
    const result = aggregateMoving(stateOf<Weighted>(this), func, STATISTICS, statisticOf);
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
  select<K extends Label<S>>(labels: ListOf<K>): Ewm<SelectionResult<S, K, I>, Only<S, K>, I> {
    return selectedWindow(this, labels, false);
  }
}

refuseStrayOptions(Ewm, ["corr", "cov"]);
