import { type DType, hasNaT, valueType } from "../plan/dtype.js";
import type { Physical } from "../plan/expr.js";
import { decodeObject, floorDivide, OBJECT_TAG } from "../plan/object.js";
import { formatPeriod } from "../plan/period.js";
import { formatTimestamp, MICROS_PER_DAY, zoneOffset } from "../plan/time.js";
import { formatDecimal } from "../plan/value.js";
import { physicalAt, type Vector } from "../plan/vector.js";

// Values as pandas prints them. A column is formatted as a whole, since its values share their digits.

const DIGITS = 6;
const pad = (value: number | bigint): string => String(value).padStart(2, "0");

function scientific(value: number, digits: number): string {
  return value.toExponential(digits).replace(/e([+-])(\d)$/, "e$10$2");
}

function floats(values: readonly (number | null)[]): string[] {
  const finite = values.filter((value): value is number => Number.isFinite(value));
  const fixed = finite.map((value) => value.toFixed(DIGITS));
  const spare = fixed.reduce((least, text) => Math.min(least, text.length - text.replace(/0+$/, "").length), DIGITS - 1);
  const longest = fixed.reduce((most, text) => Math.max(most, text.replace("-", "").length + 1 - spare), 0);
  const tiny = finite.some((value) => value !== 0 && Math.abs(value) < 10 ** -DIGITS);
  // From here on, toFixed itself gives a short exponent form.
  const huge = finite.some((value) => Math.abs(value) >= 1e21);
  const exponents = tiny || huge || (longest > DIGITS + 6 && finite.some((value) => Math.abs(value) > 1e6));
  return values.map((value) => {
    if (value === null || Number.isNaN(value)) return "NaN";
    if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
    return (Object.is(value, -0) ? "-" : "") + (exponents ? scientific(value, DIGITS) : value.toFixed(DIGITS - spare));
  });
}

function offsetText(micros: bigint): string {
  const minutes = Math.abs(Number(micros / 60_000_000n));
  return `${micros < 0n ? "-" : "+"}${pad(Math.floor(minutes / 60))}:${pad(minutes % 60)}`;
}

function datetimes(
  values: readonly (bigint | null)[],
  { zone, nanos }: DType & { kind: "datetime" },
  shorten: boolean,
): string[] {
  const scale = nanos ? 1000n : 1n;
  const present = values.filter((value) => value !== null);
  const divides = (unit: bigint): boolean => present.every((value) => value % unit === 0n);
  const fraction = divides(1_000_000n * scale) ? 0 : divides(1000n * scale) ? 3 : divides(scale) ? 6 : 9;
  const datesOnly = shorten && zone === null && divides(MICROS_PER_DAY * scale);
  return values.map((value) => {
    if (value === null) return "NaT";
    const offset = zone === null ? 0n : zoneOffset(floorDivide(value, scale), zone);
    const text = formatTimestamp(value + offset * scale, 1_000_000n * scale);
    if (zone !== null || !shorten) return text + (zone === null ? "" : offsetText(offset));
    const [whole, digits = ""] = text.split(".");
    return datesOnly ? whole.slice(0, -9) : fraction ? `${whole}.${digits.padEnd(fraction, "0").slice(0, fraction)}` : whole;
  });
}

function timedelta(micros: bigint, daysOnly: boolean): string {
  const days = floorDivide(micros, MICROS_PER_DAY);
  return daysOnly
    ? `${days} days`
    : `${days} days ${days < 0n ? "+" : ""}${formatTimestamp(micros - days * MICROS_PER_DAY).slice(11)}`;
}

/** One value on its own, as it appears inside a list or a mixed column. */
function single(held: Physical, given: DType): string {
  const dtype = valueType(given);
  if (held === null) return hasNaT(dtype) ? "NaT" : "NaN";
  switch (dtype.kind) {
    case "bool":
      return held ? "True" : "False";
    case "float":
      return floats([held as number])[0];
    case "decimal":
      return formatDecimal(held as bigint, dtype.scale);
    case "date":
      return formatTimestamp(BigInt(held as number) * MICROS_PER_DAY).slice(0, -9);
    case "datetime":
      return datetimes([held as bigint], dtype, false)[0];
    case "timedelta":
      return timedelta(held as bigint, false);
    case "period":
      return formatPeriod(held as bigint, dtype);
    case "binary":
      return `0x${Buffer.from(held as Uint8Array).toString("hex")}`;
    case "list":
      return `[${(held as Physical[]).map((item) => single(item, dtype.item)).join(", ")}]`;
    case "struct":
      return `{${dtype.fields.map((field, i) => `${field.name}: ${single((held as Physical[])[i], field.dtype)}`).join(", ")}}`;
    case "object":
      return mixed(held as string);
    default:
      return String(held);
  }
}

function mixed(held: string): string {
  const body = held.slice(1);
  if (held[0] === OBJECT_TAG.float) return floats([decodeObject(held) as number])[0];
  if (held[0] === OBJECT_TAG.bool) return single(body === "true", { kind: "bool" });
  if (held[0] === OBJECT_TAG.datetime) return formatTimestamp(BigInt(body));
  return held[0] === OBJECT_TAG.timedelta ? timedelta(BigInt(body), false) : body;
}

function physicals(vector: Vector): Physical[] {
  return Array.from({ length: vector.length }, (_, row) => physicalAt(vector, row));
}

export function formatColumn(vector: Vector): string[] {
  const values = physicals(vector);
  const dtype = valueType(vector.dtype);
  if (dtype.kind === "float") return floats(values as (number | null)[]);
  if (dtype.kind === "datetime") return datetimes(values as (bigint | null)[], dtype, true);
  if (dtype.kind !== "timedelta") return values.map((value) => single(value, dtype));
  const daysOnly = values.every((value) => value === null || (value as bigint) % MICROS_PER_DAY === 0n);
  return values.map((value) => (value === null ? "NaT" : timedelta(value as bigint, daysOnly)));
}

const ESCAPES: Readonly<Record<string, string>> = { "\t": "\\t", "\n": "\\n", "\r": "\\r" };

/** Text that stays on its line and cannot steer a terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (control) => ESCAPES[control] ?? `\\x${control.charCodeAt(0).toString(16).padStart(2, "0")}`);
}

/** For each level and row: how many rows its label spans, or 0 if it continues the one above. */
export function labelSpans(levels: readonly (readonly string[])[]): number[][] {
  return levels.map(({ length }, level) => {
    const outer = level < levels.length - 1 ? levels.slice(0, level + 1) : null;
    const spans = new Array<number>(length).fill(0);
    for (let row = 0, start = 0; row < length; row++) {
      if (!outer?.every((labels) => labels[row] === labels[row - 1])) start = row;
      spans[start]++;
    }
    return spans;
  });
}

/** The labels of each index level. With several levels, a label that continues the one above is blank. */
export function formatIndex(levels: readonly Vector[]): string[][] {
  const texts = levels.map(formatColumn);
  return labelSpans(texts).map((spans, level) => spans.map((span, row) => (span ? texts[level][row] : "")));
}
