import { invalidArgument } from "../../errors.js";
import { aggregate, call, compare, countOf, float, minus, nanToNull, notNull, over, when } from "../../plan/build.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { type EwmStatistic, either, kernelCall } from "../../plan/kernel.js";
import { named } from "../../plan/rows.js";
import type { Field } from "../../plan/table.js";
import { atLeast, floats } from "../statistics/moments.js";
import { fadeByTime, type Weighted } from "./decay.js";
import { lastObserved, rowWeights, timeWeights, type Weights, weightedSums } from "./ewm-weights.js";
import { observations } from "./moving.js";
import { neighboursDown } from "./neighbours.js";
import { along, type Partitions, positionInPartition, SO_FAR, throughout } from "./partitions.js";

// The exponentially weighted mean and sum. Their SQL leaves out the rows that weigh less than e^-GROWTH against the newest.

const GROWTH = 600;

// Values up to this can be multiplied by e^GROWTH and summed. Beside larger ones the weights are scaled down.
const LARGEST_UNSCALED = 1e30;

const ROUNDING = 1e-14;

const { sub, mul, div } = floats;

/** `sql` from `minPeriods` values on, or else the kernel for the same statistic. `args[0]` is null where a row is skipped. */
export function orEwmKernel(sql: Expr, window: Weighted, statistic: EwmStatistic, args: readonly Expr[]): Expr {
  const { partitions, alpha, adjust, ignoreNa, minPeriods } = window;
  const enough = atLeast(over(countOf(args[0]), along(partitions, SO_FAR)), minPeriods > 1 ? minPeriods : 0);
  const guarded = when(enough, sql);
  const kernel = { name: "ewm", statistic, alpha, adjust, ignoreNa, minPeriods } as const;
  return either(guarded, kernelCall(kernel, args, FLOAT64, along(partitions), guarded));
}

export function refuseClock({ clock }: Weighted, method: string): void {
  if (clock) throw invalidArgument(`As in pandas, an ewm with times has only mean, not ${method}.`);
}

/** The weights, made small enough that their products with `x` cannot overflow. Ordinary values leave them as they are. */
function withHeadroom(partitions: Partitions, weights: Weights, x: Expr, column: Field): Weights {
  if (["int", "bool"].includes(column.expr.dtype.kind)) return weights;
  const largest = over(aggregate("max", [floats.abs(x)], FLOAT64), throughout(partitions));
  const headroom = call("greatest", [div(largest, float(LARGEST_UNSCALED)), float(1)], FLOAT64);
  return { ...weights, weight: div(weights.weight, headroom) };
}

const latestOf = (partitions: Partitions, x: Expr): Expr => (x.nullable ? neighboursDown(partitions, x).before.value : x);

function weightedMean(partitions: Partitions, weights: Weights, x: Expr): Expr {
  const { total, neighbourhood } = weightedSums(partitions, weights);
  const weight = named(when(notNull(x), weights.weight), "weight");
  const mean = named(div(total(mul(x, weight)), total(weight)), "mean");
  // The mean of a constant is that constant, whatever the sums lost to rounding.
  const latest = latestOf(neighbourhood, x);
  return when(compare("le", floats.abs(sub(mean, latest)), mul(floats.abs(latest), float(ROUNDING))), latest, mean);
}

export function ewmMean(window: Weighted, column: Field): Expr {
  const { partitions, alpha } = window;
  const x = observations("mean", column);
  const fade = fadeByTime(window);
  if (alpha === 1 && !fade) return orEwmKernel(latestOf(partitions, x), window, { name: "mean" }, [x]);
  // At alpha 0.5, and only then, pandas' mean gives a value after a gap all the weight that was lost.
  const weights = fade ? timeWeights(window, x, fade, GROWTH) : rowWeights(window, x, GROWTH, alpha === 0.5);
  const sql = weightedMean(partitions, withHeadroom(partitions, weights, x, column), x);
  return orEwmKernel(sql, window, { name: "mean" }, fade ? [x, fade] : [x]);
}

/** The sum in which the latest value weighs 1. */
function weightedSum(window: Weighted, x: Expr, column: Field): Expr {
  const { partitions, alpha } = window;
  if (alpha === 1) return latestOf(partitions, x);
  const weights = withHeadroom(partitions, rowWeights(window, x, GROWTH), x, column);
  const weight = named(weights.weight, "weight");
  return div(weightedSums(partitions, weights).total(mul(x, weight)), weight);
}

export function ewmSum(window: Weighted, column: Field): Expr {
  const { partitions, alpha, adjust, ignoreNa } = window;
  refuseClock(window, "sum");
  if (!adjust) throw invalidArgument("As in pandas, the sum of an ewm needs adjust to be true.");
  const x = observations("sum", column);
  const sum = weightedSum(window, x, column);
  const gap = (): Expr => minus(positionInPartition(partitions), lastObserved(partitions, x, 0));
  const faded = ignoreNa || !x.nullable ? sum : mul(sum, call("power", [float(1 - alpha), gap()], FLOAT64));
  return orEwmKernel(nanToNull(faded), window, { name: "sum" }, [x]);
}
