import { invalidArgument, quote } from "../../errors.js";
import { aggregate, check, coalesce, compare, int, minus, plus } from "../../plan/build.js";
import { DATETIME } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sortKey } from "../../plan/order.js";
import { Carrier, groupRows, named, repeatRows } from "../../plan/rows.js";
import { field, type Table } from "../../plan/table.js";
import { fromMicros } from "../convert.js";
import { type Filling, reindexRows } from "../selection/reindex.js";
import { ceilOrdinal } from "./calendars.js";
import { readingOf } from "./fields.js";
import { type Frequency, fixedLength } from "./frequency.js";
import { noteFrequency } from "./own-frequency.js";
import { asDatetime, floorDiv, fromTicks, scaled, shifted, ticksPerMicro, timeOfDay, toTicks } from "./ticks.js";
import { relocalize, zoneOf } from "./zones.js";

/** Times as whole numbers `step` apart, from `low` up to `high`. `timeAt` may read `clock`, which is the same for all. */
interface Steps {
  readonly low: Expr;
  readonly high: Expr;
  readonly step: bigint;
  readonly clock: Expr;
  timeAt(number: Expr, clock: Expr): Expr;
}

/** The times of pandas' `date_range(first, last, freq)`. Days and longer steps keep the first one's time of day. */
function stepsBetween(first: Expr, last: Expr, frequency: Frequency): Steps {
  const { dtype } = first;
  if (frequency.kind === "fixed" || dtype.kind === "timedelta") {
    const step = fixedLength(frequency, "asfreq on timedeltas") * ticksPerMicro(dtype);
    return { low: toTicks(first), high: toTicks(last), step, clock: int(0), timeAt: (ticks) => fromTicks(ticks, dtype) };
  }
  const { calendar, count } = frequency;
  const clock = timeOfDay(readingOf(first));
  return {
    low: ceilOrdinal(calendar, readingOf(first)),
    high: calendar.floor(fromMicros(minus(toTicks(readingOf(last)), clock), DATETIME)),
    step: BigInt(count),
    clock,
    timeAt: (day, micros) => relocalize(fromMicros(plus(toTicks(calendar.start(day)), micros), DATETIME), zoneOf(dtype)),
  };
}

// Past this, the rows would not fit in memory, and the frequency is surely a slip.
const MOST_ROWS = 1_000_000_000;

/** An Index's table of regular times, from the earliest label of `table` to the latest. */
function regularIndex({ rows, index: [{ label, expr }] }: Table, frequency: Frequency): Table {
  const ends = (["min", "max"] as const).map((fn) => named(aggregate(fn, [expr], expr.dtype), `${fn}_time`));
  const span = groupRows(rows, [], ends);
  const { low, high, step, clock, timeAt } = stepsBetween(span.values[0], span.values[1], frequency);
  if (step <= 0n) throw invalidArgument(`asfreq needs a positive frequency, not ${quote(frequency.name)}.`);
  const count = coalesce(shifted(floorDiv(minus(high, low), step), 1), int(0));
  const carrier = new Carrier(span.rows);
  const [start, carriedClock] = [named(low, "first_step"), clock].map(carrier.carry);
  const problem = "asfreq would make over a billion rows. Use a longer frequency.";
  const repeated = repeatRows(carrier, check(count, compare("gt", count, int(MOST_ROWS)), "LIMIT_EXCEEDED", problem));
  const times = timeAt(plus(start, scaled(repeated.position, step)), carriedClock);
  return { rows: repeated, order: [sortKey(repeated.position)], index: [field(label, times)], uniqueIndex: true, columns: [] };
}

/** pandas' `asfreq` on an index of datetimes, dates or timedeltas. */
export function atFrequency(table: Table, frequency: Frequency, filling: Filling): Table {
  const source = { ...table, index: [field(table.index[0].label, asDatetime(table.index[0].expr))] };
  const result = reindexRows(source, regularIndex(source, frequency), filling);
  noteFrequency(result.index[0].expr, frequency.name);
  return result;
}
