import { asBuffer } from "../../plan/bytes.js";
import type { DatetimeType, DType } from "../../plan/dtype.js";
import type { Bound, ValueBounds } from "./bounds.js";
import type { ColumnMetaData, SchemaElement } from "./thrift.js";

// A column chunk's statistics, as bounds on the values that the engine gives for it.

const [BOOLEAN, INT32, INT64, FLOAT, DOUBLE, BYTE_ARRAY] = [0, 1, 2, 4, 5, 6];
const REPEATED = 2;
const [MILLI, MICRO, NANO] = [1_000_000n, 1000n, 1n];
/** By converted type, which older writers give in place of a logical one. */
const OLD_TIMESTAMPS = new Map([
  [9, MILLI],
  [10, MICRO],
]);

/** `slack` is -1 for the least value and 1 for the greatest, so that rounding can only widen the bounds. */
function timestamp(ticks: bigint, node: SchemaElement, { nanos }: DatetimeType, slack: bigint): bigint | undefined {
  const unit = node.field_10?.field_8?.field_2;
  const stored = unit ? (unit.field_1 && MILLI) || (unit.field_2 && MICRO) || NANO : OLD_TIMESTAMPS.get(node.field_6 ?? -1);
  const held = nanos ? NANO : MICRO;
  return stored && (stored >= held ? ticks * (stored / held) : ticks / (held / stored) + slack);
}

function integer(bytes: Buffer, signed: boolean): number | bigint {
  if (bytes.length === 4) return signed ? bytes.readInt32LE() : bytes.readUInt32LE();
  return signed ? bytes.readBigInt64LE() : bytes.readBigUInt64LE();
}

/** Undefined for a type whose order is not known here. */
function decode(bytes: Buffer, node: SchemaElement, dtype: DType, slack: bigint): Bound | undefined {
  const holds = (type: number, length: number): boolean => node.field_1 === type && bytes.length === length;
  switch (dtype.kind) {
    case "bool":
      return holds(BOOLEAN, 1) ? bytes[0] : undefined;
    case "int":
      return holds(INT32, 4) || holds(INT64, 8) ? integer(bytes, dtype.signed) : undefined;
    case "float":
      return holds(FLOAT, 4) ? bytes.readFloatLE() : holds(DOUBLE, 8) ? bytes.readDoubleLE() : undefined;
    case "str":
      return node.field_1 === BYTE_ARRAY ? bytes.toString("latin1") : undefined;
    case "date":
      return holds(INT32, 4) ? bytes.readInt32LE() : undefined;
    case "datetime":
      return holds(INT64, 8) ? timestamp(bytes.readBigInt64LE(), node, dtype, slack) : undefined;
    default:
      return undefined;
  }
}

export function chunkBounds(chunk: ColumnMetaData | undefined, node: SchemaElement, dtype: DType): ValueBounds {
  if (!chunk?.field_12 || node.field_5 || node.field_3 === REPEATED) return { mayBeNull: true };
  const { field_3: nulls, field_5: largest, field_6: smallest } = chunk.field_12;
  if (nulls === chunk.field_5) return { mayBeNull: true, isAllNull: true };
  const min = smallest && decode(asBuffer(smallest), node, dtype, -1n);
  const max = largest && decode(asBuffer(largest), node, dtype, 1n);
  // Also false if a bound is NaN.
  return { mayBeNull: nulls !== 0n, range: min !== undefined && max !== undefined && min <= max ? [min, max] : undefined };
}
