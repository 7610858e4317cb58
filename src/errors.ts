import leven from "leven";

/** The stable identifier of a kind of failure. */
export type ErrorCode =
  | "UNKNOWN_COLUMN"
  | "UNKNOWN_OPTION"
  | "UNKNOWN_LABEL"
  | "DUPLICATE_LABEL"
  | "INVALID_ARGUMENT"
  | "INVALID_VALUE"
  | "WRONG_DTYPE"
  | "OUT_OF_RANGE"
  | "DIFFERENT_FRAMES"
  | "DIFFERENT_SESSIONS"
  | "LIMIT_EXCEEDED"
  | "NEEDS_FALLBACK"
  | "UNSUPPORTED"
  | "FILE_NOT_FOUND"
  | "FILE_EXISTS"
  | "BAD_FILE"
  | "IO_ERROR"
  | "ACCESS_DENIED"
  | "MISSING_PACKAGE"
  | "CALLBACK_FAILED"
  | "VALIDATION_FAILED"
  | "ASSERTION_FAILED"
  | "ABORTED"
  | "OUT_OF_MEMORY"
  | "OUT_OF_DISK"
  | "SESSION_CLOSED"
  | "CONNECTION_FAILED"
  | "ENGINE_ERROR";

/** Every error that pintail raises. `code` is stable; `cause` holds the engine's own error, if any. */
export class PintailError extends Error {
  override name = "PintailError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function invalidArgument(message: string): PintailError {
  return new PintailError("INVALID_ARGUMENT", message);
}

/** A user's value as it appears in a message. */
export function quote(value: unknown): string {
  return quoteWithin(value, 0);
}

/** Only the outer lists are shown, since a list may contain itself. */
function quoteWithin(value: unknown, depth: number): string {
  if (typeof value === "string") return JSON.stringify(value.length > 80 ? `${value.slice(0, 77)}...` : value);
  if (value instanceof Date) return Number.isNaN(value.getTime()) ? "an invalid Date" : value.toISOString();
  if (Array.isArray(value)) {
    const shown = value.slice(0, depth < 3 ? 8 : 0).map((item) => quoteWithin(item, depth + 1));
    return `[${[...shown, ...(value.length > shown.length ? ["..."] : [])].join(", ")}]`;
  }
  if (typeof value === "function") return "a function";
  if (typeof value === "object" && value !== null) {
    const name = Object.getPrototypeOf(value)?.constructor?.name ?? "Object";
    return name === "Object" ? "an object" : `a ${name}`;
  }
  return String(value);
}

/** The candidates most like `name`, quoted and joined, for a "did you mean" message. */
export function nearest(name: string, candidates: readonly string[], count = 3): string {
  const folded = (text: string): string => text.slice(0, 100).toLowerCase();
  return candidates
    .map((candidate) => ({ candidate, distance: leven(folded(name), folded(candidate)) }))
    .sort((a, b) => a.distance - b.distance)
    .slice(0, count)
    .map(({ candidate }) => quote(candidate))
    .join(", ");
}
