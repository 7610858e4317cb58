import { open, stat } from "node:fs/promises";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import type { PintailError } from "../../errors.js";
import { badFile, badLine, fileError } from "../file-errors.js";
import { type TemporaryFile, temporaryFile } from "../files/temporary.js";
import { type Packing, packingOf, unpackFile } from "../packing/unpack.js";
import { checkEncoding, decoderFor, markedEncoding, UTF8, unmarkedEncoding } from "./encodings.js";

/** A file of text, however it is packed and encoded. */
export interface TextFile {
  readonly path: string;
  /** Outermost first. */
  readonly packing: readonly Packing[];
  /** Holds the bytes in place of `path`, once they have been unpacked. */
  readonly copy?: TemporaryFile;
  readonly encoding: string;
  /** It starts with a byte-order mark. */
  readonly marked: boolean;
  /** Its first bytes show some letter, digit or sign. */
  readonly startsFilled: boolean;
  readonly signal: AbortSignal | undefined;
}

const CHUNK = 1 << 16;
const START = 2048;
const MOST_LAYERS = 3;

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^5041523115/, "is a Parquet file. Use readParquet."],
  [/^4152524f57310000/, "is an Arrow file. Use readIpc."],
  [/^d0cf11e0/, "is an Excel 97-2003 or password-protected workbook. Save it as .xlsx or CSV."],
  [/^255044462d/, "is a PDF document, not a table."],
  [/^fd377a585a00/, "is compressed with xz, which is not supported. Unpack it first, or use gzip, zstd or bzip2."],
  [/^04224d18/, "is compressed with LZ4, which is not supported. Unpack it first, or use gzip, zstd or bzip2."],
  [/^377abcaf/, "is a 7-Zip archive. Unpack it first."],
];

export async function readBytes(path: string, position: number, length: number): Promise<Buffer> {
  try {
    const handle = await open(path);
    const { buffer, bytesRead } = await handle.read(Buffer.alloc(length), 0, length, position).finally(() => handle.close());
    return buffer.subarray(0, bytesRead);
  } catch (error) {
    throw fileError(error, path, "read");
  }
}

type Stored = Pick<TextFile, "path" | "packing" | "copy" | "signal">;

/** The file that holds the bytes. */
export const storedPath = ({ path, copy }: Stored): string => copy?.path ?? path;

export const isGzip = ({ packing }: Stored): boolean => packing.length === 1 && packing[0] === "gzip";

/** The file's unpacked bytes, in pieces of about `size`. */
export async function* byteChunks(file: Stored, size = CHUNK): AsyncGenerator<Buffer> {
  for await (const bytes of unpackFile(storedPath(file), file.packing, size)) {
    throwIfAborted(file.signal);
    yield bytes;
  }
}

async function firstBytes(file: Stored): Promise<Buffer> {
  let start = Buffer.alloc(0);
  for await (const bytes of byteChunks(file)) {
    start = Buffer.concat([start, bytes]);
    if (start.length >= START) break;
  }
  return start;
}

/** Looks at the start of a file. A byte-order mark wins over `encoding`. */
export async function openText(path: string, encoding: string | undefined, signal: AbortSignal | undefined): Promise<TextFile> {
  const named = encoding === undefined ? undefined : await checkEncoding(encoding);
  const packing: Packing[] = [];
  let start = await readBytes(path, 0, START);
  for (let layer = packingOf(start); layer; layer = packingOf(start)) {
    if (packing.length === MOST_LAYERS || (layer === "zip" && packing.length))
      throw badFile(path, `holds another packed file (${layer}). Unpack it first.`);
    packing.push(layer);
    start = await firstBytes({ path, packing, signal });
  }
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start.toString("hex", 0, 8)));
  if (other) throw badFile(path, other[1]);
  const marked = markedEncoding(start);
  return {
    path,
    packing,
    encoding: marked ?? named ?? unmarkedEncoding(start),
    marked: marked !== undefined,
    startsFilled: start.some((byte) => byte > 32 && byte < 127),
    signal,
  };
}

/**
 * Opens files for a reader. Those whose packing the engine cannot read are unpacked once, into temporary files, unless only
 * the first rows are wanted. A tar file always is, since only its end shows that it holds one file.
 */
export async function openTexts(
  paths: readonly string[],
  { encoding, nrows, run }: { encoding: string | undefined; nrows: number | undefined; run: { signal?: AbortSignal } },
): Promise<TextFile[]> {
  const files: TextFile[] = [];
  for (const path of paths) {
    const file = await openText(path, encoding, run.signal);
    const stays = !file.packing.length || isGzip(file) || (nrows !== undefined && !file.packing.includes("tar"));
    files.push(stays ? file : { ...file, packing: [], copy: await temporaryFile("txt", byteChunks(file)) });
  }
  return files;
}

/** Whether a file holds nothing but white space. */
export async function isBlank(file: TextFile): Promise<boolean> {
  if (file.startsFilled) return false;
  for await (const text of textChunks(file)) if (text.trim()) return false;
  return true;
}

export const countLines = (text: string): number => text.match(/\r\n?|\n/g)?.length ?? 0;

async function wrongEncoding(file: TextFile): Promise<PintailError> {
  const decoder = await decoderFor(file.encoding, true);
  let [line, last] = [1, ""];
  for await (const bytes of byteChunks(file)) {
    const [before, after] = (decoder.decode(bytes) as string).split("\ufffd", 2);
    line += countLines(last + before) - countLines(last);
    last = before.slice(-1);
    if (after !== undefined) break;
  }
  const advice = 'Name its encoding, such as { encoding: "windows-1252" } for a Western European file saved by Excel.';
  return badLine(file.path, line, `the text is not valid ${file.encoding.toUpperCase()}. ${advice}`);
}

/** The file's text in pieces, without a byte-order mark. */
export async function* textChunks(file: TextFile): AsyncGenerator<string> {
  const decoder = await decoderFor(file.encoding);
  for await (const bytes of byteChunks(file)) {
    const text = decoder.decode(bytes);
    if (text === null) throw await wrongEncoding(file);
    if (text) yield text;
  }
  const rest = decoder.decode();
  if (rest === null) throw await wrongEncoding(file);
  if (rest) yield rest;
}

/** At least `length` characters from the start, or all that there are. */
export async function textHead(file: TextFile, length: number): Promise<string> {
  let head = "";
  for await (const text of textChunks(file)) {
    head += text;
    if (head.length >= length) break;
  }
  return head;
}

/** About the last `length` characters of a UTF-8 file. */
export async function textTail(file: TextFile, length: number): Promise<string> {
  if (!file.packing.length) {
    const { size } = await stat(storedPath(file));
    return (await readBytes(storedPath(file), Math.max(0, size - length), Math.min(size, length))).toString();
  }
  let tail = "";
  for await (const text of textChunks(file)) tail = (tail + text).slice(-length);
  return tail;
}

/** Whether an engine can read these files' bytes as they are, in one scan. */
export function engineCanRead(files: readonly TextFile[]): boolean {
  return files.every((file) => file.encoding === UTF8 && (isGzip(files[0]) ? isGzip(file) : !file.packing.length));
}
