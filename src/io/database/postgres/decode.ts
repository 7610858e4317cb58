import { allocateBytes, copyBytes } from "../../../plan/bytes.js";
import type { DType } from "../../../plan/dtype.js";
import {
  allValid,
  type Batch,
  type FixedArrayType,
  fixedArrayType,
  packedVector,
  setMissing,
  type Vector,
} from "../../../plan/vector.js";
import { unreadableValue } from "../parse.js";
import type { ServerColumn } from "../server.js";
import { HEADER_BYTES, type PostgresReply } from "./wire.js";

// From rows in PostgreSQL's binary format to vectors, a column at a time. Each value is its length, or -1 for null, and its bytes.

/** Where some values lie in a reply. */
interface Values {
  readonly view: DataView;
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
  /** -1 for a missing value. A decoder sets that for NaN too. */
  readonly sizes: Int32Array;
  readonly column: ServerColumn;
}

// The server counts from the year 2000.
const EPOCH_DAYS = 10_957;
const EPOCH_MICROS = 946_684_800_000_000n;
const [EPOCH_HIGH, EPOCH_LOW] = [Number(EPOCH_MICROS >> 32n), Number(EPOCH_MICROS & 0xffffffffn)];
const WORD = 2 ** 32;
const GREATEST_WORD = 2 ** 31 - 1;
const DAYS_PER_MONTH = 30;

function validityOf({ sizes }: Values): Uint8Array | null {
  let validity: Uint8Array | null = null;
  for (let row = 0; row < sizes.length; row++) {
    if (sizes[row] >= 0) continue;
    validity ??= allValid(sizes.length);
    setMissing(validity, row);
  }
  return validity;
}

function readFloats({ view, starts, sizes }: Values, target: Float32Array | Float64Array): void {
  const isWide = target.BYTES_PER_ELEMENT === 8;
  for (let row = 0; row < sizes.length; row++) {
    if (sizes[row] < 0) continue;
    const value = isWide ? view.getFloat64(starts[row]) : view.getFloat32(starts[row]);
    if (Number.isNaN(value)) sizes[row] = -1;
    else target[row] = value;
  }
}

/** 64-bit integers and times, as two words each, which spares a bigint for each value. */
function readLongs({ view, starts, sizes, column }: Values, words: Int32Array, isTime: boolean): void {
  const [addHigh, addLow] = isTime ? [EPOCH_HIGH, EPOCH_LOW] : [0, 0];
  for (let row = 0; row < sizes.length; row++) {
    if (sizes[row] < 0) continue;
    const low = view.getUint32(starts[row] + 4) + addLow;
    const high = view.getInt32(starts[row]);
    if (isTime && Math.abs(high) + addHigh >= GREATEST_WORD) throw unreadableValue(column, "infinity");
    words[2 * row] = low;
    words[2 * row + 1] = high + addHigh + (low >= WORD ? 1 : 0);
  }
}

function readOthers({ view, starts, sizes, column }: Values, dtype: DType, target: Vector["values"]): void {
  const values = target as unknown as (number | bigint)[];
  for (let row = 0; row < sizes.length; row++) {
    const [at, size] = [starts[row], sizes[row]];
    if (size < 0) continue;
    if (dtype.kind === "timedelta") {
      const days = view.getInt32(at + 8) + view.getInt32(at + 12) * DAYS_PER_MONTH;
      const count = view.getBigInt64(at) + BigInt(days) * 86_400_000_000n;
      if (BigInt.asIntN(64, count) !== count) throw unreadableValue(column, "so long an interval");
      values[row] = count;
    } else if (dtype.kind === "date") {
      if (Math.abs(view.getInt32(at)) >= GREATEST_WORD) throw unreadableValue(column, "infinity");
      values[row] = view.getInt32(at) + EPOCH_DAYS;
    } else values[row] = size === 4 ? view.getInt32(at) : size === 2 ? view.getInt16(at) : view.getUint8(at);
  }
}

function fixedVector(values: Values, dtype: DType, ArrayType: FixedArrayType): Vector {
  const { length } = values.sizes;
  const array = new ArrayType(length);
  if (dtype.kind === "float") readFloats(values, array as Float64Array);
  else if (array instanceof BigInt64Array && dtype.kind !== "timedelta")
    readLongs(values, new Int32Array(array.buffer), dtype.kind === "datetime");
  else readOthers(values, dtype, array);
  return { dtype, length, values: array, validity: validityOf(values) };
}

function bytesVector(values: Values, dtype: DType): Vector {
  const { bytes, starts, sizes } = values;
  const offsets = new Int32Array(sizes.length + 1);
  for (let row = 0; row < sizes.length; row++) offsets[row + 1] = offsets[row] + Math.max(sizes[row], 0);
  const data = allocateBytes(offsets[sizes.length]);
  for (let row = 0; row < sizes.length; row++) if (sizes[row] > 0) copyBytes(bytes, starts[row], sizes[row], data, offsets[row]);
  return packedVector(dtype, sizes.length, validityOf(values), { kind: "bytes", offsets, data });
}

const [NEGATIVE, NOT_A_NUMBER] = [0x4000, 0xc000];

/** A `numeric` times 10 to the `scale`; null unless that is whole. It has a count, a weight, a sign, a scale, and digits of base 10,000. */
function unscaledAt(view: DataView, at: number, scale: number): number | bigint | null {
  const count = view.getUint16(at);
  const shift = 4 * (view.getInt16(at + 2) + 1 - count) + scale;
  const sign = view.getUint16(at + 4);
  if (sign > NEGATIVE) return null;
  if (4 * count + Math.max(shift, 0) <= 15 && shift > -15) {
    let digits = 0;
    for (let i = 0; i < count; i++) digits = digits * 10_000 + view.getUint16(at + 8 + 2 * i);
    const value = shift < 0 ? digits / POWERS[-shift] : digits * POWERS[shift];
    return Number.isInteger(value) ? (sign ? -value : value) : null;
  }
  let digits = 0n;
  for (let i = 0; i < count; i++) digits = digits * 10_000n + BigInt(view.getUint16(at + 8 + 2 * i));
  const unit = 10n ** BigInt(Math.abs(shift));
  if (shift < 0 && digits % unit) return null;
  return (sign ? -1n : 1n) * (shift < 0 ? digits / unit : digits * unit);
}

const POWERS = Array.from({ length: 16 }, (_, i) => Number(`1e${i}`));

function decimalVector(values: Values, dtype: DType & { kind: "decimal" }): Vector {
  const { view, starts, sizes, column } = values;
  const words = new Int32Array(sizes.length * 4);
  const [halves, limit] = [new BigInt64Array(words.buffer), 10n ** BigInt(dtype.precision)];
  for (let row = 0; row < sizes.length; row++) {
    if (sizes[row] >= 0 && view.getUint16(starts[row] + 4) === NOT_A_NUMBER) sizes[row] = -1;
    if (sizes[row] < 0) continue;
    const value = unscaledAt(view, starts[row], dtype.scale);
    if (typeof value === "number") {
      words[4 * row] = value;
      words[4 * row + 1] = Math.floor(value / WORD);
      words[4 * row + 2] = words[4 * row + 3] = value < 0 ? -1 : 0;
    } else if (value === null || value >= limit || value <= -limit)
      throw unreadableValue(column, "the digits of one of its numbers");
    else [halves[2 * row], halves[2 * row + 1]] = [value, value >> 64n];
  }
  return packedVector(dtype, sizes.length, validityOf(values), { kind: "decimal", words });
}

/** An array has its number of dimensions, a flag and a type, then the length and first index of each dimension, then its items. */
function listVector(values: Values, dtype: DType & { kind: "list" }): Vector {
  const { view, starts, sizes, column } = values;
  const offsets = new Int32Array(sizes.length + 1);
  for (let row = 0; row < sizes.length; row++) {
    const dimensions = sizes[row] < 0 ? 0 : view.getInt32(starts[row]);
    if (dimensions > 1) throw unreadableValue(column, "an array of several dimensions");
    offsets[row + 1] = offsets[row] + (dimensions && view.getInt32(starts[row] + 12));
  }
  const items = { ...values, starts: new Int32Array(offsets[sizes.length]), sizes: new Int32Array(offsets[sizes.length]) };
  for (let row = 0; row < sizes.length; row++) {
    for (let item = offsets[row], at = starts[row] + 20; item < offsets[row + 1]; item++) {
      items.sizes[item] = view.getInt32(at);
      items.starts[item] = at + 4;
      at += 4 + Math.max(items.sizes[item], 0);
    }
  }
  return packedVector(dtype, sizes.length, validityOf(values), { kind: "list", offsets, items: vectorOf(items, dtype.item) });
}

function vectorOf(values: Values, dtype: DType): Vector {
  const ArrayType = fixedArrayType(dtype);
  if (ArrayType) return fixedVector(values, dtype, ArrayType);
  if (dtype.kind === "decimal") return decimalVector(values, dtype);
  return dtype.kind === "list" ? listVector(values, dtype) : bytesVector(values, dtype);
}

export function decodeRows({ runs, rowCount }: PostgresReply, columns: readonly ServerColumn[]): Batch {
  const bytes = Buffer.concat(runs);
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  // Where each row's next value is. The first comes after the header and the number of values.
  const next = new Int32Array(rowCount);
  for (let row = 0, at = 0; row < rowCount; row++, at += 1 + view.getInt32(at + 1)) next[row] = at + HEADER_BYTES + 2;
  const [starts, sizes] = [new Int32Array(rowCount), new Int32Array(rowCount)];
  const vectors = columns.map((column) => {
    for (let row = 0; row < rowCount; row++) {
      sizes[row] = view.getInt32(next[row]);
      starts[row] = next[row] + 4;
      next[row] = starts[row] + Math.max(sizes[row], 0);
    }
    return vectorOf({ view, bytes, starts, sizes, column }, column.dtype);
  });
  return { length: rowCount, vectors };
}
