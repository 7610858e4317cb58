import { type Budget, Stacks } from "../memory.js";
import type { Moves, Statistic } from "./spans.js";
import type { Stretch, Summary } from "./two-stacks.js";

// Two stacks hold several numbers for each value in a window, which is too much for a million groups. So in a short window,
// the groups after the first few thousand hold only their values, and sum them up afresh for each row.

/** The most rows in a window that is summed up afresh. */
export const LONGEST_RESCAN = 64;
const GROUPS_WITH_STACKS = 2 ** 14;

export class Rescan implements Statistic {
  readonly #first: Statistic;
  readonly #summary: Summary;
  readonly #least: number;
  readonly #longest: number;
  /** 2 for a statistic of pairs, else 1. */
  readonly #columns: number;
  readonly #values: Stacks;
  readonly #prefixes: Float64Array;
  /** Every move's older summary is the one at the start of `#prefixes`, which is empty. */
  readonly #noOlder = new Int32Array(LONGEST_RESCAN + 1);
  readonly #answers = new Float64Array(LONGEST_RESCAN + 1);
  readonly #stretch: Stretch;

  /** `first` takes the first groups. The window has at most `longest` rows, and one enters in each move. */
  constructor(first: Statistic, summary: Summary, least: number, longest: number, columns: number, budget: Budget) {
    this.#first = first;
    this.#summary = summary;
    this.#least = least;
    this.#longest = longest;
    this.#columns = columns;
    this.#values = new Stacks(budget, columns);
    this.#prefixes = new Float64Array((LONGEST_RESCAN + 1) * summary.width);
    this.#stretch = { xs: this.#prefixes, ys: this.#prefixes, first: 0, pairOffset: columns - 1, step: columns, count: 0 };
  }

  reserve(groupCount: number): void {
    this.#first.reserve(Math.min(groupCount, GROUPS_WITH_STACKS));
    if (groupCount > GROUPS_WITH_STACKS) this.#values.reserve(groupCount);
  }

  slide(group: number, moves: Moves, from: number, to: number, out: Float64Array): void {
    if (group < GROUPS_WITH_STACKS) {
      this.#first.slide(group, moves, from, to, out);
      return;
    }
    const values = this.#values;
    const columns = this.#columns;
    const stretch = this.#stretch;
    for (let move = from; move < to; move++) {
      const leaving = moves.leaves[move];
      const count = values.size(group) + 1 - leaving;
      // A group that has more than a few rows gets all its room at once, so that it leaves little behind as it grows.
      if (count === 3) values.resize(group, Math.max(count, this.#longest));
      values.resize(group, count);
      const { data } = values;
      const start = values.start(group);
      const newest = start + (count - 1) * columns;
      if (leaving) for (let at = start; at < newest; at++) data[at] = data[at + columns];
      data[newest + columns - 1] = moves.ys[move];
      data[newest] = moves.xs[move];
      stretch.xs = stretch.ys = data;
      stretch.first = start;
      stretch.count = count;
      this.#summary.scan(stretch, this.#prefixes, 0);
      this.#summary.answer(this.#prefixes, this.#noOlder, this.#prefixes, count - 1, count, this.#least, this.#answers);
      out[move] = this.#answers[count - 1];
    }
  }
}
