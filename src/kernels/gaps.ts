import type { GapRule } from "../plan/kernel.js";
import { type Budget, groupState, Queues } from "./memory.js";
import type { Results } from "./results.js";
import { NeedsSql, type Step, type Values, WORD } from "./step.js";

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

/** With `positions`, which must ascend, distances are measured along them and not in rows. */
export function fillGaps(rule: GapRule, xs: Float64Array, positions: Values | null, results: Results, budget: Budget): Step {
  const { method, limitArea } = rule;
  const [fromBefore, fromAfter] = (["before", "after"] as const).map((side) =>
    rule.sides.includes(side) ? (rule.limit ?? Infinity) : 0,
  );
  // The rows of each group's open gap, each with its distance from the value before the gap.
  const open = new Queues(budget, 2);
  // The last present value, the distance from it to the latest row, and that row's position.
  const latest = groupState(budget, 4, Number.NaN);
  const highs = positions?.high ?? new Float64Array(xs.length);

  function close(group: number, before: number, after: number, width: number): void {
    const size = open.size(group);
    const inside = !Number.isNaN(before) && !Number.isNaN(after);
    const wanted = limitArea === null || inside === (limitArea === "inside");
    const [first, last] = [Number.isNaN(before) ? 0 : fromBefore, Number.isNaN(after) ? 0 : fromAfter];
    for (let i = 0; i < size; i++) {
      const at = open.shift(group);
      const back = open.data[at + 1];
      if (wanted && (i < first || size - i <= last))
        results.set(open.data[at], estimate(method, before, after, back, width - back));
    }
  }

  function stride(state: Float64Array, at: number, row: number): number {
    const low = (positions as Values).low[row];
    const distance = (highs[row] - state[at + 3]) * WORD + (low - state[at + 2]);
    // Equal or unsorted labels need a sort.
    if (distance <= 0 || !Number.isFinite(low)) throw new NeedsSql("Its index does not ascend.");
    state[at + 2] = low;
    state[at + 3] = highs[row];
    return distance;
  }

  return {
    run({ length, start, groups, groupCount }) {
      const state = latest(groupCount);
      open.reserve(groupCount);
      for (let row = 0; row < length; row++) {
        const group = groups[row];
        const at = 4 * group;
        const distance = state[at + 1] + (positions ? stride(state, at, row) : 1);
        if (Number.isNaN(xs[row])) {
          const entry = open.push(group);
          open.data[entry] = start + row;
          open.data[entry + 1] = state[at + 1] = distance;
          continue;
        }
        if (open.size(group)) close(group, state[at], xs[row], distance);
        state[at] = xs[row];
        state[at + 1] = 0;
      }
    },
    finish(groupCount) {
      const state = latest(groupCount);
      for (let group = 0; group < groupCount; group++) close(group, state[4 * group], Number.NaN, Number.NaN);
    },
  };
}
