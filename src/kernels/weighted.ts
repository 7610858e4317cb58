import { type KernelSpec, LEAST_FOR_CORRELATION, LEAST_FREEDOM } from "../plan/kernel.js";
import { type Budget, groupState } from "./memory.js";
import type { ChunkColumn, Step } from "./step.js";

// Exponentially weighted statistics, with pandas' weights.

type Ewm = KernelSpec & { readonly name: "ewm" };

function means(spec: Ewm, xs: Float64Array, fades: Float64Array | null, out: Float64Array, budget: Budget): Step {
  const { alpha, adjust, ignoreNa } = spec;
  const [factor, least] = [1 - alpha, Math.max(1, spec.minPeriods)];
  // The number of values so far, their mean, and its weight against a new value.
  const states = groupState(budget, 3);
  return {
    run({ length, groups, groupCount }) {
      const state = states(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 3 * groups[row];
        const x = xs[row];
        const old = state[at + 2] * (fades ? Math.exp(-fades[row]) : factor);
        if (!Number.isNaN(x)) {
          // At alpha 0.5, which a window of times has too, pandas gives the new value all the weight that the mean has lost.
          const fresh = adjust ? 1 : alpha === 0.5 ? 1 - old : alpha;
          const mean = state[at + 1];
          const total = old + fresh;
          // Dividing the weights first keeps huge values from overflowing.
          if (mean !== x) state[at + 1] = (old / total) * mean + (fresh / total) * x;
          state[at + 2] = adjust ? total : 1;
          state[at]++;
        } else if (!ignoreNa) state[at + 2] = old;
        out[row] = state[at] >= least ? state[at + 1] : Number.NaN;
      }
    },
  };
}

function sums({ alpha, ignoreNa, minPeriods }: Ewm, xs: Float64Array, out: Float64Array, budget: Budget): Step {
  const [factor, least] = [1 - alpha, Math.max(1, minPeriods)];
  // The number of values so far, and their sum.
  const states = groupState(budget, 2);
  return {
    run({ length, groups, groupCount }) {
      const state = states(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 2 * groups[row];
        if (!Number.isNaN(xs[row])) {
          state[at + 1] = state[at + 1] * factor + xs[row];
          state[at]++;
        } else if (!ignoreNa) state[at + 1] *= factor;
        out[row] = state[at] >= least ? state[at + 1] : Number.NaN;
      }
    },
  };
}

// A group's state for covariances. A lead is how far the last value is from the mean, which keeps its digits at any offset.
const [COUNT, WEIGHT, LAST_X, LAST_Y, LEAD_X, LEAD_Y, XY, XX, YY, FREEDOM, WIDTH] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10];

/** Adds a pair that gets the share `fresh` of the weight, where the older ones keep `kept`. */
function mixIn(state: Float64Array, at: number, x: number, y: number, kept: number, fresh: number): void {
  const dx = kept ? x - state[at + LAST_X] + state[at + LEAD_X] : 0;
  const dy = kept ? y - state[at + LAST_Y] + state[at + LEAD_Y] : 0;
  state[at + LAST_X] = x;
  state[at + LAST_Y] = y;
  state[at + LEAD_X] = kept * dx;
  state[at + LEAD_Y] = kept * dy;
  state[at + XY] = kept * (state[at + XY] + fresh * dx * dy);
  state[at + XX] = kept * (state[at + XX] + fresh * dx * dx);
  state[at + YY] = kept * (state[at + YY] + fresh * dy * dy);
  state[at + FREEDOM] = kept * (kept * state[at + FREEDOM] + 2 * fresh);
}

function comomentOf({ statistic }: Ewm, state: Float64Array, at: number): number {
  if (statistic.name !== "cov") {
    const spreads = Math.sqrt(state[at + XX]) * Math.sqrt(state[at + YY]);
    return spreads > 0 && state[at + FREEDOM] > LEAST_FOR_CORRELATION
      ? Math.max(-1, Math.min(1, state[at + XY] / spreads))
      : Number.NaN;
  }
  if (statistic.bias) return state[at + XY];
  return state[at + FREEDOM] > LEAST_FREEDOM ? state[at + XY] / state[at + FREEDOM] : Number.NaN;
}

function comoments(spec: Ewm, xs: Float64Array, ys: Float64Array, out: Float64Array, budget: Budget): Step {
  const { alpha, adjust, ignoreNa } = spec;
  const [factor, fresh, least] = [1 - alpha, adjust ? 1 : alpha, Math.max(1, spec.minPeriods)];
  const states = groupState(budget, WIDTH);
  return {
    run({ length, groups, groupCount }) {
      const state = states(groupCount);
      for (let row = 0; row < length; row++) {
        const at = WIDTH * groups[row];
        const old = state[at + WEIGHT] * factor;
        if (!Number.isNaN(xs[row])) {
          const total = old + fresh;
          mixIn(state, at, xs[row], ys[row], old / total, fresh / total);
          state[at + WEIGHT] = adjust ? total : 1;
          state[at + COUNT]++;
        } else if (!ignoreNa) state[at + WEIGHT] = old;
        out[row] = state[at + COUNT] >= least ? comomentOf(spec, state, at) : Number.NaN;
      }
    },
  };
}

export function weightedWindow(spec: Ewm, [x, second]: readonly ChunkColumn[], out: Float64Array, budget: Budget): Step {
  if (spec.statistic.name === "mean") return means(spec, x.low, second?.low ?? null, out, budget);
  return spec.statistic.name === "sum" ? sums(spec, x.low, out, budget) : comoments(spec, x.low, second.low, out, budget);
}
