import { asBuffer, type Bytes } from "../../plan/bytes.js";
import { type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { BETWEEN_VALUES, ESCAPE, ESCAPED, LINE } from "../../plan/lines.js";
import { formatDecimal } from "../../plan/value.js";
import {
  type Batch,
  type FixedArray,
  fixedArrayType,
  isValid,
  packOf,
  physicalAt,
  sliceBatch,
  type Vector,
} from "../../plan/vector.js";

// Turns vectors into the lines that an executor's process sends back. `plan/lines.ts` describes them.

/** Enough rows that the engine's cost for a line vanishes. */
export const LINE_ROWS = 4096;
const LINE_BYTES = 4 * 2 ** 20;

const BILLION = 1e9;
const LONGEST_LONG = String(-(2n ** 63n)).length;

const [BETWEEN_BYTE, ESCAPE_BYTE, MINUS, ZERO] = Buffer.from(`${BETWEEN_VALUES}${ESCAPE}-0`);
const [TAB, LINE_END] = [Buffer.from("\t"), Buffer.from("\n")];
const LETTERS = new Uint8Array(256);
for (const [character, letter] of ESCAPED) LETTERS[character.charCodeAt(0)] = letter.charCodeAt(0);
const NO_LETTERS = new Uint8Array(256);

function toText(value: Physical, given: DType): string | null {
  if (value === null) return null;
  const dtype = valueType(given);
  if (dtype.kind === "list") return JSON.stringify((value as Physical[]).map((item) => toText(item, dtype.item)));
  if (dtype.kind === "struct") return JSON.stringify((value as Physical[]).map((part, i) => toText(part, dtype.fields[i].dtype)));
  if (dtype.kind === "binary") return asBuffer(value as Uint8Array).toString("hex");
  if (dtype.kind === "decimal") return formatDecimal(value as bigint, dtype.scale);
  if (typeof value === "boolean") return value ? "1" : "0";
  return Object.is(value, -0) && dtype.kind === "float" ? "-0" : String(value);
}

function joinedBytes({ length, validity }: Vector, { offsets, data }: Bytes, letters: Uint8Array): Buffer {
  const joined = Buffer.allocUnsafe(2 * (offsets[length] - offsets[0] + length));
  let end = 0;
  for (let row = 0; row < length; row++) {
    if (row) joined[end++] = BETWEEN_BYTE;
    if (!isValid(validity, row)) joined[end++] = ESCAPE_BYTE;
    else
      for (let at = offsets[row]; at < offsets[row + 1]; at++) {
        const letter = letters[data[at]];
        if (letter) joined[end++] = ESCAPE_BYTE;
        joined[end++] = letter || data[at];
      }
  }
  return joined.subarray(0, end);
}

function joinedBy(length: number, at: (row: number) => string | number): Buffer {
  const values = new Array<string | number>(length);
  for (let row = 0; row < length; row++) values[row] = at(row);
  return Buffer.from(values.join(BETWEEN_VALUES));
}

/** Writes `count` digits of a number below 2^31, backwards from `end`, or with a count of 0 as many as it has. Gives the start. */
function writeDigits(number: number, count: number, target: Buffer, end: number): number {
  let rest = number;
  let at = end;
  do {
    const tens = (rest / 10) | 0;
    target[--at] = ZERO + rest - tens * 10;
    rest = tens;
  } while (rest || at > end - count);
  return at;
}

/** The same for a signed 64-bit integer, from its halves. JavaScript's own printing would take most of the process's time. */
function writeLong(low: number, high: number, target: Buffer, end: number): number {
  const negative = high < 0;
  const lower = (negative ? -low : low) >>> 0;
  const upper = (negative ? ~high + (low ? 0 : 1) : high) >>> 0;
  let at: number;
  if (!upper && lower < BILLION) at = writeDigits(lower, 0, target, end);
  else {
    // Long division by a billion, 16 bits at a time, so that every step is exact in a double.
    const first = upper * 65536 + (lower >>> 16);
    const quotient = Math.floor(first / BILLION);
    const second = (first - quotient * BILLION) * 65536 + (lower & 65535);
    const rest = Math.floor(second / BILLION);
    const billions = quotient * 65536 + rest;
    const top = Math.floor(billions / BILLION);
    at = writeDigits((second - rest * BILLION) | 0, 9, target, end);
    at = writeDigits((billions - top * BILLION) | 0, top ? 9 : 0, target, at);
    if (top) at = writeDigits(top, 0, target, at);
  }
  if (negative) target[--at] = MINUS;
  return at;
}

/** Integers, or the bits of floats. */
function joinedNumbers({ length, values: given, validity }: Vector): Buffer {
  const values = given instanceof Float32Array ? new Float64Array(given) : (given as FixedArray);
  const halves = values.BYTES_PER_ELEMENT === 8 ? new Int32Array(values.buffer, values.byteOffset, length * 2) : null;
  const joined = Buffer.allocUnsafe(length * (LONGEST_LONG + 1));
  let at = joined.length;
  for (let row = length - 1; row >= 0; row--) {
    if (!isValid(validity, row)) joined[--at] = ESCAPE_BYTE;
    else if (halves) at = writeLong(halves[2 * row], halves[2 * row + 1], joined, at);
    else at = writeLong((values[row] as number) | 0, values[row] < 0 ? -1 : 0, joined, at);
    if (row) joined[--at] = BETWEEN_BYTE;
  }
  return joined.subarray(at);
}

/** The fields that hold a result: one, unless it is a struct. */
function resultFields(vector: Vector): Buffer[] {
  const { length, validity, dtype } = vector;
  const { kind } = valueType(dtype);
  const ArrayType = fixedArrayType(dtype);
  if (ArrayType && ArrayType !== BigUint64Array) return [joinedNumbers(vector)];
  if (kind === "str" || kind === "object") return [joinedBytes(vector, packOf(vector) as Bytes, LETTERS)];
  if (kind !== "struct") return [joinedBy(length, (row) => toText(physicalAt(vector, row), dtype) ?? ESCAPE)];
  const { fields } = packOf(vector) as { readonly fields: readonly Vector[] };
  return [joinedBy(length, (row) => Number(isValid(validity, row))), ...fields.flatMap(resultFields)];
}

/** The lines for some rows, whose first `carried` vectors are text to be written as it is. `run` is where their input began. */
export function* linesOf(batch: Batch, carried: number, run: number): Generator<Buffer> {
  for (let [start, size] = [0, 2 * LINE_ROWS]; start < batch.length; ) {
    const { length, vectors } = sliceBatch(batch, start, Math.min(start + size, batch.length));
    const fields = vectors.flatMap((vector, i) =>
      i < carried ? [joinedBytes(vector, packOf(vector) as Bytes, NO_LETTERS)] : resultFields(vector),
    );
    const bytes = fields.reduce((sum, field) => sum + field.length, 0);
    if (bytes > LINE_BYTES && length > 1) size = Math.ceil((length * LINE_BYTES) / bytes / 2);
    else {
      yield Buffer.concat([Buffer.from(`${LINE.rows}\t${run}\t${length}`), ...fields.flatMap((field) => [TAB, field]), LINE_END]);
      start += length;
    }
  }
}
