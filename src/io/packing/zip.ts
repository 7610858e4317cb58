import { createWriteStream } from "node:fs";
import { Readable } from "node:stream";
import { pipeline } from "node:stream/promises";
import zlib from "node:zlib";
import type { Entry, ZipFile } from "yauzl";
import { PintailError } from "../../errors.js";
import { badFile, fileError } from "../file-errors.js";

// yauzl checks no checksum. Node can compute one from 20.15.
const { crc32 } = zlib as { crc32?(bytes: Uint8Array, sum: number): number };

export interface Archive {
  /** The unpacked size of each file. Reading fails as soon as a file outgrows it. */
  readonly sizes: ReadonlyMap<string, number>;
  read(name: string): AsyncGenerator<Buffer>;
  close(): void;
}

/** Opens a zip file without unpacking anything. The caller must close it. */
export async function openArchive(path: string): Promise<Archive> {
  const { default: yauzl } = await import("yauzl");
  const damaged = (cause: unknown): unknown => {
    const known = fileError(cause, path, "read");
    return known instanceof PintailError ? known : badFile(path, `is damaged or cut short: ${(cause as Error).message}`, cause);
  };
  const entries = new Map<string, Entry>();
  const zip = await new Promise<ZipFile>((resolve, reject) => {
    yauzl.open(path, { autoClose: false }, (error, opened) => {
      if (error) return reject(damaged(error));
      opened.on("entry", (entry: Entry) => entry.fileName.endsWith("/") || entries.set(entry.fileName, entry));
      opened.on("end", () => resolve(opened));
      opened.on("error", (cause) => {
        opened.close();
        reject(damaged(cause));
      });
    });
  });
  return {
    sizes: new Map([...entries].map(([name, entry]) => [name, entry.uncompressedSize])),
    async *read(name) {
      try {
        const entry = entries.get(name) as Entry;
        const content = await new Promise<Readable>((resolve, reject) => {
          zip.openReadStream(entry, (error, stream) => (error ? reject(error) : resolve(stream)));
        });
        let [sum, size] = [0, 0];
        for await (const bytes of content) {
          [sum, size] = [crc32?.(bytes, sum) ?? entry.crc32, size + bytes.length];
          if (size === entry.uncompressedSize && sum !== entry.crc32) throw new Error(`${name} does not match its checksum.`);
          yield bytes;
        }
      } catch (cause) {
        throw damaged(cause);
      }
    },
    close: () => zip.close(),
  };
}

export type Content = Iterable<string> | AsyncIterable<string | Buffer>;

/** Streams files into a new zip file, one after another. */
export async function writeArchive(path: string, entries: ReadonlyMap<string, Content>): Promise<void> {
  const zip = new (await import("yazl")).default.ZipFile();
  const output = zip.outputStream as Readable;
  const sources = [...entries].map(([name, content]) => [name, Readable.from(content, { objectMode: false })] as const);
  zip.on("error", (error) => output.destroy(error));
  for (const [name, source] of sources)
    zip.addReadStream(
      source.on("error", (error) => output.destroy(error)),
      name,
    );
  zip.end();
  try {
    await pipeline(output, createWriteStream(path));
  } finally {
    for (const [, source] of sources) source.destroy();
  }
}
