import { literal } from "../../plan/build.js";
import { type Resolution, readDateText } from "../../plan/date-text.js";
import { DATETIME, type DType, type PeriodType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { ordinalAt } from "../../plan/period.js";
import {
  instantsOf,
  MICROS_PER_DAY,
  MICROS_PER_HOUR,
  MICROS_PER_MINUTE,
  MICROS_PER_SECOND,
  zoneOffset,
} from "../../plan/time.js";

// A partial date such as "2024-03" names a whole period of a datetime index, or of an index of shorter periods.

export interface NamedSpan {
  readonly start: Expr;
  /** The start of the next period. */
  readonly end: Expr;
  /** In microseconds; a month or a year counts as more than a day. */
  readonly length: bigint;
}

const MONTHS = { year: 12, quarter: 3, month: 1 };
const LENGTHS = { day: MICROS_PER_DAY, hour: MICROS_PER_HOUR, minute: MICROS_PER_MINUTE, second: MICROS_PER_SECOND };

function nextStart(wall: bigint, unit: Exclude<Resolution, "fraction">): bigint {
  if (unit !== "year" && unit !== "quarter" && unit !== "month") return wall + LENGTHS[unit];
  const date = new Date(Number(wall / 1000n));
  return BigInt(date.setUTCMonth(date.getUTCMonth() + MONTHS[unit])) * 1000n;
}

/** The units of periods and of text, from the longest to the shortest. */
const BY_LENGTH = "Y year Q quarter M month W B D day h hour min minute s second ms us".split(" ");

const isShorter = ({ unit }: PeriodType, resolution: Resolution): boolean =>
  BY_LENGTH.indexOf(unit) > BY_LENGTH.indexOf(resolution);

/** The periods that overlap the time from `start` until `next`. */
function ordinalsBetween(start: bigint, next: bigint, dtype: PeriodType): NamedSpan {
  const end = dtype.unit === "B" ? ordinalAt(next, dtype) : ordinalAt(next - 1n, dtype) + 1n;
  return { start: literal(ordinalAt(start, dtype), dtype), end: literal(end, dtype), length: next - start };
}

/** The period that `value` names on a level of this dtype; null if it is not text for one. */
export function periodOf(value: unknown, level: DType): NamedSpan | null {
  const held = valueType(level);
  if (typeof value !== "string" || !["datetime", "date", "period"].includes(held.kind)) return null;
  const parsed = readDateText(value);
  if (!parsed || parsed.resolution === "fraction") return null;
  const next = nextStart(parsed.wall, parsed.resolution);
  if (held.kind === "period") return isShorter(held, parsed.resolution) ? ordinalsBetween(parsed.wall, next, held) : null;
  const dtype = held.kind === "datetime" ? held : DATETIME;
  const zone = held.kind === "datetime" ? held.zone : null;
  const instant = (wall: bigint): Expr => {
    const inZone = (name: string): bigint => instantsOf(wall, name)[0] ?? wall - zoneOffset(wall - MICROS_PER_DAY, name);
    const micros = parsed.offset !== null || zone === null ? wall - (parsed.offset ?? 0n) : inZone(zone);
    return literal(held.kind === "datetime" && held.nanos ? micros * 1000n : micros, dtype);
  };
  return { start: instant(parsed.wall), end: instant(next), length: next - parsed.wall };
}
