import { createReadStream } from "node:fs";
import { open, stat } from "node:fs/promises";
import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { throwIfAborted } from "../../engine/raised.js";
import { type PintailError, quote } from "../../errors.js";
import { badFile, badLine, fileError } from "../file-errors.js";
import { openArchive } from "../zip.js";
import { checkEncoding, decoderFor, markedEncoding, UTF8, unmarkedEncoding } from "./encodings.js";

/** A file of text, however it is packed and encoded. */
export interface TextFile {
  readonly path: string;
  readonly packing: "none" | "gzip" | "zip";
  readonly encoding: string;
  /** It starts with a byte-order mark. */
  readonly marked: boolean;
  readonly signal: AbortSignal | undefined;
}

const CHUNK = 1 << 16;

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^5041523115/, "is a Parquet file. Use readParquet."],
  [/^4152524f57310000/, "is an Arrow file. Use readIpc."],
  [/^d0cf11e0/, "is an Excel 97-2003 or password-protected workbook. Save it as .xlsx or CSV."],
  [/^255044462d/, "is a PDF document, not a table."],
  [
    /^(28b52ffd|fd377a585a00|425a683[1-9]314159|377abcaf)/,
    "is compressed with a method other than gzip or zip. Unpack it first.",
  ],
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

async function* onlyEntry(path: string): AsyncGenerator<Buffer> {
  const archive = await openArchive(path);
  try {
    const names = [...archive.sizes.keys()].filter((name) => !/(^|\/)(\.|__MACOSX\/)/.test(name));
    if (names.includes("[Content_Types].xml")) throw badFile(path, "is a workbook, not text. Use readExcel.");
    if (names.length !== 1) throw badFile(path, `is a zip file of ${names.length} files, ${quote(names)}. Unpack it first.`);
    yield* archive.read(names[0]);
  } finally {
    archive.close();
  }
}

async function* byteChunks({ path, packing }: Pick<TextFile, "path" | "packing">): AsyncGenerator<Buffer> {
  if (packing === "zip") return yield* onlyEntry(path);
  try {
    const stream = createReadStream(path, { highWaterMark: CHUNK });
    yield* packing === "gzip" ? pipeline(stream, createGunzip({ chunkSize: CHUNK }), () => {}) : stream;
  } catch (error) {
    throw fileError(error, path, "read");
  }
}

/** Looks at the start of a file. A byte-order mark wins over `encoding`. */
export async function openText(path: string, encoding: string | undefined, signal: AbortSignal | undefined): Promise<TextFile> {
  const named = encoding === undefined ? undefined : await checkEncoding(encoding);
  let start = await readBytes(path, 0, 2048);
  const magic = start.toString("hex", 0, 4);
  const packing = magic.startsWith("1f8b") ? "gzip" : magic === "504b0304" ? "zip" : "none";
  if (packing !== "none") {
    const chunks = byteChunks({ path, packing });
    start = (await chunks.next()).value ?? Buffer.alloc(0);
    await chunks.return(undefined);
  }
  const other = OTHER_FORMATS.find(([pattern]) => pattern.test(start.toString("hex", 0, 8)));
  if (other) throw badFile(path, other[1]);
  const marked = markedEncoding(start);
  return { path, packing, encoding: marked ?? named ?? unmarkedEncoding(start), marked: marked !== undefined, signal };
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
    throwIfAborted(file.signal);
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
  if (file.packing === "none") {
    const { size } = await stat(file.path);
    return (await readBytes(file.path, Math.max(0, size - length), length)).toString();
  }
  let tail = "";
  for await (const text of textChunks(file)) tail = (tail + text).slice(-length);
  return tail;
}

/** Whether an engine can read these files' bytes as they are, in one scan. */
export function engineCanRead(files: readonly TextFile[]): boolean {
  return files.every(({ packing, encoding }) => encoding === UTF8 && packing !== "zip" && packing === files[0].packing);
}
