import { type DType, valueType } from "./dtype.js";
import type { Physical } from "./expr.js";
import { fromPhysical, type ValueOptions } from "./value.js";

export type FixedArray =
  | Int8Array
  | Int16Array
  | Int32Array
  | BigInt64Array
  | Uint8Array
  | Uint16Array
  | Uint32Array
  | BigUint64Array
  | Float32Array
  | Float64Array;

export interface FixedArrayType {
  new (length: number): FixedArray;
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): FixedArray;
  readonly BYTES_PER_ELEMENT: number;
}

/** A column of values in JavaScript's memory, in the engine's own form. */
export interface Vector {
  readonly dtype: DType;
  readonly length: number;
  /** A typed array for fixed-width dtypes (one byte for a boolean), else one `Physical` a row. */
  readonly values: FixedArray | readonly Physical[];
  /** One bit a row, set where there is a value, as in Arrow and DuckDB. Null when nothing is missing. */
  readonly validity: Uint8Array | null;
}

export interface Batch {
  readonly length: number;
  readonly vectors: readonly Vector[];
}

const SIGNED = { 8: Int8Array, 16: Int16Array, 32: Int32Array, 64: BigInt64Array };
const UNSIGNED = { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array, 64: BigUint64Array };

export function fixedArrayType(dtype: DType): FixedArrayType | null {
  switch (dtype.kind) {
    case "int":
      return (dtype.signed ? SIGNED : UNSIGNED)[dtype.bits];
    case "float":
      return dtype.bits === 32 ? Float32Array : Float64Array;
    case "bool":
      return Uint8Array;
    case "date":
      return Int32Array;
    case "datetime":
    case "timedelta":
      return BigInt64Array;
    case "category":
      return fixedArrayType(dtype.value);
    default:
      return null;
  }
}

export function isValid(validity: Uint8Array | null, row: number): boolean {
  return validity === null || (validity[row >> 3] & (1 << (row & 7))) !== 0;
}

export function allValid(length: number): Uint8Array {
  return new Uint8Array((length + 7) >> 3).fill(255);
}

export function setMissing(validity: Uint8Array, row: number): void {
  validity[row >> 3] &= ~(1 << (row & 7));
}

export function physicalAt(vector: Vector, row: number): Physical {
  if (!isValid(vector.validity, row)) return null;
  const held = vector.values[row];
  return valueType(vector.dtype).kind === "bool" ? held !== 0 : held;
}

export function buildVector(dtype: DType, length: number, at: (row: number) => Physical): Vector {
  const ArrayType = fixedArrayType(dtype);
  const values = ArrayType ? new ArrayType(length) : new Array<Physical>(length).fill(null);
  let validity: Uint8Array | null = null;
  for (let row = 0; row < length; row++) {
    const held = at(row);
    if (held !== null) (values as Physical[])[row] = held;
    else {
      validity ??= allValid(length);
      setMissing(validity, row);
    }
  }
  return { dtype, length, values, validity };
}

export function concatVectors(dtype: DType, parts: readonly Vector[]): Vector {
  if (parts.length === 1) return parts[0];
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const ArrayType = fixedArrayType(dtype);
  const values = ArrayType ? new ArrayType(length) : new Array<Physical>(length);
  const validity = parts.some((part) => part.validity) ? allValid(length) : null;
  let start = 0;
  for (const part of parts) {
    if (Array.isArray(values)) for (let row = 0; row < part.length; row++) values[start + row] = part.values[row];
    else values.set(part.values as never, start);
    if (validity && part.validity) {
      for (let row = 0; row < part.length; row++) if (!isValid(part.validity, row)) setMissing(validity, start + row);
    }
    start += part.length;
  }
  return { dtype, length, values, validity };
}

export function concatBatches(dtypes: readonly DType[], parts: readonly Batch[]): Batch {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  return {
    length,
    vectors: dtypes.map((dtype, i) =>
      concatVectors(
        dtype,
        parts.map((part) => part.vectors[i]),
      ),
    ),
  };
}

/** Rows `start` to `end`. Fixed-width values share memory with the original. */
export function sliceVector(vector: Vector, start: number, end: number): Vector {
  const length = end - start;
  const values = ArrayBuffer.isView(vector.values) ? vector.values.subarray(start, end) : vector.values.slice(start, end);
  const validity = vector.validity && allValid(length);
  if (validity) for (let row = 0; row < length; row++) if (!isValid(vector.validity, start + row)) setMissing(validity, row);
  return { dtype: vector.dtype, length, values, validity };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return { length: end - start, vectors: batch.vectors.map((vector) => sliceVector(vector, start, end)) };
}

/** The values as users get them. */
export function vectorToArray(vector: Vector, options: ValueOptions = {}): unknown[] {
  const { length, values, validity } = vector;
  const dtype = valueType(vector.dtype);
  const result = new Array<unknown>(length);
  if (dtype.kind === "int" && values instanceof BigInt64Array && options.int64 !== "bigint") {
    // Reading the two halves avoids making a bigint for each value.
    const halves = new Int32Array(values.buffer, values.byteOffset, length * 2);
    for (let row = 0; row < length; row++) {
      const number = halves[2 * row + 1] * 4294967296 + (halves[2 * row] >>> 0);
      result[row] = isValid(validity, row) ? (Number.isSafeInteger(number) ? number : values[row]) : null;
    }
  } else if (dtype.kind === "str" || dtype.kind === "float") {
    for (let row = 0; row < length; row++)
      result[row] = isValid(validity, row) && !Number.isNaN(values[row]) ? values[row] : null;
  } else {
    for (let row = 0; row < length; row++) result[row] = fromPhysical(physicalAt(vector, row), dtype, options);
  }
  return result;
}
