import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { type Readable, Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ReadableStream, WritableStream } from "node:stream/web";
import { isAnyArrayBuffer } from "node:util/types";
import type { RunOptions } from "../../engine/engine.js";
import { unlessAborted } from "../../engine/interrupt/abort.js";
import { throwIfAborted } from "../../engine/interrupt/raised.js";
import { redacted } from "../../engine/session/addresses.js";
import { invalidArgument, PintailError, quote } from "../../errors.js";
import { fileError } from "../file-errors.js";
import type { OnBytes } from "../remote/objects.js";
import { announcedLength, statusError, systemCause } from "../remote/replies.js";
import { TransferProgress } from "./progress.js";

// Bytes and streams that the user holds. They are recognised by their methods, since other realms and libraries have their own
// classes.

/** What messages call content that has no name. */
export const UNNAMED = "the bytes";

const SLICE = 1 << 20;

const has = (value: unknown, method: string | symbol): boolean =>
  typeof (value as Record<string | symbol, unknown> | null | undefined)?.[method] === "function";

const isBytes = (value: unknown): value is Uint8Array | ArrayBuffer => ArrayBuffer.isView(value) || isAnyArrayBuffer(value);
const isResponse = (value: unknown): value is Response => has(value, "arrayBuffer") && "bodyUsed" in (value as object);
const isBlob = (value: unknown): value is Blob => has(value, "arrayBuffer") && has(value, "stream");

export const isContent = (value: unknown): boolean =>
  isBytes(value) || isResponse(value) || isBlob(value) || has(value, "getReader") || has(value, Symbol.asyncIterator);

export const isSink = (value: unknown): boolean =>
  has(value, "getWriter") || (has(value, "write") && has(value, "end") && has(value, "on"));

/** An error that a Node stream emits while nothing reads or writes it would end the process. It is reported on first use. */
export function deferErrors(stream: unknown): void {
  if (has(stream, "on")) (stream as Readable).on("error", () => {});
}

/** One source's content, not yet read. */
export interface UserContent {
  readonly name: string;
  readonly size?: number;
  readonly body: unknown;
  /** Its errors may hold the address that it came from. */
  readonly isFetched?: boolean;
}

async function* slicesOf(bytes: Uint8Array): AsyncGenerator<Uint8Array> {
  for (let start = 0; start < bytes.length; start += SLICE) yield bytes.subarray(start, start + SLICE);
}

const asBytes = (value: ArrayBufferView | ArrayBuffer): Uint8Array =>
  ArrayBuffer.isView(value) ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength) : new Uint8Array(value);

const usedUp = (what: string): PintailError => invalidArgument(`The ${what} has been read already, or is being read.`);

function responseContent(response: Response): UserContent {
  const name = URL.canParse(response.url) && /^http/.test(response.url) ? redacted(new URL(response.url)) : UNNAMED;
  // A Request has a body and no status.
  if (response.ok === false) throw statusError(name, "read", response.status);
  if (response.bodyUsed || response.body?.locked) throw usedUp("response");
  // The headers of a Response that was made by hand say nothing certain about its body.
  const size = response.url ? announcedLength(response.headers) : undefined;
  return { name, size, body: response.body ?? slicesOf(new Uint8Array()), isFetched: true };
}

/** `source` is one for which `isContent` holds. */
export function contentOf(source: unknown): UserContent {
  if (isBytes(source)) return { name: UNNAMED, size: source.byteLength, body: slicesOf(asBytes(source)) };
  if (isResponse(source)) return responseContent(source);
  if (isBlob(source)) return { name: (source as File).name || UNNAMED, size: source.size, body: source.stream() };
  if ((source as ReadableStream).locked || (source as Readable).readableEnded) throw usedUp("stream");
  return { name: UNNAMED, body: source };
}

/** `stop` does not wait for a pending `next`, as the `return` of a stream's own iterator would. */
function iterate(body: unknown): { next(): Promise<{ done?: boolean; value?: unknown }>; stop(): void } {
  if (has(body, "getReader")) {
    const reader = (body as ReadableStream).getReader();
    return { next: () => reader.read(), stop: () => void reader.cancel().catch(() => {}) };
  }
  const items = (body as AsyncIterable<unknown>)[Symbol.asyncIterator]();
  const stop = (): void => {
    if (has(body, "destroy")) (body as Readable).destroy();
    else Promise.resolve(items.return?.()).catch(() => {});
  };
  return { next: async () => items.next(), stop };
}

function brokenOff({ name, isFetched }: UserContent, error: unknown): PintailError {
  const cause = isFetched ? systemCause(error) : error;
  const reason = cause instanceof Error ? ` (${cause.message})` : "";
  return new PintailError("IO_ERROR", `"${name}" cannot be read: the stream failed before its end${reason}.`, { cause });
}

/** The content's bytes. The source is stopped if they are not read to the end. */
export async function* contentChunks(
  content: UserContent,
  signal: AbortSignal | undefined,
  onBytes: OnBytes,
): AsyncGenerator<Uint8Array> {
  const items = iterate(content.body);
  const encoding = (content.body as Readable).readableEncoding ?? "utf8";
  const failed = (error: unknown): Promise<never> => Promise.reject(brokenOff(content, error));
  let [received, hasEnded] = [0, false];
  try {
    for (;;) {
      const { done, value } = await unlessAborted(items.next().catch(failed), signal);
      hasEnded = done === true;
      if (hasEnded) break;
      if (typeof value !== "string" && !isBytes(value))
        throw invalidArgument(`A stream must give bytes or text, not ${quote(value)}.`);
      const bytes = typeof value === "string" ? Buffer.from(value, encoding) : asBytes(value);
      received += bytes.length;
      onBytes(received, content.size);
      yield bytes;
    }
  } finally {
    if (!hasEnded) items.stop();
  }
  if (received < (content.size ?? 0)) throw brokenOff(content, new Error(`${received} of ${content.size} bytes came`));
}

/** Refuses a stream that can take no more, before any work is done for it. */
export function checkSink(sink: unknown): void {
  const { locked, writableEnded, destroyed, errored } = sink as Writable & WritableStream;
  if (errored) throw sinkError(errored);
  if (locked || writableEnded || destroyed) throw invalidArgument("The stream has been ended, or is being written.");
}

function sinkError(cause: unknown): unknown {
  const known = fileError(cause, "the stream", "written");
  if (known instanceof PintailError) return known;
  const reason = cause instanceof Error ? ` (${cause.message})` : "";
  return new PintailError("IO_ERROR", `The stream failed or closed before all was written${reason}.`, { cause });
}

/** Sends a file to a stream and ends it. On failure the stream is destroyed, so that its reader cannot take a part for the whole. */
export async function sendFile(path: string, sink: unknown, run: RunOptions): Promise<void> {
  const [{ size }, progress] = [await stat(path), new TransferProgress(run, 1)];
  const file = createReadStream(path);
  async function* counted(chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
    for await (const bytes of chunks) {
      progress.update(path, file.bytesRead, size);
      yield bytes;
    }
  }
  const target = has(sink, "getWriter") ? Writable.fromWeb(sink as WritableStream) : (sink as Writable);
  try {
    await unlessAborted(pipeline(file, counted, target, { signal: run.signal }), run.signal);
  } catch (error) {
    throwIfAborted(run.signal);
    throw sinkError(error);
  }
}
