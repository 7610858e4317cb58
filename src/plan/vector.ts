import { allValid, isValid, setMissing, sliceValidity } from "./bitmap.js";
import {
  allocateBytes,
  type Bytes,
  copyBytes,
  packBytes,
  packDecimals,
  unpackBinary,
  unpackDecimals,
  unpackText,
} from "./bytes.js";
import { type DType, valueType } from "./dtype.js";
import type { Physical } from "./expr.js";

export { allValid, isValid, setMissing };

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

/** Values that are not of a fixed width, laid out as in Arrow, so that they move as memory. */
export type Packed =
  | ({ readonly kind: "bytes" } & Bytes)
  | { readonly kind: "decimal"; readonly words: Int32Array }
  | { readonly kind: "list"; readonly offsets: Int32Array; readonly items: Vector }
  | { readonly kind: "struct"; readonly fields: readonly Vector[] };

/** Each row is a row of `dictionary`, which has no missing value. */
export interface Coded {
  readonly kind: "coded";
  readonly codes: Int32Array;
  readonly dictionary: Vector;
}

/** A column of values in JavaScript's memory, in the engine's own form. */
export interface Vector {
  readonly dtype: DType;
  readonly length: number;
  /** A typed array for fixed-width dtypes (one byte for a boolean), else one `Physical` a row. */
  readonly values: FixedArray | readonly Physical[];
  /** One bit a row, set where there is a value, as in Arrow and DuckDB. Null when nothing is missing. */
  readonly validity: Uint8Array | null;
  /** If set, `values` is made from this when it is first read. */
  readonly packed?: Packed | Coded;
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
    case "period":
      return BigInt64Array;
    case "category":
      return fixedArrayType(dtype.value);
    default:
      return null;
  }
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

export function unpackValues({ dtype, length, validity }: Vector, packed: Packed | Coded): Vector["values"] {
  const eachRow = (at: (row: number) => Physical): Physical[] =>
    Array.from({ length }, (_, row) => (isValid(validity, row) ? at(row) : null));
  switch (packed.kind) {
    case "bytes":
      return (valueType(dtype).kind === "binary" ? unpackBinary : unpackText)(packed, validity);
    case "decimal":
      return unpackDecimals(packed.words, validity);
    case "struct":
      return eachRow((row) => packed.fields.map((field) => physicalAt(field, row)));
    case "coded":
      if (fixedArrayType(dtype)) return gatherVector(packed.dictionary, packed.codes, validity).values;
      return eachRow((row) => packed.dictionary.values[packed.codes[row]]);
    case "list": {
      const { offsets } = packed;
      const items = sliceVector(packed.items, offsets[0], offsets[length]);
      const all = Array.from({ length: items.length }, (_, i) => physicalAt(items, i));
      return eachRow((row) => all.slice(offsets[row] - offsets[0], offsets[row + 1] - offsets[0]));
    }
  }
}

class PackedVector implements Vector {
  declare readonly values: Vector["values"];
  readonly dtype: DType;
  readonly length: number;
  readonly validity: Uint8Array | null;
  readonly #packed: Packed | Coded;
  #values: Vector["values"] | undefined;

  // `values` is an own property and `packed` is not, so that a spread copy is a plain vector.
  static readonly #lazy = {
    enumerable: true,
    get(this: PackedVector): Vector["values"] {
      this.#values ??= unpackValues(this, this.#packed);
      return this.#values;
    },
  };

  constructor(dtype: DType, length: number, validity: Uint8Array | null, packed: Packed | Coded) {
    this.dtype = dtype;
    this.length = length;
    this.validity = validity;
    this.#packed = packed;
    Object.defineProperty(this, "values", PackedVector.#lazy);
  }

  get packed(): Packed | Coded {
    return this.#packed;
  }
}

export function packedVector(dtype: DType, length: number, validity: Uint8Array | null, packed: Packed | Coded): Vector {
  return new PackedVector(dtype, length, validity, packed);
}

/** The same memory under another dtype that is held alike, or with other rows missing. */
export function restated(vector: Vector, dtype: DType, validity = vector.validity): Vector {
  return vector.packed ? packedVector(dtype, vector.length, validity, vector.packed) : { ...vector, dtype, validity };
}

/** The layout of a vector that is not of a fixed width. */
export function packOf(vector: Vector): Packed {
  const { length, validity, packed } = vector;
  if (packed) return packed.kind === "coded" ? packOf(gatherVector(packed.dictionary, packed.codes, validity)) : packed;
  const [dtype, values] = [valueType(vector.dtype), vector.values as readonly Physical[]];
  const partsAt = (row: number): readonly Physical[] => (physicalAt(vector, row) ?? []) as Physical[];
  if (dtype.kind === "decimal") return { kind: "decimal", words: packDecimals(values) };
  if (dtype.kind === "struct")
    return {
      kind: "struct",
      fields: dtype.fields.map((field, i) => buildVector(field.dtype, length, (row) => partsAt(row)[i] ?? null)),
    };
  if (dtype.kind !== "list") return { kind: "bytes", ...packBytes(values, validity) };
  const [offsets, items] = [new Int32Array(length + 1), [] as Physical[]];
  for (let row = 0; row < length; row++) {
    for (const item of partsAt(row)) items.push(item);
    offsets[row + 1] = items.length;
  }
  return { kind: "list", offsets, items: buildVector(dtype.item, items.length, (i) => items[i]) };
}

function takePacked(packed: Packed, rows: Int32Array, validity: Uint8Array | null): Packed {
  if (packed.kind === "struct")
    return { kind: "struct", fields: packed.fields.map((field) => gatherVector(field, rows, validity)) };
  if (packed.kind === "decimal") {
    const words = new Int32Array(rows.length * 4);
    for (let i = 0; i < words.length; i++) words[i] = packed.words[rows[i >> 2] * 4 + (i & 3)];
    return { kind: "decimal", words };
  }
  const [from, offsets] = [packed.offsets, new Int32Array(rows.length + 1)];
  let total = 0;
  for (let i = 0; i < rows.length; i++) {
    if (isValid(validity, i)) total += from[rows[i] + 1] - from[rows[i]];
    offsets[i + 1] = total;
  }
  if (packed.kind === "bytes") {
    const data = allocateBytes(total);
    for (let i = 0; i < rows.length; i++) copyBytes(packed.data, from[rows[i]], offsets[i + 1] - offsets[i], data, offsets[i]);
    return { kind: "bytes", offsets, data };
  }
  const items = new Int32Array(total);
  for (let i = 0; i < rows.length; i++)
    for (let at = offsets[i]; at < offsets[i + 1]; at++) items[at] = from[rows[i]] + at - offsets[i];
  return { kind: "list", offsets, items: gatherVector(packed.items, items) };
}

/** The given rows, in that order. Those that `wanted` marks as missing are missing, whatever their number. */
export function gatherVector(vector: Vector, rows: Int32Array, wanted: Uint8Array | null = null): Vector {
  const [{ dtype, packed }, { length }] = [vector, rows];
  const validity = vector.validity ? allValid(length) : wanted;
  if (validity && vector.validity)
    for (let i = 0; i < length; i++) if (!isValid(wanted, i) || !isValid(vector.validity, rows[i])) setMissing(validity, i);
  if (packed?.kind === "coded")
    return packedVector(dtype, length, validity, { ...packed, codes: rows.map((row) => packed.codes[row]) });
  if (packed) return packedVector(dtype, length, validity, takePacked(packed, rows, validity));
  const ArrayType = fixedArrayType(dtype);
  const values = (ArrayType ? new ArrayType(length) : new Array(length).fill(null)) as Physical[];
  for (let i = 0; i < length; i++) if (isValid(validity, i)) values[i] = vector.values[rows[i]];
  return { dtype, length, values, validity };
}

function slicePacked(packed: Packed | Coded, start: number, end: number): Packed | Coded {
  if (packed.kind === "coded") return { ...packed, codes: packed.codes.subarray(start, end) };
  if (packed.kind === "decimal") return { ...packed, words: packed.words.subarray(start * 4, end * 4) };
  if (packed.kind === "struct") return { ...packed, fields: packed.fields.map((field) => sliceVector(field, start, end)) };
  return { ...packed, offsets: packed.offsets.subarray(start, end + 1) };
}

/** Rows `start` to `end`. Fixed-width and packed values share memory with the original. */
export function sliceVector(vector: Vector, start: number, end: number): Vector {
  const [{ dtype, packed }, length] = [vector, end - start];
  const validity = sliceValidity(vector.validity, start, length);
  if (packed) return packedVector(dtype, length, validity, slicePacked(packed, start, end));
  const values = ArrayBuffer.isView(vector.values) ? vector.values.subarray(start, end) : vector.values.slice(start, end);
  return { dtype, length, values, validity };
}

export function sliceBatch(batch: Batch, start: number, end: number): Batch {
  return { length: end - start, vectors: batch.vectors.map((vector) => sliceVector(vector, start, end)) };
}
