import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { addMissing, allValid, sliceValidity } from "../../plan/bitmap.js";
import { allocateBytes, copyBytes, unpackDecimals, widenDecimals } from "../../plan/bytes.js";
import { type DType, dtypeName, valueType } from "../../plan/dtype.js";
import {
  type Batch,
  buildVector,
  type FixedArray,
  type FixedArrayType,
  fixedArrayType,
  gatherVector,
  isValid,
  type Packed,
  packedVector,
  type Vector,
} from "../../plan/vector.js";
import { concatVectors } from "../../plan/vector-concat.js";
import { decimalWidth, dtypeHeldAs, LONGEST_INLINE_STRING, STRING_BYTES, typeId } from "./types.js";

// Two strings this close lie on the same or adjacent pages, so the bytes between them can be read too.
const WIDEST_GAP = 256;
const LONGEST_RUN = 1 << 26;

function bytesOf(vector: duckdb.Vector, count: number): Uint8Array {
  return count ? duckdb.vector_get_data(vector, count) : new Uint8Array(0);
}

function wordsOf({ buffer, byteOffset, byteLength }: Uint8Array): Uint32Array {
  return new Uint32Array(buffer, byteOffset, byteLength / 4);
}

function readValidity(vector: duckdb.Vector, length: number): Uint8Array | null {
  return length ? sliceValidity(duckdb.vector_get_validity(vector, ((length + 63) >> 6) * 8), 0, length) : null;
}

function readFixed(vector: duckdb.Vector, length: number, ArrayType: FixedArrayType): Vector["values"] {
  const values = new ArrayType(length);
  new Uint8Array(values.buffer).set(bytesOf(vector, values.byteLength));
  return values;
}

/** DuckDB's string is a length and then either the bytes, or four of them and their address. */
export function readStrings(vector: duckdb.Vector, length: number, validity: Uint8Array | null): Packed & { kind: "bytes" } {
  const heads = bytesOf(vector, length * STRING_BYTES);
  const [words, offsets] = [wordsOf(heads), new Int32Array(length + 1)];
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (isValid(validity, row)) total += words[row * 4];
    offsets[row + 1] = total;
  }
  const data = allocateBytes(total);
  // Long strings mostly lie end to end, and one native call gives a whole run of them.
  let [run, runStart, runHigh, runLast]: [Uint8Array, number, number, number] = [heads, 0, 0, -1];
  for (let row = 0; row < length; row++) {
    const size = offsets[row + 1] - offsets[row];
    if (size <= LONGEST_INLINE_STRING) {
      copyBytes(heads, row * STRING_BYTES + 4, size, data, offsets[row]);
      continue;
    }
    if (row > runLast) {
      [runStart, runHigh, runLast] = [words[row * 4 + 2], words[row * 4 + 3], row];
      let end = runStart + size;
      for (let next = row + 1; next < length && end - runStart < LONGEST_RUN; next++) {
        const nextSize = offsets[next + 1] - offsets[next];
        if (nextSize <= LONGEST_INLINE_STRING) continue;
        const address = words[next * 4 + 2];
        if (words[next * 4 + 3] !== runHigh || address < runStart || address > end + WIDEST_GAP) break;
        end = Math.max(end, address + nextSize);
        runLast = next;
      }
      run = duckdb.get_data_from_pointer(heads.buffer as ArrayBuffer, heads.byteOffset + row * STRING_BYTES + 8, end - runStart);
    }
    copyBytes(run, words[row * 4 + 2] - runStart, size, data, offsets[row]);
  }
  return { kind: "bytes", offsets, data };
}

/** Integers of `width` bytes as decimals' words. */
function readWide(vector: duckdb.Vector, length: number, width: number): Int32Array {
  if (width === 2) return widenDecimals(readFixed(vector, length, Int16Array) as Int16Array, 1, length);
  const words = readFixed(vector, (length * width) / 4, Int32Array) as Int32Array;
  return width === 16 ? words : widenDecimals(words, width / 4, length);
}

/** DuckDB's list is a start and a length, and lists may share or skip items. */
function readLists(vector: duckdb.Vector, length: number, validity: Uint8Array | null, item: DType): Packed {
  const [entries, offsets] = [wordsOf(bytesOf(vector, length * 16)), new Int32Array(length + 1)];
  const items = readVector(duckdb.list_vector_get_child(vector), duckdb.list_vector_get_size(vector), item);
  let inOrder = true;
  for (let row = 0; row < length; row++) {
    const size = isValid(validity, row) ? entries[row * 4 + 2] : 0;
    if (size && entries[row * 4] !== offsets[row]) inOrder = false;
    offsets[row + 1] = offsets[row] + size;
  }
  if (inOrder) return { kind: "list", offsets, items };
  const picked = new Int32Array(offsets[length]);
  for (let row = 0; row < length; row++)
    for (let at = offsets[row]; at < offsets[row + 1]; at++) picked[at] = entries[row * 4] + at - offsets[row];
  return { kind: "list", offsets, items: gatherVector(items, picked) };
}

/** SQL may give a number in a wider or narrower type than the plan's. Its value is the same. */
function readOtherNumber(vector: duckdb.Vector, length: number, id: duckdb.Type, dtype: DType): Vector {
  const actual = id === duckdb.Type.SQLNULL ? null : dtypeHeldAs(id);
  const held = valueType(dtype);
  const numeric = (type: DType): boolean => ["int", "float", "timedelta", "period"].includes(type.kind);
  if (actual === null) return buildVector(dtype, length, () => null);
  if (
    !numeric(held) ||
    (actual ? !numeric(actual) : id !== duckdb.Type.HUGEINT) ||
    (actual?.kind === "float" && held.kind !== "float")
  ) {
    throw new PintailError(
      "ENGINE_ERROR",
      `DuckDB gave type ${id} for a column of dtype ${dtypeName(dtype)}. Please report this.`,
    );
  }
  const read = actual
    ? readVector(vector, length, actual)
    : { dtype, length, values: unpackDecimals(readWide(vector, length, 16), null), validity: readValidity(vector, length) };
  const convert = held.kind === "float" || (held.kind === "int" && held.bits < 64) ? Number : BigInt;
  return buildVector(dtype, length, (row) => (isValid(read.validity, row) ? convert(read.values[row] as number) : null));
}

function readEnum(vector: duckdb.Vector, length: number, type: duckdb.LogicalType, dtype: DType): Vector {
  const codes = readFixed(
    vector,
    length,
    fixedArrayType(dtypeHeldAs(duckdb.enum_internal_type(type)) as DType) as FixedArrayType,
  ) as Uint32Array;
  const [validity, texts] = [readValidity(vector, length), new Map<number, string>()];
  return buildVector(dtype, length, (row) => {
    if (!isValid(validity, row)) return null;
    if (!texts.has(codes[row])) texts.set(codes[row], duckdb.enum_dictionary_value(type, codes[row]));
    return texts.get(codes[row]) as string;
  });
}

export function readVector(vector: duckdb.Vector, length: number, dtype: DType): Vector {
  const type = duckdb.vector_get_column_type(vector);
  const id = duckdb.get_type_id(type);
  if (id === duckdb.Type.ENUM) return readEnum(vector, length, type, dtype);
  if (id !== typeId(dtype)) return readOtherNumber(vector, length, id, dtype);
  const held = valueType(dtype);
  const validity = readValidity(vector, length);
  const ArrayType = fixedArrayType(held);
  if (ArrayType) return { dtype, length, values: readFixed(vector, length, ArrayType), validity };
  const result = (packed: Packed): Vector => packedVector(dtype, length, validity, packed);
  switch (held.kind) {
    case "decimal": {
      const shift = held.scale - duckdb.decimal_scale(type);
      const words = readWide(vector, length, decimalWidth(duckdb.decimal_width(type)));
      if (!shift) return result({ kind: "decimal", words });
      const [unit, unscaled] = [10n ** BigInt(Math.abs(shift)), unpackDecimals(words, null) as bigint[]];
      return { dtype, length, values: unscaled.map((value) => (shift > 0 ? value * unit : value / unit)), validity };
    }
    case "list":
      return result(readLists(vector, length, validity, held.item));
    case "struct": {
      const fields = held.fields.map((field, i) => readVector(duckdb.struct_vector_get_child(vector, i), length, field.dtype));
      return result({ kind: "struct", fields });
    }
    case "null":
      return buildVector(dtype, length, () => null);
    default:
      return result(readStrings(vector, length, validity));
  }
}

/** Copies a chunk out of DuckDB's memory. */
export function readChunk(chunk: duckdb.DataChunk, dtypes: readonly DType[]): Batch {
  const length = duckdb.data_chunk_get_size(chunk);
  const vectors = dtypes.map((dtype, i) => readVector(duckdb.data_chunk_get_vector(chunk, i), length, dtype));
  // Also keeps the chunk from being collected while its memory is read.
  duckdb.data_chunk_get_size(chunk);
  return { length, vectors };
}

/** Gathers the chunks of a whole result. A fixed-width column is copied once, straight to its place. */
export class ResultReader {
  readonly length: number;
  readonly #dtypes: readonly DType[];
  readonly #columns: ({ readonly values: FixedArray; readonly bytes: Uint8Array; validity: Uint8Array | null } | Vector[])[];
  #row = 0;

  constructor(result: duckdb.Result, dtypes: readonly DType[]) {
    this.length = duckdb.row_count(result);
    this.#dtypes = dtypes;
    this.#columns = dtypes.map((dtype, i) => {
      const ArrayType = fixedArrayType(dtype);
      if (!ArrayType || duckdb.column_type(result, i) !== typeId(dtype)) return [];
      const values = new ArrayType(this.length);
      return { values, bytes: new Uint8Array(values.buffer), validity: null };
    });
  }

  add(chunk: duckdb.DataChunk): void {
    const length = duckdb.data_chunk_get_size(chunk);
    for (const [i, column] of this.#columns.entries()) {
      const vector = duckdb.data_chunk_get_vector(chunk, i);
      if (Array.isArray(column)) {
        column.push(readVector(vector, length, this.#dtypes[i]));
        continue;
      }
      const width = column.values.BYTES_PER_ELEMENT;
      column.bytes.set(bytesOf(vector, length * width), this.#row * width);
      const validity = readValidity(vector, length);
      if (!validity) continue;
      column.validity ??= allValid(this.length);
      addMissing(column.validity, this.#row, validity, length);
    }
    // Also keeps the chunk from being collected while its memory is read.
    this.#row += duckdb.data_chunk_get_size(chunk);
  }

  /** A column, once every chunk has been added. */
  take(position: number): Vector {
    const [column, dtype] = [this.#columns[position], this.#dtypes[position]];
    if (Array.isArray(column)) return concatVectors(dtype, column.splice(0));
    return { dtype, length: this.length, values: column.values, validity: column.validity };
  }
}
