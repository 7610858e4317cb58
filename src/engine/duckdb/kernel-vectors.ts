import duckdb from "@duckdb/node-bindings";
import type { BytesTable, KeyChunk } from "../../kernels/groups.js";
import { CHUNK_ROWS, type ChunkColumn } from "../../kernels/step.js";
import { isValid } from "../../plan/bitmap.js";
import { type DType, valueType } from "../../plan/dtype.js";
import { buildVector, type FixedArrayType, fixedArrayType, physicalAt } from "../../plan/vector.js";
import { readStrings, readVector } from "./read-chunk.js";
import { decimalWidth, dtypeHeldAs, LONGEST_INLINE_STRING } from "./types.js";
import { writeVector } from "./write-chunk.js";

// Moves the columns of one call between DuckDB's vectors and the arrays of kernels. Each mover is made once for a query.

export type Mover<T = void> = (vector: duckdb.Vector, length: number) => T;

/** DuckDB's own memory, which is valid only until the call returns. */
export function view<A>(
  ArrayType: { new (buffer: ArrayBufferLike, offset: number, length: number): A; BYTES_PER_ELEMENT: number },
  vector: duckdb.Vector,
  length: number,
): A {
  const bytes = duckdb.vector_get_data(vector, length * ArrayType.BYTES_PER_ELEMENT);
  return new ArrayType(bytes.buffer, bytes.byteOffset, length);
}

const validityOf = (vector: duckdb.Vector, length: number): Uint8Array | null =>
  duckdb.vector_get_validity(vector, ((length + 63) >> 6) * 8);

function markMissing(lane: Float64Array, validity: Uint8Array, length: number): void {
  for (let byte = 0; 8 * byte < length; byte++)
    for (let gaps = ~validity[byte] & 255; gaps; gaps &= gaps - 1) lane[8 * byte + 31 - Math.clz32(gaps & -gaps)] = Number.NaN;
}

function splitWords(words: Int32Array, length: number, signed: boolean, low: Float64Array, high: Float64Array): void {
  for (let row = 0; row < length; row++) {
    low[row] = words[2 * row] >>> 0;
    high[row] = words[2 * row + 1];
  }
  if (!signed) for (let row = 0; row < length; row++) high[row] >>>= 0;
}

export function inputReader(dtype: DType, into: ChunkColumn): Mover {
  const held = valueType(dtype);
  const { low, high } = into;
  if (into.items)
    return (vector, length) => {
      const read = readVector(vector, length, dtype);
      into.items = Array.from({ length }, (_, row) => physicalAt(read, row));
    };
  const ArrayType = fixedArrayType(held) as FixedArrayType;
  return (vector, length) => {
    if (high) splitWords(view(Int32Array, vector, 2 * length), length, held.kind !== "int" || held.signed, low, high);
    else low.set(view(ArrayType, vector, length) as ArrayLike<number>);
    const validity = validityOf(vector, length);
    if (validity) markMissing(low, validity, length);
    if (validity && high) markMissing(high, validity, length);
  };
}

function joinWords(low: Float64Array, high: Float64Array, length: number, words: Int32Array): void {
  for (let row = 0; row < length; row++) {
    words[2 * row] = low[row];
    words[2 * row + 1] = high[row];
  }
}

/** Writes a bit for each row that is not NaN, and says whether any is. Gaps come at random, so it does not branch on them. */
function findMissing(lane: Float64Array, length: number, validity: Int32Array): boolean {
  let row = 0;
  while (row < length && !Number.isNaN(lane[row])) row++;
  if (row === length) return false;
  for (let word = 0; 32 * word < length; word++) {
    let bits = 0;
    for (let bit = 0; bit < 32; bit++) bits |= +Number.isNaN(lane[32 * word + bit]) << bit;
    validity[word] = ~bits;
  }
  return true;
}

export function outputWriter(dtype: DType, from: ChunkColumn): Mover {
  const { low, high } = from;
  if (from.items)
    return (vector, length) =>
      writeVector(
        vector,
        buildVector(dtype, length, (row) => from.items?.[row] ?? null),
      );
  const ArrayType = fixedArrayType(dtype) as FixedArrayType;
  const held = ArrayType === Float64Array ? low : (new ArrayType(CHUNK_ROWS) as Float64Array);
  const [words, validity] = [new Int32Array(held.buffer), new Int32Array(CHUNK_ROWS / 32)];
  return (vector, length) => {
    if (high) joinWords(low, high, length, words);
    else if (held !== low) held.set(low);
    duckdb.copy_data_to_vector(vector, 0, held.buffer as ArrayBuffer, 0, length * ArrayType.BYTES_PER_ELEMENT);
    if (!findMissing(low, length, validity)) return;
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, validity.buffer, 0, (length + 7) >> 3);
  };
}

/** A short string is its own four words. A long one gets a number in the place of its first bytes and its address. */
function stringKeys(long: BytesTable): Mover<KeyChunk> {
  const numbered = new Int32Array(4 * CHUNK_ROWS);
  return (vector, length) => {
    const heads = view(Int32Array, vector, 4 * length);
    const validity = validityOf(vector, length);
    const isLong = (row: number): boolean => heads[4 * row] > LONGEST_INLINE_STRING && isValid(validity, row);
    let row = 0;
    while (row < length && !isLong(row)) row++;
    if (row === length) return { words: heads, width: 4, validity, coded: false };
    const texts = readStrings(vector, length, validity);
    numbered.set(heads);
    for (; row < length; row++) {
      if (!isLong(row)) continue;
      numbered[4 * row + 1] = long.numberOf(texts, row);
      numbered[4 * row + 2] = numbered[4 * row + 3] = 0;
    }
    return { words: numbered, width: 4, validity, coded: false };
  };
}

/** The bytes of one value; null for strings. */
function widthOf(type: duckdb.LogicalType): number | null {
  const id = duckdb.get_type_id(type);
  if (id === duckdb.Type.DECIMAL) return decimalWidth(duckdb.decimal_width(type));
  if (id === duckdb.Type.HUGEINT || id === duckdb.Type.UHUGEINT) return 16;
  const held = dtypeHeldAs(id === duckdb.Type.ENUM ? duckdb.enum_internal_type(type) : id);
  if (!held) throw new Error(`A kernel cannot group by DuckDB's type ${id}.`);
  return fixedArrayType(held)?.BYTES_PER_ELEMENT ?? null;
}

/** A key is read as DuckDB holds it, so that dictionary codes need no decoding. `first` is its first vector. */
export function keyReader(first: duckdb.Vector, long: BytesTable): Mover<KeyChunk> {
  const type = duckdb.vector_get_column_type(first);
  const bytes = widthOf(type);
  if (bytes === null) return stringKeys(long);
  const coded = bytes < 4 || duckdb.get_type_id(type) === duckdb.Type.ENUM;
  const [width, widened] = [Math.max(1, bytes / 4), new Int32Array(CHUNK_ROWS)];
  return (vector, length) => {
    if (bytes < 4) widened.set(bytes === 1 ? view(Uint8Array, vector, length) : view(Uint16Array, vector, length));
    return {
      words: bytes < 4 ? widened : view(Int32Array, vector, width * length),
      width,
      validity: validityOf(vector, length),
      coded,
    };
  };
}
