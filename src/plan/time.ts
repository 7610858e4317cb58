import { floorDivide } from "./object.js";

export const MICROS_PER_SECOND = 1_000_000n;
export const MICROS_PER_MINUTE = 60_000_000n;
export const MICROS_PER_HOUR = 3_600_000_000n;
export const MICROS_PER_DAY = 86_400_000_000n;

/** The names with which a frequency says when its weeks, quarters or years end, as in "W-FRI" and "QE-MAR". */
export const WEEKDAY_ANCHORS: readonly string[] = ["MON", "TUE", "WED", "THU", "FRI", "SAT", "SUN"];
export const MONTH_ANCHORS: readonly string[] = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");

/** A length of time, as an operand. `toTimedelta` makes one. */
export class Timedelta {
  readonly microseconds: bigint;

  constructor(microseconds: bigint) {
    this.microseconds = microseconds;
  }

  /**
   * The length in milliseconds, as timedeltas are collected.
   *
   * @example
   * pt.toTimedelta("2s").valueOf(); // => 2000
   */
  valueOf(): number {
    return Number(this.microseconds) / 1000;
  }

  /**
   * The length as pandas prints it.
   *
   * @example
   * pt.toTimedelta("36h").toString(); // => "1 days 12:00:00"
   */
  toString(): string {
    const days = floorDivide(this.microseconds, MICROS_PER_DAY);
    const clock = formatTimestamp(this.microseconds - days * MICROS_PER_DAY).slice(11);
    return `${days} days ${days < 0n ? "+" : ""}${clock}`;
  }
}

const formats = new Map<string, Intl.DateTimeFormat>();

/** Like `Date.UTC`, but months count from 1 and the years 0 to 99 are themselves. */
export function utcMillis(year: number, month: number, day: number, hour = 0, minute = 0, second = 0): number {
  const date = new Date(0);
  date.setUTCFullYear(year, month - 1, day);
  return date.setUTCHours(hour, minute, second);
}

/** The offset of a zone whose clocks never change, "UTC" or one like "UTC+05:30", in microseconds. Null for any other. */
export function fixedOffset(zone: string): bigint | null {
  if (zone === "UTC") return 0n;
  const match = /^UTC([+-])([01]\d|2[0-3]):([0-5]\d)$/.exec(zone);
  return match && BigInt(`${match[1]}1`) * (BigInt(match[2]) * MICROS_PER_HOUR + BigInt(match[3]) * MICROS_PER_MINUTE);
}

/** The inverse: the name that pandas gives to the zone with this offset. */
export function fixedZone(offset: bigint): string {
  return offset ? `UTC${offset < 0n ? "-" : "+"}${formatTimestamp(offset < 0n ? -offset : offset).slice(11, 16)}` : "UTC";
}

/** How far the zone's clocks are ahead of UTC at an instant, in microseconds. */
export function zoneOffset(instant: bigint, zone: string): bigint {
  const fixed = fixedOffset(zone);
  if (fixed !== null) return fixed;
  const numeric = "numeric";
  const format =
    formats.get(zone) ??
    new Intl.DateTimeFormat("en-US", {
      timeZone: zone,
      hourCycle: "h23",
      year: numeric,
      month: numeric,
      day: numeric,
      hour: numeric,
      minute: numeric,
      second: numeric,
    });
  formats.set(zone, format);
  const millis = Number(floorDivide(instant, 1_000_000n)) * 1000;
  const [month, day, year, hour, minute, second] = (format.format(millis).match(/\d+/g) as string[]).map(Number);
  return BigInt(utcMillis(year, month, day, hour, minute, second) - millis) * 1000n;
}

/** The instants at which the zone's clocks show `wall`: none in a gap, two in a repeated hour. */
export function instantsOf(wall: bigint, zone: string): bigint[] {
  const offsets = new Set([-MICROS_PER_DAY, MICROS_PER_DAY].map((shift) => zoneOffset(wall + shift, zone)));
  return [...offsets].map((offset) => wall - offset).filter((instant) => instant + zoneOffset(instant, zone) === wall);
}

/** `2024-03-01 10:15:00`, with a fraction only when there is one. `perSecond` is the count's unit. */
export function formatTimestamp(count: bigint, perSecond = 1_000_000n): string {
  const seconds = floorDivide(count, perSecond);
  const fraction = count - seconds * perSecond;
  const whole = new Date(Number(seconds) * 1000).toISOString().slice(0, -5).replace("T", " ").replace(/^\+0*/, "");
  return fraction ? `${whole}.${String(fraction + perSecond).slice(1)}` : whole;
}
