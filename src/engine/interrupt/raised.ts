import { type ErrorCode, PintailError } from "../../errors.js";
import { RAISED } from "../../plan/build.js";

/** A plan's `check` fails inside the engine, with its code and text in the engine's message. This recovers that error, if any. */
export function raisedError(message: string, cause: unknown): PintailError | null {
  const start = message.indexOf(RAISED.open);
  const match =
    start < 0 ? null : /^([A-Z_]+):(.*)$/s.exec(message.slice(start + RAISED.open.length, message.indexOf(RAISED.close, start)));
  return match && new PintailError(match[1] as ErrorCode, match[2], { cause });
}

export function abortedError(signal: AbortSignal): PintailError {
  return new PintailError("ABORTED", "The query was aborted.", { cause: signal.reason });
}

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw abortedError(signal);
}
