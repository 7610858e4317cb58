import { isUtf8 } from "node:buffer";
import type * as arrow from "apache-arrow";
import { PintailError } from "../../errors.js";
import { allValid, bothValid, isValid, setMissing, sliceValidity } from "../../plan/bitmap.js";
import { allocateBytes, type Bytes, copyBytes, widenDecimals } from "../../plan/bytes.js";
import { type DType, dtypeName, valueType } from "../../plan/dtype.js";
import {
  buildVector,
  type FixedArray,
  fixedArrayType,
  gatherVector,
  type Packed,
  packedVector,
  restated,
  type Vector,
} from "../../plan/vector.js";
import { concatVectors, copyVectors } from "../../plan/vector-concat.js";
import { MICROSECOND, NANOSECOND, rescaled } from "./time-units.js";
import { dtypeOfArrow, TYPE } from "./types.js";

// From Arrow data to vectors. Offsets and codes are checked, since an engine takes them as addresses.
// A slice of Arrow data has its values, offsets and children cut already; only its bitmaps need `offset`.

const VIEW_BYTES = 16;
const LONGEST_INLINE_VIEW = 12;

function malformed(what: string): PintailError {
  return new PintailError("INVALID_VALUE", `The Arrow data is malformed: ${what}.`);
}

function validityOf({ nullCount, nullBitmap, offset, length }: arrow.Data): Uint8Array | null {
  if (!nullCount || !nullBitmap?.length) return null;
  if (nullBitmap.length * 8 < offset + length) throw malformed("a bitmap is too short");
  return sliceValidity(nullBitmap, offset, length);
}

/** The first `count` values of the data's buffer, as another kind of array. */
function valuesAs<T>(
  data: arrow.Data,
  ArrayType: { new (buffer: never, at: number, count: number): T; BYTES_PER_ELEMENT: number },
  count = data.length,
): T {
  const { buffer, byteOffset, byteLength } = (data.values ?? new Uint8Array(0)) as Uint8Array;
  const size = count * ArrayType.BYTES_PER_ELEMENT;
  if (byteLength < size) throw malformed("a buffer is too short");
  if (byteOffset % ArrayType.BYTES_PER_ELEMENT === 0) return new ArrayType(buffer as never, byteOffset, count);
  return new ArrayType(buffer.slice(byteOffset, byteOffset + size) as never, 0, count);
}

function offsetsOf({ valueOffsets, length, stride }: arrow.Data, limit: number): Int32Array {
  const given = valueOffsets as Int32Array | BigInt64Array | undefined;
  if (given && length && given.length <= length) throw malformed("it has too few offsets");
  const offsets =
    given?.BYTES_PER_ELEMENT === 4 && length ? (given.subarray(0, length + 1) as Int32Array) : new Int32Array(length + 1);
  if (!given) for (let row = 0; row <= length; row++) offsets[row] = row * stride;
  else if (given.BYTES_PER_ELEMENT === 8 && length)
    for (let row = 0; row <= length; row++) offsets[row] = Math.min(Number(given[row]), 2 ** 31);
  let sound = offsets[0] >= 0 && offsets[length] <= limit;
  for (let row = 0; row < length; row++) if (offsets[row] > offsets[row + 1]) sound = false;
  if (!sound) throw malformed("its offsets are out of order, or past the end or 2 GB");
  return offsets;
}

function viewedBytes(data: arrow.Data, validity: Uint8Array | null): Bytes {
  const { length, variadicBuffers } = data;
  const [views, words] = [valuesAs(data, Uint8Array, length * VIEW_BYTES), valuesAs(data, Uint32Array, length * 4)];
  const offsets = new Int32Array(length + 1);
  let total = 0;
  for (let row = 0; row < length; row++) {
    if (isValid(validity, row)) total += words[row * 4];
    offsets[row + 1] = total;
  }
  const bytes = allocateBytes(total);
  for (let row = 0; row < length; row++) {
    const size = offsets[row + 1] - offsets[row];
    const isInline = size <= LONGEST_INLINE_VIEW;
    const source = isInline ? views : variadicBuffers[words[row * 4 + 2]];
    const start = isInline ? row * VIEW_BYTES + 4 : words[row * 4 + 3];
    if (!source || start + size > source.length) throw malformed("a view is past the end of its buffer");
    copyBytes(source, start, size, bytes, offsets[row]);
  }
  return { offsets, data: bytes };
}

function isText({ offsets, data }: Bytes): boolean {
  const end = offsets[offsets.length - 1];
  for (let row = 0; row < offsets.length; row++) if (offsets[row] < end && (data[offsets[row]] & 0xc0) === 0x80) return false;
  return isUtf8(data.subarray(offsets[0], end));
}

function readBytes(data: arrow.Data, dtype: DType, validity: Uint8Array | null): Vector {
  const { length, values } = data;
  const isView = ([TYPE.utf8View, TYPE.binaryView] as number[]).includes(data.typeId);
  const bytes = isView ? viewedBytes(data, validity) : { offsets: offsetsOf(data, values.length), data: values as Uint8Array };
  const vector = packedVector(dtype, length, validity, { kind: "bytes", ...bytes });
  if (valueType(dtype).kind === "binary" || isText(bytes)) return vector;
  // The bytes under a missing value can be anything.
  const present = gatherVector(
    vector,
    new Int32Array(length).map((_, row) => row),
  );
  if (isText(present.packed as Bytes)) return present;
  throw malformed("some text is not UTF-8");
}

function clockText(count: number | bigint, unit: number): string {
  const nanos = Number(count) * 1000 ** (NANOSECOND - unit);
  const fraction = `.${String(nanos % 1e9).padStart(9, "0")}`.replace(/\.?0*$/, "");
  return new Date(Math.floor(nanos / 1e9) * 1000).toISOString().slice(11, 19) + fraction;
}

function halfFloat(bits: number): number {
  const [exponent, fraction] = [(bits >> 10) & 31, (bits & 1023) / 1024];
  const size =
    exponent === 31 ? (fraction ? Number.NaN : Infinity) : exponent ? 2 ** (exponent - 15) * (1 + fraction) : 2 ** -14 * fraction;
  return bits & 0x8000 ? -size : size;
}

function fixedValues(data: arrow.Data, dtype: DType, validity: Uint8Array | null): FixedArray {
  const { length, offset, type } = data;
  const { unit } = type as arrow.Timestamp;
  switch (dtype.kind) {
    case "bool": {
      if (length && data.values.length * 8 < offset + length) throw malformed("a buffer is too short");
      const flags = new Uint8Array(length);
      for (let row = 0; row < length; row++) flags[row] = (data.values[(offset + row) >> 3] >> ((offset + row) & 7)) & 1;
      return flags;
    }
    case "date":
      if (!unit) return valuesAs(data, Int32Array);
      return Int32Array.from(valuesAs(data, BigInt64Array), (millis) => Math.floor(Number(millis) / 86_400_000));
    case "datetime":
    case "timedelta":
      return rescaled(
        valuesAs(data, BigInt64Array),
        unit,
        dtype.kind === "datetime" && dtype.nanos ? NANOSECOND : MICROSECOND,
        validity,
      );
    default:
      if (dtype.kind === "float" && !(type as arrow.Float).precision)
        return Float32Array.from(valuesAs(data, Uint16Array), halfFloat);
      return valuesAs(data, fixedArrayType(dtype) as Int32ArrayConstructor);
  }
}

const dictionaries = new WeakMap<object, Vector>();

/** The values of a dictionary, in memory of their own: the same vector for each batch that shares it. */
export function arrowDictionary(data: arrow.Data): Vector {
  const dtype = dtypeOfArrow(data.type);
  if (!data.dictionary) return buildVector(dtype, 0, () => null);
  if (!dictionaries.has(data.dictionary))
    dictionaries.set(
      data.dictionary,
      copyVectors(
        dtype,
        data.dictionary.data.map((part) => vectorFromArrow(part, dtype)),
      ),
    );
  return dictionaries.get(data.dictionary) as Vector;
}

function readCoded(data: arrow.Data, dtype: DType, present: Uint8Array | null): Vector {
  const [{ length }, dictionary] = [data, arrowDictionary(data)];
  const given = valuesAs(data, fixedArrayType(dtypeOfArrow((data.type as arrow.Dictionary).indices)) as Int32ArrayConstructor);
  const [codes, known] = [new Int32Array(length), allValid(length)];
  for (let row = 0; row < length; row++) {
    if (!isValid(present, row)) continue;
    const code = Number(given[row]);
    if (!(code >= 0 && code < dictionary.length)) throw malformed("a code is not in its dictionary");
    codes[row] = code;
    if (!isValid(dictionary.validity, code)) setMissing(known, row);
  }
  const validity = bothValid(present, sliceValidity(known, 0, length), length);
  return packedVector(dtype, length, validity, { kind: "coded", codes, dictionary });
}

/** Arrow data of one numeric type as the values of another dtype. */
function converted(vector: Vector, dtype: DType): Vector {
  const [from, to] = [vector.dtype, valueType(dtype)];
  const { length, values, validity } = vector;
  const each = (convert: (value: bigint) => number | bigint): Vector =>
    buildVector(dtype, length, (row) => (isValid(validity, row) ? convert(values[row] as bigint) : null));
  const scaleOf = (type: DType): number | null => (type.kind === "decimal" ? type.scale : type.kind === "int" ? 0 : null);
  const [fromScale, toScale] = [scaleOf(from), ["timedelta", "datetime", "period"].includes(to.kind) ? 0 : scaleOf(to)];
  if (to.kind === "float" && (from.kind === "float" || fromScale !== null))
    return each((value) => Number(value) / 10 ** (fromScale ?? 0));
  if (fromScale === null || toScale === null)
    throw new PintailError("WRONG_DTYPE", `Values of dtype ${dtypeName(from)} came where ${dtypeName(dtype)} was expected.`);
  const [unit, narrow] = [10n ** BigInt(Math.abs(toScale - fromScale)), to.kind === "int" && to.bits < 64];
  return each((value) => {
    const scaled = toScale >= fromScale ? BigInt(value) * unit : BigInt(value) / unit;
    return narrow ? Number(scaled) : scaled;
  });
}

function heldAlike(own: DType, wanted: DType): boolean {
  if (own.kind === "decimal" && wanted.kind === "decimal") return own.scale === wanted.scale;
  if (own.kind === "int" || own.kind === "float")
    return wanted.kind !== "bool" && wanted.kind !== "decimal" && fixedArrayType(own) === fixedArrayType(wanted);
  return own.kind === wanted.kind || (own.kind === "str" && wanted.kind === "object");
}

/**
 * Arrow data as a vector, which may share its memory. `dtype` may be one that is held as the data's type (a timedelta
 * as an integer, a category as its values), or another kind of number.
 */
export function vectorFromArrow(data: arrow.Data, dtype: DType = dtypeOfArrow(data.type)): Vector {
  const { length, children } = data;
  const [typeId, own, held] = [data.typeId as number, dtypeOfArrow(data.type), valueType(dtype)];
  if (typeId === TYPE.null || held.kind === "null") return buildVector(dtype, length, () => null);
  if (!heldAlike(own, held)) return converted(vectorFromArrow(data), dtype);
  const validity = validityOf(data);
  if (typeId === TYPE.dictionary) return readCoded(data, dtype, validity);
  const packed = (layout: Packed): Vector => packedVector(dtype, length, validity, layout);
  if (typeId === TYPE.time) {
    const { unit, bitWidth } = data.type as arrow.Time;
    const counts = bitWidth === 64 ? valuesAs(data, BigInt64Array) : valuesAs(data, Int32Array);
    return buildVector(dtype, length, (row) => (isValid(validity, row) ? clockText(counts[row], unit) : null));
  }
  if (fixedArrayType(held))
    return { dtype, length, validity, values: fixedValues(data, own.kind === held.kind ? held : own, validity) };
  switch (held.kind) {
    case "decimal": {
      const width = (data.type as arrow.Decimal).bitWidth / 32;
      const words = valuesAs(data, Int32Array, length * width);
      return packed({ kind: "decimal", words: width === 4 ? words : widenDecimals(words, width, length) });
    }
    case "list": {
      const offsets = offsetsOf(data, children[0].length);
      return packed({ kind: "list", offsets, items: vectorFromArrow(cut(children[0], offsets[length]), held.item) });
    }
    case "struct":
      if (children.some((child) => child.length < length)) throw malformed("a field is shorter than its struct");
      return packed({
        kind: "struct",
        fields: held.fields.map((field, i) => vectorFromArrow(cut(children[i], length), field.dtype)),
      });
    default:
      return readBytes(data, dtype, validity);
  }
}

function cut(data: arrow.Data, length: number): arrow.Data {
  return data.length > length ? data.slice(0, length) : data;
}

/** A chunked Arrow column as one vector, which may share its memory. */
export function columnFromArrow(column: arrow.Vector, dtype: DType = dtypeOfArrow(column.type)): Vector {
  return restated(
    concatVectors(
      dtype,
      column.data.map((data) => vectorFromArrow(data, dtype)),
    ),
    dtype,
  );
}
