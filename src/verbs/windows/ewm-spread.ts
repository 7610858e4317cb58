import {
  aggregate,
  and,
  coalesce,
  compare,
  countOf,
  float,
  int,
  nanToNull,
  notNull,
  nullOf,
  over,
  when,
} from "../../plan/build.js";
import { FLOAT64 } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { LEAST_FOR_CORRELATION, LEAST_FREEDOM } from "../../plan/kernel.js";
import { named } from "../../plan/rows.js";
import type { Field } from "../../plan/table.js";
import { clipped, completePairs, floats } from "../statistics/moments.js";
import type { Weighted } from "./decay.js";
import { orEwmKernel, refuseClock } from "./ewm.js";
import { rowWeights, weightedSums } from "./ewm-weights.js";
import { observations } from "./moving.js";
import { along, type Partitions, risingKey, SO_FAR } from "./partitions.js";

// Exponentially weighted variances and covariances, by Welford's update written as running sums. Each value adds its weight
// times its distances from the mean before it and from the mean after it. Those distances are summed from the steps between
// neighbouring values, so that an offset costs no digits, and a constant has a variance of exactly 0.

// Half of the mean's, since the correction for bias multiplies two weights.
const GROWTH = 300;

const { sub, mul, div, sqrt } = floats;

/** Each value less the present one before it. */
function stepsOf(partitions: Partitions, x: Expr): Expr {
  const previous = aggregate("max_by", [x, when(notNull(x), risingKey(partitions))], FLOAT64, { finite: true });
  return coalesce(sub(x, over(previous, along(partitions, { ...SO_FAR, end: -1 }))), float(0));
}

interface Comoments {
  /** The biased covariance of two columns that are missing in the same rows as the window's own. */
  of(x: Expr, y: Expr): Expr;
  /** What to divide it by to remove its bias: 1 less the sum of the squared shares of the weight. */
  readonly freedom: Expr;
}

function comoments(window: Weighted, present: Expr): Comoments {
  const { partitions } = window;
  if (window.alpha === 1) {
    const begun = compare("gt", over(countOf(present), along(partitions, SO_FAR)), int(0));
    return { of: () => when(begun, float(0)), freedom: nullOf(FLOAT64) };
  }
  const weights = rowWeights(window, present, GROWTH);
  const { total } = weightedSums(partitions, weights);
  const weight = named(when(notNull(present), weights.weight), "weight");
  const all = named(total(weight), "total_weight");
  const older = named(when(notNull(present), coalesce(total(weight, { end: -1 }), float(0))), "older_weight");
  // Over `all` this is a value's distance from the mean after it, and over `older` from the mean before it.
  const leverage = (x: Expr): Expr => named(total(mul(older, stepsOf(partitions, x))), "leverage");
  return {
    of(x, y) {
      const ofX = leverage(x);
      const distances = mul(div(ofX, all), div(x === y ? ofX : leverage(y), older));
      return div(total(mul(weight, when(compare("gt", older, float(0)), distances, float(0)))), all);
    },
    freedom: named(div(div(mul(float(2), total(mul(weight, older), { degree: 2 })), all), all), "freedom"),
  };
}

function covariance(window: Weighted, x: Expr, y: Expr, bias: boolean): Expr {
  const { of, freedom } = comoments(window, x);
  return nanToNull(bias ? of(x, y) : when(compare("gt", freedom, float(LEAST_FREEDOM)), div(of(x, y), freedom)));
}

export function ewmSpread(window: Weighted, name: "var" | "std", column: Field, bias = false): Expr {
  refuseClock(window, name);
  const x = observations(name, column);
  const variance = orEwmKernel(covariance(window, x, x, bias), window, { name: "cov", bias }, [x, x]);
  return name === "std" ? sqrt(variance) : variance;
}

export function ewmPair(window: Weighted, name: "cov" | "corr", a: Field, b: Field, bias: boolean): Expr {
  refuseClock(window, name);
  const [x, y] = completePairs(observations(name, a), observations(name, b));
  if (name === "cov") return orEwmKernel(covariance(window, x, y, bias), window, { name, bias }, [x, y]);
  const { of, freedom } = comoments(window, x);
  const spreads = mul(sqrt(of(x, x)), sqrt(of(y, y)));
  const isDefined = and(compare("gt", spreads, float(0)), compare("gt", freedom, float(LEAST_FOR_CORRELATION)));
  const sql = when(isDefined, clipped(nanToNull(div(of(x, y), spreads))));
  return orEwmKernel(sql, window, { name }, [x, y]);
}
