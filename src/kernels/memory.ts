import { NeedsSql } from "./step.js";

// The state of kernels lives in a few large typed arrays, so that a million groups are not a million objects.

type Numbers = Float64Array | Int32Array | Uint8Array;

/** Counts the bytes that one statement's kernels hold. The engine cannot see or spill them, so they have a limit. */
export class Budget {
  readonly limit: number;
  used = 0;

  constructor(limit: number) {
    this.limit = limit;
  }

  spend(bytes: number): void {
    this.used += bytes;
    if (this.used > this.limit) throw new NeedsSql("The state of its kernels outgrew their memory.");
  }

  /** `array` if it has `length` items, else a longer copy whose new items are `initial`. */
  grown<A extends Numbers>(array: A, length: number, initial = 0): A {
    if (length <= array.length) return array;
    const size = Math.max(length, 2 * array.length);
    this.spend((size - array.length) * array.BYTES_PER_ELEMENT);
    const copy = new (array.constructor as new (length: number) => A)(size);
    copy.set(array);
    if (initial !== 0) copy.fill(initial, array.length);
    return copy;
  }
}

/** `width` numbers for each group, which start as `initial`. The result gives the array, grown to hold `groupCount` groups. */
export function groupState(budget: Budget, width: number, initial = 0): (groupCount: number) => Float64Array {
  let state = new Float64Array(0);
  return (groupCount) => {
    state = budget.grown(state, groupCount * width, initial);
    return state;
  };
}

const FIRST_CAPACITY = 2;

/**
 * A queue for each group, of entries that are `width` numbers each. An entry keeps the serial number that it got when it was
 * pushed; the numbers wrap round at 32 bits, so compare them by their difference.
 */
export class Queues {
  readonly #budget: Budget;
  readonly #width: number;
  /** For each group: where its ring starts in `data`, its capacity, and the serial numbers of its head and tail. */
  #rings = new Int32Array(0);
  #used = 0;
  /** Replaced when it grows, so read it again after each `push`. */
  data = new Float64Array(0);

  constructor(budget: Budget, width: number) {
    this.#budget = budget;
    this.#width = width;
  }

  reserve(groupCount: number): void {
    this.#rings = this.#budget.grown(this.#rings, 4 * groupCount);
  }

  /** The serial number of the oldest entry. */
  head(group: number): number {
    return this.#rings[4 * group + 2];
  }

  /** The serial number that the next entry gets. */
  tail(group: number): number {
    return this.#rings[4 * group + 3];
  }

  size(group: number): number {
    return (this.#rings[4 * group + 3] - this.#rings[4 * group + 2]) | 0;
  }

  /** A power of two. An entry's place in its ring is its serial number modulo this. */
  capacity(group: number): number {
    return this.#rings[4 * group + 1];
  }

  /** Where an entry starts in `data`. */
  at(group: number, serial: number): number {
    return this.#rings[4 * group] + (serial & (this.#rings[4 * group + 1] - 1)) * this.#width;
  }

  /** Adds an entry, and gives where to write it. */
  push(group: number): number {
    const rings = this.#rings;
    const tail = rings[4 * group + 3];
    if (((tail - rings[4 * group + 2]) | 0) === rings[4 * group + 1]) this.#grow(group);
    rings[4 * group + 3] = tail + 1;
    return this.at(group, tail);
  }

  /** Removes the oldest entry, and gives where it can be read until the next `push`. */
  shift(group: number): number {
    return this.at(group, this.#rings[4 * group + 2]++);
  }

  #grow(group: number): void {
    const [width, start] = [this.#width, this.#used];
    const capacity = Math.max(FIRST_CAPACITY, 2 * this.#rings[4 * group + 1]);
    this.#used += capacity * width;
    this.data = this.#budget.grown(this.data, this.#used);
    const { data } = this;
    for (let serial = this.head(group), tail = this.tail(group); serial !== tail; serial = (serial + 1) | 0) {
      const from = this.at(group, serial);
      const to = start + (serial & (capacity - 1)) * width;
      for (let i = 0; i < width; i++) data[to + i] = data[from + i];
    }
    this.#rings[4 * group] = start;
    this.#rings[4 * group + 1] = capacity;
  }
}

/** A stack for each group, of entries that are `width` numbers each and lie end to end. */
export class Stacks {
  readonly #budget: Budget;
  readonly #width: number;
  /** For each group: where its entries start in `data`, how many there is room for, and how many there are. */
  #stacks = new Int32Array(0);
  #used = 0;
  /** Replaced when it grows, so read it and `start` again after each `resize`. */
  data = new Float64Array(0);

  constructor(budget: Budget, width: number) {
    this.#budget = budget;
    this.#width = width;
  }

  reserve(groupCount: number): void {
    this.#stacks = this.#budget.grown(this.#stacks, 3 * groupCount);
  }

  start(group: number): number {
    return this.#stacks[3 * group];
  }

  size(group: number): number {
    return this.#stacks[3 * group + 2];
  }

  /** An entry that was never written is all zeros. */
  resize(group: number, size: number): void {
    if (size > this.#stacks[3 * group + 1]) this.#move(group, Math.max(size, 2 * this.#stacks[3 * group + 1]));
    this.#stacks[3 * group + 2] = size;
  }

  #move(group: number, capacity: number): void {
    const [from, to] = [this.start(group), this.#used];
    this.#used += capacity * this.#width;
    this.data = this.#budget.grown(this.data, this.#used);
    this.data.copyWithin(to, from, from + this.size(group) * this.#width);
    this.#stacks[3 * group] = to;
    this.#stacks[3 * group + 1] = capacity;
  }
}
