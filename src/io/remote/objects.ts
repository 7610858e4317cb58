import { PintailError } from "../../errors.js";
import { writeCopy } from "../storage/copies.js";
import { type ByteSpan, changedError, connectionFailure } from "./replies.js";
import { type Attempt, type Patience, withRetries } from "./requests.js";

// Fetches all or part of an object on the web or in S3. Every byte that is kept is from one version of it.

/** A successful answer to a GET. */
export interface Reply {
  readonly body: AsyncIterable<Uint8Array>;
  /** The bytes in the body, if the server said. */
  readonly length: number | undefined;
  /** Set if the body is a part of the object. */
  readonly range: (ByteSpan & { readonly size: number }) | undefined;
  /** Differs between versions of the object. Undefined if the server gives nothing that surely does. */
  readonly version: string | undefined;
}

export interface RemoteObject {
  /** The address, as messages show it. */
  readonly name: string;
  readonly patience: Patience;
  /**
   * `range` is a Range header, which the server may ignore. With a `version`, it may refuse to give another. Null means that it
   * would not give that range.
   */
  get(attempt: Attempt, range?: string, version?: string): Promise<Reply | null>;
}

/** Called with the bytes received so far, and their total if it is known. */
export type OnBytes = (done: number, total: number | undefined) => void;

/** The body's bytes. It fails unless they are as many as were announced. */
async function* bodyOf({ name }: RemoteObject, reply: Reply, attempt: Attempt, onBytes?: OnBytes): AsyncGenerator<Uint8Array> {
  const expected = reply.range ? reply.range.end - reply.range.start : reply.length;
  const chunks = reply.body[Symbol.asyncIterator]();
  const failed = (error: unknown): Promise<never> => Promise.reject(connectionFailure(name, "read", error));
  let received = 0;
  for (;;) {
    const { done, value } = await attempt.wait(chunks.next().catch(failed));
    if (done) break;
    received += value.length;
    if (received > (expected ?? Infinity)) throw badReply(name, "more bytes than it announced");
    onBytes?.(received, expected);
    yield value;
  }
  if (received < (expected ?? 0)) await failed({ code: "ERR_STREAM_PREMATURE_CLOSE" });
}

export const badReply = (name: string, what: string): PintailError =>
  new PintailError("IO_ERROR", `"${name}" cannot be read: the server sent ${what}.`);

function reading<T>(object: RemoteObject, signal: AbortSignal | undefined, work: (attempt: Attempt) => Promise<T>): Promise<T> {
  return withRetries({ name: object.name, action: "read", patience: object.patience, signal }, work);
}

const isWhole = ({ range }: Reply): boolean => !range || range.end - range.start === range.size;

/** Copies the whole object to `path`, and gives its version. A new try starts from the first byte. */
export function download(
  object: RemoteObject,
  path: string,
  signal: AbortSignal | undefined,
  onBytes?: OnBytes,
): Promise<string | undefined> {
  return reading(object, signal, async (attempt) => {
    const reply = await object.get(attempt);
    if (!reply || !isWhole(reply)) throw badReply(object.name, "only a part of it");
    await writeCopy(path, bodyOf(object, reply, attempt, onBytes));
    return reply.version;
  });
}

/** One version of an object whose server gives ranges. */
export interface Version {
  readonly object: RemoteObject;
  readonly version: string;
  readonly size: number;
}

export async function joinChunks(chunks: AsyncIterable<Uint8Array>): Promise<Buffer> {
  const all: Uint8Array[] = [];
  for await (const chunk of chunks) all.push(chunk);
  return Buffer.concat(all);
}

/**
 * The object's last `length` bytes. If it is no longer than that, or if later ranges could not be tied to this version, it is
 * copied whole to `path`, and the result is null.
 */
export async function tailOrDownload(
  object: RemoteObject,
  length: number,
  path: string,
  signal: AbortSignal | undefined,
  onBytes?: OnBytes,
): Promise<(Version & { readonly tail: Buffer }) | null> {
  const found = await reading(object, signal, async (attempt) => {
    const reply = await object.get(attempt, `bytes=-${length}`);
    if (reply && isWhole(reply)) return writeCopy(path, bodyOf(object, reply, attempt, onBytes)).then(() => null);
    const { range, version } = reply ?? {};
    if (!reply || version === undefined || range?.end !== range?.size || range?.start !== (range?.size ?? 0) - length)
      return undefined;
    return { object, version, size: range.size, tail: await joinChunks(bodyOf(object, reply, attempt)) };
  });
  if (found === undefined) await download(object, path, signal, onBytes);
  return found ?? null;
}

/** The bytes of `span`, out of a body that starts at `offset`. */
async function* within(chunks: AsyncIterable<Uint8Array>, offset: number, span: ByteSpan): AsyncGenerator<Uint8Array> {
  let at = offset;
  for await (const chunk of chunks) {
    yield chunk.subarray(Math.max(0, span.start - at), span.end - at);
    at += chunk.length;
    if (at > span.end) return;
  }
}

/** Hands the bytes of `span` to `use`, again from its start if they are cut short. Fails if the object has another version now. */
export function readSpan<T>(
  { object, version, size }: Version,
  span: ByteSpan,
  signal: AbortSignal | undefined,
  use: (chunks: AsyncIterable<Uint8Array>) => Promise<T>,
): Promise<T> {
  return reading(object, signal, async (attempt) => {
    const reply = await object.get(attempt, `bytes=${span.start}-${span.end - 1}`, version);
    // A server that gave one range may still answer the next request with the whole object.
    const range = reply?.range ?? { start: 0, end: size, size: reply?.length ?? size };
    if (!reply || reply.version !== version || range.size !== size) throw changedError(object.name);
    if (range.start > span.start || range.end < span.end) throw badReply(object.name, "another range than was asked for");
    return use(within(bodyOf(object, { ...reply, range }, attempt), range.start, span));
  });
}
