import { invalidArgument, PintailError, quote } from "../../errors.js";
import { aggregate, and, compare, matches, over } from "../../plan/build.js";
import { dtypeName, isTime, sameType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { rowPosition, sortKey } from "../../plan/order.js";
import { periodType } from "../../plan/period.js";
import { groupRows, joinRows, joinSides } from "../../plan/rows.js";
import { exprsOf, field, mapColumns, mapTable, type Table } from "../../plan/table.js";
import { toMicros } from "../convert.js";
import { selection } from "../groups.js";
import { keepRows } from "../project.js";
import { EVERY_DAY } from "../time/calendars.js";
import { addStep } from "../time/date-offset.js";
import { fixedLength, parseStep, type TimeStep } from "../time/frequency.js";
import { ownFrequency } from "../time/own-frequency.js";
import { ordinalOf, ruleOfPeriods } from "../time/periods.js";
import { inGroupOrder } from "./moving.js";
import { type Partitions, throughout } from "./partitions.js";
import { CHANGES } from "./shift.js";

// Shifts by a frequency, which move the labels and leave the values where they are.

function timeLabels({ index }: Table, operation: string): Expr {
  const { expr } = index[0];
  if (index.length === 1 && (isTime(expr.dtype) || expr.dtype.kind === "period")) return expr;
  const found = index.length > 1 ? "several levels" : dtypeName(expr.dtype);
  throw new PintailError("WRONG_DTYPE", `${operation} with freq needs an index of times, not of ${found}. Use setIndex first.`);
}

/** The step that the option `freq` names. "infer" is the index's own, and periods take only that. */
export function stepOfIndex(table: Table, freq: unknown): TimeStep {
  const [{ expr }] = table.index;
  if (expr.dtype.kind === "period" && typeof freq === "string") {
    if (freq !== "infer" && !sameType(periodType(freq), expr.dtype))
      throw invalidArgument(`An index of ${dtypeName(expr.dtype)} shifts only by its own frequency, not by ${quote(freq)}.`);
    return parseStep(ruleOfPeriods(expr.dtype, "end"));
  }
  if (freq !== "infer") return parseStep(freq);
  const rule = expr.dtype.kind === "datetime" || expr.dtype.kind === "date" ? ownFrequency(table, expr) : undefined;
  if (!rule) throw invalidArgument('The frequency of this index cannot be inferred. Name it, as in { freq: "D" }.');
  return parseStep(rule);
}

/** The length of a step from these times, if it is the same from all of them. */
function constantStep({ dtype }: Expr, frequency: TimeStep): bigint | null {
  if (frequency.kind === "fields" || dtype.kind === "period") return null;
  const zoned = dtype.kind === "datetime" && dtype.zone !== null;
  return frequency.kind === "fixed" || (frequency.calendar === EVERY_DAY && !zoned) ? fixedLength(frequency, "shift") : null;
}

export function shiftIndex(partitions: Partitions, periods: number, frequency: TimeStep): Table {
  const table = partitions.groups ? selection(partitions.groups) : partitions.table;
  if (periods === 0) return keepRows(table, partitions.member);
  const labels = timeLabels(table, "shift");
  const index = [field(table.index[0].label, addStep(labels, frequency, periods, "the index"))];
  const uniqueIndex = table.uniqueIndex && constantStep(labels, frequency) !== null;
  return inGroupOrder(partitions, { ...table, index, uniqueIndex });
}

/** Each value's change from the one whose label, shifted, is its own. A repeated label stands for its first row. */
export function changeOverTime(partitions: Partitions, periods: number, frequency: TimeStep): Table {
  const { table, keys, member } = partitions;
  const labels = timeLabels(table, "pctChange");
  const position = rowPosition(table);
  const first = (x: Expr): Expr => aggregate("min_by", [x, position], x.dtype, { finite: x.finite });
  const counted = (x: Expr): Expr => (x.dtype.kind === "period" ? ordinalOf(x) : toMicros(x));
  const time = counted(labels);
  const at = (x: Expr, offset: bigint): Expr =>
    over(first(x), { ...throughout(partitions), orderBy: [sortKey(time)], frame: { unit: "range", start: offset, end: offset } });
  const own = keepRows(table.uniqueIndex ? table : mapColumns(table, (x) => at(x, 0n)), member);
  const changes = (current: Table, earlier: readonly Expr[]): Table =>
    mapColumns(current, (_expr, column, i) => CHANGES.pctChange(column, earlier[i]));

  const step = constantStep(labels, frequency);
  if (step !== null)
    return changes(
      own,
      table.columns.map(({ expr }) => at(expr, -step * BigInt(periods))),
    );

  // A step on a calendar cannot be taken backwards, so the shifted labels are looked up with a join.
  const shifted = groupRows(
    table.rows,
    [counted(addStep(labels, frequency, periods, "the index")), ...keys],
    exprsOf(table.columns).map(first),
  );
  const [left, right] = joinSides("left", own.rows, shifted.rows);
  const [shiftedTime, ...shiftedKeys] = shifted.keys.map(right.carry);
  const on = and(compare("eq", left.carry(time), shiftedTime), ...keys.map((key, i) => matches(left.carry(key), shiftedKeys[i])));
  const [kept, earlier] = [mapTable(own, left.carry), shifted.values.map(right.carry)];
  return changes({ ...kept, rows: joinRows("left", left, right, on) }, earlier);
}
