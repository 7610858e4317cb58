import { createHash, randomUUID } from "node:crypto";
import { PintailError } from "../../../errors.js";
import { unlessAborted } from "../../interrupt/abort.js";
import type { SparkChannel } from "../channel.js";
import type { Message } from "../protocol.js";

// Below the smallest limit on a message that a connection string may set.
const CHUNK_BYTES = 2 ** 15;

const CRC_OF_BYTE = Int32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

/** zlib has this only from Node 20.15. */
function crc32(bytes: Uint8Array): number {
  return ~bytes.reduce((crc, byte) => CRC_OF_BYTE[(crc ^ byte) & 255] ^ (crc >>> 8), -1) >>> 0;
}

function requestsFor(name: string, bytes: Buffer): Message[] {
  // Spark sees the end of a file only in a chunk after the first.
  const size = Math.min(CHUNK_BYTES, Math.ceil(bytes.length / 2));
  const [initialChunk, ...rest] = Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => {
    const data = bytes.subarray(i * size, (i + 1) * size);
    return { data, crc: crc32(data) };
  });
  const beginChunk = { name: `files/${name}`, totalBytes: bytes.length, numChunks: rest.length + 1, initialChunk };
  return [{ beginChunk }, ...rest.map((chunk) => ({ chunk }))];
}

/** The files of one session, which Spark copies to each executor. */
export class Artifacts {
  readonly #channel: SparkChannel;
  /** Makes the names this session's own, since a task finds a file by its name alone. */
  readonly #salt = randomUUID();
  readonly #sent = new Map<string, Promise<void>>();

  constructor(channel: SparkChannel) {
    this.#channel = channel;
  }

  async #send(name: string, text: string): Promise<void> {
    const { artifacts } = await this.#channel.call("AddArtifacts", requestsFor(name, Buffer.from(text)), {});
    if (!artifacts[0]?.isCrcSuccessful)
      throw new PintailError("CONNECTION_FAILED", "A function's module reached Spark damaged. Run the query again.");
  }

  /** Sends a file, once, and gives its name. The name follows from the text, since Spark never replaces a file. */
  async add(text: string, extension: string, signal: AbortSignal | undefined): Promise<string> {
    const name = `pintail-${createHash("sha256").update(this.#salt).update(text).digest("hex").slice(0, 24)}.${extension}`;
    const sending = this.#sent.get(name) ?? this.#send(name, text);
    this.#sent.set(name, sending);
    sending.catch(() => this.#sent.delete(name));
    await unlessAborted(sending, signal);
    return name;
  }
}
