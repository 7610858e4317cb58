import { LIMITS, limitExceeded, mebibytes } from "../limits.js";

// Zstandard (RFC 8878). fzstd decodes the blocks. The frames are walked here, so that only one block is unpacked at a time
// and so that checksums, which fzstd passes over, are verified.

const FRAME = 0xfd2fb528;
const isSkippable = (magic: number): boolean => magic >>> 4 === 0x184d2a5;
const RUN_LENGTH_BLOCK = 1;
const LARGEST_BLOCK = 1 << 17;

/** Takes exact numbers of bytes from a stream. */
class ByteReader {
  readonly #chunks: AsyncIterator<Buffer>;
  #held: Buffer = Buffer.alloc(0);

  constructor(chunks: AsyncIterator<Buffer>) {
    this.#chunks = chunks;
  }

  async has(count: number): Promise<boolean> {
    while (this.#held.length < count) {
      const { done, value } = await this.#chunks.next();
      if (done) return false;
      this.#held = Buffer.concat([this.#held, value]);
    }
    return true;
  }

  async take(count: number): Promise<Buffer> {
    if (!(await this.has(count))) throw new Error("unexpected end of file");
    const taken = this.#held.subarray(0, count);
    this.#held = this.#held.subarray(count);
    return taken;
  }
}

/** What follows a frame's magic number. `window` is how many bytes of earlier output the decoder must hold. */
async function frameHeader(input: ByteReader): Promise<{ bytes: Buffer; window: number; hasChecksum: boolean }> {
  const [flags] = await input.take(1);
  const isOneSegment = (flags & 32) !== 0;
  const dictionaryBytes = [0, 1, 2, 4][flags & 3];
  const sizeBytes = [isOneSegment ? 1 : 0, 2, 4, 8][flags >> 6];
  const rest = await input.take((isOneSegment ? 0 : 1) + dictionaryBytes + sizeBytes);
  const window = isOneSegment
    ? rest.subarray(dictionaryBytes).reduceRight((size, byte) => size * 256 + byte, 0)
    : 2 ** (10 + (rest[0] >> 3)) * (1 + (rest[0] & 7) / 8);
  return { bytes: Buffer.concat([Buffer.of(flags), rest]), window, hasChecksum: (flags & 4) !== 0 };
}

let hashes: ReturnType<typeof loadHashes> | undefined;
const loadHashes = async () => (await import("xxhash-wasm")).default();

async function* frame(path: string, magic: Buffer, input: ByteReader): AsyncGenerator<Buffer> {
  const { bytes, window, hasChecksum } = await frameHeader(input);
  if (window > LIMITS.zstdWindow)
    throw limitExceeded(path, `was compressed with a window over ${mebibytes(LIMITS.zstdWindow)}. Unpack it first.`);
  hashes ??= loadHashes();
  const [{ Decompress }, { create64 }] = await Promise.all([import("fzstd"), hashes]);
  const [hash, output] = [create64(), [] as Buffer[]];
  const decoder = new Decompress((block) => {
    hash.update(block);
    if (block.length) output.push(Buffer.from(block));
  });
  decoder.push(Buffer.concat([magic, bytes]));
  for (let isLast = false; !isLast; ) {
    const start = await input.take(3);
    const fields = start.readUIntLE(0, 3);
    if (fields >> 3 > LARGEST_BLOCK) throw new Error("invalid block");
    isLast = (fields & 1) === 1;
    const block = await input.take(((fields >> 1) & 3) === RUN_LENGTH_BLOCK ? 1 : fields >> 3);
    const checksum = await input.take(isLast && hasChecksum ? 4 : 0);
    decoder.push(Buffer.concat([start, block, checksum]), isLast);
    if (checksum.length && checksum.readUInt32LE() !== Number(hash.digest() & 0xffffffffn)) throw new Error("wrong checksum");
    yield* output.splice(0);
  }
}

export async function* unzstd(path: string, chunks: AsyncGenerator<Buffer>): AsyncGenerator<Buffer> {
  const input = new ByteReader(chunks);
  try {
    while (await input.has(1)) {
      const magic = await input.take(4);
      if (magic.readUInt32LE() === FRAME) yield* frame(path, magic, input);
      else if (!isSkippable(magic.readUInt32LE())) throw new Error("invalid frame");
      else
        for (let left = (await input.take(4)).readUInt32LE(); left > 0; left -= LARGEST_BLOCK)
          await input.take(Math.min(left, LARGEST_BLOCK));
    }
  } finally {
    await chunks.return(undefined);
  }
}
