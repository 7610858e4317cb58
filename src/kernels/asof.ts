import { PintailError } from "../errors.js";
import type { Physical } from "../plan/expr.js";
import type { AsofRule } from "../plan/kernel.js";
import type { Budget } from "./memory.js";
import { bytesHeld } from "./shifts.js";
import { CHUNK_ROWS, type Chunk, type ChunkColumn, lanesOf, type Step, WORD_RANGE } from "./step.js";

// An as-of join. The right side is held whole, as a hash join holds its smaller side, with each group's rows chained in order.
// Both sides ascend, so a cursor for each group only ever moves forward as the left rows stream by.

const ZEROS = new Float64Array(CHUNK_ROWS);

/** Throws unless a key ascends through all chunks, with none missing. */
function ascending({ low, high }: ChunkColumn, message: string): (length: number) => void {
  const highs = high ?? ZEROS;
  const last = Float64Array.of(-Infinity, -Infinity);
  return (length) => {
    let [lastLow, lastHigh] = last;
    for (let row = 0; row < length; row++) {
      if (!(highs[row] > lastHigh ? !Number.isNaN(low[row]) : highs[row] === lastHigh && low[row] >= lastLow))
        throw new PintailError("INVALID_VALUE", message);
      lastLow = low[row];
      lastHigh = highs[row];
    }
    last.set([lastLow, lastHigh]);
  };
}

/** The right side's rows, numbered from 1 so that 0 is none. Row 0 has every value missing. */
export class AsofTable implements Step {
  readonly #budget: Budget;
  readonly #inputs: readonly ChunkColumn[];
  readonly #check: (length: number) => void;
  /** For the key and then each column: its lanes, or else its items. */
  readonly columns: { lanes: Float64Array[]; readonly items: Physical[] }[];
  /** The next row of the same group. */
  next = new Int32Array(1);
  /** Each group's first and last row. */
  ends = new Int32Array(0);

  constructor(inputs: readonly ChunkColumn[], unsorted: string, budget: Budget) {
    this.#budget = budget;
    this.#inputs = inputs;
    this.#check = ascending(inputs[0], unsorted);
    this.columns = inputs.map((input) => ({
      lanes: input.items ? [] : lanesOf(input).map(() => Float64Array.of(Number.NaN)),
      items: [null],
    }));
  }

  run({ length, start, groups, groupCount }: Chunk): void {
    const budget = this.#budget;
    this.#check(length);
    for (const [i, input] of this.#inputs.entries()) {
      const column = this.columns[i];
      column.lanes = column.lanes.map((lane) => budget.grown(lane, start + length + 1));
      for (const [j, lane] of column.lanes.entries()) lane.set(lanesOf(input)[j].subarray(0, length), start + 1);
      if (!input.items) continue;
      budget.spend(input.items.reduce<number>((bytes, item) => bytes + bytesHeld(item), 0));
      column.items.push(...input.items);
    }
    this.next = budget.grown(this.next, start + length + 1);
    this.ends = budget.grown(this.ends, 2 * groupCount);
    const { next, ends } = this;
    for (let row = 0; row < length; row++) {
      const at = 2 * groups[row];
      if (ends[at]) next[ends[at + 1]] = start + row + 1;
      else ends[at] = start + row + 1;
      ends[at + 1] = start + row + 1;
    }
  }
}

/** Finds each left row's match in `table`, and writes that row's columns to `outputs`. */
export function asofJoin(
  rule: AsofRule & { readonly unsorted: string },
  key: ChunkColumn,
  table: AsofTable | null,
  outputs: readonly ChunkColumn[],
  budget: Budget,
): Step {
  const check = ascending(key, rule.unsorted);
  const matches = new Int32Array(CHUNK_ROWS);
  const find = table && finder(rule, key, table, matches, budget);
  return {
    run(chunk) {
      check(chunk.length);
      find?.(chunk);
      for (const [i, output] of outputs.entries()) {
        const column = table?.columns[i + 1];
        if (output.items) output.items = Array.from(matches.subarray(0, chunk.length), (match) => column?.items[match] ?? null);
        else if (!column) output.low.fill(Number.NaN);
        else for (const [j, lane] of lanesOf(output).entries()) gather(column.lanes[j], matches, chunk.length, lane);
      }
    },
  };
}

function gather(source: Float64Array, rows: Int32Array, length: number, out: Float64Array): void {
  for (let row = 0; row < length; row++) out[row] = source[rows[row]];
}

function finder(rule: AsofRule, key: ChunkColumn, table: AsofTable, matches: Int32Array, budget: Budget): (chunk: Chunk) => void {
  const { direction, allowExactMatches } = rule;
  const { next, ends } = table;
  const [rightLows, rightHighs = null] = table.columns[0].lanes;
  const [lows, highs] = [key.low, key.high ?? ZEROS];
  const tolerance = typeof rule.tolerance === "string" ? BigInt(rule.tolerance) : rule.tolerance;
  const roughTolerance = Number(tolerance ?? Infinity);
  // For each group: the last right row before the latest left key, and the last one up to it.
  let cursors = new Int32Array(0);

  /** The right key less the left one. Its sign is always exact. */
  const gap = (right: number, row: number): number => {
    if (rightHighs) return (rightHighs[right] - highs[row]) * WORD_RANGE + (rightLows[right] - lows[row]);
    return rightLows[right] === lows[row] ? 0 : rightLows[right] - lows[row];
  };
  /** Its size, as a bigint where a double would round it. */
  const distance = (right: number, row: number): number | bigint => {
    const rough = Math.abs(gap(right, row));
    if (!rightHighs || rough <= Number.MAX_SAFE_INTEGER) return rough;
    const exact = (BigInt(rightHighs[right] - highs[row]) << 32n) + BigInt(rightLows[right] - lows[row]);
    return exact < 0n ? -exact : exact;
  };
  const isTooFar = (right: number, row: number): boolean =>
    Math.abs(gap(right, row)) >= roughTolerance && tolerance !== null && distance(right, row) > tolerance;
  const after = (right: number, group: number): number => (right ? next[right] : 2 * group < ends.length ? ends[2 * group] : 0);

  /** The last row of the group before the left key, or with `inclusive` up to it. */
  function advance(group: number, row: number, inclusive: boolean): number {
    const at = 2 * group + +inclusive;
    for (let right = after(cursors[at], group); right; right = next[right]) {
      if (inclusive ? gap(right, row) > 0 : gap(right, row) >= 0) break;
      cursors[at] = right;
    }
    return cursors[at];
  }

  return ({ length, groups, groupCount }) => {
    cursors = budget.grown(cursors, 2 * groupCount);
    for (let row = 0; row < length; row++) {
      const group = groups[row];
      const back = direction === "forward" ? 0 : advance(group, row, allowExactMatches);
      const ahead = direction === "backward" ? 0 : after(advance(group, row, !allowExactMatches), group);
      const match = ahead && (!back || distance(ahead, row) < distance(back, row)) ? ahead : back;
      matches[row] = match && isTooFar(match, row) ? 0 : match;
    }
  };
}
