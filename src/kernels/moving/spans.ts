import { PintailError } from "../../errors.js";
import type { Span } from "../../plan/kernel.js";
import { type Budget, groupState, Queues } from "../memory.js";
import { CHUNK_ROWS, type Chunk, type Step, type Values, WORD } from "../step.js";

// Works out how a moving window's rows change from one result to the next. A `Statistic` then follows those moves.

/** In each move, a value may enter a group's window, then its oldest values leave, and then the statistic is taken. */
export interface Moves {
  readonly length: number;
  readonly groups: Int32Array;
  readonly groupCount: number;
  /** Null: one enters in every move. */
  readonly enters: Uint8Array | null;
  readonly xs: Float64Array;
  /** The second of a pair, for a statistic of two columns. */
  readonly ys: Float64Array;
  readonly leaves: Int32Array;
}

/** Writes one result for each move. */
export type Statistic = (moves: Moves, out: Float64Array) => void;

export interface Inputs {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly times: Values | null;
}

/** Whether the window ends at its own row, so that each row is one move. */
export function isTrailing({ end, time }: Span): boolean {
  return time ? time.trailing : end === 0;
}

/**
 * How far each row is from the first of its group, in time or else in rows. Times may rise or fall, but not both.
 * The rows that are in no group have no time, and stand still.
 */
function clock({ time }: Span, times: Values | null, budget: Budget): (chunk: Chunk) => Values {
  const [low, high] = [new Float64Array(CHUNK_ROWS), new Float64Array(CHUNK_ROWS)];
  // The first and the latest time, and the direction.
  const clocks = groupState(budget, 5, time ? Number.NaN : 0);
  const elapsed = { low, high, items: null };
  if (!time || !times)
    return ({ length, groups, groupCount }) => {
      const state = clocks(groupCount);
      for (let row = 0; row < length; row++) low[row] = state[groups[row]]++;
      return elapsed;
    };
  const [lows, highs] = [times.low, times.high as Float64Array];
  return ({ length, groups, groupCount }) => {
    const state = clocks(groupCount);
    for (let row = 0; row < length; row++) {
      const at = 5 * groups[row];
      if (Number.isNaN(state[at])) {
        state[at] = state[at + 2] = lows[row];
        state[at + 1] = state[at + 3] = highs[row];
        state[at + 4] = 0;
      }
      const step = (highs[row] - state[at + 3]) * WORD + (lows[row] - state[at + 2]);
      if (step * state[at + 4] < 0) throw new PintailError("INVALID_VALUE", time.unsorted);
      if (step) state[at + 4] = step < 0 ? -1 : 1;
      state[at + 2] = lows[row];
      state[at + 3] = highs[row];
      low[row] = state[at + 4] * (lows[row] - state[at]) || 0;
      high[row] = state[at + 4] * (highs[row] - state[at + 1]) || 0;
    }
    return elapsed;
  };
}

/** For each row, how many rows leave a trailing window of rows. */
function leavingByCount(size: number, leaves: Int32Array, budget: Budget): (chunk: Chunk) => void {
  const counts = groupState(budget, 1);
  return ({ length, groups, groupCount }) => {
    const state = counts(groupCount);
    for (let row = 0; row < length; row++) leaves[row] = +(state[groups[row]]++ >= size);
  };
}

/** The same for a trailing window of time. */
function leavingByTime(span: Span, times: Values, leaves: Int32Array, budget: Budget): (chunk: Chunk) => void {
  const [elapsed, start] = [clock(span, times, budget), span.start as number];
  const held = new Queues(budget, 2);
  return (chunk) => {
    const { length, groups } = chunk;
    const { low, high } = elapsed(chunk) as { low: Float64Array; high: Float64Array };
    held.reserve(chunk.groupCount);
    for (let row = 0; row < length; row++) {
      const group = groups[row];
      const own = held.push(group);
      const { data } = held;
      data[own] = low[row];
      data[own + 1] = high[row];
      let count = 0;
      for (; ; count++) {
        const oldest = held.at(group, held.head(group));
        if ((data[oldest + 1] - high[row]) * WORD + (data[oldest] - low[row]) >= start) break;
        held.shift(group);
      }
      leaves[row] = count;
    }
  };
}

/** A window that ends at its own row. */
export function trailing(span: Span, { xs, ys, times }: Inputs, statistic: Statistic, out: Float64Array, budget: Budget): Step {
  const leaves = new Int32Array(CHUNK_ROWS);
  const findLeaving = times
    ? leavingByTime(span, times, leaves, budget)
    : span.start === null
      ? null
      : leavingByCount(1 - span.start, leaves, budget);
  return {
    run(chunk) {
      findLeaving?.(chunk);
      const { length, groups, groupCount } = chunk;
      statistic({ length, groups, groupCount, enters: null, xs, ys, leaves }, out);
    },
  };
}

/** Gathers moves, and hands the result of each to the row that asked for it. */
class MoveList implements Moves {
  readonly #statistic: Statistic;
  readonly #deliver: Deliver;
  readonly #rows = new Float64Array(CHUNK_ROWS);
  readonly #results = new Float64Array(CHUNK_ROWS);
  readonly groups = new Int32Array(CHUNK_ROWS);
  readonly enters = new Uint8Array(CHUNK_ROWS);
  readonly xs = new Float64Array(CHUNK_ROWS);
  readonly ys = new Float64Array(CHUNK_ROWS);
  readonly leaves = new Int32Array(CHUNK_ROWS);
  length = 0;
  groupCount = 0;

  constructor(statistic: Statistic, deliver: Deliver) {
    this.#statistic = statistic;
    this.#deliver = deliver;
  }

  /** Adds a move that no row asks for yet. The pair at `data[at]` enters in it, unless `at` is -1. */
  add(group: number, data: Float64Array, at: number): void {
    if (this.length === CHUNK_ROWS) this.flush();
    const move = this.length++;
    this.groups[move] = group;
    this.enters[move] = +(at >= 0);
    this.leaves[move] = 0;
    this.#rows[move] = -1;
    if (at < 0) return;
    this.xs[move] = data[at];
    this.ys[move] = data[at + 1];
  }

  /** Makes the last move the one that answers `row`. */
  answer(row: number, leaving: number): void {
    this.#rows[this.length - 1] = row;
    this.leaves[this.length - 1] = leaving;
  }

  flush(): void {
    this.#statistic(this, this.#results);
    this.#deliver(this.#rows, this.#results, this.length);
    this.length = 0;
  }
}

/** Takes `length` results, each for the row of that number among all rows. A row of -1 is none. */
export type Deliver = (rows: Float64Array, results: Float64Array, length: number) => void;

/** A window that ends before or after its own row. Each row waits until the last row of its window has come. */
export function offset(span: Span, { xs, ys, times }: Inputs, statistic: Statistic, deliver: Deliver, budget: Budget): Step {
  const [start, end] = [span.start ?? -Infinity, span.end];
  const elapsed = clock(span, times, budget);
  const moves = new MoveList(statistic, deliver);
  // From the start of each group's window on: a row's pair of values, its time in two words, and its number.
  const held = new Queues(budget, 5);
  // The serial numbers of the next row to enter the window, and of the next to be answered.
  let cursors = new Int32Array(0);

  const distance = (to: number, from: number): number =>
    (held.data[to + 3] - held.data[from + 3]) * WORD + (held.data[to + 2] - held.data[from + 2]);

  function answerNext(group: number): void {
    const own = held.at(group, cursors[2 * group + 1]++);
    const first = cursors[2 * group];
    while (cursors[2 * group] !== held.tail(group) && distance(held.at(group, cursors[2 * group]), own) <= end)
      moves.add(group, held.data, held.at(group, cursors[2 * group]++));
    if (cursors[2 * group] === first) moves.add(group, held.data, -1);
    let leaving = 0;
    for (; distance(held.at(group, held.head(group)), own) < start; leaving++) held.shift(group);
    moves.answer(held.data[own + 4], leaving);
  }

  const isWaiting = (group: number): boolean => cursors[2 * group + 1] !== held.tail(group);

  return {
    run(chunk) {
      const { length, groups, groupCount } = chunk;
      const { low, high } = elapsed(chunk) as { low: Float64Array; high: Float64Array };
      held.reserve(groupCount);
      cursors = budget.grown(cursors, 2 * groupCount);
      moves.groupCount = groupCount;
      for (let row = 0; row < length; row++) {
        const group = groups[row];
        const newest = held.push(group);
        const { data } = held;
        data[newest] = xs[row];
        data[newest + 1] = ys[row];
        data[newest + 2] = low[row];
        data[newest + 3] = high[row];
        data[newest + 4] = chunk.start + row;
        while (isWaiting(group) && distance(newest, held.at(group, cursors[2 * group + 1])) > end) answerNext(group);
      }
      moves.flush();
    },
    finish(groupCount) {
      for (let group = 0; group < groupCount; group++) while (isWaiting(group)) answerNext(group);
      moves.flush();
    },
  };
}
