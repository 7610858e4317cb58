import { invalidArgument, PintailError, quote } from "../../errors.js";
import { oneOf } from "../../options/arguments.js";
import { int, minus } from "../../plan/build.js";
import type { DType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { fixedOffset, MICROS_PER_DAY, Timedelta } from "../../plan/time.js";
import { convert, literalFor } from "../convert.js";
import { ceilOrdinal } from "./calendars.js";
import { constantValue } from "./constant.js";
import { readingOf, toMultiple } from "./fields.js";
import { type Frequency, fixedLength, parseFrequency } from "./frequency.js";
import { parseTimedeltas } from "./parse-timedelta.js";
import { movePeriods } from "./periods.js";
import { floorMod, fromTicks, shifted, ticksPerMicro, toTicks } from "./ticks.js";
import { instantArgument } from "./to-time.js";
import { noteWholeDays } from "./whole-days.js";
import { localize, wallClock, zoneOf } from "./zones.js";

export interface BinOptions {
  /** Which edge belongs to a bin. Default: `right` for W, ME, QE, YE and an origin at the end, else `left`. */
  readonly closed?: "left" | "right" | null;
  /** Which edge names a bin. The default is as for `closed`. */
  readonly label?: "left" | "right" | null;
  /** Where bins of hours or less are counted from: a time, or `start_day` (the default), `start`, `epoch`, `end` or `end_day`. */
  readonly origin?: "start_day" | "start" | "epoch" | "end" | "end_day" | (string & {}) | Date | null;
  /** Added to the origin: text such as `"30min"`, or a `Timedelta`. */
  readonly offset?: string | Timedelta | null;
}

export const BIN_OPTIONS = ["closed", "label", "origin", "offset"] as const;

/** The earliest and the latest time. Bins read them only where they must. */
export interface TimeRange {
  readonly first: Expr;
  readonly last: Expr;
}

/** Edges between bins, as whole numbers `step` apart. A bin is known by its left edge. */
export interface Bins {
  readonly step: bigint;
  readonly closed: "left" | "right";
  readonly label: "left" | "right";
  /** The last edge that is not after the time. */
  floor(time: Expr, extent: TimeRange): Expr;
  binOf(time: Expr, extent: TimeRange): Expr;
  /** The first and the last bin. */
  range(extent: TimeRange): readonly [Expr, Expr];
  timeAt(edge: Expr): Expr;
  /** If the times are periods that are longer than a bin: at least as many bins as one of them has. */
  readonly perPeriod?: bigint;
}

type Sides = Pick<Bins, "closed" | "label">;

export const justBefore = (time: Expr): Expr =>
  time.dtype.kind === "period" ? movePeriods(time, "sub", int(1)) : fromTicks(shifted(toTicks(time), -1), time.dtype);

/** The last of `origin`, `origin ± step`, … that is not above `count`. */
export function stepDown(count: Expr, origin: Expr, step: bigint): Expr {
  return step === 1n ? count : minus(count, floorMod(minus(count, origin), step));
}

// A day that begins in a clock change begins at its first instant.
const dayStart = (midnight: Expr, dtype: DType): Expr =>
  localize(midnight, zoneOf(dtype), { ambiguous: true, nonexistent: "shift_forward" });

function calendarBins({ calendar, count, ends }: Frequency & { kind: "calendar" }, dtype: DType, sides: Sides): Bins {
  const step = BigInt(count);
  const right = sides.closed === "right";
  const start = ({ first }: TimeRange): Expr =>
    right ? shifted(ceilOrdinal(calendar, readingOf(first)), -step) : calendar.floor(readingOf(first));
  const floor = (time: Expr, extent: TimeRange): Expr => stepDown(calendar.floor(readingOf(time)), start(extent), step);
  const binOf = (time: Expr, extent: TimeRange): Expr => {
    if (!right) return floor(time, extent);
    // A period that is named after its last day holds all of that day.
    return ends
      ? stepDown(shifted(ceilOrdinal(calendar, readingOf(time)), -1), start(extent), step)
      : floor(justBefore(time), extent);
  };
  return {
    ...sides,
    step,
    floor,
    binOf,
    range: (extent) => [start(extent), (ends ? binOf : floor)(extent.last, extent)],
    timeAt: (edge) => noteWholeDays(dayStart(calendar.start(edge), dtype)),
  };
}

function fixedBins(step: bigint, origin: (extent: TimeRange) => Expr, dtype: DType, sides: Sides): Bins {
  const floor = (time: Expr, extent: TimeRange): Expr => stepDown(toTicks(time), origin(extent), step);
  const binOf = (time: Expr, extent: TimeRange): Expr => floor(sides.closed === "right" ? justBefore(time) : time, extent);
  return {
    ...sides,
    step,
    floor,
    binOf,
    range: (extent) => [binOf(extent.first, extent), binOf(extent.last, extent)],
    timeAt: (edge) => fromTicks(edge, dtype),
  };
}

/** The origin in ticks. */
function originOf(origin: unknown, micros: bigint, dtype: DType): (extent: TimeRange) => Expr {
  const zone = zoneOf(dtype);
  const inTicks = (time: Expr): Expr =>
    toTicks(time.dtype.kind === "datetime" && ticksPerMicro(time.dtype) < ticksPerMicro(dtype) ? convert(time, dtype) : time);
  const midnight = (mode: "floor" | "ceil", time: Expr): Expr =>
    inTicks(dayStart(toMultiple(mode, wallClock(time), MICROS_PER_DAY), dtype));
  // Where all midnights are whole steps apart, any of them will do, and the data need not be read for it.
  const anyMidnight = MICROS_PER_DAY % micros === 0n && (zone === null || fixedOffset(zone) !== null);
  if (origin === "start") return ({ first }) => toTicks(first);
  if (origin === "end") return ({ last }) => toTicks(last);
  if (origin === "start_day" && !anyMidnight) return ({ first }) => midnight("floor", first);
  if (origin === "end_day" && !anyMidnight) return ({ last }) => midnight("ceil", last);
  const given = ["start_day", "end_day", "epoch"].includes(origin as string) ? "1970-01-01" : origin;
  const instant = instantArgument("origin", given, zone);
  return () => int(instant * ticksPerMicro(dtype));
}

function offsetMicros(offset: unknown): bigint {
  if (offset instanceof Timedelta) return offset.microseconds;
  const micros = typeof offset === "string" ? constantValue(parseTimedeltas(literalFor(offset), { errors: "coerce" })) : null;
  if (micros === null) throw invalidArgument(`offset must be text such as "30min", or a Timedelta, not ${quote(offset)}.`);
  return micros as bigint;
}

/** pandas counts the bins of timedeltas from the smallest, and names each after its closed edge. */
function timedeltaBins(micros: bigint, dtype: DType, { closed, label }: Sides, options: BinOptions): Bins {
  const refused =
    options.label && label !== closed
      ? "label"
      : options.offset
        ? "offset"
        : (options.origin ?? "start") !== "start"
          ? "origin"
          : null;
  if (refused)
    throw new PintailError("UNSUPPORTED", `resample takes no ${refused} for timedeltas, whose bins start at the smallest.`);
  const bins = fixedBins(micros, ({ first }) => toTicks(first), dtype, { closed, label: closed });
  return { ...bins, range: (extent) => [bins.binOf(extent.first, extent), bins.floor(extent.last, extent)] };
}

/** The bins of pandas' `resample` for times of this dtype. */
export function makeBins(rule: unknown, dtype: DType, options: BinOptions): Bins {
  const frequency = parseFrequency(rule, "rule");
  if ((frequency.kind === "fixed" ? frequency.micros : frequency.count) <= 0)
    throw invalidArgument(`resample needs a positive rule, not ${quote(frequency.name)}.`);
  const origin = options.origin ?? "start_day";
  const usual = (frequency.kind === "calendar" && frequency.ends) || origin === "end" || origin === "end_day" ? "right" : "left";
  const side = (name: "closed" | "label"): "left" | "right" => oneOf(name, options[name] ?? usual, ["left", "right"]);
  const sides = { closed: side("closed"), label: side("label") };
  if (dtype.kind === "timedelta") return timedeltaBins(fixedLength(frequency, "Resampling timedeltas"), dtype, sides, options);

  const offset = options.offset === undefined || options.offset === null ? 0n : offsetMicros(options.offset);
  const base = originOf(origin, frequency.kind === "fixed" ? frequency.micros : MICROS_PER_DAY, dtype);
  if (frequency.kind === "fixed") {
    const scale = ticksPerMicro(dtype);
    const moved = (extent: TimeRange): Expr => {
      const ticks = base(extent);
      return ticks.kind === "literal" ? int((ticks.value as bigint) + offset * scale) : shifted(ticks, offset * scale);
    };
    return fixedBins(frequency.micros * scale, moved, dtype, sides);
  }
  if (offset || origin !== "start_day")
    process.emitWarning(
      `As in pandas 3, ${offset ? "offset" : "origin"} does not move bins of ${quote(frequency.name)}. Use a rule in hours, such as "24h".`,
      "PintailWarning",
    );
  return calendarBins(frequency, dtype, sides);
}
