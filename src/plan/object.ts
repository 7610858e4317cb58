import { PintailError, quote } from "../errors.js";

/**
 * An `object` value is text: a one-letter tag, then the value as SQL prints it. Times are microseconds.
 * Any engine can carry that, and equal values have equal text.
 */
export const OBJECT_TAG = { int: "i", float: "f", bool: "b", str: "s", datetime: "t", timedelta: "d", json: "j" } as const;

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

export function encodeObject(value: unknown): string {
  if (typeof value === "string") return OBJECT_TAG.str + value;
  if (typeof value === "boolean") return OBJECT_TAG.bool + value;
  if (typeof value === "bigint" || Number.isSafeInteger(value)) return OBJECT_TAG.int + value;
  if (typeof value === "number") return OBJECT_TAG.float + String(value).replace("Infinity", "inf");
  if (value instanceof Date) return OBJECT_TAG.datetime + BigInt(value.getTime()) * 1000n;
  if (Array.isArray(value) || Object.getPrototypeOf(value) === Object.prototype) return OBJECT_TAG.json + JSON.stringify(value);
  throw new PintailError("INVALID_VALUE", `A frame cannot hold ${quote(value)}.`);
}

export function decodeObject(held: string): unknown {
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
      return JSON.parse(body);
    default:
      return body;
  }
}
