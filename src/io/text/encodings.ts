import { invalidArgument, quote } from "../../errors.js";

export const UTF8 = "utf-8";

const MARKS: readonly (readonly [string, string])[] = [
  ["efbbbf", UTF8],
  ["fffe0000", "utf-32le"],
  ["0000feff", "utf-32be"],
  ["fffe", "utf-16le"],
  ["feff", "utf-16be"],
];

/** Node's own decoder reads Windows-1252 as Latin-1 in some versions, and it has no encoders. */
export const loadIconv = async (): Promise<typeof import("iconv-lite")> => (await import("iconv-lite")).default;

/** `UTF8` for each of its spellings; any other name as it is, once it is known to exist. */
export async function checkEncoding(name: string): Promise<string> {
  if (/^utf[-_]?8([-_]sig)?$/i.test(name)) return UTF8;
  if ((await loadIconv()).encodingExists(name) && !/^(base64|hex)$/i.test(name)) return name;
  throw invalidArgument(`Unknown encoding ${quote(name)}. Use a name such as "utf-8", "windows-1252" or "shift_jis".`);
}

export function markedEncoding(start: Buffer): string | undefined {
  const hex = start.toString("hex", 0, 4);
  return MARKS.find(([mark]) => hex.startsWith(mark))?.[1];
}

/** Without a mark, UTF-16 shows in the zero half of each Latin letter, digit and separator. */
export function unmarkedEncoding(start: Buffer): string {
  const sample = start.subarray(0, 2048);
  const zeros = [0, 0];
  for (const [i, byte] of sample.entries()) if (byte === 0) zeros[i % 2]++;
  if (zeros[1] > sample.length / 4 && zeros[0] < zeros[1] / 8) return "utf-16le";
  return zeros[0] > sample.length / 4 && zeros[1] < zeros[0] / 8 ? "utf-16be" : UTF8;
}

export interface Decoder {
  /** The text of the next bytes, or of those left over. Null if they are not valid. A byte-order mark is dropped. */
  decode(bytes?: Buffer): string | null;
}

/** A `lenient` decoder puts U+FFFD where bytes are not valid. */
export async function decoderFor(encoding: string, lenient = false): Promise<Decoder> {
  if (encoding === UTF8) {
    const decoder = new TextDecoder(UTF8, { fatal: !lenient });
    return {
      decode(bytes) {
        try {
          return decoder.decode(bytes, { stream: bytes !== undefined });
        } catch {
          return null;
        }
      },
    };
  }
  const decoder = (await loadIconv()).getDecoder(encoding as "utf8");
  const strict = !lenient && !/^(utf|ucs|gb18030)/i.test(encoding);
  return {
    decode(bytes) {
      const text = bytes ? decoder.write(bytes) : (decoder.end() ?? "");
      return strict && text.includes("\ufffd") ? null : text;
    },
  };
}
