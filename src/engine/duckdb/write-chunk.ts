import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { bothValid } from "../../plan/bitmap.js";
import type { Bytes } from "../../plan/bytes.js";
import { valueType } from "../../plan/dtype.js";
import { type Batch, fixedArrayType, isValid, packOf, restated, sliceVector, type Vector } from "../../plan/vector.js";
import { decimalWidth, LONGEST_INLINE_STRING, STRING_BYTES } from "./types.js";

function copyIn(target: duckdb.Vector, bytes: ArrayBufferView): void {
  if (bytes.byteLength) duckdb.copy_data_to_vector(target, 0, bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.byteLength);
}

/** Copies bytes into the vector's own heap, as one string, and gives the low and high words of their address. */
function placeInHeap(target: duckdb.Vector, bytes: Uint8Array): [number, number] {
  copyIn(target, new Uint8Array(STRING_BYTES));
  duckdb.vector_assign_string_element_len(target, 0, bytes);
  const head = duckdb.vector_get_data(target, STRING_BYTES);
  const [size, , low, high] = new Uint32Array(head.buffer, head.byteOffset, 4);
  if (size !== bytes.length) throw new PintailError("INVALID_VALUE", "Some text is not valid UTF-8.");
  return [low, high];
}

function writeStrings(target: duckdb.Vector, { offsets, data }: Bytes, validity: Uint8Array | null): void {
  const length = offsets.length - 1;
  const heads = new Uint8Array(length * STRING_BYTES);
  const words = new Uint32Array(heads.buffer);
  let heap: [number, number] | undefined;
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    const isInline = size <= LONGEST_INLINE_STRING;
    words[row * 4] = size;
    for (let i = 0, count = isInline ? size : 4; i < count; i++) heads[row * STRING_BYTES + 4 + i] = data[start + i];
    if (isInline) continue;
    heap ??= placeInHeap(target, data.subarray(offsets[0], offsets[length]));
    const low = heap[0] + start - offsets[0];
    words[row * 4 + 2] = low;
    words[row * 4 + 3] = low > 0xffffffff ? heap[1] + 1 : heap[1];
  }
  copyIn(target, heads);
}

function narrowed(words: Int32Array, width: number): ArrayBufferView {
  if (width === 16) return words;
  const kept = width === 8 ? 2 : 1;
  const result = new (width === 2 ? Int16Array : Int32Array)((words.length / 4) * kept);
  for (let row = 0; row < words.length / 4; row++) for (let i = 0; i < kept; i++) result[row * kept + i] = words[row * 4 + i];
  return result;
}

function writeLists(target: duckdb.Vector, offsets: Int32Array, items: Vector): void {
  const length = offsets.length - 1;
  const entries = new Uint32Array(length * 4);
  for (let row = 0; row < length; row++) {
    entries[row * 4] = offsets[row] - offsets[0];
    entries[row * 4 + 2] = offsets[row + 1] - offsets[row];
  }
  copyIn(target, entries);
  const used = sliceVector(items, offsets[0], offsets[length]);
  duckdb.list_vector_reserve(target, used.length);
  duckdb.list_vector_set_size(target, used.length);
  writeVector(duckdb.list_vector_get_child(target), used);
}

export function writeVector(target: duckdb.Vector, vector: Vector): void {
  const { length, validity } = vector;
  const dtype = valueType(vector.dtype);
  const packed = fixedArrayType(dtype) || dtype.kind === "null" ? null : packOf(vector);
  if (!packed) copyIn(target, dtype.kind === "null" ? new Float64Array(length) : (vector.values as ArrayBufferView));
  else if (packed.kind === "bytes") writeStrings(target, packed, validity);
  else if (packed.kind === "list") writeLists(target, packed.offsets, packed.items);
  else if (packed.kind === "struct") {
    // DuckDB expects the fields of a missing struct to be missing too.
    for (const [i, field] of packed.fields.entries())
      writeVector(
        duckdb.struct_vector_get_child(target, i),
        restated(field, field.dtype, bothValid(validity, field.validity, length)),
      );
  } else if (dtype.kind === "decimal") copyIn(target, narrowed(packed.words, decimalWidth(dtype.precision)));
  if (!validity || !length) return;
  duckdb.vector_ensure_validity_writable(target);
  duckdb.copy_data_to_vector_validity(target, 0, validity.buffer as ArrayBuffer, validity.byteOffset, (length + 7) >> 3);
}

/** Fills a chunk with a batch of at most DuckDB's vector size. */
export function writeChunk(chunk: duckdb.DataChunk, batch: Batch): void {
  duckdb.data_chunk_reset(chunk);
  duckdb.data_chunk_set_size(chunk, batch.length);
  for (const [i, vector] of batch.vectors.entries()) writeVector(duckdb.data_chunk_get_vector(chunk, i), vector);
}
