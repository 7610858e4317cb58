import { type ErrorCode, PintailError } from "../../errors.js";
import { raisedError } from "../interrupt/raised.js";
import { withShownNames } from "../session/stand-ins.js";

// The Parquet reader's decoders fail in their own words, and few of them name the format or the file.
const DAMAGED_PAGE = [
  /^Invalid Input Error: Failed to read file ".*": \w+ decompression failure/,
  /^Invalid Input Error: Invalid string encoding found in Parquet file/,
  /^Invalid Error: (TProtocolException|don't know what type|Variable-length int over|Varint-decoding)/,
  /^Invalid Error: (Input is invalid\/unsupported GZIP stream|Failed to decompress GZIP block)/,
  /^Invalid Error: (Parquet file is likely corrupted|Page size mismatch|Out of buffer)/,
];

const KINDS: readonly (readonly [RegExp, ErrorCode, string])[] = [
  [
    new RegExp(DAMAGED_PAGE.map(({ source }) => source).join("|"), "i"),
    "BAD_FILE",
    "A Parquet file is damaged. Write or fetch it again.",
  ],
  [
    /max_temp_directory_size|failed to offload data block/,
    "OUT_OF_DISK",
    "The query needs more temporary disk space than it may use. Connect with a larger maxTempSize or memoryLimit, or another tempDirectory.",
  ],
  [
    /No space left on device|Disk quota exceeded|not enough space on the disk/,
    "OUT_OF_DISK",
    "The disk ran out of space. Free some, or connect with another tempDirectory.",
  ],
  [
    /^Out of Memory Error|failed to (pin|allocate) (block|data)|could not allocate block|bad_alloc/,
    "OUT_OF_MEMORY",
    "The query ran out of memory. Connect with a larger memoryLimit or fewer threads.",
  ],
  [/No files found that match|No such file or directory/, "FILE_NOT_FOUND", "A file is missing."],
  [
    /file system operations are disabled by configuration/,
    "ACCESS_DENIED",
    "A file is outside this session's allowedDirectories.",
  ],
  [/^Permission Error|Permission denied/, "ACCESS_DENIED", "Access to a file was refused."],
  [
    /Overflow in|out of range|Could not cast value \S+ to DECIMAL/i,
    "OUT_OF_RANGE",
    "A value is out of range for its dtype. Cast to a wider one, such as float64, first.",
  ],
  [/^Conversion Error/, "INVALID_VALUE", "A value cannot be converted."],
  [/^IO Error/, "IO_ERROR", "A file could not be read or written."],
];

/** DuckDB's error in the user's terms. */
export function translateDuckDBError(cause: unknown): PintailError {
  if (cause instanceof PintailError) return cause;
  const full = cause instanceof Error ? cause.message : String(cause);
  // What follows "LINE" quotes the generated SQL.
  const message = withShownNames(full.split(/\n+LINE \d+:/)[0]);
  const raised = raisedError(message, cause);
  if (raised) return raised;
  // A value that could not be converted may itself read like an error.
  const ownWords = message.replace(/^(Conversion Error: Could not convert string) (['"]).*\2/s, "$1");
  const [, code, summary] = KINDS.find(([pattern]) => pattern.test(ownWords)) ?? [
    null,
    "ENGINE_ERROR",
    "DuckDB could not run the query.",
  ];
  const detail = message
    .replace(/^[\w ]+ Error: /, "")
    .replace(/ when casting from source column .*| - file system operations are disabled.*/, "");
  // DuckDB goes on to advise settings that would change pintail's answers.
  const isShortage = code === "OUT_OF_MEMORY" || code === "OUT_OF_DISK";
  return new PintailError(code, `${summary} ${isShortage ? detail.split("\n")[0] : detail}`, { cause });
}
