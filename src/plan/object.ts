import { PintailError, quote } from "../errors.js";
import { checkNesting } from "./nesting.js";

/**
 * An `object` value is text: a one-letter tag, then the value as SQL prints it. Times are microseconds.
 * Any engine can carry that, and equal values have equal text.
 */
export const OBJECT_TAG = { int: "i", float: "f", bool: "b", str: "s", datetime: "t", timedelta: "d", json: "j" } as const;

/** White space before a string in an object's JSON, which says that it spells a time, or bytes in base64. Other readers skip it. */
export const JSON_MARK = { time: "\t ", bytes: "\t \t " } as const;

const SPECIAL_FLOATS = new Map([
  ["inf", Infinity],
  ["-inf", -Infinity],
]);

export function exactNumber(value: bigint): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : value;
}

export function floorDivide(value: bigint, divisor: bigint): bigint {
  return value / divisor - (value % divisor < 0n ? 1n : 0n);
}

const isNested = (value: unknown): value is object =>
  Array.isArray(value) ||
  (typeof value === "object" && value !== null && [Object.prototype, null].includes(Object.getPrototypeOf(value)));

/** A list or record as JSON. What JSON would change or drop is refused. */
function toJson(value: unknown): string {
  if (value === null || value === undefined || Number.isNaN(value)) return "null";
  // Bare digits would be read back as a bigint.
  if (Number.isInteger(value) && !Number.isSafeInteger(value)) return (value as number).toExponential();
  if (typeof value === "string" || typeof value === "boolean" || Number.isFinite(value)) return JSON.stringify(value);
  if (typeof value === "bigint" && typeof exactNumber(value) === "number") return String(value);
  if (!isNested(value))
    throw new PintailError(
      "INVALID_VALUE",
      `A list or record among mixed values is held as JSON, which cannot keep ${quote(value)}. ` +
        "Convert it to text, or give the column only lists or only records.",
    );
  if (Array.isArray(value)) return `[${Array.from(value, (item) => toJson(item))}]`;
  const entries = Object.entries(value).filter(([, item]) => item !== undefined);
  return `{${entries.map(([key, item]) => `${JSON.stringify(key)}:${toJson(item)}`)}}`;
}

const JSON_TOKEN = /(\t \t |\t )?("[^"\\]*(?:\\.[^"\\]*)*")|-?Infinity|NaN|-?\d[\d.eE+-]*/g;

/** What a token stands for, if `JSON.parse` would give something else. An engine writes infinities and NaN as bare words. */
function specialValue(token: string, mark?: string, text?: string): unknown {
  if (mark === JSON_MARK.bytes) return new Uint8Array(Buffer.from(JSON.parse(text as string), "base64"));
  const time = mark && /^"(\d{4}-\d\d-\d\d) (\d\d:\d\d:\d\d(?:\.\d{1,3})?)\d*"$/.exec(text as string);
  if (time) return new Date(`${time[1]}T${time[2]}Z`);
  if (text) return undefined;
  if (/^-?\d{16,38}$/.test(token)) return exactNumber(BigInt(token));
  return token === "NaN" ? null : token.endsWith("Infinity") ? Number(token) : undefined;
}

function fromJson(json: string): unknown {
  if (!/\t|Infinity|NaN|\d{16}/.test(json)) return JSON.parse(json);
  // Each special value gives way to a negative number that says where it is kept, and so does every other negative number.
  const kept: unknown[] = [];
  const plain = json.replace(JSON_TOKEN, (token, mark, text) => {
    const value = specialValue(token, mark, text);
    if (value === undefined && token[0] !== "-") return token;
    return String(-kept.push(value === undefined ? Number(token) : value));
  });
  return JSON.parse(plain, (_, value) => (typeof value === "number" && value < 0 ? kept[-value - 1] : value));
}

export function encodeObject(value: unknown): string {
  if (typeof value === "string") return OBJECT_TAG.str + value;
  if (typeof value === "boolean") return OBJECT_TAG.bool + value;
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return OBJECT_TAG.int + value;
  if (typeof value === "number") return OBJECT_TAG.float + String(value).replace("Infinity", "inf");
  if (value instanceof Date) return OBJECT_TAG.datetime + BigInt(value.getTime()) * 1000n;
  if (!isNested(value)) throw new PintailError("INVALID_VALUE", `A frame cannot hold ${quote(value)}.`);
  checkNesting(value);
  return OBJECT_TAG.json + toJson(value);
}

export function decodeObject(held: string): unknown {
  try {
    return decodeTagged(held);
  } catch (cause) {
    throw new PintailError("BAD_FILE", `A file is damaged: ${quote(held)} is not how a mixed value is stored.`, { cause });
  }
}

function decodeTagged(held: string): unknown {
  const body = held.slice(1);
  switch (held[0]) {
    case OBJECT_TAG.int:
      return exactNumber(BigInt(body));
    case OBJECT_TAG.float:
      return SPECIAL_FLOATS.get(body) ?? Number(body);
    case OBJECT_TAG.bool:
      return body === "true";
    case OBJECT_TAG.datetime:
      return new Date(Number(floorDivide(BigInt(body), 1000n)));
    case OBJECT_TAG.timedelta:
      return Number(body) / 1000;
    case OBJECT_TAG.json:
      return fromJson(body);
    default:
      return body;
  }
}

/** The number, time or boolean that a held value has behind its tag; null for any other. */
export function numberBehind(held: string): number | null {
  const { int, float, datetime, timedelta } = OBJECT_TAG;
  const body = held.slice(1);
  if (held[0] === OBJECT_TAG.bool) return Number(body === "true");
  return [int, float, datetime, timedelta].some((tag) => tag === held[0]) ? (SPECIAL_FLOATS.get(body) ?? Number(body)) : null;
}
