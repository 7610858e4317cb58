import { allocateBytes, copyBytes } from "../../plan/bytes.js";
import { BINARY, type DType, valueType } from "../../plan/dtype.js";
import type { Physical } from "../../plan/expr.js";
import { ESCAPE, ESCAPED } from "../../plan/lines.js";
import { allValid, buildVector, fixedArrayType, packedVector, setMissing, type Vector } from "../../plan/vector.js";

// Turns the lines that an executor's process gets into vectors. `plan/lines.ts` describes them.

const [TAB, LINE_END, MINUS, POINT, ZERO, ESCAPE_BYTE] = Buffer.from(`\t\n-.0${ESCAPE}`);
const UNESCAPED = new Uint8Array(128);
for (const [character, letter] of ESCAPED) UNESCAPED[letter.charCodeAt(0)] = character.charCodeAt(0);

// Up to this many digits are exact as a double, and so is their quotient by a power of ten, once rounded.
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = Array.from({ length: EXACT_DIGITS + 1 }, (_, power) => Number(`1e${power}`));

/** The number that is written from `start` up to `end`. */
function numberIn(data: Buffer, start: number, end: number): number {
  const first = data[start] === MINUS ? start + 1 : start;
  if (end - first > EXACT_DIGITS) return Number(data.toString("latin1", start, end));
  let digits = 0;
  let decimals = 0;
  for (let at = first; at < end; at++) {
    const digit = data[at] - ZERO;
    if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
    else if (data[at] === POINT) decimals = end - at - 1;
    else return Number(data.toString("latin1", start, end));
  }
  return (first === start ? digits : -digits) / POWERS_OF_TEN[decimals];
}

function fromText(text: string | null, given: DType): Physical {
  if (text === null) return null;
  const dtype = valueType(given);
  const parts = (): (string | null)[] => JSON.parse(text);
  if (dtype.kind === "list") return parts().map((item) => fromText(item, dtype.item));
  if (dtype.kind === "struct") return parts().map((part, i) => fromText(part, dtype.fields[i].dtype));
  if (dtype.kind === "binary") return Uint8Array.from(Buffer.from(text, "hex"));
  if (dtype.kind === "decimal") return BigInt(text.replace(".", ""));
  if (dtype.kind === "bool") return text === "1";
  const ArrayType = fixedArrayType(dtype);
  if (!ArrayType) return text;
  return ArrayType === BigInt64Array || ArrayType === BigUint64Array ? BigInt(text) : Number(text);
}

/** Whole lines, each of `width` values. */
export class Lines {
  readonly length: number;
  readonly #data: Buffer;
  readonly #width: number;
  /** Without any, nothing is missing and no text needs unescaping. */
  readonly #hasEscapes: boolean;
  /** Where each value starts, row after row, and last where another would. */
  readonly #starts: Int32Array;

  constructor(data: Buffer, width: number) {
    let [starts, count] = [new Int32Array(2 + (data.length >> 3)), 0];
    for (let at = 0; at < data.length; at++) {
      const byte = data[at];
      if (byte !== TAB && byte !== LINE_END) continue;
      if (++count === starts.length) {
        const larger = new Int32Array(2 * count);
        larger.set(starts);
        starts = larger;
      }
      starts[count] = at + 1;
    }
    if (count % width) throw new Error(`The engine sent ${count} values for rows of ${width}.`);
    this.length = count / width;
    this.#data = data;
    this.#width = width;
    this.#hasEscapes = data.includes(ESCAPE_BYTE);
    this.#starts = starts;
  }

  #isMissing(cell: number): boolean {
    const start = this.#starts[cell];
    return this.#data[start] === ESCAPE_BYTE && this.#starts[cell + 1] === start + 2;
  }

  #validity(field: number): Uint8Array | null {
    if (!this.#hasEscapes) return null;
    let validity: Uint8Array | null = null;
    for (let row = 0; row < this.length; row++) {
      if (!this.#isMissing(row * this.#width + field)) continue;
      validity ??= allValid(this.length);
      setMissing(validity, row);
    }
    return validity;
  }

  #text(cell: number): string | null {
    return this.#isMissing(cell) ? null : this.#data.toString("utf8", this.#starts[cell], this.#starts[cell + 1] - 1);
  }

  #numbers(field: number): Float64Array {
    const [numbers, starts] = [new Float64Array(this.length), this.#starts];
    const [data, width] = [this.#data, this.#width];
    for (let row = 0, cell = field; row < numbers.length; row++, cell += width)
      if (data[starts[cell]] !== ESCAPE_BYTE) numbers[row] = numberIn(data, starts[cell], starts[cell + 1] - 1);
    return numbers;
  }

  /** Writes the halves of most values, which avoids making a bigint for each. */
  #longs(field: number, values: BigInt64Array | BigUint64Array): void {
    const [numbers, halves] = [this.#numbers(field), new Int32Array(values.buffer)];
    for (let row = 0; row < this.length; row++) {
      if (Number.isSafeInteger(numbers[row])) {
        halves[2 * row] = numbers[row];
        halves[2 * row + 1] = Math.floor(numbers[row] / 2 ** 32);
      } else values[row] = BigInt(this.#text(row * this.#width + field) as string);
    }
  }

  #bytes(field: number, dtype: DType, escaped: boolean): Vector {
    const [source, starts, width] = [this.#data, this.#starts, this.#width];
    let size = 0;
    for (let row = 0, cell = field; row < this.length; row++, cell += width) size += starts[cell + 1] - 1 - starts[cell];
    const [data, offsets] = [allocateBytes(size), new Int32Array(this.length + 1)];
    let end = 0;
    for (let row = 0, cell = field; row < this.length; row++, cell += width) {
      const from = starts[cell];
      const to = starts[cell + 1] - 1;
      if (!escaped) {
        copyBytes(source, from, to - from, data, end);
        end += to - from;
      } else if (!this.#isMissing(cell))
        for (let at = from; at < to; at++) data[end++] = source[at] === ESCAPE_BYTE ? UNESCAPED[source[++at]] : source[at];
      offsets[row + 1] = end;
    }
    return packedVector(dtype, this.length, escaped ? this.#validity(field) : null, { kind: "bytes", offsets, data });
  }

  /** A field's text as it came, to be written back unread. */
  verbatim(field: number): Vector {
    return this.#bytes(field, BINARY, false);
  }

  vector(field: number, dtype: DType): Vector {
    const [{ length }, { kind }, ArrayType] = [this, valueType(dtype), fixedArrayType(dtype)];
    if (kind === "str" || kind === "object") return this.#bytes(field, dtype, this.#hasEscapes);
    if (!ArrayType) return buildVector(dtype, length, (row) => fromText(this.#text(row * this.#width + field), dtype));
    const values = new ArrayType(length);
    if (values instanceof BigInt64Array || values instanceof BigUint64Array) this.#longs(field, values);
    else values.set(this.#numbers(field));
    return { dtype, length, values, validity: this.#validity(field) };
  }
}
