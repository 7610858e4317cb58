import { PintailError, quote } from "../errors.js";
import { readDateText } from "./date-text.js";
import {
  BINARY,
  BOOL,
  commonType,
  DATETIME,
  type DatetimeType,
  type DType,
  dtypeName,
  FLOAT64,
  INT64,
  type IntType,
  intRange,
  listOf,
  NULL,
  OBJECT,
  type PeriodType,
  STR,
  TIMEDELTA,
  UINT64,
} from "./dtype.js";
import type { Physical } from "./expr.js";
import { checkNesting, isPlainObject } from "./nesting.js";
import { decodeObject, encodeObject, exactNumber, floorDivide, numberBehind, OBJECT_TAG } from "./object.js";
import { formatPeriod, readPeriod } from "./period.js";
import { instantsOf, MICROS_PER_DAY, Timedelta } from "./time.js";

// One value at a time, between JavaScript and the form that the engine holds.

export function isMissing(value: unknown): boolean {
  return value === null || value === undefined || Number.isNaN(value) || (value instanceof Date && Number.isNaN(value.getTime()));
}

export { isPlainObject };

/** Sets an own property, also when it is called `__proto__`. */
export function setOwn(target: object, key: string, value: unknown): void {
  if (key === "__proto__") Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
  else (target as Record<string, unknown>)[key] = value;
}

export function getOwn(source: object, key: string): unknown {
  return Object.hasOwn(source, key) ? (source as Record<string, unknown>)[key] : undefined;
}

function scalarType(value: unknown): DType {
  if (typeof value === "number") return Number.isSafeInteger(value) ? INT64 : FLOAT64;
  if (typeof value === "string") return STR;
  if (typeof value === "boolean") return BOOL;
  if (typeof value === "bigint") return INT64;
  if (value instanceof Date) return DATETIME;
  if (value instanceof Timedelta) return TIMEDELTA;
  if (value instanceof Uint8Array) return BINARY;
  throw new PintailError("INVALID_VALUE", `A frame cannot hold ${quote(value)}.`);
}

/** The dtype for some JavaScript values; the `null` dtype if all are missing. */
export function inferType(values: ArrayLike<unknown>): DType {
  return inferAt(values, true);
}

function inferAt(values: ArrayLike<unknown>, isOutermost: boolean): DType {
  let dtype = NULL;
  let huge = false;
  const lists: unknown[][] = [];
  const records: Record<string, unknown>[] = [];
  for (let i = 0; i < values.length; i++) {
    const value = values[i];
    if (isMissing(value)) continue;
    if (Array.isArray(value)) lists.push(value);
    else if (isPlainObject(value)) records.push(value);
    else {
      const next = scalarType(value);
      if (next !== dtype) dtype = commonType(dtype, next);
      if (typeof value === "bigint" && value >= 1n << 63n) huge = true;
    }
  }
  if (!lists.length && !records.length) return huge && dtype === INT64 ? UINT64 : dtype;
  if (isOutermost) for (const nested of [lists, records]) for (const value of nested) checkNesting(value);
  if (dtype !== NULL || (lists.length && records.length)) return OBJECT;
  if (lists.length) return listOf(storable(inferAt(lists.flat(), false)));
  const names = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const fields = names.map((name) => ({
    name,
    dtype: storable(
      inferAt(
        records.map((record) => getOwn(record, name)),
        false,
      ),
    ),
  }));
  return fields.length ? { kind: "struct", fields } : OBJECT;
}

/** A column of nothing but missing values is `float64`, as a column of NaN is in pandas. */
export function storable(dtype: DType): DType {
  return dtype.kind === "null" ? FLOAT64 : dtype;
}

function misfit(value: unknown, dtype: DType): PintailError {
  return new PintailError("INVALID_VALUE", `${quote(value)} is not a value of dtype ${dtypeName(dtype)}.`);
}

function outOfRange(value: unknown, dtype: DType): PintailError {
  return new PintailError("OUT_OF_RANGE", `${quote(value)} is out of range for ${dtypeName(dtype)}.`);
}

function toInt(value: unknown, dtype: IntType): Physical {
  if (typeof value !== "bigint" && typeof value !== "boolean" && !Number.isInteger(value)) throw misfit(value, dtype);
  const whole = BigInt(value as number);
  if (whole !== (dtype.signed ? BigInt.asIntN(dtype.bits, whole) : BigInt.asUintN(dtype.bits, whole)))
    throw outOfRange(value, dtype);
  return dtype.bits === 64 ? whole : Number(whole);
}

/** Whether an integer dtype holds this value exactly. */
export function fitsInt(value: number | bigint, dtype: IntType): boolean {
  const [low, high] = intRange(dtype);
  return (typeof value === "bigint" || Number.isInteger(value)) && value >= low && value <= high;
}

function toDecimal(value: unknown, dtype: DType & { kind: "decimal" }): bigint {
  const match = ["number", "bigint", "string"].includes(typeof value)
    ? /^([+-]?)(?=\.?\d)(\d*)\.?(\d*)(?:e([+-]?\d{1,3}))?$/i.exec(String(value).trim())
    : null;
  if (!match) throw misfit(value, dtype);
  const shift = dtype.scale - match[3].length + Number(match[4] ?? 0);
  const [digits, unit] = [BigInt(match[2] + match[3]), 10n ** BigInt(Math.abs(shift))];
  const unscaled = shift >= 0 ? digits * unit : (digits + unit / 2n) / unit;
  if (unscaled >= 10n ** BigInt(dtype.precision)) throw outOfRange(value, dtype);
  return match[1] === "-" ? -unscaled : unscaled;
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${scale ? `${digits.slice(0, -scale)}.${digits.slice(-scale)}` : digits}`;
}

function toMicros(value: unknown, dtype: DType, zone: DatetimeType["zone"]): bigint {
  if (value instanceof Date) return BigInt(value.getTime()) * 1000n;
  const parsed = typeof value === "string" ? readDateText(value) : null;
  if (!parsed) throw misfit(value, dtype);
  if (parsed.offset !== null || zone === null) return parsed.wall - (parsed.offset ?? 0n);
  const instants = instantsOf(parsed.wall, zone);
  if (instants.length === 1) return instants[0];
  const problem = instants.length ? "occurs twice" : "does not occur";
  throw new PintailError("INVALID_VALUE", `${quote(value)} ${problem} in ${zone}, where the clocks change. Add its UTC offset.`);
}

function toOrdinal(value: unknown, dtype: PeriodType): bigint {
  const ordinal = readPeriod(value, dtype);
  if (ordinal === null) throw misfit(value, dtype);
  return ordinal;
}

/** Converts without loss, or throws. */
export function toPhysical(value: unknown, dtype: DType): Physical {
  if (isMissing(value)) return null;
  switch (dtype.kind) {
    case "int":
      return toInt(value, dtype);
    case "float":
      if (typeof value !== "number" && typeof value !== "bigint" && typeof value !== "boolean") break;
      return dtype.bits === 32 ? Math.fround(Number(value)) : Number(value);
    case "decimal":
      return toDecimal(value, dtype);
    case "bool":
      if (typeof value === "boolean" || value === 0 || value === 1) return Boolean(value);
      break;
    case "str":
      if (typeof value === "string" || typeof value === "number" || typeof value === "bigint") return String(value);
      break;
    case "binary":
      if (value instanceof Uint8Array) return Uint8Array.from(value);
      break;
    case "date":
      return Number(floorDivide(toMicros(value, dtype, null), MICROS_PER_DAY));
    case "datetime":
      return toMicros(value, dtype, dtype.zone) * (dtype.nanos ? 1000n : 1n);
    case "timedelta":
      if (value instanceof Timedelta) return value.microseconds;
      if (Number.isFinite(value)) return BigInt(Math.round((value as number) * 1000));
      break;
    case "period":
      return toOrdinal(value, dtype);
    case "category":
      return toPhysical(value, dtype.value);
    case "list":
      if (Array.isArray(value)) return Array.from(value, (item) => toPhysical(item, dtype.item));
      break;
    case "struct":
      if (isPlainObject(value)) return dtype.fields.map((field) => toPhysical(getOwn(value, field.name), field.dtype));
      break;
    case "object":
      return value instanceof Timedelta ? OBJECT_TAG.timedelta + value.microseconds : encodeObject(value);
  }
  throw misfit(value, dtype);
}

/** How collecting methods give values that a `number` may not hold exactly. */
export interface ValueOptions {
  /** `"bigint"` gives every 64-bit integer as a bigint. By default only those of 2^53 or more are. */
  readonly int64?: "number" | "bigint";
  /** `"string"` gives decimals as exact text. */
  readonly decimal?: "number" | "string";
}

export function fromPhysical(held: Physical, dtype: DType, options: ValueOptions = {}): unknown {
  if (held === null) return null;
  switch (dtype.kind) {
    case "int":
      return typeof held === "bigint" && options.int64 !== "bigint" ? exactNumber(held) : held;
    case "float":
      return Number.isNaN(held) ? null : held;
    case "decimal": {
      const digits = formatDecimal(held as bigint, dtype.scale);
      return options.decimal === "string" ? digits : Number(digits);
    }
    case "date":
      return new Date((held as number) * 86_400_000);
    case "datetime":
      return new Date(Number(floorDivide(held as bigint, dtype.nanos ? 1_000_000n : 1000n)));
    case "timedelta":
      return Number(held) / 1000;
    case "period":
      return formatPeriod(held as bigint, dtype);
    case "category":
      return fromPhysical(held, dtype.value, options);
    case "list":
      return (held as Physical[]).map((item) => fromPhysical(item, dtype.item, options));
    case "struct":
      return Object.fromEntries(
        dtype.fields.map((field, i) => [field.name, fromPhysical((held as Physical[])[i], field.dtype, options)]),
      );
    case "object":
      return decodeObject(held as string);
    default:
      return held;
  }
}

/** Orders two present values of one dtype as the engine does: text by its UTF-8 bytes. */
export function comparePhysical(a: Physical, b: Physical): number {
  if (typeof a === "string") return Buffer.compare(Buffer.from(a), Buffer.from(b as string));
  if (a instanceof Uint8Array) return Buffer.compare(a, b as Uint8Array);
  return a === b ? 0 : (a as number) < (b as number) ? -1 : 1;
}

/** Compares present values of a dtype as `sortKey` orders them. Among mixed values, numbers come first. */
export function physicalOrder({ kind }: DType): (a: Physical, b: Physical) => number {
  if (kind !== "object") return comparePhysical;
  return (a, b) => {
    const [x, y] = [numberBehind(a as string), numberBehind(b as string)];
    return Number(x === null) - Number(y === null) || (x ?? 0) - (y ?? 0) || comparePhysical(a, b);
  };
}
