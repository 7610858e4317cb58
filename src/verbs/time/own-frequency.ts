import { invalidArgument } from "../../errors.js";
import type { PeriodType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { floorDivide } from "../../plan/object.js";
import { ordinalAt, periodType, UNIT_MICROS } from "../../plan/period.js";
import type { Table } from "../../plan/table.js";
import { MICROS_PER_DAY, MONTH_ANCHORS, WEEKDAY_ANCHORS, zoneOffset } from "../../plan/time.js";
import { physicalAt } from "../../plan/vector.js";
import { localValues } from "../construct/tables.js";
import { ticksPerMicro } from "./ticks.js";
import { sourceOfLevel } from "./whole-days.js";
import { zoneOf } from "./zones.js";

// pandas' index knows its frequency, which `toPeriod` and `shift` can take. Here the verbs that make regular times
// note theirs, and that of values in memory is inferred.

const notes = new WeakMap<Expr, string>();

/** Notes the rule that made these times, such as "MS", if there is one. */
export function noteFrequency(times: Expr, rule: string | undefined): Expr {
  if (rule !== undefined) notes.set(times, rule);
  return times;
}

export const notedFrequency = (table: Table, level: Expr): string | undefined =>
  notes.get(level) ?? notes.get(sourceOfLevel(table, level));

/** The one distance between each number and the next, if it is positive. */
function evenStep(counts: readonly bigint[]): bigint | undefined {
  const step = counts[1] - counts[0];
  return step > 0n && counts.every((count, i) => !i || count - counts[i - 1] === step) ? step : undefined;
}

/** The rule of clock readings that are all first days, or all last days, of months, quarters or years. */
function monthlyRule(walls: readonly bigint[]): string | undefined {
  const dateAt = (wall: bigint): Date => new Date(Number(floorDivide(wall, 1000n)));
  const [starts, ends] = [0n, MICROS_PER_DAY].map((shift) => walls.every((wall) => dateAt(wall + shift).getUTCDate() === 1));
  const months = periodType("M");
  const step = (starts || ends) && evenStep(walls.map((wall) => ordinalAt(wall, months)));
  const month = dateAt(walls[0]).getUTCMonth();
  if (step === 12n) return starts ? `YS-${MONTH_ANCHORS[month]}` : `YE-${MONTH_ANCHORS[month]}`;
  if (step === 3n) return starts ? `QS-${MONTH_ANCHORS[month]}` : `QE-${MONTH_ANCHORS[9 + (month % 3)]}`;
  return step ? `${step > 1n ? step : ""}M${starts ? "S" : "E"}` : undefined;
}

function inferredRule(walls: readonly bigint[]): string | undefined {
  const step = evenStep(walls);
  const weekday = (wall: bigint): number => (new Date(Number(floorDivide(wall, 1000n))).getUTCDay() + 6) % 7;
  if (!step) {
    const days = periodType("B");
    return walls.every((wall) => weekday(wall) < 5) && evenStep(walls.map((wall) => ordinalAt(wall, days))) === 1n
      ? "B"
      : undefined;
  }
  const [unit, length] = Object.entries(UNIT_MICROS).find(([name, micros]) => name !== "B" && step % micros === 0n) as [
    string,
    bigint,
  ];
  return `${step / length}${unit}${unit === "W" ? `-${WEEKDAY_ANCHORS[weekday(walls[0])]}` : ""}`;
}

/** The clock readings of datetimes or dates, if they are in memory and none is missing. */
function localReadings(table: Table, times: Expr): bigint[] {
  const known = localValues(table, times);
  if (!known || known.validity) return [];
  return Array.from({ length: known.length }, (_, row) => {
    const held = physicalAt(known, row) as bigint | number;
    const micros = typeof held === "number" ? BigInt(held) * MICROS_PER_DAY : held / ticksPerMicro(times.dtype);
    return micros + zoneOffset(micros, zoneOf(times.dtype) ?? "UTC");
  });
}

/** The rule of `times`, a level or a column of the table, if it is known. As in pandas, it takes three times to infer one. */
export function ownFrequency(table: Table, times: Expr): string | undefined {
  const noted = notedFrequency(table, times);
  const walls = noted ? [] : localReadings(table, times);
  return noted ?? (walls.length < 3 ? undefined : (monthlyRule(walls) ?? inferredRule(walls)));
}

/** The periods that go with that rule. */
export function ownPeriodType(table: Table, times: Expr): PeriodType {
  const rule = ownFrequency(table, times);
  if (!rule) throw invalidArgument('toPeriod cannot tell the frequency of these times. Name it, as in toPeriod("M").');
  return periodType(rule.replace(/B?([MQY])(?:S(?:-\w+)?|E)/, "$1"));
}
