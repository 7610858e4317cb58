import { asBuffer, type Bytes } from "../../plan/bytes.js";
import { type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { BETWEEN_VALUES, ESCAPE, ESCAPED, LINE } from "../../plan/lines.js";
import { formatDecimal } from "../../plan/value.js";
import { type Batch, fixedArrayType, isValid, packOf, physicalAt, sliceBatch, type Vector } from "../../plan/vector.js";

// Turns vectors into the lines that an executor's process sends back. `plan/lines.ts` describes them.

/** Enough rows that the engine's cost for a line vanishes. */
export const LINE_ROWS = 4096;
const LINE_BYTES = 4 * 2 ** 20;

const [BETWEEN_BYTE, ESCAPE_BYTE] = Buffer.from(BETWEEN_VALUES + ESCAPE);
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

function joinedBy(length: number, at: (row: number) => string | number | bigint): Buffer {
  const values = new Array<string | number | bigint>(length);
  for (let row = 0; row < length; row++) values[row] = at(row);
  return Buffer.from(values.join(BETWEEN_VALUES));
}

function joinedNumbers({ length, values, validity }: Vector): Buffer {
  if (!(values instanceof BigInt64Array))
    return joinedBy(length, (row) =>
      !isValid(validity, row) ? ESCAPE : Object.is(values[row], -0) ? "-0" : (values[row] as number),
    );
  const halves = new Int32Array(values.buffer, values.byteOffset, length * 2);
  return joinedBy(length, (row) => {
    if (!isValid(validity, row)) return ESCAPE;
    return halves[2 * row + 1] === halves[2 * row] >> 31 ? halves[2 * row] : values[row];
  });
}

/** The fields that hold a result: one, unless it is a struct. */
function resultFields(vector: Vector): Buffer[] {
  const { length, validity, dtype } = vector;
  const { kind } = valueType(dtype);
  if (fixedArrayType(dtype)) return [joinedNumbers(vector)];
  if (kind === "str" || kind === "object") return [joinedBytes(vector, packOf(vector) as Bytes, LETTERS)];
  if (kind !== "struct") return [joinedBy(length, (row) => toText(physicalAt(vector, row), dtype) ?? ESCAPE)];
  const { fields } = packOf(vector) as { readonly fields: readonly Vector[] };
  return [joinedBy(length, (row) => Number(isValid(validity, row))), ...fields.flatMap(resultFields)];
}

/** The lines for some rows, whose first `carried` vectors are text to be written as it is. `run` is where their input began. */
export function* linesOf(batch: Batch, carried: number, run: bigint): Generator<Buffer> {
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
