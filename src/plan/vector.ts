import { addMissing, allValid, isValid, setMissing, sliceValidity } from "./bitmap.js";
import {
  allocateBytes,
  type Bytes,
  copyBytes,
  MOST_BYTES,
  packBytes,
  packDecimals,
  unpackBinary,
  unpackDecimals,
  unpackText,
} from "./bytes.js";
import { type DType, valueType } from "./dtype.js";
import type { Physical } from "./expr.js";
import { fromPhysical, type ValueOptions } from "./value.js";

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

function unpack({ dtype, length, validity }: Vector, packed: Packed | Coded): Vector["values"] {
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
      if (fixedArrayType(dtype)) return takeRows(packed.dictionary, packed.codes, validity).values;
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
      this.#values ??= unpack(this, this.#packed);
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
  if (packed) return packed.kind === "coded" ? packOf(takeRows(packed.dictionary, packed.codes, validity)) : packed;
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
  if (packed.kind === "struct") return { kind: "struct", fields: packed.fields.map((field) => takeRows(field, rows, validity)) };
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
  return { kind: "list", offsets, items: takeRows(packed.items, items) };
}

/** The given rows, in that order. Those that `wanted` marks as missing are missing, whatever their number. */
export function takeRows(vector: Vector, rows: Int32Array, wanted: Uint8Array | null = null): Vector {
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

function joinArrays<T extends FixedArray>(target: T, parts: readonly ArrayLike<unknown>[]): T {
  let start = 0;
  for (const part of parts) {
    target.set(part as never, start);
    start += part.length;
  }
  return target;
}

/** Null if the parts differ in layout, or are too large for one. */
function joinPacked(parts: readonly Vector[], length: number): Packed | Coded | null {
  const first = parts[0]?.packed;
  if (!first || parts.some(({ packed }) => packed?.kind !== first.kind)) return null;
  const all = <T>(_like: T): T[] => parts.map(({ packed }) => packed as T);
  if (first.kind === "coded") {
    if (all(first).some(({ dictionary }) => dictionary !== first.dictionary)) return null;
    return {
      ...first,
      codes: joinArrays(
        new Int32Array(length),
        all(first).map(({ codes }) => codes),
      ),
    };
  }
  if (first.kind === "decimal")
    return {
      kind: "decimal",
      words: joinArrays(
        new Int32Array(length * 4),
        all(first).map(({ words }) => words),
      ),
    };
  if (first.kind === "struct")
    return {
      kind: "struct",
      fields: first.fields.map(({ dtype }, i) =>
        copyVectors(
          dtype,
          all(first).map(({ fields }) => fields[i]),
        ),
      ),
    };
  const offsets = new Int32Array(length + 1);
  let [row, total] = [0, 0];
  for (const { offsets: own } of all(first)) {
    for (let i = 1, shift = total - own[0]; i < own.length; i++) offsets[++row] = own[i] + shift;
    total += own[own.length - 1] - own[0];
  }
  if (total > MOST_BYTES) return null;
  if (first.kind === "bytes") {
    const used = all(first).map(({ data, offsets: own }) => data.subarray(own[0], own[own.length - 1]));
    return { kind: "bytes", offsets, data: joinArrays(allocateBytes(total), used) };
  }
  const used = all(first).map(({ items, offsets: own }) => sliceVector(items, own[0], own[own.length - 1]));
  return { kind: "list", offsets, items: copyVectors(first.items.dtype, used) };
}

/** The parts end to end, in new memory. */
export function copyVectors(dtype: DType, parts: readonly Vector[]): Vector {
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  const validity = parts.some((part) => part.validity) ? allValid(length) : null;
  let start = 0;
  for (const part of parts) {
    if (validity && part.validity) addMissing(validity, start, part.validity, part.length);
    start += part.length;
  }
  const packed = joinPacked(parts, length);
  if (packed) return packedVector(dtype, length, validity, packed);
  const [ArrayType, arrays] = [fixedArrayType(dtype), parts.map(({ values }) => values)];
  if (ArrayType) return { dtype, length, values: joinArrays(new ArrayType(length), arrays), validity };
  const values = new Array<Physical>(length);
  start = 0;
  for (const array of arrays) for (let row = 0; row < array.length; row++) values[start++] = array[row];
  return { dtype, length, values, validity };
}

export function concatVectors(dtype: DType, parts: readonly Vector[]): Vector {
  return parts.length === 1 ? parts[0] : copyVectors(dtype, parts);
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

/** The values as users get them. */
export function vectorToArray(vector: Vector, options: ValueOptions = {}): unknown[] {
  const { length, validity, packed } = vector;
  const dtype = valueType(vector.dtype);
  if (packed && dtype.kind === "str") return unpack(vector, packed) as Physical[];
  const values = packed ? unpack(vector, packed) : vector.values;
  const result = new Array<unknown>(length);
  if (
    values instanceof BigInt64Array &&
    (dtype.kind === "int" ? options.int64 !== "bigint" : dtype.kind === "datetime" && !dtype.nanos)
  ) {
    // Reading the two halves avoids making a bigint for each value.
    const halves = new Int32Array(values.buffer, values.byteOffset, length * 2);
    for (let row = 0; row < length; row++) {
      const number = halves[2 * row + 1] * 4294967296 + (halves[2 * row] >>> 0);
      if (!isValid(validity, row)) result[row] = null;
      else if (!Number.isSafeInteger(number)) result[row] = fromPhysical(values[row], dtype);
      else result[row] = dtype.kind === "int" ? number : new Date((number - (((number % 1000) + 1000) % 1000)) / 1000);
    }
  } else if (dtype.kind === "str" || dtype.kind === "float" || (dtype.kind === "int" && dtype.bits < 64)) {
    for (let row = 0; row < length; row++)
      result[row] = isValid(validity, row) && !Number.isNaN(values[row]) ? values[row] : null;
  } else {
    const plain = { dtype, length, values, validity };
    for (let row = 0; row < length; row++) result[row] = fromPhysical(physicalAt(plain, row), dtype, options);
  }
  return result;
}
