import { type Budget, groupState, Queues } from "../memory.js";
import type { Statistic } from "./spans.js";

// A window that slides without subtracting, so that a value leaves no rounding or overflow behind when it goes.
// Its newer values are held as they came, with one summary of them all. Each older value is held as the summary of itself
// and the older values after it. When the older ones run out, the newer ones become them, at a constant cost for each row.

/** A way to sum up some values in `width` numbers. The first is how many values there are, and all zeros mean none. */
export interface Summary {
  readonly width: number;
  /** Takes in the pair of values at `entry[from]`, which is `older` or newer than the values in the summary at `state[at]`. */
  add(state: Float64Array, at: number, entry: Float64Array, from: number, older: boolean): void;
  /** Writes to `out[move]` the statistic of the values in two summaries, which are not both empty. */
  answer(older: Float64Array, a: number, newer: Float64Array, b: number, out: Float64Array, move: number): void;
}

export interface Demand {
  /** With fewer values than this, the result is missing. */
  readonly minPeriods: number;
  /** The result for no values at all, if `minPeriods` allows that. */
  readonly ofNone: number;
  /** False if no value ever leaves, so that none need be held. */
  readonly slides: boolean;
}

export function twoStacks(summary: Summary, { minPeriods, ofNone, slides }: Demand, budget: Budget): Statistic {
  const { width } = summary;
  const held = new Queues(budget, width);
  const summaries = groupState(budget, width);
  const [entry, none, suffix] = [new Float64Array(2), new Float64Array(width), new Float64Array(width)];
  let olderCounts = new Int32Array(0);

  function turnOver(group: number, newer: Float64Array): void {
    const { data } = held;
    const [head, size] = [held.head(group), held.size(group)];
    for (let i = 0; i < width; i++) suffix[i] = newer[group * width + i] = 0;
    for (let place = size - 1; place >= 0; place--) {
      const at = held.at(group, head + place);
      if (!Number.isNaN(data[at])) summary.add(suffix, 0, data, at, true);
      for (let i = 0; i < width; i++) data[at + i] = suffix[i];
    }
    olderCounts[group] = size;
  }

  function enter(group: number, newer: Float64Array): void {
    if (!Number.isNaN(entry[0])) summary.add(newer, group * width, entry, 0, false);
    if (!slides) return;
    const at = held.push(group);
    held.data[at] = entry[0];
    held.data[at + 1] = entry[1];
  }

  return ({ length, groups, groupCount, enters, xs, ys, leaves }, out) => {
    const newer = summaries(groupCount);
    if (slides) held.reserve(groupCount);
    olderCounts = budget.grown(olderCounts, groupCount);
    for (let move = 0; move < length; move++) {
      const group = groups[move];
      if (enters === null || enters[move]) {
        entry[0] = xs[move];
        entry[1] = ys[move];
        enter(group, newer);
      }
      for (let count = leaves[move]; count > 0; count--) {
        if (!olderCounts[group]) turnOver(group, newer);
        olderCounts[group]--;
        held.shift(group);
      }
      const older = olderCounts[group] ? held.data : none;
      const at = olderCounts[group] ? held.at(group, held.head(group)) : 0;
      const count = older[at] + newer[group * width];
      if (count < minPeriods) out[move] = Number.NaN;
      else if (count === 0) out[move] = ofNone;
      else summary.answer(older, at, newer, group * width, out, move);
    }
  };
}
