import type { MovingStatistic } from "../../plan/kernel.js";
import { type Budget, Queues, Stacks } from "../memory.js";
import type { Moves, Statistic } from "./spans.js";

// A moving quantile, at a logarithmic cost for each row. The values up to the quantile are one heap with its largest on top,
// and the rest are another with its smallest on top. The window knows where each of its values is, to take it out again.

type Quantile = MovingStatistic & { readonly name: "quantile" };

/** For each group, a heap of (key, serial number) with the largest key on top. A key is a value times `sign`. */
class Heaps {
  readonly entries: Stacks;
  readonly #window: Queues;
  readonly #sign: number;

  /** Beside each of its values, the window notes that entry's place from 1, times `sign`. */
  constructor(window: Queues, sign: 1 | -1, budget: Budget) {
    this.entries = new Stacks(budget, 2);
    this.#window = window;
    this.#sign = sign;
  }

  top(group: number): number {
    return this.#sign * this.entries.data[this.entries.start(group)];
  }

  add(group: number, serial: number): void {
    const size = this.entries.size(group);
    this.entries.resize(group, size + 1);
    this.#sift(group, size, serial);
  }

  /** Takes out the entry at a place from 0, and gives its serial number. */
  remove(group: number, place: number): number {
    const { entries } = this;
    const start = entries.start(group);
    const last = entries.size(group) - 1;
    const serial = entries.data[start + 2 * place + 1] | 0;
    entries.resize(group, last);
    if (place < last) this.#sift(group, place, entries.data[start + 2 * last + 1] | 0);
    return serial;
  }

  /** Puts a value in the free place `hole`, or above or below it as its key requires. */
  #sift(group: number, hole: number, serial: number): void {
    const { data } = this.entries;
    const start = this.entries.start(group);
    const size = this.entries.size(group);
    const sign = this.#sign;
    const values = this.#window.data;
    const ring = this.#window.at(group, 0);
    const mask = this.#window.capacity(group) - 1;
    const key = sign * values[ring + 2 * (serial & mask)];
    let place = hole;
    for (;;) {
      let next = (place - 1) >> 1;
      if (place === 0 || data[start + 2 * next] >= key) {
        next = 2 * place + 1;
        if (next + 1 < size) next += +(data[start + 2 * next + 2] > data[start + 2 * next]);
        if (next >= size || data[start + 2 * next] <= key) break;
      }
      const moved = data[start + 2 * next + 1];
      data[start + 2 * place] = data[start + 2 * next];
      data[start + 2 * place + 1] = moved;
      values[ring + 2 * (moved & mask) + 1] = sign * (place + 1);
      place = next;
    }
    data[start + 2 * place] = key;
    data[start + 2 * place + 1] = serial;
    values[ring + 2 * (serial & mask) + 1] = sign * (place + 1);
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

export class Quantiles implements Statistic {
  readonly #spec: Quantile;
  readonly #least: number;
  /** Each value in the window, and its place in a heap, or 0 if it is missing. */
  readonly #window: Queues;
  readonly #lower: Heaps;
  readonly #upper: Heaps;

  constructor(spec: Quantile, least: number, budget: Budget) {
    this.#spec = spec;
    this.#least = least;
    this.#window = new Queues(budget, 2);
    this.#lower = new Heaps(this.#window, 1, budget);
    this.#upper = new Heaps(this.#window, -1, budget);
  }

  reserve(groupCount: number): void {
    for (const part of [this.#window, this.#lower.entries, this.#upper.entries]) part.reserve(groupCount);
  }

  #enter(group: number, xs: Float64Array, move: number): void {
    const window = this.#window;
    const serial = window.tail(group);
    const at = window.push(group);
    const x = xs[move];
    window.data[at] = x;
    window.data[at + 1] = 0;
    if (Number.isNaN(x)) return;
    const lower = this.#lower;
    const upper = this.#upper;
    const isHigh = lower.entries.size(group) ? x > lower.top(group) : upper.entries.size(group) > 0 && x > upper.top(group);
    (isHigh ? upper : lower).add(group, serial);
  }

  slide(group: number, { leaves, enters, xs }: Moves, from: number, to: number, out: Float64Array): void {
    const window = this.#window;
    const lower = this.#lower;
    const upper = this.#upper;
    for (let move = from; move < to; move++) {
      for (let count = leaves[move]; count > 0; count--) {
        const place = window.data[window.shift(group) + 1] | 0;
        if (place) (place > 0 ? lower : upper).remove(group, Math.abs(place) - 1);
      }
      if (enters === null || enters[move]) this.#enter(group, xs, move);
      const count = lower.entries.size(group) + upper.entries.size(group);
      if (count < this.#least) {
        out[move] = Number.NaN;
        continue;
      }
      const place = (count - 1) * this.#spec.q;
      const below = Math.floor(place);
      while (lower.entries.size(group) > below + 1) upper.add(group, lower.remove(group, 0));
      while (lower.entries.size(group) < below + 1) lower.add(group, upper.remove(group, 0));
      out[move] =
        place === below ? lower.top(group) : between(this.#spec, lower.top(group), upper.top(group), below, place - below);
    }
  }
}
