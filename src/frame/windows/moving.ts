import { invalidArgument } from "../../errors.js";
import { flag } from "../../options/arguments.js";
import { isNumber } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import type { Field } from "../../plan/table.js";
import { givesSeries, type Moving, mapMoving, selectMoving } from "../../verbs/windows/moving.js";
import { pairUp } from "../../verbs/windows/pairwise.js";
import type { DataFrame } from "../dataframe.js";
import { selectedLabels, toOperand } from "../operands.js";
import type { Series } from "../series.js";
import { create, stateOf } from "../state.js";
import type { HasRows, Holding, Label, NoLevels, Only, Row, SeriesLike, With } from "../types.js";
import { resultOf } from "./receiver.js";
import type { Numbers } from "./results.js";

// What the classes Rolling, Expanding and Ewm share. In their types, `Out` is what a statistic gives, `S` has the
// columns that can be selected, `I` the levels of a selection's result, and `Kept` the columns that pass through.

export interface WindowOptions {
  /** Leave out the columns that are not numbers. Default: false. */
  readonly numericOnly?: boolean | null;
}

export interface PairOptions extends WindowOptions {
  /** Between frames: every pair of columns, not only those of one label. Default: true if there is no `other`. */
  readonly pairwise?: boolean | null;
}

export type AnyResult = DataFrame | Series;

/** The result for one selected column: a frame if it must hold the group `Keys` as well. */
export type ColumnResult<K extends string, I, Keys = NoLevels> = [keyof Keys] extends [never]
  ? Series<number | null, I, K>
  : DataFrame<With<Keys, Record<K, number | null>>, I>;

export type SelectionResult<S, K extends PropertyKey, I, Kept = NoLevels> = DataFrame<With<Numbers<Only<S, K>>, Kept>, I>;

/** A list of statistics, or an object of them: by column, or named. */
export type WindowAggregations<S, Name> =
  | readonly Name[]
  | { readonly [label: string]: Name | readonly Name[] | { readonly column: Label<S>; readonly aggfunc: Name } }
  | ReadonlyMap<string | number, Name | readonly Name[]>;

/** `Out` under `numericOnly: Only`, on a window over the columns `S`. */
export type Narrowed<Out, S, Only> = [Only] extends [true]
  ? Out extends HasRows<infer R, infer I>
    ? DataFrame<{ [P in keyof R as P extends keyof Holding<S, number> ? P : number extends R[P] ? never : P]: R[P] }, I>
    : Out
  : Out;

/** A statistic of pairs. A Series keeps its name only if both have it, and a frame may get a level for its columns. */
export type OfPairs<Out> =
  Out extends HasRows<infer R, infer I>
    ? DataFrame<R, With<I, Row>>
    : Out extends SeriesLike<infer T, infer I, string>
      ? Series<T, I>
      : Out;

export type Aggregated<I> = DataFrame<Row, I>;

export function eachColumn<Out>(moving: Moving, { numericOnly = false }: WindowOptions, compute: (column: Field) => Expr): Out {
  const drops = flag("numericOnly", numericOnly) && !moving.series;
  return resultOf(
    { series: givesSeries(moving) },
    mapMoving(moving, (column) => (drops && !isNumber(column.expr.dtype) ? null : compute(column))),
  ) as Out;
}

/** The result of `corr` or `cov`, where `statistic` gives it for one pair of columns. */
export function eachPair<W extends Moving>(
  window: W,
  name: "corr" | "cov",
  { other = null, numericOnly = false, pairwise }: PairOptions & { readonly other?: unknown },
  statistic: (window: W, a: Field, b: Field) => Expr,
): unknown {
  const settings = {
    name,
    numericOnly: flag("numericOnly", numericOnly),
    pairwise: flag("pairwise", pairwise ?? other === null),
  };
  const result = pairUp(window, other === null ? null : toOperand(other), settings, statistic);
  return resultOf(result, result.table);
}

/** A window of the same class on some of its columns. */
export function selectedWindow<W>(window: object, labels: unknown, series: boolean): W {
  const moving = stateOf<Moving>(window);
  if (moving.series) throw invalidArgument("This window is on a Series, which has no columns to select.");
  return create(window.constructor, selectMoving(moving, selectedLabels(labels), series));
}
