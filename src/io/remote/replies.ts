import { type ErrorCode, PintailError } from "../../errors.js";

// What servers answer, in the user's terms. A client's own errors can hold the request, with its credentials and signature, so
// none is passed on: only a status or a code is taken from it.

export type Action = "read" | "written" | "listed" | "removed";

/** A failure that may pass, so that the request is worth another try. */
export class PassingFailure extends Error {
  /** What to throw when no try is left. */
  readonly error: PintailError;
  /** How long the server asked to be left alone. */
  readonly waitMs: number | undefined;

  constructor(error: PintailError, waitMs?: number) {
    super(error.message);
    this.error = error;
    this.waitMs = waitMs;
  }
}

const STATUSES = new Map<number, readonly [ErrorCode, string]>([
  [401, ["ACCESS_DENIED", "the server asks for credentials"]],
  [403, ["ACCESS_DENIED", "the server refused access"]],
  [404, ["FILE_NOT_FOUND", "it does not exist"]],
  [410, ["FILE_NOT_FOUND", "it no longer exists"]],
  [507, ["OUT_OF_DISK", "the server is out of space"]],
]);

export const mayPass = (status: number): boolean => [408, 429, 500, 502, 503, 504].includes(status);

/** `code` is the service's own name for the failure, such as `NoSuchBucket`. */
export function statusError(name: string, action: Action, status: number, code?: string): PintailError {
  const [kind, reason] = STATUSES.get(status) ?? ["IO_ERROR", "the server answered with an error"];
  return new PintailError(kind, `"${name}" cannot be ${action}: ${reason} (HTTP ${status}${code ? `, ${code}` : ""}).`);
}

export function changedError(name: string): PintailError {
  return new PintailError("BAD_FILE", `"${name}" has changed since it was read. Read it again.`);
}

/** An error that has only the innermost code of this one, such as `ECONNRESET`. */
export function systemCause(error: unknown): Error & { code: string } {
  let code = "no reason given";
  for (let inner = error, depth = 0; inner instanceof Object && depth < 5; inner = (inner as Error).cause, depth++) {
    const own = (inner as NodeJS.ErrnoException).code;
    if (typeof own === "string" && /^[A-Z][A-Z\d_]+$/.test(own)) code = own;
  }
  return Object.assign(new Error(code), { code });
}

const BROKEN_CONNECTION =
  /^(ECONN|EPIPE|ETIMEDOUT|EAI_AGAIN|E(HOST|NET)UNREACH|UND_ERR_(SOCKET|RES_|\w*TIMEOUT)|ERR_STREAM_|HPE_)/;

/** For a request or a body that failed below HTTP. An unknown host or a bad certificate is not tried again. */
export function connectionFailure(name: string, action: Action, error: unknown): PintailError | PassingFailure {
  const cause = systemCause(error);
  const message = `"${name}" cannot be ${action}: the connection failed or was cut short (${cause.code}).`;
  const failure = new PintailError("CONNECTION_FAILED", message, { cause });
  return BROKEN_CONNECTION.test(cause.code) ? new PassingFailure(failure) : failure;
}

export const isEncoded = (encoding: string | null | undefined): boolean => !!encoding && encoding !== "identity";

/** The number of bytes that `fetch` will give, if the headers tell. It decodes a body that has a Content-Encoding. */
export function announcedLength(headers: Headers): number | undefined {
  const length = headers.get("content-length") ?? "";
  return /^\d+$/.test(length) && !isEncoded(headers.get("content-encoding")) ? Number(length) : undefined;
}

/** Bytes from `start` up to but not including `end`. */
export interface ByteSpan {
  readonly start: number;
  readonly end: number;
}

/** The part of an object that a reply holds, and the object's size. */
export function parseContentRange(header: string | null | undefined): (ByteSpan & { readonly size: number }) | undefined {
  const [, first, last, size] = /^bytes (\d+)-(\d+)\/(\d+)$/i.exec(header ?? "") ?? [];
  return size === undefined ? undefined : { start: Number(first), end: Number(last) + 1, size: Number(size) };
}
