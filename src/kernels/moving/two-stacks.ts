import { type Budget, Stacks } from "../memory.js";
import { CHUNK_ROWS } from "../step.js";
import type { Moves, Statistic } from "./spans.js";

// A window that slides without subtracting, so that a value leaves no rounding or overflow behind when it goes.
// Its newer values are held as they came, with one summary of them all. Each older value is held as the summary of itself
// and the older values after it. When the older ones run out, the newer ones become them, at a constant cost for each row.

/** Some values in memory, or pairs of them, that are read in steps. A negative step goes from the newest to the oldest. */
export interface Stretch {
  xs: Float64Array;
  ys: Float64Array;
  /** Where the first value is in `xs`. Its partner is `pairOffset` further on, in `ys`. */
  first: number;
  pairOffset: number;
  step: number;
  count: number;
}

/** A way to sum up some values in `width` numbers. The first is how many values there are, and all zeros mean none. */
export interface Summary {
  readonly width: number;
  /** Takes the values in turn into the summary at `out[at]`, and writes the summary so far after it each time. NaN is skipped. */
  scan(values: Stretch, out: Float64Array, at: number): void;
  /**
   * For each move, the statistic of the values in two summaries: one at `older[olderAt[move]]`, and one at
   * `newer[(move + 1) * width]`. With fewer than `least` values it is NaN.
   */
  answer(
    older: Float64Array,
    olderAt: Int32Array,
    newer: Float64Array,
    from: number,
    to: number,
    least: number,
    out: Float64Array,
  ): void;
}

export class TwoStacks implements Statistic {
  readonly #summary: Summary;
  readonly #least: number;
  readonly #slides: boolean;
  /** The summary of the newer values, then that of no values, then those of the older ones from the newest on. */
  readonly #summaries: Stacks;
  /** The newer values, in pairs. */
  readonly #values: Stacks;
  readonly #prefixes: Float64Array;
  readonly #olderAt = new Int32Array(CHUNK_ROWS);
  readonly #stretch: Stretch;

  /** If it never `slides`, no value need be held. */
  constructor(summary: Summary, least: number, slides: boolean, budget: Budget) {
    this.#summary = summary;
    this.#least = least;
    this.#slides = slides;
    this.#summaries = new Stacks(budget, summary.width);
    this.#values = new Stacks(budget, 2);
    this.#prefixes = new Float64Array((CHUNK_ROWS + 1) * summary.width);
    this.#stretch = { xs: this.#prefixes, ys: this.#prefixes, first: 0, pairOffset: 0, step: 1, count: 0 };
  }

  reserve(groupCount: number): void {
    this.#summaries.reserve(groupCount);
    if (this.#slides) this.#values.reserve(groupCount);
  }

  slide(group: number, moves: Moves, from: number, to: number, out: Float64Array): void {
    const summaries = this.#summaries;
    const olderAt = this.#olderAt;
    const { width } = this.#summary;
    const { leaves } = moves;
    if (summaries.size(group) === 0) summaries.resize(group, 2);
    for (let start = from; ; ) {
      const empty = summaries.start(group) + width;
      let older = summaries.size(group) - 2;
      let end = start;
      for (; end < to && leaves[end] <= older; end++) {
        older -= leaves[end];
        olderAt[end] = empty + older * width;
      }
      if (end > start) this.#advance(group, moves, start, end, out);
      if (end === to) {
        summaries.resize(group, older + 2);
        return;
      }
      leaves[end] -= older;
      this.#turnOver(group);
      start = end;
    }
  }

  #scan(xs: Float64Array, ys: Float64Array, first: number, step: number, count: number, out: Float64Array, at: number): void {
    const stretch = this.#stretch;
    stretch.xs = xs;
    stretch.ys = ys;
    stretch.first = first;
    stretch.pairOffset = step < 0 ? 1 : 0;
    stretch.step = step;
    stretch.count = count;
    this.#summary.scan(stretch, out, at);
  }

  /** Makes moves for which there are enough older values. */
  #advance(group: number, moves: Moves, from: number, to: number, out: Float64Array): void {
    const { width } = this.#summary;
    const { data } = this.#summaries;
    const prefixes = this.#prefixes;
    const newer = this.#summaries.start(group);
    for (let i = 0; i < width; i++) prefixes[from * width + i] = data[newer + i];
    this.#scan(moves.xs, moves.ys, from, 1, to - from, prefixes, from * width);
    for (let i = 0; i < width; i++) data[newer + i] = prefixes[to * width + i];
    this.#summary.answer(data, this.#olderAt, prefixes, from, to, this.#least, out);
    if (this.#slides) hold(this.#values, group, moves, from, to);
  }

  #turnOver(group: number): void {
    const { width } = this.#summary;
    const values = this.#values;
    const count = values.size(group);
    this.#summaries.resize(group, count + 2);
    const { data } = this.#summaries;
    const newer = this.#summaries.start(group);
    for (let i = 0; i < width; i++) data[newer + i] = 0;
    this.#scan(values.data, values.data, values.start(group) + 2 * (count - 1), -2, count, data, newer + width);
    values.resize(group, 0);
  }
}

function hold(values: Stacks, group: number, { enters, xs, ys }: Moves, from: number, to: number): void {
  let size = values.size(group);
  values.resize(group, size + to - from);
  const { data } = values;
  const start = values.start(group);
  for (let move = from; move < to; move++) {
    data[start + 2 * size] = xs[move];
    data[start + 2 * size + 1] = ys[move];
    size += enters === null ? 1 : enters[move];
  }
  values.resize(group, size);
}
