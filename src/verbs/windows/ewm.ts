import { invalidArgument, quote } from "../../errors.js";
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
import { either, kernelCall } from "../../plan/kernel.js";
import { named } from "../../plan/rows.js";
import type { Field } from "../../plan/table.js";
import { atLeast, floats } from "../statistics/moments.js";
import { type Moving, observations } from "./moving.js";
import { neighboursDown } from "./neighbours.js";
import { along, type Partitions, positionInPartition, SO_FAR, throughout } from "./partitions.js";

// An exponentially weighted mean is sum(weight * x) / sum(weight) so far, where the weights grow from row to row.
// They would soon overflow, so the rows are cut into blocks, in each of which the weights start again from 1.
// A row's sums run over its own block and the one before, whose weights are scaled down. Older rows weigh
// less than e^-GROWTH against the newest, and are left out.

const GROWTH = 600;

// Values up to this can be multiplied by e^GROWTH and summed. Beside larger ones the weights are scaled down.
const LARGEST_UNSCALED = 1e30;

const ROUNDING = 1e-14;

const { add, sub, mul, div } = floats;

export interface Decay {
  readonly com?: number | null;
  readonly span?: number | null;
  readonly halflife?: number | null;
  readonly alpha?: number | null;
}

/** The state of an exponentially weighted window. */
export interface Weighted extends Moving {
  readonly alpha: number;
  readonly minPeriods: number;
  readonly adjust: boolean;
  readonly ignoreNa: boolean;
}

const DECAYS = {
  com: { rule: "0 or more", allows: (n: number) => n >= 0, centerOfMass: (n: number) => n },
  span: { rule: "1 or more", allows: (n: number) => n >= 1, centerOfMass: (n: number) => (n - 1) / 2 },
  halflife: { rule: "above 0", allows: (n: number) => n > 0, centerOfMass: (n: number) => 1 / (1 - Math.exp(-Math.LN2 / n)) - 1 },
  alpha: { rule: "above 0 and at most 1", allows: (n: number) => n > 0 && n <= 1, centerOfMass: (n: number) => (1 - n) / n },
};

/** The smoothing factor, from whichever one of its four forms is given. */
export function smoothingFactor(decay: Decay): number {
  const given = (Object.keys(DECAYS) as (keyof Decay)[]).filter((name) => decay[name] != null);
  if (given.length !== 1)
    throw invalidArgument(
      `ewm takes exactly one of com, span, halflife and alpha${given.length ? `, not ${given.join(" and ")}` : ""}.`,
    );
  const [value, { rule, allows, centerOfMass }] = [decay[given[0]], DECAYS[given[0]]];
  if (typeof value !== "number" || !allows(value))
    throw invalidArgument(`${given[0]} must be a number, ${rule}, not ${quote(value)}.`);
  return 1 / (1 + centerOfMass(value));
}

/** A row without a value is in the block of the last row with one, and so repeats its mean. */
interface Weights {
  readonly block: Expr;
  readonly weight: Expr;
  /** Brings the weights of the block before to the scale of this one. */
  readonly carry: number;
}

/** Weights that grow by 1 / `factor` at each tick. `share` is what a row adds at its own tick. */
function steadyWeights(ticks: Expr, factor: number, share: Expr | null): Weights {
  const size = Math.min(Math.ceil(GROWTH / Math.abs(Math.log(factor))), Number.MAX_SAFE_INTEGER);
  const block = call("int_quotient", [ticks, int(size)], INT64);
  const growth = call("power", [float(factor), minus(call("multiply", [block, int(size)], INT64), ticks)], FLOAT64);
  return { block, weight: share ? mul(share, growth) : growth, carry: factor ** size };
}

/** Weights that grow by e^step at each row. */
function unevenWeights(partitions: Partitions, steps: Expr, share: Expr): Weights {
  const step = call("least", [call("greatest", [steps, float(0)], FLOAT64), float(2 * GROWTH)], FLOAT64, { nullable: false });
  const floor = (x: Expr): Expr => call("math_floor", [x], FLOAT64);
  const total = (x: Expr): Expr => over(aggregate("sum", [x], FLOAT64), along(partitions, SO_FAR));
  // A plain running sum would lose digits as it grew. The coarse parts add up exactly, and the rest stays small.
  const coarse = div(floor(mul(step, float(2 ** 24))), float(2 ** 24));
  const elapsed = total(coarse);
  const block = floor(div(elapsed, float(GROWTH)));
  const exponent = add(sub(elapsed, mul(block, float(GROWTH))), total(sub(step, coarse)));
  return { block: cast(block, INT64), weight: mul(share, call("math_exp", [exponent], FLOAT64)), carry: Math.exp(-GROWTH) };
}

function weightsOf({ partitions, alpha, adjust, ignoreNa }: Weighted, x: Expr): Weights {
  const factor = 1 - alpha;
  const position = positionInPartition(partitions);
  if (ignoreNa || !x.nullable) {
    const ticks = x.nullable
      ? call("greatest", [minus(over(countOf(x), along(partitions, SO_FAR)), int(1)), int(0)], INT64)
      : position;
    return steadyWeights(ticks, factor, adjust ? null : when(compare("eq", ticks, int(0)), float(1), float(alpha)));
  }
  const observed = when(notNull(x), position);
  const latest = (end: number): Expr => over(aggregate("max", [observed], INT64), along(partitions, { ...SO_FAR, end }));
  if (adjust) return steadyWeights(latest(0), factor, null);

  // After a gap, the old mean and the new value mix as `faded` to `alpha`. At alpha 0.5, pandas takes 1 - `faded` instead.
  const gap = minus(observed, latest(-1));
  const faded = call("power", [float(factor), gap], FLOAT64);
  if (alpha === 0.5) return steadyWeights(latest(0), factor, coalesce(sub(float(1), faded), float(1)));
  const both = add(faded, float(alpha));
  const steps = add(mul(cast(gap, FLOAT64), float(-Math.log(factor))), call("math_ln", [both], FLOAT64));
  return unevenWeights(partitions, steps, coalesce(div(float(alpha), both), float(1)));
}

/** What to divide the weights by so that their products with `x` cannot overflow. It is 1 for ordinary values. */
function headroom(partitions: Partitions, x: Expr): Expr {
  const largest = over(aggregate("max", [floats.abs(x)], FLOAT64), throughout(partitions));
  return call("greatest", [div(largest, float(LARGEST_UNSCALED)), float(1)], FLOAT64);
}

function weightedMean(window: Weighted, x: Expr, mayBeHuge: boolean): Expr {
  const { partitions } = window;
  const weights = weightsOf(window, x);
  const block = named(weights.block, "block");
  const weight = named(when(notNull(x), mayBeHuge ? div(weights.weight, headroom(partitions, x)) : weights.weight), "weight");
  const odd = compare("eq", call("bit_and", [block, int(1)], INT64), int(1));
  // Blocks are paired in both ways, and a row reads the pair in which its own block comes second.
  const pairings = [odd, not(odd)].map((second, shift) => ({
    pairs: { ...partitions, keys: [...partitions.keys, call("int_quotient", [plus(block, int(shift)), int(2)], INT64)] },
    scale: when(second, float(1), float(weights.carry)),
  }));
  const [ifOdd, ifEven] = pairings.map(({ pairs, scale }) => {
    const sum = (terms: Expr): Expr => over(aggregate("sum", [mul(terms, scale)], FLOAT64), along(pairs, SO_FAR));
    return div(sum(mul(x, weight)), sum(weight));
  });
  const mean = named(when(odd, ifOdd, ifEven), "mean");
  // The mean of a constant is that constant, whatever the sums lost to rounding.
  const latest = x.nullable ? neighboursDown(pairings[0].pairs, x).before.value : x;
  return when(compare("le", floats.abs(sub(mean, latest)), mul(floats.abs(latest), float(ROUNDING))), latest, mean);
}

export function ewmMean(window: Weighted, column: Field): Expr {
  const { partitions, alpha, adjust, ignoreNa, minPeriods } = window;
  const x = observations("mean", column);
  const enough = atLeast(over(countOf(x), along(partitions, SO_FAR)), minPeriods > 1 ? minPeriods : 0);
  const latest = (): Expr => (x.nullable ? neighboursDown(partitions, x).before.value : x);
  const sql = when(enough, alpha === 1 ? latest() : weightedMean(window, x, !["int", "bool"].includes(column.expr.dtype.kind)));
  return either(sql, kernelCall({ name: "ewm", alpha, adjust, ignoreNa, minPeriods }, [x], FLOAT64, along(partitions), sql));
}
