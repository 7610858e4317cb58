import duckdb from "@duckdb/node-bindings";
import { PintailError } from "../../errors.js";
import { type DType, dtypeName, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import {
  type Batch,
  buildVector,
  type FixedArrayType,
  fixedArrayType,
  isValid,
  physicalAt,
  type Vector,
} from "../../plan/vector.js";
import { decimalWidth, heldAs, typeId } from "./types.js";

const STRING_BYTES = 16;
const LONGEST_INLINE_STRING = 12;

function bytesOf(vector: duckdb.Vector, count: number): Buffer {
  const data = count ? duckdb.vector_get_data(vector, count) : new Uint8Array(0);
  return Buffer.from(data.buffer, data.byteOffset, data.byteLength);
}

function readValidity(vector: duckdb.Vector, length: number): Uint8Array | null {
  const mask = length ? duckdb.vector_get_validity(vector, ((length + 63) >> 6) * 8) : null;
  return mask && Uint8Array.prototype.slice.call(mask, 0, (length + 7) >> 3);
}

function readFixed(vector: duckdb.Vector, length: number, ArrayType: FixedArrayType): Vector["values"] {
  const values = new ArrayType(length);
  new Uint8Array(values.buffer).set(bytesOf(vector, values.byteLength));
  return values;
}

function readStrings(vector: duckdb.Vector, length: number, validity: Uint8Array | null, binary: boolean): Physical[] {
  const data = bytesOf(vector, length * STRING_BYTES);
  // One decoding of the whole vector serves every short ASCII string in it.
  const latin = binary ? "" : data.toString("latin1");
  const values = new Array<Physical>(length).fill(null);
  for (let row = 0, at = 0; row < length; row++, at += STRING_BYTES) {
    if (!isValid(validity, row)) continue;
    const size = data[at] | (data[at + 1] << 8) | (data[at + 2] << 16) | (data[at + 3] << 24);
    if (size > LONGEST_INLINE_STRING) {
      const held = duckdb.get_data_from_pointer(data.buffer as ArrayBuffer, data.byteOffset + at + 8, size);
      values[row] = binary ? Uint8Array.from(held) : Buffer.from(held.buffer, held.byteOffset, size).toString("utf8");
      continue;
    }
    const [start, end] = [at + 4, at + 4 + size];
    let bits = 0;
    for (let i = start; i < end; i++) bits |= data[i];
    values[row] = binary
      ? Uint8Array.from(data.subarray(start, end))
      : bits < 128
        ? latin.slice(start, end)
        : data.toString("utf8", start, end);
  }
  return values;
}

function readWide(vector: duckdb.Vector, length: number, width: number): bigint[] {
  const data = bytesOf(vector, length * width);
  return Array.from({ length }, (_, row) => {
    if (width === 16) return (data.readBigInt64LE(row * 16 + 8) << 64n) + data.readBigUInt64LE(row * 16);
    return width === 8 ? data.readBigInt64LE(row * 8) : BigInt(data.readIntLE(row * width, width));
  });
}

function readLists(vector: duckdb.Vector, length: number, validity: Uint8Array | null, item: DType): Physical[] {
  const entries = bytesOf(vector, length * 16);
  const items = readVector(duckdb.list_vector_get_child(vector), duckdb.list_vector_get_size(vector), item);
  return Array.from({ length }, (_, row) => {
    if (!isValid(validity, row)) return null;
    const start = entries.readUIntLE(row * 16, 6);
    return Array.from({ length: entries.readUIntLE(row * 16 + 8, 6) }, (_item, i) => physicalAt(items, start + i));
  });
}

/** SQL may give a number in a wider or narrower type than the plan's. Its value is the same. */
function readOtherNumber(vector: duckdb.Vector, length: number, id: duckdb.Type, dtype: DType): Vector {
  const actual = id === duckdb.Type.SQLNULL ? null : heldAs(id);
  const held = valueType(dtype);
  const numeric = (type: DType): boolean => ["int", "float", "timedelta"].includes(type.kind);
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
    : { dtype, length, values: readWide(vector, length, 16), validity: readValidity(vector, length) };
  const convert = held.kind === "timedelta" || (held.kind === "int" && held.bits === 64) ? BigInt : Number;
  return buildVector(dtype, length, (row) => (isValid(read.validity, row) ? convert(read.values[row] as number) : null));
}

function readEnum(vector: duckdb.Vector, length: number, type: duckdb.LogicalType, dtype: DType): Vector {
  const codes = readFixed(
    vector,
    length,
    fixedArrayType(heldAs(duckdb.enum_internal_type(type)) as DType) as FixedArrayType,
  ) as Uint32Array;
  const [validity, texts] = [readValidity(vector, length), new Map<number, string>()];
  return buildVector(dtype, length, (row) => {
    if (!isValid(validity, row)) return null;
    if (!texts.has(codes[row])) texts.set(codes[row], duckdb.enum_dictionary_value(type, codes[row]));
    return texts.get(codes[row]) as string;
  });
}

function readVector(vector: duckdb.Vector, length: number, dtype: DType): Vector {
  const type = duckdb.vector_get_column_type(vector);
  const id = duckdb.get_type_id(type);
  if (id === duckdb.Type.ENUM) return readEnum(vector, length, type, dtype);
  if (id !== typeId(dtype)) return readOtherNumber(vector, length, id, dtype);
  const held = valueType(dtype);
  const validity = readValidity(vector, length);
  const result = (values: Vector["values"]): Vector => ({ dtype, length, values, validity });
  const ArrayType = fixedArrayType(held);
  if (ArrayType) return result(readFixed(vector, length, ArrayType));
  switch (held.kind) {
    case "decimal": {
      const shift = held.scale - duckdb.decimal_scale(type);
      const unit = 10n ** BigInt(Math.abs(shift));
      const unscaled = readWide(vector, length, decimalWidth(duckdb.decimal_width(type)));
      return result(shift ? unscaled.map((value) => (shift > 0 ? value * unit : value / unit)) : unscaled);
    }
    case "list":
      return result(readLists(vector, length, validity, held.item));
    case "struct": {
      const fields = held.fields.map((field, i) => readVector(duckdb.struct_vector_get_child(vector, i), length, field.dtype));
      return result(Array.from({ length }, (_, row) => fields.map((field) => physicalAt(field, row))));
    }
    case "null":
      return buildVector(dtype, length, () => null);
    default:
      return result(readStrings(vector, length, validity, held.kind === "binary"));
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
