import {
  CLOCK_STEPS,
  DATE_STEPS,
  DAY_ORDER,
  MONTH_NAMES,
  OFFSET_STEPS,
  ONE_SPACE,
  type Rewrite,
  START_STEPS,
} from "./date-grammar.js";
import { MICROS_PER_MINUTE, utcMillis } from "./time.js";

// One text at a time, read by the grammar of `date-grammar.ts`.

/** The smallest unit that a text names. */
export type Resolution = "year" | "quarter" | "month" | "day" | "hour" | "minute" | "second" | "fraction";

export interface DateText {
  /** The clock reading, in microseconds since 1970. */
  readonly wall: bigint;
  /** The written offset from UTC, in microseconds. */
  readonly offset: bigint | null;
  readonly resolution: Resolution;
}

const compiled = new WeakMap<Rewrite, readonly [RegExp, string]>();

export function applyRewrites(text: string, steps: readonly Rewrite[]): string {
  let result = text;
  for (const step of steps) {
    const ready = compiled.get(step) ?? ([new RegExp(step[0], "g"), step[1].replace(/\\(\d)/g, "$$0$1")] as const);
    compiled.set(step, ready);
    result = result.replace(ready[0], ready[1]);
  }
  return result;
}

/** The text as `CLOCK_STEPS` take it. */
export const tidyText = (text: string): string => applyRewrites(text, [ONE_SPACE]).replace(/^ | $/g, "").toLowerCase();

const FIELDS = /^Y(\d{4}),M(\w*),D(\d*),H(\d*),I(\d*),S(\d*),F(\d*),P([ap]?)m,/;
/** The same groups, straight from the commonest spelling, which long arrays of text have. */
const ISO_FIELDS = /^(\d{4})-(\d\d)-(\d\d)(?:[T ](\d\d):([0-5]\d):([0-5]\d)(?:\.(\d{1,6}))?)?$/;
const UNITS = ["year", "month", "day", "hour", "minute", "second", "fraction"] as const;

function monthNumber(written: string): number {
  return /^\d/.test(written) ? Number(written) : MONTH_NAMES.findIndex((name) => [name, name.slice(0, 3)].includes(written)) + 1;
}

/** Null if the calendar or the clock has no such time. */
function wallOf([, year, name, day, hour = "0", minute = "0", second = "0", fraction = "", half]: string[]): bigint | null {
  const month = monthNumber(name);
  if (Number(hour) > (half ? 12 : 23)) return null;
  const hours = half ? (Number(hour) % 12) + (half === "p" ? 12 : 0) : Number(hour);
  const millis = utcMillis(Number(year), month, Number(day), hours, Number(minute), Number(second));
  return new Date(millis).getUTCMonth() === month - 1 ? BigInt(millis) * 1000n + BigInt(fraction.padEnd(6, "0")) : null;
}

function resolutionOf(fields: string[]): Resolution {
  const unit = UNITS.findLast((_, i) => fields[i + 1]) as Resolution;
  return unit === "month" && fields[2].startsWith("q") ? "quarter" : unit;
}

function offsetOf(split: string): bigint | null {
  const digits = applyRewrites(split, OFFSET_STEPS);
  if (!digits) return null;
  const number = BigInt(digits);
  return (number - (number / 100n) * 40n) * MICROS_PER_MINUTE;
}

/** Reads a date or a time in any spelling that `toDatetime` takes with no format. Null if the text is none. */
export function readDateText(text: string, order: string = DAY_ORDER.preferMonth): DateText | null {
  const iso = ISO_FIELDS.exec(text);
  const named = iso ? "" : applyRewrites(order + applyRewrites(tidyText(text), CLOCK_STEPS), DATE_STEPS);
  const written = iso ?? FIELDS.exec(named);
  const wall = written && wallOf(iso ?? (FIELDS.exec(applyRewrites(named, START_STEPS)) as string[]));
  return written && wall !== null ? { wall, offset: iso ? null : offsetOf(named), resolution: resolutionOf(written) } : null;
}
