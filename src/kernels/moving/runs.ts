import type { Budget } from "../memory.js";
import { CHUNK_ROWS } from "../step.js";

/**
 * Brings the rows of a chunk together group by group, keeping their order within each. A window then works on one run of rows
 * at a time, with its state in local variables, which is several times faster than looking it up for each row.
 */
export class Runs {
  readonly #budget: Budget;
  /** For each group, its run's number from 1 while a chunk is being sorted, else 0. */
  #runOf = new Int32Array(0);
  /** Each row's place among the sorted rows. */
  readonly #places = new Int32Array(CHUNK_ROWS);
  #length = 0;
  count = 0;
  readonly groups = new Int32Array(CHUNK_ROWS);
  /** Where each run ends among the sorted rows. It starts where the one before ends. */
  readonly ends = new Int32Array(CHUNK_ROWS);

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  sort(groups: Int32Array, length: number, groupCount: number): void {
    this.#length = length;
    if (groupCount === 1) {
      this.count = 1;
      this.ends[0] = length;
      return;
    }
    this.#runOf = this.#budget.grown(this.#runOf, groupCount);
    this.count = placeRows(groups, length, this.#runOf, this.groups, this.ends, this.#places);
  }

  /** The values in sorted order: `values` itself if that is the same, else `scratch`. */
  gather<A extends Float64Array | Int32Array>(values: A, scratch: A): A {
    if (this.count <= 1) return values;
    const places = this.#places;
    for (let row = 0, length = this.#length; row < length; row++) scratch[places[row]] = values[row];
    return scratch;
  }

  /** Puts results that are in sorted order back in the order of the rows. */
  scatter(sorted: Float64Array, out: Float64Array): void {
    const places = this.#places;
    if (this.count <= 1) out.set(sorted);
    else for (let row = 0, length = this.#length; row < length; row++) out[row] = sorted[places[row]];
  }
}

/** A counting sort. It gives the number of runs. */
function placeRows(
  groups: Int32Array,
  length: number,
  runOf: Int32Array,
  own: Int32Array,
  ends: Int32Array,
  places: Int32Array,
): number {
  let count = 0;
  for (let row = 0; row < length; row++) {
    const group = groups[row];
    if (runOf[group] === 0) {
      own[count] = group;
      ends[count] = 0;
      runOf[group] = ++count;
    }
    places[row] = runOf[group] - 1;
    ends[runOf[group] - 1]++;
  }
  for (let run = 0, start = 0; run < count; run++) {
    const size = ends[run];
    ends[run] = start;
    start += size;
    runOf[own[run]] = 0;
  }
  for (let row = 0; row < length; row++) places[row] = ends[places[row]]++;
  return count;
}
