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
const SEED = (Math.random() * 2 ** 32) | 0;

function mix(hash: number, word: number): number {
  const product = Math.imul(hash ^ word, 0x9e3779b1);
  return product ^ (product >>> 15);
}

/** Numbers rows of `width` words from 1, in order of first appearance. */
class WordTable {
  readonly #budget: Budget;
  readonly #width: number;
  /** Each slot has a number, or 0 if it is free, and then its words. */
  #slots = new Int32Array(0);
  #bits = 0;
  count = 0;

  constructor(budget: Budget, width: number) {
    this.#budget = budget;
    this.#width = width;
  }

  /** Where these words are, or else the free slot for them. */
  #find(words: Int32Array, from: number): number {
    const slots = this.#slots;
    const width = this.#width;
    let hash = SEED;
    for (let i = 0; i < width; i++) hash = mix(hash, words[from + i]);
    for (let at = (Math.imul(hash, 0x85ebca6b) >>> (32 - this.#bits)) * (width + 1); ; ) {
      if (slots[at] === 0) return at;
      let same = 0;
      while (same < width && slots[at + 1 + same] === words[from + same]) same++;
      if (same === width) return at;
      at += width + 1;
      if (at === slots.length) at = 0;
    }
  }

  #put(at: number, id: number, words: Int32Array, from: number): void {
    this.#slots[at] = id;
    for (let i = 0; i < this.#width; i++) this.#slots[at + 1 + i] = words[from + i];
  }

  /** Keeps the table at most half full with `more` entries. */
  #reserve(more: number): void {
    const bits = Math.max(4, Math.ceil(Math.log2(2 * (this.count + more))));
    if (bits <= this.#bits) return;
    const [old, stride] = [this.#slots, this.#width + 1];
    this.#budget.spend(4 * (2 ** bits * stride - old.length));
    this.#slots = new Int32Array(2 ** bits * stride);
    this.#bits = bits;
    for (let at = 0; at < old.length; at += stride) if (old[at]) this.#put(this.#find(old, at + 1), old[at], old, at + 1);
  }

  /** Writes each row's number to `ids`, and 0 for a missing row. */
  number(words: Int32Array, validity: Uint8Array | null, length: number, ids: Int32Array): void {
    this.#reserve(length);
    const slots = this.#slots;
    const width = this.#width;
    for (let row = 0; row < length; row++) {
      if (!isValid(validity, row)) {
        ids[row] = 0;
        continue;
      }
      const at = this.#find(words, row * width);
      if (slots[at] === 0) this.#put(at, ++this.count, words, row * width);
      ids[row] = slots[at];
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
export class Grouper {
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
        const id = isValid(validity, row) ? words[row] + 1 : 0;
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
