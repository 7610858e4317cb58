import { isValid } from "./bitmap.js";
import { valueType } from "./dtype.js";
import type { Physical } from "./expr.js";
import { fromPhysical, type ValueOptions } from "./value.js";
import { physicalAt, unpackValues, type Vector } from "./vector.js";

/** The values as users get them. */
export function vectorToArray(vector: Vector, options: ValueOptions = {}): unknown[] {
  const { length, validity, packed } = vector;
  const dtype = valueType(vector.dtype);
  if (packed && dtype.kind === "str") return unpackValues(vector, packed) as Physical[];
  const values = packed ? unpackValues(vector, packed) : vector.values;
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
  } else if (dtype.kind === "period") {
    // Periods repeat, and printing one is slow.
    const texts = new Map<Physical, unknown>();
    for (let row = 0; row < length; row++) {
      const held = isValid(validity, row) ? values[row] : null;
      if (!texts.has(held)) texts.set(held, fromPhysical(held, dtype));
      result[row] = texts.get(held);
    }
  } else {
    const plain = { dtype, length, values, validity };
    for (let row = 0; row < length; row++) result[row] = fromPhysical(physicalAt(plain, row), dtype, options);
  }
  return result;
}
