import { MICROSECOND, TYPE, zoneFromArrow } from "../../engine/arrow/types.js";
import { type DType, listOf, NULL, TIMEDELTA } from "../../plan/dtype.js";
import type { Hint } from "../interchange/metadata.js";

// Arrow's writers put their schema in a Parquet footer, and only it has zones, durations and dictionaries.
// Most files have one, so its few fields are read here: loading apache-arrow would cost more than the whole call.

const MILLISECOND = 1;
const DEEPEST = 64;

/** A table of a FlatBuffer. Fields go by their position in Arrow's Schema.fbs and Message.fbs. */
class FlatTable {
  readonly #bytes: Buffer;
  readonly #at: number;

  constructor(bytes: Buffer, pointer: number) {
    this.#bytes = bytes;
    this.#at = pointer + bytes.readUInt32LE(pointer);
  }

  #read<T>(position: number, read: (at: number) => T): T | undefined {
    const offsets = this.#at - this.#bytes.readInt32LE(this.#at);
    const slot = 4 + 2 * position;
    const offset = slot < this.#bytes.readUInt16LE(offsets) ? this.#bytes.readUInt16LE(offsets + slot) : 0;
    return offset ? read(this.#at + offset) : undefined;
  }

  #vector<T>(position: number, read: (start: number, length: number) => T): T | undefined {
    return this.#read(position, (at) => {
      const start = at + this.#bytes.readUInt32LE(at);
      return read(start + 4, Math.min(this.#bytes.readUInt32LE(start), this.#bytes.length));
    });
  }

  /** A byte, or a short that is known to be small. */
  small(position: number): number | undefined {
    return this.#read(position, (at) => this.#bytes[at]);
  }

  table(position: number): FlatTable | undefined {
    return this.#read(position, (at) => new FlatTable(this.#bytes, at));
  }

  text(position: number): string | undefined {
    return this.#vector(position, (start, length) => this.#bytes.toString("utf8", start, start + length));
  }

  tables(position: number): FlatTable[] {
    return (
      this.#vector(position, (start, length) => Array.from({ length }, (_, i) => new FlatTable(this.#bytes, start + 4 * i))) ?? []
    );
  }
}

const unitOf = (field: FlatTable): number => field.table(3)?.small(0) ?? MILLISECOND;

function hintedType(field: FlatTable, depth: number): DType {
  if (depth > DEEPEST) throw new RangeError("The schema is too deep.");
  switch (field.small(2)) {
    case TYPE.timestamp:
      return { kind: "datetime", zone: zoneFromArrow(field.table(3)?.text(1)) };
    case TYPE.duration:
      return !depth || unitOf(field) === MICROSECOND ? TIMEDELTA : NULL;
    case TYPE.list:
    case TYPE.largeList:
    case TYPE.fixedSizeList:
    case TYPE.map:
      return listOf(hintedType(field.tables(5)[0], depth + 1));
    case TYPE.struct:
      return { kind: "struct", fields: field.tables(5).map((child) => ({ name: "", dtype: hintedType(child, depth + 1) })) };
    default:
      return NULL;
  }
}

/** What the value of the key `ARROW:schema` says of each column. Nothing, if it cannot be read. */
export function arrowHints(base64: string | undefined): Map<string, Hint> {
  if (!base64) return new Map();
  try {
    const bytes = Buffer.from(base64, "base64");
    // The message follows its length, and since Arrow 0.15 a marker before that.
    const message = new FlatTable(bytes, bytes.readInt32LE(0) === -1 ? 8 : 4);
    const hintOf = (field: FlatTable): Hint => ({
      dtype: hintedType(field, 0),
      unit: field.small(2) === TYPE.duration ? unitOf(field) : undefined,
      category: field.table(4) && { ordered: field.table(4)?.small(2) === 1 },
    });
    return new Map(
      message
        .table(2)
        ?.tables(1)
        .map((field) => [field.text(0) ?? "", hintOf(field)]),
    );
  } catch {
    return new Map();
  }
}
