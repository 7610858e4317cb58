import type { GapRule } from "../plan/kernel.js";
import { type Budget, groupState, Queues } from "./memory.js";
import type { PendingResults } from "./results.js";
import { CHUNK_ROWS, type Chunk, type ChunkColumn, NeedsSql, type Step, WORD_RANGE } from "./step.js";

// Fills each run of missing values once the value after it is known: `bfill`, `interpolate`, and `ffill` by area.

/** The value on the straight line between two neighbours, at the distances `back` from one and `ahead` to the other. */
function onLine(before: number, after: number, back: number, ahead: number): number {
  const slope = (after - before) / (back + ahead);
  const value = slope * back + before;
  if (!Number.isNaN(value)) return value;
  // Beside an infinity, NumPy tries from each end in turn.
  const backwards = after - slope * ahead;
  return Number.isNaN(backwards) && before === after ? before : backwards;
}

/** A neighbour that the gap lacks is NaN. */
function estimate(method: GapRule["method"], before: number, after: number, back: number, ahead: number): number {
  if (method === "before") return before;
  if (method === "after") return after;
  if (Number.isNaN(before)) return method === "linear" ? after : Number.NaN;
  if (Number.isNaN(after)) return method === "linear" ? before : Number.NaN;
  if (method === "zero") return before;
  if (method === "nearest") return ahead < back ? after : before;
  return onLine(before, after, back, ahead);
}

// What is kept for each group. Its open gap is held as runs of adjacent rows, all but the last in a queue, so that a long gap
// in a whole column takes no memory.
const BEFORE = 0;
const DISTANCE = 1;
const GAP_SIZE = 2;
const RUN_START = 3;
const RUN_SIZE = 4;
const RUN_DISTANCE = 5;
const WIDTH = 6;

/** Gives each row's distance from the row before, along `positions`. Only a whole column has them, and they must ascend. */
function strider({ low, high }: ChunkColumn): (length: number) => Float64Array {
  const [strides, highs] = [new Float64Array(CHUNK_ROWS), high ?? new Float64Array(CHUNK_ROWS)];
  const last = Float64Array.of(Number.NaN, 0);
  return (length) => {
    for (let row = 0; row < length; row++) {
      const stride = (highs[row] - last[1]) * WORD_RANGE + (low[row] - last[0]);
      // Equal or unsorted labels need a sort.
      if (stride <= 0 || !Number.isFinite(low[row])) throw new NeedsSql("Its index does not ascend.");
      strides[row] = stride;
      last[0] = low[row];
      last[1] = highs[row];
    }
    return strides;
  };
}

export class GapFiller implements Step {
  readonly #rule: GapRule;
  readonly #xs: Float64Array;
  readonly #strides: ((length: number) => Float64Array) | null;
  readonly #results: PendingResults;
  readonly #states: (groupCount: number) => Float64Array;
  /** Each entry is a run's first row, its size, and the distance to its first row from the value before the gap. */
  readonly #runs: Queues;
  /** How many rows a value fills after it, and before it. */
  readonly #reach: Float64Array;

  /** With `positions`, distances are measured along them and not in rows. */
  constructor(rule: GapRule, xs: Float64Array, positions: ChunkColumn | null, results: PendingResults, budget: Budget) {
    this.#rule = rule;
    this.#xs = xs;
    this.#strides = positions && strider(positions);
    this.#results = results;
    this.#states = groupState(budget, WIDTH, Number.NaN);
    this.#runs = new Queues(budget, 3);
    this.#reach = Float64Array.from(["before", "after"] as const, (side) =>
      rule.sides.includes(side) ? (rule.limit ?? Infinity) : 0,
    );
  }

  run({ length, start, groups, groupCount }: Chunk): void {
    const state = this.#states(groupCount);
    const strides = this.#strides?.(length) ?? null;
    const xs = this.#xs;
    this.#runs.reserve(groupCount);
    for (let row = 0; row < length; row++) {
      const at = WIDTH * groups[row];
      state[at + DISTANCE] += strides === null ? 1 : strides[row];
      if (!Number.isNaN(xs[row])) {
        if (state[at + GAP_SIZE] > 0) this.#close(groups[row], state, row);
        state[at + BEFORE] = xs[row];
        state[at + DISTANCE] = 0;
      } else if (strides === null && state[at + GAP_SIZE] > 0 && state[at + RUN_START] + state[at + RUN_SIZE] === start + row) {
        state[at + RUN_SIZE]++;
        state[at + GAP_SIZE]++;
      } else {
        if (state[at + GAP_SIZE] > 0) this.#queueRun(groups[row], state);
        else state[at + GAP_SIZE] = 0;
        state[at + GAP_SIZE]++;
        state[at + RUN_START] = start + row;
        state[at + RUN_SIZE] = 1;
        state[at + RUN_DISTANCE] = state[at + DISTANCE];
      }
    }
  }

  finish(groupCount: number): void {
    const state = this.#states(groupCount);
    for (let group = 0; group < groupCount; group++) if (state[WIDTH * group + GAP_SIZE] > 0) this.#close(group, state, -1);
  }

  #queueRun(group: number, state: Float64Array): void {
    const entry = this.#runs.push(group);
    for (let i = 0; i < 3; i++) this.#runs.data[entry + i] = state[WIDTH * group + RUN_START + i];
  }

  /** Fills a group's open gap, which ends at this row of the chunk, or at -1 with the rows. */
  #close(group: number, state: Float64Array, row: number): void {
    const { method, limitArea } = this.#rule;
    const at = WIDTH * group;
    const before = state[at + BEFORE];
    const after = row < 0 ? Number.NaN : this.#xs[row];
    const size = state[at + GAP_SIZE];
    const wanted = limitArea === null || (!Number.isNaN(before) && row >= 0) === (limitArea === "inside");
    const first = wanted && !Number.isNaN(before) ? this.#reach[0] : 0;
    const last = wanted && row >= 0 ? this.#reach[1] : 0;
    for (let done = 0; done < size; ) {
      const isQueued = this.#runs.size(group) > 0;
      const run = isQueued ? this.#runs.shift(group) : at + RUN_START;
      const data = isQueued ? this.#runs.data : state;
      for (let i = 0; i < data[run + 1]; i++, done++) {
        const back = data[run + 2] + i;
        if (done < first || size - done <= last)
          this.#results.set(data[run] + i, estimate(method, before, after, back, state[at + DISTANCE] - back));
      }
    }
    state[at + GAP_SIZE] = 0;
  }
}
