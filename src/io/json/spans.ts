import { BACKSLASH, BRACE, BRACKET, COLON, COMMA, closes, opens, type Pause, QUOTE, SPACE } from "./document.js";

// The values of a valid document as ranges of its bytes. A value becomes a string only when its row is written.

const PAGE_BITS = 12;
const PAGE = 1 << PAGE_BITS;
const BYTES_AT_ONCE = 65_536;
const ITEMS_AT_ONCE = 1024;

/** Whole numbers by position, 0 where none was set. It grows by pages, so it never stops to copy itself. */
class Numbers {
  length = 0;
  readonly #pages: Uint32Array[] = [];

  get(i: number): number {
    return this.#pages[i >>> PAGE_BITS]?.[i & (PAGE - 1)] ?? 0;
  }

  set(i: number, value: number): void {
    this.#pages[i >>> PAGE_BITS] ??= new Uint32Array(PAGE);
    this.#pages[i >>> PAGE_BITS][i & (PAGE - 1)] = value;
  }

  push(value: number): void {
    this.set(this.length++, value);
  }
}

/** Calls `visit` for 0…count-1, with pauses. */
export async function paced(count: number, pause: Pause, visit: (i: number) => void): Promise<void> {
  for (let start = 0; start < count; start += ITEMS_AT_ONCE) {
    for (let i = start; i < Math.min(start + ITEMS_AT_ONCE, count); i++) visit(i);
    await pause();
  }
}

/** One value, without the space around it. */
export class JsonSpan {
  readonly bytes: Buffer;
  readonly start: number;
  readonly end: number;

  constructor(bytes: Buffer, from = 0, to = bytes.length) {
    let [start, end] = [from, to];
    while (start < end && bytes[start] <= SPACE) start++;
    while (end > start && bytes[end - 1] <= SPACE) end--;
    this.bytes = bytes;
    this.start = start;
    this.end = end;
  }

  get isObject(): boolean {
    return this.bytes[this.start] === BRACE;
  }

  get isArray(): boolean {
    return this.bytes[this.start] === BRACKET;
  }

  /** Its JSON text, or at most `most` bytes of it. */
  text(most = Infinity): string {
    return this.bytes.toString("utf8", this.start, Math.min(this.end, this.start + most));
  }

  /** The string that it spells. */
  key(): string {
    const text = this.text();
    return text.includes("\\") ? JSON.parse(text) : text.slice(1, -1);
  }
}

/** The items of an array; for an object, each key and each value in turn. */
export interface JsonParts {
  readonly length: number;
  at(i: number): JsonSpan;
}

export async function partsIn({ bytes, start, end }: JsonSpan, pause: Pause): Promise<JsonParts> {
  // The outer brackets, and the commas and colons directly between them.
  const marks = new Numbers();
  marks.push(start);
  let [position, depth] = [start + 1, 0];
  const scan = (to: number): void => {
    let i = position;
    for (; i < to; i++) {
      const code = bytes[i];
      if (code === QUOTE) {
        for (i++; bytes[i] !== QUOTE; i++) if (bytes[i] === BACKSLASH) i++;
      } else if (opens(code)) depth++;
      else if (closes(code) ? depth-- === 0 : depth === 0 && (code === COMMA || code === COLON)) marks.push(i);
    }
    position = i;
  };
  while (position < end) {
    scan(Math.min(position + BYTES_AT_ONCE, end));
    await pause();
  }
  const at = (i: number): JsonSpan => new JsonSpan(bytes, marks.get(i) + 1, marks.get(i + 1));
  // There is nothing before the closing bracket of an empty value, or after a last comma.
  const last = at(marks.length - 2);
  return { length: marks.length - (last.start === last.end ? 2 : 1), at };
}

/** Numbers the different keys of some objects in order of first appearance. A Map of millions would stop to rehash them. */
export class KeyNumbering {
  readonly #bytes: Buffer;
  readonly #seed = Math.floor(Math.random() * 2 ** 32);
  /** A hash table with chains, whose links are a key's number plus one. */
  readonly #heads: Uint32Array;
  readonly #links = new Numbers();
  readonly #starts = new Numbers();
  readonly #ends = new Numbers();

  /** `expected` is about how many keys there will be. */
  constructor(bytes: Buffer, expected: number) {
    this.#bytes = bytes;
    this.#heads = new Uint32Array(expected + 1);
  }

  get length(): number {
    return this.#links.length;
  }

  at(i: number): string {
    return new JsonSpan(this.#bytes, this.#starts.get(i), this.#ends.get(i)).key();
  }

  #isSpelt(i: number, { bytes, start, end }: JsonSpan): boolean {
    const own = this.#starts.get(i);
    if (this.#ends.get(i) - own !== end - start) return false;
    for (let k = 0; k < end - start; k++) if (bytes[own + k] !== bytes[start + k]) return false;
    return true;
  }

  #numberOf(span: JsonSpan): number {
    const key = span.key();
    let hash = this.#seed;
    for (let i = 0; i < key.length; i++) {
      hash = Math.imul(hash ^ key.charCodeAt(i), 0x5bd1e995);
      hash ^= hash >>> 15;
    }
    const bucket = (hash >>> 1) % this.#heads.length;
    for (let link = this.#heads[bucket]; link; link = this.#links.get(link - 1)) if (this.at(link - 1) === key) return link - 1;
    this.#links.push(this.#heads[bucket]);
    this.#starts.push(span.start);
    this.#ends.push(span.end);
    this.#heads[bucket] = this.length;
    return this.length - 1;
  }

  /** Adds an object's keys. The result gives its value under a key's number; of a repeated key, the last. */
  async add(object: JsonParts, pause: Pause): Promise<(key: number) => JsonSpan | undefined> {
    const positions = new Numbers();
    await paced(object.length / 2, pause, (i) => {
      const key = object.at(2 * i);
      // Objects that are the columns of a table mostly have the same keys in the same order.
      positions.set(i < this.length && this.#isSpelt(i, key) ? i : this.#numberOf(key), 2 * i + 1);
    });
    return (key) => (positions.get(key) ? object.at(positions.get(key)) : undefined);
  }
}

/** The members of an object, in order. */
export interface Entries {
  readonly keys: KeyNumbering;
  valueAt(i: number): JsonSpan;
}

export async function entriesIn(object: JsonSpan, pause: Pause): Promise<Entries> {
  const parts = await partsIn(object, pause);
  const keys = new KeyNumbering(object.bytes, parts.length / 2);
  return { keys, valueAt: (await keys.add(parts, pause)) as Entries["valueAt"] };
}
