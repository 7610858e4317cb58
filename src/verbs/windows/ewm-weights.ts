import {
  aggregate,
  call,
  cast,
  coalesce,
  compare,
  countOf,
  float,
  int,
  minus,
  not,
  notNull,
  over,
  plus,
  when,
} from "../../plan/build.js";
import { FLOAT64, INT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { named } from "../../plan/rows.js";
import { floats } from "../statistics/moments.js";
import { FULL_FADE, type Weighted } from "./decay.js";
import { along, type Partitions, positionInPartition, SO_FAR } from "./partitions.js";

// In SQL, an exponentially weighted statistic is made of running sums whose weights grow from row to row.
// They would soon overflow, so the rows are cut into blocks, in each of which the weights start again from 1.
// A row's sums run over its own block and the one before, whose weights are scaled down. Older rows are left out.

const { add, sub, mul, div } = floats;

/** A row without a value is in the block of the last row with one, and so repeats its sums. */
export interface Weights {
  readonly block: Expr;
  readonly weight: Expr;
  /** Brings the weights of the block before to the scale of this one. */
  readonly carry: number;
}

/** Weights that grow by 1 / `factor` at each tick, up to e^`growth`. `share` is what a row adds at its own tick. */
function steadyWeights(ticks: Expr, factor: number, share: Expr | null, growth: number): Weights {
  const size = Math.min(Math.ceil(growth / Math.abs(Math.log(factor))), Number.MAX_SAFE_INTEGER);
  const block = call("int_quotient", [ticks, int(size)], INT64);
  const grown = call("power", [float(factor), minus(call("multiply", [block, int(size)], INT64), ticks)], FLOAT64);
  return { block, weight: share ? mul(share, grown) : grown, carry: factor ** size };
}

const exp = (x: Expr): Expr => call("math_exp", [x], FLOAT64);

/** Weights that grow by e^step at each row, up to e^`growth`. */
function unevenWeights(partitions: Partitions, steps: Expr, share: Expr, growth: number): Weights {
  const step = call("least", [call("greatest", [steps, float(0)], FLOAT64), float(FULL_FADE)], FLOAT64, { nullable: false });
  const floor = (x: Expr): Expr => call("math_floor", [x], FLOAT64);
  const total = (x: Expr): Expr => over(aggregate("sum", [x], FLOAT64), along(partitions, SO_FAR));
  // A plain running sum would lose digits as it grew. The coarse parts add up exactly, and the rest stays small.
  const coarse = div(floor(mul(step, float(2 ** 24))), float(2 ** 24));
  const elapsed = total(coarse);
  const block = floor(div(elapsed, float(growth)));
  const exponent = add(sub(elapsed, mul(block, float(growth))), total(sub(step, coarse)));
  return { block: cast(block, INT64), weight: mul(share, exp(exponent)), carry: Math.exp(-growth) };
}

/** The position of the last row with a value, up to `end` rows from this one. */
export function lastObserved(partitions: Partitions, x: Expr, end: 0 | -1): Expr {
  const observed = when(notNull(x), positionInPartition(partitions));
  return over(aggregate("max", [observed], INT64), along(partitions, { ...SO_FAR, end }));
}

/** With `filling`, a value after a gap gets all the weight that the older ones have lost. It matters only without `adjust`. */
export function rowWeights({ partitions, alpha, adjust, ignoreNa }: Weighted, x: Expr, growth: number, filling = false): Weights {
  const factor = 1 - alpha;
  const position = positionInPartition(partitions);
  if (ignoreNa || !x.nullable) {
    const ticks = x.nullable
      ? call("greatest", [minus(over(countOf(x), along(partitions, SO_FAR)), int(1)), int(0)], INT64)
      : position;
    return steadyWeights(ticks, factor, adjust ? null : when(compare("eq", ticks, int(0)), float(1), float(alpha)), growth);
  }
  const latest = lastObserved(partitions, x, 0);
  if (adjust) return steadyWeights(latest, factor, null, growth);

  // After a gap, the older values and the new one mix as `faded` to `alpha`.
  const gap = minus(when(notNull(x), position), lastObserved(partitions, x, -1));
  const faded = call("power", [float(factor), gap], FLOAT64);
  if (filling) return steadyWeights(latest, factor, coalesce(sub(float(1), faded), float(1)), growth);
  const both = add(faded, float(alpha));
  const steps = add(mul(cast(gap, FLOAT64), float(-Math.log(factor))), call("math_ln", [both], FLOAT64));
  return unevenWeights(partitions, steps, coalesce(div(float(alpha), both), float(1)), growth);
}

/** Weights for a window with a clock. `fade` comes from `fadeByTime`. */
export function timeWeights({ partitions, adjust, ignoreNa }: Weighted, x: Expr, fade: Expr, growth: number): Weights {
  const before = over(countOf(x), along(partitions, { ...SO_FAR, end: -1 }));
  // A value ends the run of gaps that has as many values before it, and takes over their fading.
  const run = { ...partitions, keys: [...partitions.keys, before] };
  const sinceLast = ignoreNa || !x.nullable ? fade : over(aggregate("sum", [fade], FLOAT64), along(run, SO_FAR));
  const steps = when(notNull(x), sinceLast);
  const share = adjust ? float(1) : when(compare("eq", before, int(0)), float(1), lostTo(steps));
  return unevenWeights(partitions, steps, share, growth);
}

/** 1 - e^-x, without the cancellation that a small x would cause. */
function lostTo(x: Expr): Expr {
  const series = mul(x, sub(float(1), mul(x, sub(float(1 / 2), div(x, float(6))))));
  return when(compare("lt", x, float(1e-4)), series, sub(float(1), exp(call("negate", [x], FLOAT64))));
}

export interface WeightedSums {
  /** The rows of a block and of one beside it. */
  readonly neighbourhood: Partitions;
  /**
   * The sum of `terms` so far, on the scale of the row's own block. Each term must have `degree` weights as factors.
   * With an `end` of -1 it stops before the row.
   */
  total(terms: Expr, options?: { readonly degree?: 1 | 2; readonly end?: 0 | -1 }): Expr;
}

export function weightedSums(partitions: Partitions, weights: Weights): WeightedSums {
  const block = named(weights.block, "block");
  const odd = compare("eq", call("bit_and", [block, int(1)], INT64), int(1));
  // Blocks are paired in both ways, and a row reads the pair in which its own block comes second.
  const pairings = [odd, not(odd)].map((second, shift) => ({
    pairs: { ...partitions, keys: [...partitions.keys, call("int_quotient", [plus(block, int(shift)), int(2)], INT64)] },
    second,
  }));
  return {
    neighbourhood: pairings[0].pairs,
    total(terms, { degree = 1, end = 0 } = {}) {
      const [ifOdd, ifEven] = pairings.map(({ pairs, second }) => {
        const scaled = mul(terms, when(second, float(1), float(weights.carry ** degree)));
        return over(aggregate("sum", [scaled], FLOAT64), along(pairs, { ...SO_FAR, end }));
      });
      return when(odd, ifOdd, ifEven);
    },
  };
}
