import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { asBuffer } from "../../plan/bytes.js";
import type { Footer, Page } from "./footers.js";
import { type PageHeader, parseThrift, readingRanges } from "./thrift.js";

// pandas keeps the order of categories, and those that no row uses, only as a column's dictionary page. DuckDB does not show it.

const CODECS = ["UNCOMPRESSED", "SNAPPY", "GZIP", "LZO", "BROTLI", "LZ4", "ZSTD", "LZ4_RAW"];

async function decompressed(codec: number, bytes: Buffer, size: number): Promise<Uint8Array> {
  switch (CODECS[codec]) {
    case "UNCOMPRESSED":
      return bytes;
    case "SNAPPY": {
      const output = new Uint8Array(size);
      (await import("hyparquet/src/snappy.js")).snappyUncompress(bytes, output);
      return output;
    }
    case "GZIP":
      return gunzipSync(bytes);
    case "BROTLI":
      return brotliDecompressSync(bytes);
    case "ZSTD":
      return (await import("fzstd")).decompress(bytes);
    case "LZ4_RAW":
      // The library wants a block's size in front of it.
      return (await import("lz4-napi")).uncompress(Buffer.concat([asBuffer(Uint32Array.of(size)), bytes]));
    default:
      throw new Error(`The codec ${CODECS[codec]} is not supported.`);
  }
}

async function textsOf(page: Buffer, codec: number): Promise<string[]> {
  const [{ field_2: size, field_3: packedSize, field_7: dictionary }, body] = await parseThrift<PageHeader>(page);
  if (!dictionary.field_1) return [];
  const bytes = asBuffer(await decompressed(codec, body.subarray(0, packedSize), size));
  const texts: string[] = [];
  for (let at = 0; texts.length < dictionary.field_1; at += 4 + bytes.readUInt32LE(at))
    texts.push(bytes.toString("utf8", at + 4, at + 4 + bytes.readUInt32LE(at)));
  return texts;
}

/** The entries of a text column's dictionaries, in order. `readRemote` is for a file of which only the footer is here. */
export function readDictionary(
  { path, columns, stored }: Footer,
  name: string,
  readRemote?: (page: Page) => Promise<Buffer>,
): Promise<Set<string>> {
  return readingRanges(path, async (read) => {
    const entries = new Set<string>();
    for (const page of columns.find((column) => column.name === name)?.dictionaries ?? []) {
      for (const text of await textsOf(await (readRemote?.(page) ?? read(page.start, page.end)), page.codec)) entries.add(text);
      // pandas repeats the whole dictionary in every row group.
      if (entries.size === stored.hints.get(name)?.category?.count) break;
    }
    return entries;
  });
}
