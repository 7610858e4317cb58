import { createReadStream } from "node:fs";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { PintailError } from "../../errors.js";
import { badFile, fileError } from "../file-errors.js";
import { onlyTarEntry, onlyZipEntry } from "./archives.js";
import { unbzip2 } from "./bzip2.js";
import { unzstd } from "./zstd.js";

/** A layer of compression or an archive round a file's text. */
export type Packing = "gzip" | "zstd" | "bzip2" | "zip" | "tar";

/** The extensions that packing adds to a name, as part of a pattern. */
export const PACKED_EXTENSION = "(?:\\.tar)?(?:\\.(?:gz|gzip|tgz|zst|zstd|bz2|tbz2?|xz|txz|lz4|7z|zip))?";

const MAGIC_NUMBERS: readonly (readonly [RegExp, Packing])[] = [
  [/^1f8b/, "gzip"],
  [/^(28b52ffd|5.2a4d18)/, "zstd"],
  [/^425a683[1-9](314159265359|177245385090)/, "bzip2"],
  [/^504b0304/, "zip"],
];

/** How a file that starts with these bytes is packed, whatever its name. */
export function packingOf(start: Buffer): Packing | undefined {
  if (/^ustar( {2})?\0/.test(start.toString("latin1", 257, 265))) return "tar";
  const hex = start.toString("hex", 0, 10);
  return MAGIC_NUMBERS.find(([magic]) => magic.test(hex))?.[1];
}

async function* fileChunks(path: string, size: number): AsyncGenerator<Buffer> {
  yield* createReadStream(path, { highWaterMark: size });
}

async function* gunzip(chunks: AsyncGenerator<Buffer>, size: number): AsyncGenerator<Buffer> {
  yield* pipeline(chunks, createGunzip({ chunkSize: size }), () => {});
}

/** A file's bytes, in pieces of about `size`, from inside these layers. They are outermost first, and only that may be a zip. */
export async function* unpackFile(path: string, layers: readonly Packing[], size: number): AsyncGenerator<Buffer> {
  const open = (chunks: AsyncGenerator<Buffer>, layer: Packing): AsyncGenerator<Buffer> => {
    if (layer === "zip") return onlyZipEntry(path);
    if (layer === "tar") return onlyTarEntry(path, chunks);
    return layer === "gzip" ? gunzip(chunks, size) : layer === "zstd" ? unzstd(path, chunks) : unbzip2(chunks);
  };
  try {
    yield* layers.reduce(open, fileChunks(path, size));
  } catch (cause) {
    const known = fileError(cause, path, "read");
    if (known instanceof PintailError || !layers.length || /MODULE_NOT_FOUND/.test(`${(cause as { code?: string }).code}`))
      throw known;
    throw badFile(path, `is packed with ${layers.join(" and ")}, but damaged or cut short (${(cause as Error).message}).`, cause);
  }
}
