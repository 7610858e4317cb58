import { PintailError } from "../../errors.js";
import type { Span } from "../../plan/kernel.js";
import { type Budget, groupState, Queues } from "../memory.js";
import { CHUNK_ROWS, type Chunk, type ChunkColumn, NeedsSql, type Step, WORD_RANGE } from "../step.js";
import { Runs } from "./runs.js";

// Works out how a moving window's rows change from one result to the next. A `Statistic` then follows those moves.

/** In each move, the oldest values leave a window, a new one may enter, and then the statistic is taken. */
export interface Moves {
  /** How many leave. A statistic may change these. */
  readonly leaves: Int32Array;
  /** Null: one enters in every move. Where none does, the value is NaN. */
  readonly enters: Int32Array | null;
  readonly xs: Float64Array;
  /** The second of a pair, for a statistic of two columns. Otherwise it is `xs`. */
  readonly ys: Float64Array;
  /** -1 for a move that only leads up to a row's window, and whose result nothing reads. Absent if there is no such move. */
  readonly rows?: Float64Array;
}

export interface Statistic {
  reserve(groupCount: number): void;
  /** Makes the moves `from` up to `to` in one group's window, and writes their results to the same places of `out`. */
  slide(group: number, moves: Moves, from: number, to: number, out: Float64Array): void;
}

export interface Inputs {
  readonly xs: Float64Array;
  readonly ys: Float64Array;
  readonly times: ChunkColumn | null;
}

const lane = (): Float64Array => new Float64Array(CHUNK_ROWS);

/** Writes each row's time since the first row of its group. Times may rise or fall; it gives false if they do both. */
function measureTimes(
  { length, groups }: Chunk,
  { low, high }: ChunkColumn,
  clocks: Float64Array,
  elapsed: Float64Array,
): boolean {
  const highs = high as Float64Array;
  for (let row = 0; row < length; row++) {
    // For each group: the two words of its first time, and the latest time less that.
    const at = 3 * groups[row];
    if (Number.isNaN(clocks[at])) {
      clocks[at] = low[row];
      clocks[at + 1] = highs[row];
      clocks[at + 2] = 0;
    }
    // The rows that are in no group have no time, and stand still.
    const since = (highs[row] - clocks[at + 1]) * WORD_RANGE + (low[row] - clocks[at]) || 0;
    const before = clocks[at + 2];
    if (before > 0 ? since < before : before < 0 && since > before) return false;
    if (Math.abs(since) > Number.MAX_SAFE_INTEGER) throw new NeedsSql("Its times span more than a double can count.");
    clocks[at + 2] = since;
    elapsed[row] = Math.abs(since);
  }
  return true;
}

/** Gives how far each row of a chunk is from the first of its group, in time or else in rows. */
function clock({ time }: Span, times: ChunkColumn | null, budget: Budget): (chunk: Chunk) => Float64Array {
  const elapsed = lane();
  const clocks = time ? groupState(budget, 3, Number.NaN) : groupState(budget, 1);
  return (chunk) => {
    const state = clocks(chunk.groupCount);
    if (!time) for (let row = 0; row < chunk.length; row++) elapsed[row] = state[chunk.groups[row]]++;
    else if (!measureTimes(chunk, times as ChunkColumn, state, elapsed)) throw new PintailError("INVALID_VALUE", time.unsorted);
    return elapsed;
  };
}

/** For a run of one group's rows, how many earlier ones are more than `reach` behind each. `held` has those that are not yet. */
function countLeaving(
  held: Queues,
  group: number,
  times: Float64Array,
  from: number,
  to: number,
  reach: number,
  leaves: Int32Array,
): void {
  // The run's own rows are read where they are, and only those that outlast it are queued.
  let oldest = from;
  let queued = held.size(group);
  const { data } = held;
  for (let row = from; row < to; row++) {
    const earliest = times[row] - reach;
    let count = 0;
    for (; queued > 0 && data[held.at(group, held.head(group))] < earliest; queued--, count++) held.shift(group);
    for (; times[oldest] < earliest; count++) oldest++;
    leaves[row] = count;
  }
  for (; oldest < to; oldest++) {
    const at = held.push(group);
    held.data[at] = times[oldest];
  }
}

/** A window that ends at its own row. */
export function trailing(span: Span, { xs, ys, times }: Inputs, statistic: Statistic, out: Float64Array, budget: Budget): Step {
  const reach = -(span.start ?? -Infinity);
  const [runs, elapsed] = [new Runs(budget), times && clock(span, times, budget)];
  const [held, counts] = [new Queues(budget, 1), groupState(budget, 1)];
  const [sortedXs, sortedYs, sortedTimes, results, leaves] = [lane(), lane(), lane(), lane(), new Int32Array(CHUNK_ROWS)];
  return {
    run(chunk) {
      const { length, groups, groupCount } = chunk;
      runs.sort(groups, length, groupCount);
      statistic.reserve(groupCount);
      const values = runs.gather(xs, sortedXs);
      const moves = { leaves, enters: null, xs: values, ys: ys === xs ? values : runs.gather(ys, sortedYs) };
      const positions = elapsed && runs.gather(elapsed(chunk), sortedTimes);
      const seen = counts(positions ? 0 : groupCount);
      if (positions) held.reserve(groupCount);
      for (let run = 0, from = 0; run < runs.count; from = runs.ends[run++]) {
        const group = runs.groups[run];
        const to = runs.ends[run];
        if (positions) countLeaving(held, group, positions, from, to, reach, leaves);
        else {
          const full = from + reach + 1 - seen[group];
          for (let row = from; row < to; row++) leaves[row] = row < full ? 0 : 1;
          seen[group] += to - from;
        }
        statistic.slide(group, moves, from, to, results);
      }
      runs.scatter(results, out);
    },
  };
}

/** Takes `length` results, each for the row of that number among all rows. A row of -1 is none. */
export type Deliver = (rows: Float64Array, results: Float64Array, length: number) => void;

/** Gathers moves, and hands the result of each to the row that asked for it. */
class MoveList {
  readonly #statistic: Statistic;
  readonly #deliver: Deliver;
  readonly #runs: Runs;
  readonly #groups = new Int32Array(CHUNK_ROWS);
  readonly #moves = MoveList.#arrays();
  readonly #sorted = MoveList.#arrays();
  #length = 0;
  groupCount = 0;

  static #arrays() {
    return {
      leaves: new Int32Array(CHUNK_ROWS),
      enters: new Int32Array(CHUNK_ROWS),
      xs: lane(),
      ys: lane(),
      rows: lane(),
      results: lane(),
    };
  }

  constructor(statistic: Statistic, deliver: Deliver, budget: Budget) {
    this.#statistic = statistic;
    this.#deliver = deliver;
    this.#runs = new Runs(budget);
  }

  /** Adds a move whose result is for `row`. The pair at `data[at]` enters in it, unless `at` is -1. */
  add(group: number, leaving: number, data: Float64Array, at: number, row: number): void {
    if (this.#length === CHUNK_ROWS) this.flush();
    const move = this.#length++;
    const { leaves, enters, xs, ys, rows } = this.#moves;
    this.#groups[move] = group;
    rows[move] = row;
    leaves[move] = leaving;
    enters[move] = at < 0 ? 0 : 1;
    xs[move] = at < 0 ? Number.NaN : data[at];
    ys[move] = at < 0 ? Number.NaN : data[at + 1];
  }

  flush(): void {
    const [runs, given, sorted] = [this.#runs, this.#moves, this.#sorted];
    runs.sort(this.#groups, this.#length, this.groupCount);
    this.#statistic.reserve(this.groupCount);
    const moves = {
      leaves: runs.gather(given.leaves, sorted.leaves),
      enters: runs.gather(given.enters, sorted.enters),
      xs: runs.gather(given.xs, sorted.xs),
      ys: runs.gather(given.ys, sorted.ys),
      rows: runs.gather(given.rows, sorted.rows),
    };
    for (let run = 0, from = 0; run < runs.count; from = runs.ends[run++])
      this.#statistic.slide(runs.groups[run], moves, from, runs.ends[run], sorted.results);
    runs.scatter(sorted.results, given.results);
    this.#deliver(given.rows, given.results, this.#length);
    this.#length = 0;
  }
}

/** A window that ends before or after its own row. Each row waits until the last row of its window has come. */
export function offset(span: Span, { xs, ys, times }: Inputs, statistic: Statistic, deliver: Deliver, budget: Budget): Step {
  const [start, end] = [span.start ?? -Infinity, span.end];
  const elapsed = clock(span, times, budget);
  const moves = new MoveList(statistic, deliver, budget);
  // From the start of each group's window on: a row's pair of values, its position, and its number.
  const held = new Queues(budget, 4);
  // The serial numbers of the next row to enter the window, and of the next to be answered.
  let cursors = new Int32Array(0);

  const positionOf = (group: number, serial: number): number => held.data[held.at(group, serial) + 2];

  function answerNext(group: number): void {
    const own = held.at(group, cursors[2 * group + 1]++);
    const position = held.data[own + 2];
    let leaving = 0;
    while (positionOf(group, held.head(group)) < position + start) {
      // A row that is too old before it has entered never does.
      if (held.head(group) === cursors[2 * group]) cursors[2 * group]++;
      else leaving++;
      held.shift(group);
    }
    let entering = -1;
    while (cursors[2 * group] !== held.tail(group) && positionOf(group, cursors[2 * group]) <= position + end) {
      if (entering >= 0) moves.add(group, 0, held.data, entering, -1);
      entering = held.at(group, cursors[2 * group]++);
    }
    moves.add(group, leaving, held.data, entering, held.data[own + 3]);
  }

  const isWaiting = (group: number): boolean => cursors[2 * group + 1] !== held.tail(group);

  return {
    run(chunk) {
      const { length, groups, groupCount } = chunk;
      const positions = elapsed(chunk);
      held.reserve(groupCount);
      cursors = budget.grown(cursors, 2 * groupCount);
      moves.groupCount = groupCount;
      for (let row = 0; row < length; row++) {
        const group = groups[row];
        const newest = held.push(group);
        const { data } = held;
        data[newest] = xs[row];
        data[newest + 1] = ys[row];
        data[newest + 2] = positions[row];
        data[newest + 3] = chunk.start + row;
        while (isWaiting(group) && positions[row] > positionOf(group, cursors[2 * group + 1]) + end) answerNext(group);
      }
      moves.flush();
    },
    finish(groupCount) {
      for (let group = 0; group < groupCount; group++) while (isWaiting(group)) answerNext(group);
      moves.flush();
    },
  };
}
