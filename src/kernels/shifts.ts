import type { Physical } from "../plan/expr.js";
import { type Budget, groupState, Queues } from "./memory.js";
import type { PendingResults } from "./results.js";
import { CHUNK_ROWS, type ChunkColumn, type Step } from "./step.js";

// Kernels that move values from row to row within each group, and change none.

/** Roughly what holding a value that is not a number costs. */
export function bytesHeld(item: Physical): number {
  return 32 + (typeof item === "string" || item instanceof Uint8Array ? 2 * item.length : 0);
}

/** The value `periods` rows earlier. */
export function lag(periods: number, xs: Float64Array, out: Float64Array, budget: Budget): Step {
  if (periods === 1) return previous(xs, out, budget);
  const queues = new Queues(budget, 1);
  return {
    run({ length, groups, groupCount }) {
      queues.reserve(groupCount);
      for (let row = 0; row < length; row++) {
        const group = groups[row];
        out[row] = queues.size(group) === periods ? queues.data[queues.shift(group)] : Number.NaN;
        const at = queues.push(group);
        queues.data[at] = xs[row];
      }
    },
  };
}

function previous(xs: Float64Array, out: Float64Array, budget: Budget): Step {
  const latest = groupState(budget, 1, Number.NaN);
  return {
    run({ length, groups, groupCount }) {
      const state = latest(groupCount);
      for (let row = 0; row < length; row++) {
        out[row] = state[groups[row]];
        state[groups[row]] = xs[row];
      }
    },
  };
}

/** The value `periods` rows later. */
export function lead(periods: number, xs: Float64Array, results: PendingResults, budget: Budget): Step {
  const waiting = new Queues(budget, 1);
  return {
    run({ length, start, groups, groupCount }) {
      waiting.reserve(groupCount);
      for (let row = 0; row < length; row++) {
        const group = groups[row];
        if (waiting.size(group) === periods) results.set(waiting.data[waiting.shift(group)], xs[row]);
        const at = waiting.push(group);
        waiting.data[at] = start + row;
      }
    },
  };
}

/** `lag` for values that are not numbers: each waits in a numbered slot, and the slots' numbers are lagged. */
export function lagItems(periods: number, xs: ChunkColumn, out: ChunkColumn, budget: Budget): Step {
  const [entering, leaving] = [new Float64Array(CHUNK_ROWS), new Float64Array(CHUNK_ROWS)];
  const slots = lag(periods, entering, leaving, budget);
  const held: Physical[] = [];
  const free: number[] = [];
  return {
    run(chunk) {
      const items = xs.items as readonly Physical[];
      for (let row = 0; row < chunk.length; row++) {
        if (!free.length) budget.spend(bytesHeld(items[row]));
        const slot = free.pop() ?? held.length;
        held[slot] = items[row];
        entering[row] = slot;
      }
      slots.run(chunk);
      out.items = Array.from(leaving.subarray(0, chunk.length), (slot) => {
        if (Number.isNaN(slot)) return null;
        free.push(slot);
        return held[slot];
      });
    },
  };
}

/** Each value, or else the last present one if that is at most `limit` rows back. */
export function carryForward(limit: number, xs: Float64Array, out: Float64Array, budget: Budget): Step {
  const latest = groupState(budget, 2, Number.NaN);
  return {
    run({ length, groups, groupCount }) {
      const state = latest(groupCount);
      for (let row = 0; row < length; row++) {
        const at = 2 * groups[row];
        if (Number.isNaN(xs[row])) out[row] = ++state[at + 1] <= limit ? state[at] : Number.NaN;
        else {
          out[row] = state[at] = xs[row];
          state[at + 1] = 0;
        }
      }
    },
  };
}

/** The same for values that are not numbers. */
export function carryItemsForward(limit: number, xs: ChunkColumn, out: ChunkColumn, budget: Budget): Step {
  const distances = groupState(budget, 1);
  const latest: Physical[] = [];
  return {
    run({ groups, groupCount }) {
      const state = distances(groupCount);
      while (latest.length < groupCount) latest.push(null);
      out.items = (xs.items as readonly Physical[]).map((item, row) => {
        const group = groups[row];
        if (item === null) return ++state[group] <= limit ? latest[group] : null;
        if (latest[group] === null) budget.spend(bytesHeld(item));
        latest[group] = item;
        state[group] = 0;
        return item;
      });
    },
  };
}
