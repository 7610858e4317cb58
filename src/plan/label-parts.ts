import { commonType, type DType, NULL, STR, sameType, valueType } from "./dtype.js";
import type { Physical } from "./expr.js";
import { floorDivide } from "./object.js";
import { fixedZone, formatTimestamp, Timedelta, zoneOffset } from "./time.js";
import { fromPhysical, inferType, physicalOrder, storable, toPhysical } from "./value.js";

// The values that a column's label is made of. pandas has one for each level of the column axis.

/** A column's label in one level. */
export interface LabelPart {
  readonly dtype: DType;
  readonly value: Physical;
  /** How it is written in the column's text label. */
  readonly text: string;
}

/** One part for each level. */
export type LabelParts = readonly LabelPart[];

export const textPart = (text: string): LabelPart => ({ dtype: STR, value: text, text });

/** A JavaScript value as the text of a label. */
export function labelOfValue(value: unknown): string {
  if (value instanceof Date) return formatTimestamp(BigInt(value.getTime()) * 1000n);
  if (typeof value === "boolean") return value ? "True" : "False";
  return String(value ?? null);
}

/** One text label for several levels. */
export function joinLabels(levels: readonly string[]): string {
  return levels.filter((level) => level !== "").join("_");
}

export const joinParts = (parts: LabelParts): string => joinLabels(parts.map(({ text }) => text));

/** A user's value as a part, with the dtype that it has on its own. */
export function partFor(value: unknown): LabelPart {
  if (typeof value === "string") return textPart(value);
  const dtype = inferType([value]);
  const held = toPhysical(value, dtype);
  return { dtype, value: held, text: held === null ? "null" : labelOfValue(value) };
}

/** The text that Python's `str` gives. */
function writtenAs(held: Physical, dtype: DType): string {
  const value = fromPhysical(held, dtype, { decimal: "string" });
  if (value === null) return "null";
  if (dtype.kind === "float") return Number.isSafeInteger(value) ? `${value}.0` : String(value).replace("Infinity", "inf");
  if (dtype.kind === "date") return labelOfValue(value).slice(0, -9);
  if (dtype.kind === "timedelta") return String(new Timedelta(held as bigint));
  if (dtype.kind !== "datetime") return labelOfValue(value);
  const scale = dtype.nanos ? 1000n : 1n;
  const offset = dtype.zone === null ? 0n : zoneOffset(floorDivide(held as bigint, scale), dtype.zone);
  const suffix = dtype.zone === null ? "" : fixedZone(offset).slice(3) || "+00:00";
  return formatTimestamp((held as bigint) + offset * scale, 1_000_000n * scale) + suffix;
}

/** A value in the engine's form as a part. */
export function heldPart(value: Physical, dtype: DType): LabelPart {
  return { dtype, value, text: writtenAs(value, valueType(dtype)) };
}

/** The part as the JavaScript value from which `toPhysical` makes it again. */
export function valueOfPart({ dtype, value }: LabelPart): unknown {
  return valueType(dtype).kind === "timedelta" && value !== null ? new Timedelta(value as bigint) : fromPhysical(value, dtype);
}

/** Equal for JavaScript values that name the same label. A length of time is also named by its milliseconds. */
export function valueKey(value: unknown): string {
  if (value instanceof Date) return `time ${value.getTime()}`;
  return typeof value === "string" ? `text ${value}` : String(value instanceof Timedelta ? Number(value) : (value ?? null));
}

/** Whether a user's value names the part: by its value, by its text, or as another spelling of its time. */
export function namesPart(given: unknown, part: LabelPart): boolean {
  if (given === part.text || valueKey(given) === valueKey(valueOfPart(part))) return true;
  return part.value !== null && spelledTime(given, part.dtype) === part.value;
}

/** Text or a Date in the engine's form, if `dtype` is one of points or spans of time and it reads as one. */
function spelledTime(given: unknown, dtype: DType): Physical | undefined {
  if (!["datetime", "date", "period"].includes(valueType(dtype).kind) || typeof given !== "string") return undefined;
  try {
    return toPhysical(given, dtype);
  } catch {
    return undefined;
  }
}

/** The values of one level, in one dtype. */
export interface LabelLevel {
  readonly dtype: DType;
  readonly values: readonly Physical[];
}

/** Parts of different kinds, such as months and the "All" of margins, meet as `object`. */
export function levelOf(parts: readonly LabelPart[]): LabelLevel {
  const dtype = parts.length ? storable(parts.reduce((common, part) => commonType(common, part.dtype), NULL)) : STR;
  const held = (part: LabelPart): Physical => (sameType(part.dtype, dtype) ? part.value : toPhysical(valueOfPart(part), dtype));
  return { dtype, values: parts.map(held) };
}

/** Compares the present values of a level as the rows of an index sort: categories by their own order. */
export function levelComparer(dtype: DType): (a: Physical, b: Physical) => number {
  if (dtype.kind !== "category" || dtype.ascending || dtype.categories.kind !== "literal") return physicalOrder(valueType(dtype));
  const codes = new Map((dtype.categories.value as Physical[]).map((category, code) => [category, code]));
  return (a, b) => (codes.get(a) ?? 0) - (codes.get(b) ?? 0);
}
