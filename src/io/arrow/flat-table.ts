/** A table of a FlatBuffer, the encoding of Arrow's metadata. Fields go by their position. Whatever lies past the end is a `RangeError`. */
export class FlatTable {
  readonly #bytes: Buffer;
  readonly #at: number;

  /** `pointer` is where the offset to the table is. */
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

  /** The bytes of a vector whose items have `size` bytes each. */
  #vector<T>(position: number, size: number, read: (start: number, length: number) => T): T | undefined {
    return this.#read(position, (at) => {
      const start = at + this.#bytes.readUInt32LE(at);
      const length = this.#bytes.readUInt32LE(start);
      if (start + 4 + length * size > this.#bytes.length) throw new RangeError("A list in its metadata runs past the end.");
      return read(start + 4, length);
    });
  }

  /** A byte, or a short that is known to be small. */
  small(position: number): number | undefined {
    return this.#read(position, (at) => this.#bytes.readUInt8(at));
  }

  long(position: number): number {
    return this.#read(position, (at) => Number(this.#bytes.readBigInt64LE(at))) ?? 0;
  }

  table(position: number): FlatTable | undefined {
    return this.#read(position, (at) => new FlatTable(this.#bytes, at));
  }

  text(position: number): string | undefined {
    return this.#vector(position, 1, (start, length) => this.#bytes.toString("utf8", start, start + length));
  }

  tables(position: number): FlatTable[] {
    const read = (start: number, length: number): FlatTable[] =>
      Array.from({ length }, (_, i) => new FlatTable(this.#bytes, start + 4 * i));
    return this.#vector(position, 4, read) ?? [];
  }

  /** A vector of structs, each of `width` 64-bit integers. */
  structs(position: number, width: number): number[][] {
    const read = (start: number, length: number): number[][] =>
      Array.from({ length }, (_, i) =>
        Array.from({ length: width }, (_, j) => Number(this.#bytes.readBigInt64LE(start + 8 * (i * width + j)))),
      );
    return this.#vector(position, 8 * width, read) ?? [];
  }
}
