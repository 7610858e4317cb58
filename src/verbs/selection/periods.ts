import { literal } from "../../plan/build.js";
import { DATETIME, type DType, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { instantsOf, MICROS_PER_DAY, parseIso, zoneOffset } from "../../plan/time.js";

// A partial date such as "2024-03" names a whole period of a datetime index.

export interface Period {
  readonly start: Expr;
  /** The start of the next period. */
  readonly end: Expr;
  /** In microseconds; a month or a year counts as more than a day. */
  readonly length: bigint;
}

const LENGTHS = [MICROS_PER_DAY, 3_600_000_000n, 60_000_000n, 1_000_000n];

function addMonths(wall: bigint, months: number): bigint {
  const date = new Date(Number(wall / 1000n));
  return BigInt(date.setUTCMonth(date.getUTCMonth() + months)) * 1000n;
}

/** Other spellings that pandas reads, as ISO text: `2024/03/01`, `20240301`, and `2024Q2` as its first month. */
export function isoSpelling(text: string): string {
  return text
    .trim()
    .replace(/^(\d{4})-?Q([1-4])$/i, (_, year, quarter) => `${year}-${Number(quarter) * 3 - 2}`)
    .replace(/^(\d{4})(\d\d)(\d\d)(?!\d)/, "$1-$2-$3")
    .replaceAll("/", "-");
}

/** The period that `value` names on a level of this dtype; null if it is not text for one. */
export function periodOf(value: unknown, level: DType): Period | null {
  const held = valueType(level);
  if (typeof value !== "string" || (held.kind !== "datetime" && held.kind !== "date")) return null;
  const text = isoSpelling(value);
  const parsed = parseIso(text);
  if (!parsed || text.includes(".")) return null;
  const fields = (parsed.offset === null ? text : text.replace(/\s*(Z|[+-][\d:]+)$/, "")).split(/[-T :]/).length;
  const months = /q/i.test(value) ? 3 : fields === 1 ? 12 : 1;
  const next = fields < 3 ? addMonths(parsed.wall, months) : parsed.wall + LENGTHS[fields - 3];
  const dtype = held.kind === "datetime" ? held : DATETIME;
  const zone = held.kind === "datetime" ? held.zone : null;
  const instant = (wall: bigint): Expr => {
    const inZone = (name: string): bigint => instantsOf(wall, name)[0] ?? wall - zoneOffset(wall - MICROS_PER_DAY, name);
    const micros = parsed.offset !== null || zone === null ? wall - (parsed.offset ?? 0n) : inZone(zone);
    return literal(held.kind === "datetime" && held.nanos ? micros * 1000n : micros, dtype);
  };
  return { start: instant(parsed.wall), end: instant(next), length: next - parsed.wall };
}
