import { constants, createReadStream, createWriteStream } from "node:fs";
import { copyFile } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { discard, scratchPath } from "../../engine/session/scratch.js";
import { PintailError, quote } from "../../errors.js";
import { badFile } from "../file-errors.js";
import { loadIconv, UTF8 } from "../text/encodings.js";
import { openText, type TextFile, textHead, textTail } from "../text/text-file.js";

/** How text becomes the bytes of a file. */
export interface TextOutput {
  readonly gzip: boolean;
  readonly encoding: string;
  /** The file starts with a byte-order mark. */
  readonly marked: boolean;
  readonly lineEnd: string;
  readonly signal: AbortSignal | undefined;
}

type Pieces = AsyncIterable<string | Buffer>;

async function* encoded(pieces: Pieces, encoding: string): AsyncGenerator<Buffer> {
  const iconv = await loadIconv();
  const decoder = new TextDecoder(UTF8, { ignoreBOM: true });
  const encode = (text: string): Buffer => iconv.encode(text, encoding as "utf8", { addBOM: false });
  const survives = (text: string): boolean => iconv.decode(encode(text), encoding as "utf8", { stripBOM: false }) === text;
  for await (const piece of pieces) {
    const text = typeof piece === "string" ? piece : decoder.decode(piece, { stream: true });
    const lost = /^(utf|ucs)/i.test(encoding) || survives(text) ? undefined : [...text].find((character) => !survives(character));
    if (lost)
      throw new PintailError(
        "INVALID_VALUE",
        `${quote(lost)} cannot be written in ${encoding}. Use { encoding: "utf-8-sig" } for Excel.`,
      );
    yield encode(text);
  }
}

/** Opens a file that is to be appended to, after checking that it is stored as the new rows will be. Null if it is empty. */
export async function openForAppend(path: string, output: TextOutput): Promise<TextFile | null> {
  const file = await openText(path, output.encoding, output.signal);
  if (!(await textHead(file, 1))) return null;
  const spelt = (name: string): string => name.toLowerCase().replace(/[^a-z\d]|le$/g, "");
  if (file.packing.join() === (output.gzip ? "gzip" : "") && spelt(file.encoding) === spelt(output.encoding)) return file;
  throw badFile(
    path,
    `has another compression or encoding (${file.packing.join(" and ") || "none"}, ${file.encoding}) than the rows to append. Pass the same.`,
  );
}

/** Streams UTF-8 text into a new file, after the content of `existing`. */
export async function writeText(path: string, pieces: Pieces, output: TextOutput, existing: TextFile | null): Promise<void> {
  const unended = existing !== null && !/[\r\n]\0*$/.test(await textTail(existing, 4));
  async function* whole(): Pieces {
    if (output.marked && !existing) yield "\ufeff";
    if (unended) yield output.lineEnd;
    yield* pieces;
  }
  if (existing) await copyFile(existing.path, path, constants.COPYFILE_FICLONE);
  const bytes = output.encoding === UTF8 ? whole() : encoded(whole(), output.encoding);
  // Gzip files that are joined end to end are one gzip file.
  const sink = createWriteStream(path, { flags: "a" });
  await (output.gzip ? pipeline(bytes, createGzip(), sink) : pipeline(bytes, sink));
}

/** The bytes of a file that the engine wrote. */
async function* bytesOf(path: string, signal: AbortSignal | undefined): AsyncGenerator<Buffer> {
  for await (const bytes of createReadStream(path, { highWaterMark: 1 << 20 })) {
    throwIfAborted(signal);
    yield bytes;
  }
}

/**
 * Has the engine write plain UTF-8 with `copy`, then makes the file from that: behind `preamble`, encoded, compressed or appended.
 * When none of those applies, the engine writes the file itself.
 */
export async function writeThrough(
  path: string,
  preamble: string,
  output: TextOutput,
  existing: TextFile | null,
  copy: (path: string) => Promise<void>,
): Promise<void> {
  if (!preamble && !existing && !output.gzip && !output.marked && output.encoding === UTF8) return copy(path);
  const body = scratchPath(dirname(path), "tmp");
  async function* pieces(): Pieces {
    yield preamble;
    yield* bytesOf(body, output.signal);
  }
  try {
    await copy(body);
    await writeText(path, pieces(), output, existing);
  } finally {
    await discard(body);
  }
}
