// The decoder cannot wait for input within a block, so this much is read ahead. No compressed block is longer.
const LONGEST_BLOCK = 2_400_000;
const PIECE = 1 << 16;

// The parts of unbzip2-stream that are used here.

interface Bits {
  readonly bytesRead: number;
}

type BitIterator = (nextBuffer: () => Buffer) => Bits;

interface Decoder {
  /** Reads the start of a stream, and gives its block size in hundreds of thousands of bytes. */
  header(bits: Bits): number;
  /** Unpacks one block, and gives the stream's checksum so far, or null at its end. */
  decompress(bits: Bits, write: (byte: number) => void, scratch: Int32Array, size: number, checksum: number): number | null;
}

/** Unpacks a block at a time. The package's own stream would unpack all the blocks of its last megabyte at once, without bound. */
export async function* unbzip2(chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const [{ default: bzip2 }, { default: bitIterator }]: [{ default: Decoder }, { default: BitIterator }] = await Promise.all([
    // @ts-expect-error: the package has no types
    import("unbzip2-stream/lib/bzip2.js"),
    // @ts-expect-error: the package has no types
    import("unbzip2-stream/lib/bit_iterator.js"),
  ]);
  const input: Buffer[] = [];
  let received = 0;
  const hasMore = async (used: number): Promise<boolean> => {
    while (received - used < LONGEST_BLOCK) {
      const { done, value } = await chunks.next();
      if (done) break;
      input.push(value);
      received += value.length;
    }
    return received > used;
  };
  const output: Buffer[] = [];
  let [piece, filled] = [Buffer.allocUnsafe(PIECE), 0];
  const write = (byte: number): void => {
    piece[filled++] = byte;
    if (filled < PIECE) return;
    output.push(piece);
    [piece, filled] = [Buffer.allocUnsafe(PIECE), 0];
  };
  try {
    await hasMore(0);
    const bits = bitIterator(() => {
      if (!input.length) throw new Error("unexpected end of file");
      return input.shift() as Buffer;
    });
    // Parallel compressors write several streams, one after another.
    while (await hasMore(bits.bytesRead)) {
      const scratch = new Int32Array(100_000 * bzip2.header(bits));
      for (let checksum: number | null = 0; checksum !== null; await hasMore(bits.bytesRead)) {
        checksum = bzip2.decompress(bits, write, scratch, scratch.length, checksum);
        yield* output.splice(0);
      }
    }
    if (filled) yield piece.subarray(0, filled);
  } finally {
    await chunks.return(undefined);
  }
}
