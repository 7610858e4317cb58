// One bit a row, least significant first, as in Arrow and DuckDB. As validity, null means that nothing is missing.

export function isValid(validity: Uint8Array | null, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export function allValid(length: number): Uint8Array {
  return new Uint8Array((length + 7) >> 3).fill(255);
}

export function setMissing(validity: Uint8Array, row: number): void {
  validity[row >> 3] &= ~(1 << (row & 7));
}

/** A copy of `length` bits from `start`, whose spare bits are set; null if every bit is. */
export function sliceValidity(validity: Uint8Array | null, start: number, length: number): Uint8Array | null {
  if (!validity) return null;
  const copy = new Uint8Array((length + 7) >> 3);
  const [first, shift] = [start >> 3, start & 7];
  if (!shift) copy.set(validity.subarray(first, first + copy.length));
  else for (let i = 0; i < copy.length; i++) copy[i] = (validity[first + i] >> shift) | (validity[first + i + 1] << (8 - shift));
  if (length & 7) copy[copy.length - 1] |= 255 << (length & 7);
  for (let i = 0; i < copy.length; i++) if (copy[i] !== 255) return copy;
  return null;
}

/** Marks as missing, from row `start` of `target`, the first `length` rows that `source` marks. */
export function addMissing(target: Uint8Array, start: number, source: Uint8Array, length: number): void {
  const whole = start & 7 ? 0 : length >> 3;
  for (let i = 0, at = start >> 3; i < whole; i++) target[at + i] &= source[i];
  for (let row = whole * 8; row < length; row++) if (!isValid(source, row)) setMissing(target, start + row);
}

/** The rows that are present in both. */
export function bothValid(a: Uint8Array | null, b: Uint8Array | null, length: number): Uint8Array | null {
  if (!a || !b) return a ?? b;
  const both = allValid(length);
  addMissing(both, 0, a, length);
  addMissing(both, 0, b, length);
  return both;
}
