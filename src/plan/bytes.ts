import { isAscii } from "node:buffer";
import { PintailError } from "../errors.js";
import { isValid } from "./bitmap.js";
import type { Physical } from "./expr.js";

// Text, binary values and decimals, between JavaScript's values and Arrow's layout.

/** Row `i` is `data` from `offsets[i]` up to `offsets[i + 1]`. The first offset need not be 0. */
export interface Bytes {
  readonly offsets: Int32Array;
  readonly data: Uint8Array;
}

export const MOST_BYTES = 2 ** 31 - 1;
// A string that is cut from a block keeps the block alive, so blocks are small.
const BLOCK_ROWS = 512;
const LONGEST_BLOCK = 1 << 20;
// Up to this length, a loop copies faster than a call.
const SHORT = 32;

export function allocateBytes(size: number): Uint8Array {
  if (size <= MOST_BYTES) return new Uint8Array(size);
  throw new PintailError("LIMIT_EXCEEDED", "One batch of a column holds more than 2 GB. Use smaller batches.");
}

export function asBuffer(view: ArrayBufferView): Buffer {
  return Buffer.from(view.buffer, view.byteOffset, view.byteLength);
}

export function copyBytes(source: Uint8Array, start: number, size: number, target: Uint8Array, at: number): void {
  if (size > SHORT) target.set(source.subarray(start, start + size), at);
  else for (let i = 0; i < size; i++) target[at + i] = source[start + i];
}

export function unpackText({ offsets, data }: Bytes, validity: Uint8Array | null): Physical[] {
  const [length, buffer] = [offsets.length - 1, asBuffer(data)];
  const values = new Array<Physical>(length);
  for (let first = 0; first < length; first += BLOCK_ROWS) {
    const last = Math.min(length, first + BLOCK_ROWS);
    const base = offsets[first];
    const bytes = buffer.subarray(base, offsets[last]);
    const block = bytes.length <= LONGEST_BLOCK && isAscii(bytes) ? bytes.toString("latin1") : null;
    for (let row = first; row < last; row++) {
      if (!isValid(validity, row)) values[row] = null;
      else if (block !== null) values[row] = block.slice(offsets[row] - base, offsets[row + 1] - base);
      else values[row] = buffer.toString("utf8", offsets[row], offsets[row + 1]);
    }
  }
  return values;
}

export function unpackBinary({ offsets, data }: Bytes, validity: Uint8Array | null): Physical[] {
  return Array.from({ length: offsets.length - 1 }, (_, row) =>
    isValid(validity, row) ? new Uint8Array(data.subarray(offsets[row], offsets[row + 1])) : null,
  );
}

function writeAscii(text: string, target: Uint8Array, at: number): boolean {
  let bits = 0;
  for (let i = 0; i < text.length; i++) {
    const code = text.charCodeAt(i);
    bits |= code;
    target[at + i] = code;
  }
  return bits < 128;
}

export function packBytes(values: readonly Physical[], validity: Uint8Array | null): Bytes {
  const offsets = new Int32Array(values.length + 1);
  let data = asBuffer(allocateBytes(Math.min(MOST_BYTES, values.length * 8)));
  let end = 0;
  for (let row = 0; row < values.length; row++) {
    const value = (isValid(validity, row) ? values[row] : null) as string | Uint8Array | null;
    if (value?.length) {
      const isShort = typeof value === "string" && value.length <= SHORT;
      const needed = end + (isShort ? value.length * 3 : Buffer.byteLength(value));
      if (needed > data.length) {
        const larger = asBuffer(allocateBytes(Math.max(needed, Math.min(MOST_BYTES, data.length * 2))));
        data.copy(larger, 0, 0, end);
        data = larger;
      }
      if (typeof value !== "string") data.set(value, end);
      end += typeof value !== "string" || (isShort && writeAscii(value, data, end)) ? value.length : data.write(value, end);
    }
    offsets[row + 1] = end;
  }
  return { offsets, data: new Uint8Array(data.buffer, 0, end) };
}

/** Decimals are four 32-bit words each, least significant first. */
export function unpackDecimals(words: Int32Array, validity: Uint8Array | null): Physical[] {
  const view = new DataView(words.buffer, words.byteOffset, words.byteLength);
  return Array.from({ length: words.length / 4 }, (_, row) =>
    isValid(validity, row) ? (view.getBigInt64(row * 16 + 8, true) << 64n) + view.getBigUint64(row * 16, true) : null,
  );
}

export function packDecimals(values: readonly Physical[]): Int32Array {
  const halves = new BigInt64Array(values.length * 2);
  for (let row = 0; row < values.length; row++) {
    const value = (values[row] ?? 0n) as bigint;
    halves[2 * row] = value;
    halves[2 * row + 1] = value >> 64n;
  }
  return new Int32Array(halves.buffer);
}

/** Integers of `width` words each as decimals' four. Wider ones must fit. */
export function widenDecimals(source: Int16Array | Int32Array, width: number, length: number): Int32Array {
  const words = new Int32Array(length * 4);
  for (let row = 0; row < length; row++) {
    const sign = source[(row + 1) * width - 1] >> 31;
    for (let i = 0; i < 4; i++) words[row * 4 + i] = i < width ? source[row * width + i] : sign;
  }
  return words;
}
