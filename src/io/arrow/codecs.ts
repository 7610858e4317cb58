import zlib from "node:zlib";
import type { Arrow } from "../../engine/arrow/load.js";
import { asBuffer } from "../../plan/bytes.js";

// Node has Zstandard from 22.15.
const zstd = zlib as { zstdCompressSync?(bytes: Uint8Array): Uint8Array };

export const canWriteZstd = (): boolean => zstd.zstdCompressSync !== undefined;

/** apache-arrow comes without codecs. Those that the program has registered itself stay. */
export async function registerCodecs({ compressionRegistry, CompressionType }: Arrow): Promise<void> {
  const [lz4, { decompress }] = await Promise.all([import("lz4-napi"), import("fzstd")]);
  // Arrow lays typed arrays over the result, so it must start on a boundary.
  const aligned = (bytes: Uint8Array): Uint8Array =>
    bytes.byteOffset % 8 ? new Uint8Array(bytes) : new Uint8Array(bytes.buffer, bytes.byteOffset, bytes.length);
  const codecs = [
    [
      CompressionType.LZ4_FRAME,
      (bytes: Uint8Array) => lz4.compressFrameSync(asBuffer(bytes)),
      (bytes: Uint8Array) => lz4.decompressFrameSync(asBuffer(bytes)),
    ],
    [CompressionType.ZSTD, zstd.zstdCompressSync, decompress],
  ] as const;
  for (const [type, encode, decode] of codecs) {
    const present = compressionRegistry.get(type);
    if (!present?.decode || (encode && !present.encode))
      compressionRegistry.set(type, {
        encode: present?.encode ?? encode,
        decode: present?.decode ?? ((bytes) => aligned(decode(bytes))),
      });
  }
}

interface Compressing {
  _compressBodyBuffers(buffers: readonly ArrayBufferView[]): { readonly buffers: readonly Uint8Array[] };
}

/**
 * The format puts a buffer's original size in front of its compressed bytes. apache-arrow 21 puts the compressed size there,
 * which its own reader ignores and every other refuses.
 */
export function withOriginalSizes<W extends object>(writer: W): W {
  const compress = (writer as Compressing)._compressBodyBuffers.bind(writer);
  (writer as Compressing)._compressBodyBuffers = (originals) => {
    const result = compress(originals);
    for (const [i, { byteLength }] of originals.entries()) {
      const prefix = asBuffer(result.buffers[2 * i]);
      // A size of -1 marks a buffer that was left as it is.
      if (prefix.length && prefix.readBigInt64LE() >= 0) prefix.writeBigInt64LE(BigInt(byteLength));
    }
    return result;
  };
  return writer;
}
