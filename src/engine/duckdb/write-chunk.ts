import duckdb from "@duckdb/node-bindings";
import { valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { type Batch, buildVector, isValid, physicalAt, type Vector } from "../../plan/vector.js";
import { decimalWidth } from "./types.js";

const STRING_BYTES = 16;
const LONGEST_INLINE_STRING = 12;

function copyIn(target: duckdb.Vector, bytes: ArrayBufferView): void {
  if (bytes.byteLength) duckdb.copy_data_to_vector(target, 0, bytes.buffer as ArrayBuffer, bytes.byteOffset, bytes.byteLength);
}

function writeStrings(target: duckdb.Vector, { length, values, validity }: Vector): void {
  // Short ASCII strings are laid out here in one buffer; only the others cost a native call each.
  const data = new Uint8Array(length * STRING_BYTES);
  const others: number[] = [];
  for (let row = 0; row < length; row++) {
    if (!isValid(validity, row)) continue;
    const value = values[row];
    let bits = typeof value === "string" && value.length <= LONGEST_INLINE_STRING ? 0 : 128;
    for (let i = 0; bits < 128 && i < (value as string).length; i++) {
      const code = (value as string).charCodeAt(i);
      bits |= code;
      data[row * STRING_BYTES + 4 + i] = code;
    }
    if (bits < 128) data[row * STRING_BYTES] = (value as string).length;
    else others.push(row);
  }
  copyIn(target, data);
  for (const row of others) {
    const value = values[row];
    if (typeof value === "string" && !value.includes("\0")) duckdb.vector_assign_string_element(target, row, value);
    else
      duckdb.vector_assign_string_element_len(
        target,
        row,
        typeof value === "string" ? Buffer.from(value) : (value as Uint8Array),
      );
  }
}

function writeDecimals(target: duckdb.Vector, vector: Vector, width: number): void {
  const data = Buffer.alloc(vector.length * width);
  for (let row = 0; row < vector.length; row++) {
    const value = (physicalAt(vector, row) ?? 0n) as bigint;
    if (width < 8) data.writeIntLE(Number(value), row * width, width);
    else data.writeBigUInt64LE(BigInt.asUintN(64, value), row * width);
    if (width === 16) data.writeBigInt64LE(value >> 64n, row * 16 + 8);
  }
  copyIn(target, data);
}

function writeVector(target: duckdb.Vector, vector: Vector): void {
  const { length, values, validity } = vector;
  const dtype = valueType(vector.dtype);
  const partsAt = (row: number): readonly Physical[] => (physicalAt(vector, row) ?? []) as Physical[];
  if (ArrayBuffer.isView(values)) copyIn(target, values);
  else if (dtype.kind === "decimal") writeDecimals(target, vector, decimalWidth(dtype.precision));
  else if (dtype.kind === "list") {
    const entries = new BigUint64Array(length * 2);
    const items: Physical[] = [];
    for (let row = 0; row < length; row++) {
      entries.set([BigInt(items.length), BigInt(partsAt(row).length)], row * 2);
      for (const item of partsAt(row)) items.push(item);
    }
    copyIn(target, entries);
    duckdb.list_vector_reserve(target, items.length);
    duckdb.list_vector_set_size(target, items.length);
    writeVector(
      duckdb.list_vector_get_child(target),
      buildVector(dtype.item, items.length, (i) => items[i]),
    );
  } else if (dtype.kind === "struct") {
    for (const [i, field] of dtype.fields.entries()) {
      writeVector(
        duckdb.struct_vector_get_child(target, i),
        buildVector(field.dtype, length, (row) => partsAt(row)[i] ?? null),
      );
    }
  } else writeStrings(target, vector);
  if (!validity) return;
  duckdb.vector_ensure_validity_writable(target);
  duckdb.copy_data_to_vector_validity(target, 0, validity.buffer as ArrayBuffer, validity.byteOffset, (length + 7) >> 3);
}

/** Fills a chunk with a batch of at most DuckDB's vector size. */
export function writeChunk(chunk: duckdb.DataChunk, batch: Batch): void {
  duckdb.data_chunk_reset(chunk);
  duckdb.data_chunk_set_size(chunk, batch.length);
  for (const [i, vector] of batch.vectors.entries()) writeVector(duckdb.data_chunk_get_vector(chunk, i), vector);
}
