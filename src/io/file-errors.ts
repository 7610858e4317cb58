import { shownName } from "../engine/session/stand-ins.js";
import { type ErrorCode, PintailError } from "../errors.js";

/** A path in a message. Unlike a value, it is never cut short. */
export const showPath = (path: string): string => `"${shownName(path)}"`;

/** The file's content is at fault. `problem` continues the sentence that the file's name begins. */
export function badFile(path: string, problem: string, cause?: unknown): PintailError {
  return new PintailError("BAD_FILE", `${showPath(path)} ${problem}`, { cause });
}

export function badLine(path: string, line: number, problem: string): PintailError {
  return new PintailError("BAD_FILE", `${showPath(path)}, line ${line}: ${problem}`);
}

/** For a file that reads as it would in pandas, though probably not as its user means it to. */
export function warn(message: string): void {
  process.emitWarning(message, "PintailWarning");
}

const SYSTEM_ERRORS = new Map<string, readonly [ErrorCode, string]>([
  ["ENOENT", ["FILE_NOT_FOUND", "it or its folder does not exist"]],
  ["EACCES", ["ACCESS_DENIED", "permission was denied"]],
  ["EPERM", ["ACCESS_DENIED", "permission was denied"]],
  ["EROFS", ["ACCESS_DENIED", "the file system is read-only"]],
  ["ENOSPC", ["OUT_OF_DISK", "the disk is full"]],
  ["EDQUOT", ["OUT_OF_DISK", "the disk quota is used up"]],
  ["EFBIG", ["OUT_OF_DISK", "the disk allows no larger file"]],
  ["ENOTDIR", ["IO_ERROR", "a part of its path is a file"]],
  ["EEXIST", ["IO_ERROR", "a part of its path is a file"]],
]);

/** A failure of the system or of zlib in the user's terms. Any other error is returned as it is. */
export function fileError(cause: unknown, path: string, action: "read" | "written" | "copied to a temporary file"): unknown {
  const { code, syscall, message } = (cause ?? {}) as NodeJS.ErrnoException;
  if (cause instanceof PintailError || typeof code !== "string") return cause;
  if (code.startsWith("Z_")) return badFile(path, `is compressed, but damaged or cut short (${message}).`, cause);
  if (!syscall) return cause;
  const [kind, reason] = SYSTEM_ERRORS.get(code) ?? ["IO_ERROR", code];
  return new PintailError(kind, `${showPath(path)} cannot be ${action}: ${reason}.`, { cause });
}

/** Whether the engine failed over what a file holds, and not for a reason that a second look would leave as it is. */
export function blamesContent(error: unknown): error is PintailError {
  return error instanceof PintailError && ["ENGINE_ERROR", "INVALID_VALUE", "IO_ERROR", "OUT_OF_RANGE"].includes(error.code);
}
