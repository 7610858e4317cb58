import { open } from "node:fs/promises";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { Engine, RunOptions } from "../../engine/engine.js";
import { throwIfAborted } from "../../engine/raised.js";
import { asBuffer } from "../../plan/bytes.js";
import { INT64, STR } from "../../plan/dtype.js";
import { vectorToArray } from "../../plan/vector.js";
import { dictionaryPages } from "../../sql/duckdb/parquet.js";
import { badFile, fileError } from "../file-errors.js";
import type { Footer } from "./footers.js";

// pandas keeps the order of categories, and those that no row uses, only as a column's dictionary page. DuckDB does not show it.

async function decompressed(codec: string, bytes: Buffer, size: number): Promise<Uint8Array> {
  switch (codec) {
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
      throw new Error(`The codec ${codec} is not supported.`);
  }
}

async function textsOf(page: Buffer, codec: string): Promise<string[]> {
  const { deserializeTCompactProtocol } = await import("hyparquet/src/thrift.js");
  const reader = { view: new DataView(page.buffer, page.byteOffset, page.length), offset: 0 };
  const { field_2: size, field_3: packedSize, field_7: dictionary } = deserializeTCompactProtocol(reader);
  if (!dictionary.field_1) return [];
  const bytes = asBuffer(await decompressed(codec, page.subarray(reader.offset, reader.offset + packedSize), size));
  const texts: string[] = [];
  for (let at = 0; texts.length < dictionary.field_1; at += 4 + bytes.readUInt32LE(at))
    texts.push(bytes.toString("utf8", at + 4, at + 4 + bytes.readUInt32LE(at)));
  return texts;
}

async function readPage(path: string, codec: string, start: number, end: number): Promise<string[]> {
  const file = await open(path).catch((error) => Promise.reject(fileError(error, path, "read")));
  try {
    const { buffer } = await file.read(Buffer.alloc(Math.min(end, (await file.stat()).size) - start), 0, undefined, start);
    return await textsOf(buffer, codec);
  } catch (cause) {
    throw badFile(path, "has a column whose categories cannot be read.", cause);
  } finally {
    await file.close();
  }
}

/** For each file, the entries of each of these text columns' dictionaries, in order. */
export async function readDictionaries(
  engine: Engine,
  footers: readonly Footer[],
  columns: readonly string[],
  run: RunOptions,
): Promise<Map<string, Map<string, Set<string>>>> {
  const byPath = new Map(footers.map((footer) => [footer.path, footer]));
  const found = new Map(footers.map(({ path }) => [path, new Map(columns.map((name) => [name, new Set<string>()]))]));
  const spellings = new Set(
    footers.flatMap((footer) => footer.columns.filter(({ name }) => columns.includes(name)).map(({ spelling }) => spelling)),
  );
  if (!spellings.size) return found;
  const { length, vectors } = await engine.fetch(
    dictionaryPages([...byPath.keys()], [...spellings]),
    [STR, STR, STR, INT64, INT64],
    run,
  );
  const [paths, names, codecs, starts, ends] = vectors.map((vector) => vectorToArray(vector)) as [
    string[],
    string[],
    string[],
    number[],
    number[],
  ];
  for (let row = 0; row < length; row++) {
    throwIfAborted(run.signal);
    const footer = byPath.get(paths[row]);
    const name = footer?.columns.find(({ spelling }) => spelling === names[row])?.name as string;
    const [entries, category] = [found.get(paths[row])?.get(name), footer?.stored.hints.get(name)?.category];
    // pandas repeats the whole dictionary in every row group.
    if (!entries || !category || entries.size === category.count) continue;
    for (const text of await readPage(paths[row], codecs[row], starts[row], ends[row])) entries.add(text);
  }
  return found;
}
