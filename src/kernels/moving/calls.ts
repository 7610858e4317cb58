import type { MovingFunction } from "../../plan/kernel.js";
import { type Budget, groupState, Queues } from "../memory.js";
import type { Moves, Statistic } from "./spans.js";

/** Calls a user's function on each window that has `least` present values. */
export function windowCalls({ call, step }: MovingFunction, least: number, budget: Budget): Statistic {
  const window = new Queues(budget, 1);
  // For each group: the present values in its window, and its rows so far.
  const states = groupState(budget, 2);
  let state = states(0);

  function valuesOf(group: number): (number | null)[] {
    const { data } = window;
    const [ring, mask, head] = [window.at(group, 0), window.capacity(group) - 1, window.head(group)];
    const values = new Array<number | null>(window.size(group));
    for (let i = 0; i < values.length; i++) {
      const x = data[ring + ((head + i) & mask)];
      if (Number.isNaN(x)) values[i] = null;
      else values[i] = x;
    }
    return values;
  }

  return {
    reserve(groupCount) {
      window.reserve(groupCount);
      state = states(groupCount);
    },
    slide(group: number, { leaves, enters, xs, rows }: Moves, from: number, to: number, out: Float64Array) {
      for (let move = from; move < to; move++) {
        for (let count = leaves[move]; count > 0; count--) state[2 * group] -= +!Number.isNaN(window.data[window.shift(group)]);
        if (enters === null || enters[move]) {
          const at = window.push(group);
          window.data[at] = xs[move];
          state[2 * group] += +!Number.isNaN(xs[move]);
        }
        const isAsked = rows?.[move] !== -1 && state[2 * group + 1]++ % step === 0;
        out[move] = isAsked && state[2 * group] >= least ? call(valuesOf(group)) : Number.NaN;
      }
    },
  };
}
