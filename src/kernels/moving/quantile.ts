import type { MovingStatistic } from "../../plan/kernel.js";
import { type Budget, Queues } from "../memory.js";
import type { Statistic } from "./spans.js";
import type { Demand } from "./two-stacks.js";

// A moving quantile, at a logarithmic cost for each row. The values up to the quantile are one heap with its largest on top,
// and the rest are another with its smallest on top. The window knows where each of its values is, to take it out again.

type Quantile = MovingStatistic & { readonly name: "quantile" };

/** For each group, a heap of (key, serial number) with the largest key on top. */
class Heaps {
  readonly entries: Queues;
  readonly #window: Queues;
  readonly #sign: number;

  /** The window notes each entry's place from 1, times `sign`. */
  constructor(window: Queues, sign: 1 | -1, budget: Budget) {
    this.entries = new Queues(budget, 2);
    this.#window = window;
    this.#sign = sign;
  }

  /** The keys are the values times `sign`. */
  top(group: number): number {
    return this.#sign * this.entries.data[this.entries.at(group, 0)];
  }

  add(group: number, serial: number): void {
    this.entries.push(group);
    this.#settle(group, this.entries.size(group) - 1, serial);
  }

  /** Takes out the entry at a place from 0, and gives its serial number. */
  remove(group: number, place: number): number {
    const { entries } = this;
    const serial = entries.data[entries.at(group, place) + 1] | 0;
    const last = entries.data[entries.pop(group) + 1] | 0;
    if (place < entries.size(group)) this.#settle(group, place, last);
    return serial;
  }

  /** Puts a value in the free place `hole`, or above or below it as its key requires. */
  #settle(group: number, hole: number, serial: number): void {
    const { data } = this.entries;
    const window = this.#window;
    const base = this.entries.at(group, 0);
    const size = this.entries.size(group);
    const key = this.#sign * window.data[window.at(group, serial)];
    for (let place = hole; ; ) {
      let next = (place - 1) >> 1;
      if (place === 0 || data[base + 2 * next] >= key) {
        next = 2 * place + 1;
        if (next + 1 < size && data[base + 2 * next + 2] > data[base + 2 * next]) next++;
        if (next >= size || data[base + 2 * next] <= key) next = -1;
      }
      const owner = next < 0 ? serial : data[base + 2 * next + 1] | 0;
      data[base + 2 * place] = next < 0 ? key : data[base + 2 * next];
      data[base + 2 * place + 1] = owner;
      window.data[window.at(group, owner) + 1] = this.#sign * (place + 1);
      if (next < 0) return;
      place = next;
    }
  }
}

/** The quantile that lies `fraction` of the way from the value `low`, at the place `below`, to the next value `high`. */
function between({ interpolation }: Quantile, low: number, high: number, below: number, fraction: number): number {
  if (interpolation === "lower" || low === high) return low;
  if (interpolation === "higher") return high;
  // A tie goes to the even place.
  if (interpolation === "nearest") return fraction > 0.5 || (fraction === 0.5 && below % 2 === 1) ? high : low;
  return interpolation === "midpoint" ? low / 2 + high / 2 : low * (1 - fraction) + high * fraction;
}

export function quantiles(spec: Quantile, { minPeriods }: Demand, budget: Budget): Statistic {
  const least = Math.max(1, minPeriods);
  // Each value in the window, and its place in a heap, or 0 if it is missing.
  const window = new Queues(budget, 2);
  const [lower, upper] = [new Heaps(window, 1, budget), new Heaps(window, -1, budget)];

  function enter(group: number, xs: Float64Array, move: number): void {
    const serial = window.tail(group);
    const at = window.push(group);
    window.data[at] = xs[move];
    window.data[at + 1] = 0;
    if (Number.isNaN(xs[move])) return;
    const isHigh = lower.entries.size(group)
      ? xs[move] > lower.top(group)
      : upper.entries.size(group) && xs[move] > upper.top(group);
    (isHigh ? upper : lower).add(group, serial);
  }

  function leave(group: number): void {
    const place = window.data[window.shift(group) + 1];
    if (place) (place > 0 ? lower : upper).remove(group, Math.abs(place) - 1);
  }

  return ({ length, groups, groupCount, enters, xs, leaves }, out) => {
    for (const queues of [window, lower.entries, upper.entries]) queues.reserve(groupCount);
    for (let move = 0; move < length; move++) {
      const group = groups[move];
      if (enters === null || enters[move]) enter(group, xs, move);
      for (let count = leaves[move]; count > 0; count--) leave(group);
      const count = lower.entries.size(group) + upper.entries.size(group);
      if (count < least) {
        out[move] = Number.NaN;
        continue;
      }
      const place = (count - 1) * spec.q;
      const below = Math.floor(place);
      while (lower.entries.size(group) > below + 1) upper.add(group, lower.remove(group, 0));
      while (lower.entries.size(group) < below + 1) lower.add(group, upper.remove(group, 0));
      out[move] = place === below ? lower.top(group) : between(spec, lower.top(group), upper.top(group), below, place - below);
    }
  };
}
