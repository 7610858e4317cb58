import { invalidArgument, PintailError, quote } from "../../errors.js";
import { flag, integer, oneOf } from "../../options/arguments.js";
import { call, cast, compare, float, int, listItem, literal, times, when } from "../../plan/build.js";
import { DATETIME, FLOAT64, INT64, listOf } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { floorDivide } from "../../plan/object.js";
import { field, type Table, toLabel } from "../../plan/table.js";
import { formatTimestamp, MICROS_PER_DAY, type Timedelta, zoneOffset } from "../../plan/time.js";
import { rangeTable } from "../construct/tables.js";
import { fromMicros } from "../convert.js";
import { type BusinessDayOptions, customBusinessDays } from "./business-days.js";
import { ceilOrdinal } from "./calendars.js";
import { constantValue } from "./constant.js";
import type { DateOffset } from "./date-offset.js";
import { type FieldStep, parseStep, type TimeStep } from "./frequency.js";
import { noteFrequency } from "./own-frequency.js";
import { addMicros, scaled, shifted } from "./ticks.js";
import { timeArgument } from "./to-time.js";
import { noteWholeDays } from "./whole-days.js";
import { localize, parseZone, type SingleClockChangeOptions } from "./zones.js";

/** Which ends of a span belong to it. */
export type Inclusive = "both" | "neither" | "left" | "right";

export function includedEnds(inclusive: unknown = "both"): readonly [boolean, boolean] {
  const ends = oneOf("inclusive", inclusive, ["both", "neither", "left", "right"]);
  return [ends === "both" || ends === "left", ends === "both" || ends === "right"];
}

export interface DateRangeOptions<N = string> extends SingleClockChangeOptions {
  readonly start?: string | Date | null;
  readonly end?: string | Date | null;
  /** How many times to make. */
  readonly periods?: number | null;
  /** The step. Default: `"D"`, or even spacing when `start`, `end` and `periods` are all given. */
  readonly freq?: string | Timedelta | DateOffset | null;
  /** The time zone. Text with no offset is a local time there, and a Date is an instant. */
  readonly tz?: string | null;
  /** Moves `start` and `end` to their midnights first. */
  readonly normalize?: boolean | null;
  readonly name?: N | null;
  /** Whether `start` and `end` themselves are kept. Default: `"both"`. */
  readonly inclusive?: Inclusive | null;
}

/** Here `freq` is `"B"`, and `normalize` is true, unless they are given. */
export interface BdateRangeOptions<N = string> extends DateRangeOptions<N>, BusinessDayOptions {}

/** An end of the range: its local reading, and its instant, which a clock change may make an error. */
interface End {
  readonly wall: bigint;
  instant(): bigint;
}

interface Span {
  readonly start: End | null;
  readonly end: End | null;
  readonly periods: number | null;
  readonly zone: string | null;
  /** The instant of a local reading. */
  localized(wall: Expr): Expr;
}

/** `length` times, of which `at` gives the one at a position. */
interface Sequence {
  readonly length: number;
  at(position: Expr): Expr;
}

const computed = (expr: Expr): bigint => constantValue(expr) as bigint;
const readingAt = (micros: bigint): Expr => literal(micros, DATETIME);
const sinceMidnight = (wall: bigint): bigint => wall - floorDivide(wall, MICROS_PER_DAY) * MICROS_PER_DAY;

function spanOf({ start, end, periods, tz, normalize, ambiguous, nonexistent }: DateRangeOptions): Span {
  const given = Object.entries({ start, end }).map(([name, value]) =>
    value === undefined || value === null ? null : { ...timeArgument(name, value), isDate: value instanceof Date },
  );
  const written = given.flatMap((time) => (time && !time.isDate ? [time.zone] : []));
  const zone = tz === undefined || tz === null ? (written[0] ?? null) : parseZone(tz);
  if (!tz && written.some((other) => other !== zone))
    throw invalidArgument(`start ${quote(start)} and end ${quote(end)} are in different time zones. Choose one with { tz }.`);
  flag("normalize", normalize ?? false);
  const advice = "Say what to do with the options ambiguous and nonexistent.";
  const localized = (wall: Expr): Expr => localize(wall, zone, { ambiguous, nonexistent }, advice);
  const instantAt = (wall: bigint): bigint => {
    const instant = constantValue(localized(readingAt(wall))) as bigint | null;
    if (instant === null)
      throw invalidArgument(`A range cannot start or end at ${formatTimestamp(wall)}, where the clocks change in ${zone}.`);
    return instant;
  };
  const [first, last] = given.map((time): End | null => {
    if (!time) return null;
    const isInstant = zone !== null && (time.isDate || time.zone !== null);
    const exact = time.micros + (isInstant ? zoneOffset(time.micros, zone) : 0n);
    const wall = normalize ? exact - sinceMidnight(exact) : exact;
    return { wall, instant: () => (isInstant && wall === exact ? time.micros : instantAt(wall)) };
  });
  return {
    start: first,
    end: last,
    periods: periods === undefined || periods === null ? null : integer("periods", periods, 0),
    zone,
    localized,
  };
}

/** Whole numbers `step` apart: from `low`, or else up to `high`; `periods` of them, or else as many as fit. */
export function steppedNumbers(low: bigint | null, high: bigint | null, periods: number | null, step: bigint): Sequence {
  const first = low ?? (high as bigint) - BigInt((periods as number) - 1) * step;
  const distance = ((high ?? first) - first) * (step < 0n ? -1n : 1n);
  const length = periods ?? (distance < 0n ? 0 : Number(distance / (step < 0n ? -step : step)) + 1);
  return { length, at: (position) => shifted(scaled(position, step), first) };
}

function evenlySpaced({ start, end, periods, zone }: Span): Sequence {
  const [low, high, length] = [(start as End).instant(), (end as End).instant(), periods as number];
  const step = float(Number(high - low) / Math.max(length - 1, 1));
  const between = (position: Expr): Expr => call("truncate_finite", [times(cast(position, FLOAT64), step)], INT64);
  const micros = (position: Expr): Expr =>
    when(compare("eq", position, int(Math.max(length - 1, 1))), int(high), shifted(between(position), low));
  return { length, at: (position) => fromMicros(micros(position), { kind: "datetime", zone }) };
}

// Each time of such a range is computed here, and written into the query.
const MOST_REPEATS = 100_000;

/** Each time is the one before it plus the offset, so a day of the month that was once cut short stays so, as in pandas. */
function repeating({ start, end, periods, localized }: Span, step: FieldStep): Sequence {
  const next = (wall: bigint, times = 1): bigint => computed(step.move(readingAt(wall), times));
  const walls = [start?.wall ?? next((end as End).wall, 1 - (periods as number))];
  const forward = next(walls[0]) > walls[0];
  const isWanted = (wall: bigint): boolean =>
    periods === null ? wall === end?.wall || wall < (end as End).wall === forward : walls.length <= periods;
  for (let wall = walls[0]; isWanted(wall); wall = walls[walls.length - 1]) {
    const after = next(wall);
    if (after === wall || after > wall !== forward)
      throw invalidArgument(`The offset ${step.name} stops moving at ${formatTimestamp(wall)}.`);
    if (walls.push(after) > MOST_REPEATS + 1)
      throw new PintailError(
        "LIMIT_EXCEEDED",
        `A range by the offset ${step.name} has at most ${MOST_REPEATS} times. Use a rule such as "D".`,
      );
  }
  const listed = literal(walls, listOf(DATETIME));
  return { length: walls.length - 1, at: (position) => localized(listItem(listed, position)) };
}

function stepping(span: Span, frequency: TimeStep): Sequence {
  const { start, end, periods, zone, localized } = span;
  if (frequency.kind === "fields")
    return frequency.elapsed === undefined
      ? repeating(span, frequency)
      : stepping(span, { kind: "fixed", name: frequency.name, micros: frequency.elapsed });
  if (!(frequency.kind === "fixed" ? frequency.micros : frequency.count))
    throw invalidArgument(`freq must not be zero, as ${quote(frequency.name)} is.`);
  if (frequency.kind === "fixed") {
    const { length, at } = steppedNumbers(start?.instant() ?? null, end?.instant() ?? null, periods, frequency.micros);
    return { length, at: (position) => fromMicros(at(position), { kind: "datetime", zone }) };
  }
  const { calendar, count } = frequency;
  const clock = sinceMidnight(((start ?? end) as End).wall);
  const ordinal = (wall: bigint, upwards: boolean): bigint =>
    computed(
      upwards ? ceilOrdinal(calendar, readingAt(wall - clock + MICROS_PER_DAY - 1n)) : calendar.floor(readingAt(wall - clock)),
    );
  const { length, at } = steppedNumbers(
    start && ordinal(start.wall, count > 0),
    end && ordinal(end.wall, count < 0),
    periods,
    BigInt(count),
  );
  const timeAt = (position: Expr): Expr => localized(addMicros(calendar.start(at(position)), clock));
  return { length, at: (position) => noteWholeDays(timeAt(position), () => clock === 0n) };
}

// What a JavaScript Date can hold.
const MOST_MICROS = 8_640_000_000_000_000_000n;

const microsAt = ({ at }: Sequence, position: number): bigint => computed(at(int(position)));

export function checkRange(method: string, sequence: Sequence): void {
  const { length } = sequence;
  for (const position of length ? [0, length - 1] : []) {
    const micros = Number.isSafeInteger(length) ? microsAt(sequence, position) : null;
    if (micros === null || micros > MOST_MICROS || micros < -MOST_MICROS)
      throw new PintailError("OUT_OF_RANGE", `${method} would go past the times that a Date can hold. Ask for fewer periods.`);
  }
}

/** Whether `inclusive` leaves out the first time, and the last. */
function excludedEnds(sequence: Sequence, { start, end }: Span, inclusive: DateRangeOptions["inclusive"]): [boolean, boolean] {
  const [left, right] = includedEnds(inclusive);
  // As in pandas, a span of no length keeps its one time unless both ends are left out.
  if (start?.wall === end?.wall && (left || right)) return [false, false];
  const isAt = (position: number, edge: End | null): boolean =>
    sequence.length > 0 && edge !== null && microsAt(sequence, position) === edge.instant();
  return [!left && isAt(0, start), !right && isAt(sequence.length - 1, end)];
}

/** An Index's table of the different labels that `at` gives for the positions from `first` up to `stop`. */
export function sequenceIndex(first: number, stop: number, at: Sequence["at"], name: unknown): Table {
  const table = rangeTable(first, stop, 1);
  const label = name === undefined || name === null ? null : toLabel(name);
  return { ...table, index: [field(label, at(table.columns[0].expr))], uniqueIndex: true, columns: [] };
}

/** An Index's table for pandas' `date_range`. The times are computed from a row number, never listed. */
export function dateRangeTable(options: BdateRangeOptions): Table {
  const span = spanOf(options);
  const { start, end, periods } = span;
  const freq = options.freq ?? (start && end && periods !== null ? null : "D");
  if ([start, end, periods, freq].filter((part) => part !== null).length !== 3)
    throw invalidArgument('dateRange needs exactly three of start, end, periods and freq, where freq is "D" if it is left out.');
  const step = freq === null ? null : parseStep(freq, customBusinessDays(options));
  const sequence = step ? stepping(span, step) : evenlySpaced(span);
  const { length, at } = sequence;
  // Where a clock change gives null, the readings are checked.
  const mayBeMissing = options.ambiguous === "NaT" || options.nonexistent === "NaT";
  checkRange("dateRange", step && mayBeMissing ? stepping({ ...span, localized: (wall) => wall }, step) : sequence);
  const [skipped, dropped] = excludedEnds(sequence, span, options.inclusive);
  const timeAt = (position: Expr): Expr => noteFrequency(at(position), step?.kind === "fields" ? undefined : step?.name);
  return {
    ...sequenceIndex(Number(skipped), length - Number(dropped), timeAt, options.name),
    uniqueIndex: freq !== null && !mayBeMissing,
  };
}
