import { isValid } from "../plan/bitmap.js";
import type { Bytes } from "../plan/bytes.js";
import type { Budget } from "./memory.js";
import { CHUNK_ROWS } from "./step.js";

// Numbers the partitions of a stream of rows, by hashing their keys. A missing key is a value like any other.

/** One chunk of one key. Equal values have equal words. */
export interface KeyChunk {
  readonly words: Int32Array;
  /** Words for each row. */
  readonly width: number;
  readonly validity: Uint8Array | null;
  /** Each word is a small number from 0, such as a dictionary's code, and needs no hashing. */
  readonly coded: boolean;
}

// A seed of its own keeps an input from being made to collide.
const SEED = (Math.random() * 2 ** 30) | 0;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

// Integers from 0 up to this are looked up by their value, with no hashing.
const MOST_DIRECT = 2 ** 18;

/** Where the key of `width` words at `words[from]` is in `slots`, or else the free slot for it. A slot starts with its number. */
function slotOf(slots: Int32Array, bits: number, words: Int32Array, from: number, width: number): number {
  const a = words[from];
  const b = width > 1 ? words[from + 1] : 0;
  const c = width > 2 ? words[from + 2] : 0;
  const d = width > 2 ? words[from + 3] : 0;
  const hash = mix(mix(SEED, a) + Math.imul(b, 0x2c1b3c6d), mix(c, Math.imul(d, 0x297a2d39)));
  for (let at = (Math.imul(hash, 0x85ebca6b) >>> (32 - bits)) * (width + 1); ; ) {
    if (slots[at] === 0) return at;
    if (
      slots[at + 1] === a &&
      (width === 1 || (slots[at + 2] === b && (width === 2 || (slots[at + 3] === c && slots[at + 4] === d))))
    )
      return at;
    at += width + 1;
    if (at === slots.length) at = 0;
  }
}

/** Numbers keys of one, two or four words from 1, in order of first appearance. */
class WordTable {
  readonly #budget: Budget;
  readonly #width: number;
  /** Each slot has a number, or 0 if it is free, and then its words. */
  #slots = new Int32Array(0);
  #bits = 0;
  #hashed = 0;
  #direct = new Int32Array(0);
  count = 0;

  constructor(budget: Budget, width: number) {
    this.#budget = budget;
    this.#width = width;
  }

  /** Keeps the table at most half full with `more` entries. */
  #reserve(more: number): void {
    const bits = 32 - Math.clz32(2 * (this.#hashed + more));
    if (bits <= this.#bits) return;
    const [old, width] = [this.#slots, this.#width];
    this.#budget.spend(4 * (2 ** bits * (width + 1) - old.length));
    const slots = new Int32Array(2 ** bits * (width + 1));
    for (let from = 0; from < old.length; from += width + 1) {
      if (old[from] === 0) continue;
      const at = slotOf(slots, bits, old, from + 1, width);
      for (let i = 0; i <= width; i++) slots[at + i] = old[from + i];
    }
    this.#slots = slots;
    this.#bits = bits;
  }

  /** Writes each row's number to `ids`, and 0 for a missing row. */
  number(words: Int32Array, validity: Uint8Array | null, length: number, ids: Int32Array): void {
    this.#reserve(length);
    const slots = this.#slots;
    const width = this.#width;
    const bits = this.#bits;
    let direct = this.#direct;
    for (let row = 0, from = 0; row < length; row++, from += width) {
      const first = words[from];
      if (validity !== null && !isValid(validity, row)) ids[row] = 0;
      else if (first >= 0 && first < MOST_DIRECT && (width === 1 || (width === 2 && words[from + 1] === 0))) {
        if (first >= direct.length) direct = this.#direct = this.#budget.grown(direct, first + 1);
        if (direct[first] === 0) direct[first] = ++this.count;
        ids[row] = direct[first];
      } else {
        const at = slotOf(slots, bits, words, from, width);
        if (slots[at] === 0) {
          slots[at] = ++this.count;
          for (let i = 0; i < width; i++) slots[at + 1 + i] = words[from + i];
          this.#hashed++;
        }
        ids[row] = slots[at];
      }
    }
  }
}

/** Numbers byte strings from 1, so that a long key can stand as one word. */
export class BytesTable {
  readonly #budget: Budget;
  #slots = new Int32Array(16);
  /** For each string: its hash, and where it ends in `#data`. */
  #entries = new Int32Array(2);
  #data = new Uint8Array(0);
  #count = 0;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  #matches(id: number, data: Uint8Array, start: number, end: number): boolean {
    const [own, held] = [this.#entries[2 * id - 1], this.#data];
    if (this.#entries[2 * id + 1] - own !== end - start) return false;
    for (let i = 0; i < end - start; i++) if (held[own + i] !== data[start + i]) return false;
    return true;
  }

  #rehash(): void {
    this.#budget.spend(this.#slots.byteLength);
    const slots = new Int32Array(2 * this.#slots.length);
    for (let id = 1; id <= this.#count; id++) {
      let at = this.#entries[2 * id] & (slots.length - 1);
      while (slots[at]) at = (at + 1) & (slots.length - 1);
      slots[at] = id;
    }
    this.#slots = slots;
  }

  numberOf({ offsets, data }: Bytes, row: number): number {
    const start = offsets[row];
    const end = offsets[row + 1];
    let hash = SEED;
    let i = start;
    for (; i + 4 <= end; i += 4) hash = mix(hash, data[i] | (data[i + 1] << 8) | (data[i + 2] << 16) | (data[i + 3] << 24));
    for (; i < end; i++) hash = mix(hash, data[i]);
    const slots = this.#slots;
    let at = hash & (slots.length - 1);
    for (; slots[at]; at = (at + 1) & (slots.length - 1))
      if (this.#entries[2 * slots[at]] === hash && this.#matches(slots[at], data, start, end)) return slots[at];

    const id = ++this.#count;
    const used = this.#entries[2 * id - 1];
    this.#data = this.#budget.grown(this.#data, used + end - start);
    for (let j = start; j < end; j++) this.#data[used + j - start] = data[j];
    this.#entries = this.#budget.grown(this.#entries, 2 * id + 2);
    this.#entries[2 * id] = hash;
    this.#entries[2 * id + 1] = used + end - start;
    slots[at] = id;
    if (2 * id > slots.length) this.#rehash();
    return id;
  }
}

/** Gives each combination of some keys its own number, the same in every chunk. */
export class GroupNumberer {
  readonly #budget: Budget;
  readonly #tables: WordTable[] = [];
  readonly #pairTables: WordTable[] = [];
  readonly #own = new Int32Array(CHUNK_ROWS);
  readonly #pairs = new Int32Array(2 * CHUNK_ROWS);
  /** The numbers of the latest chunk's rows. Without keys they are all 0. */
  readonly groups = new Int32Array(CHUNK_ROWS);
  groupCount = 1;

  constructor(budget: Budget) {
    this.#budget = budget;
  }

  /** Numbers the values of one key, and gives the highest number. */
  #numberKey(position: number, { words, width, validity, coded }: KeyChunk, length: number, ids: Int32Array): number {
    if (coded) {
      let highest = 0;
      for (let row = 0; row < length; row++) {
        const id = validity === null || isValid(validity, row) ? words[row] + 1 : 0;
        ids[row] = id;
        if (id > highest) highest = id;
      }
      return highest;
    }
    this.#tables[position] ??= new WordTable(this.#budget, width);
    this.#tables[position].number(words, validity, length, ids);
    return this.#tables[position].count;
  }

  update(keys: readonly KeyChunk[], length: number): void {
    if (!keys.length) return;
    const [groups, own, pairs] = [this.groups, this.#own, this.#pairs];
    let highest = this.#numberKey(0, keys[0], length, groups);
    for (let i = 1; i < keys.length; i++) {
      this.#numberKey(i, keys[i], length, own);
      for (let row = 0; row < length; row++) {
        pairs[2 * row] = groups[row];
        pairs[2 * row + 1] = own[row];
      }
      this.#pairTables[i] ??= new WordTable(this.#budget, 2);
      this.#pairTables[i].number(pairs, null, length, groups);
      highest = this.#pairTables[i].count;
    }
    this.groupCount = Math.max(this.groupCount, highest + 1);
  }
}
