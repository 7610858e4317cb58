import { invalidArgument, PintailError, quote } from "../../errors.js";
import {
  aggregate,
  and,
  type Comparison,
  cases,
  check,
  compare,
  countWhere,
  FALSE,
  int,
  isTrue,
  minus,
  not,
  or,
  plus,
  restrict,
  TRUE,
} from "../../plan/build.js";
import { dtypeName, INT64, valueType } from "../../plan/dtype.js";
import type { Expr } from "../../plan/expr.js";
import { sameNodes } from "../../plan/graph.js";
import { countAlong, isOrderedBy, rowNumber, sortable } from "../../plan/order.js";
import { scalarOf } from "../../plan/rows.js";
import { exprsOf, type Field, type Table } from "../../plan/table.js";
import { LazyValue } from "../align/operand.js";
import { convert } from "../convert.js";
import { comparands } from "../elementwise/operators.js";
import { keepRows } from "../project.js";
import { checkDepth, labelParts, type Slice } from "./keys.js";
import { labelExpr, showLabel } from "./labels.js";
import { monotonicity } from "./monotonic.js";
import { periodOf } from "./periods.js";
import { everyNth, rowRange } from "./positions.js";

// Slices of labels, which include both ends.

/** Compares a level with one label, as the level sorts. */
export function compareLabel(op: Comparison, level: Expr, value: unknown): Expr {
  const label = labelExpr(value, level.dtype);
  if (!label || level.dtype.kind === "object") {
    const shown = value instanceof LazyValue ? `A value of dtype ${dtypeName(value.expr.dtype)}` : quote(value);
    throw new PintailError(
      "WRONG_DTYPE",
      `${shown} has no place in the order of labels of dtype ${dtypeName(level.dtype)}. For positions, use iloc.`,
    );
  }
  if (sortable(level) !== level) return compare(op, sortable(level), sortable(convert(label, level.dtype)));
  const [x, y] = comparands(level, label);
  return compare(op, x, y);
}

/** Whether a row's label is at or after (`ge`), or at or before (`le`) the bound. A partial date counts whole. */
export function withinBound(op: "ge" | "le", levels: readonly Field[], parts: readonly unknown[]): Expr {
  if (!parts.length) return TRUE;
  const level = levels[0].expr;
  const period = periodOf(parts[0], level.dtype);
  const reaches = (side: "ge" | "le"): Expr =>
    period
      ? compareLabel(side === "ge" ? "ge" : "lt", level, new LazyValue(side === "ge" ? period.start : period.end))
      : compareLabel(side, level, parts[0]);
  if (parts.length === 1) return reaches(op);
  return and(reaches(op), or(not(reaches(op === "ge" ? "le" : "ge")), withinBound(op, levels.slice(1), parts.slice(1))));
}

/** Whether the labels are 0…n-1, so that a label is a position. */
export function labelsArePositions(table: Table): boolean {
  const numbers = [rowNumber(table), countAlong(table.rows, table.order)];
  return table.index.length === 1 && numbers.some((number) => sameNodes([table.index[0].expr], [number]));
}

/** On an unsorted index: the position where the rows with this label begin or end. They must exist, side by side. */
function edgeOf(table: Table, position: Expr, parts: readonly unknown[], fn: "min" | "max", sorted: Expr): Expr {
  const hit = isTrue(and(withinBound("ge", table.index, parts), withinBound("le", table.index, parts)));
  const [first, last] = (["min", "max"] as const).map((name) => restrict(aggregate(name, [position], INT64), hit));
  const count = countWhere(hit);
  const refuse = (value: Expr, failed: Expr, code: "UNKNOWN_LABEL" | "DUPLICATE_LABEL", problem: string): Expr =>
    check(
      value,
      and(not(sorted), failed),
      code,
      "A slice of an unsorted index cannot end at ",
      ...showLabel(parts),
      `, ${problem}. Call sortIndex first.`,
    );
  const scattered =
    table.uniqueIndex && parts.length === table.index.length ? FALSE : compare("ne", plus(minus(last, first), int(1)), count);
  const edge = refuse(fn === "min" ? first : last, scattered, "DUPLICATE_LABEL", "which repeats");
  return scalarOf(table.rows, refuse(edge, compare("eq", count, int(0)), "UNKNOWN_LABEL", "which it lacks"));
}

function between(table: Table, start: readonly unknown[], stop: readonly unknown[]): Table {
  const depth = Math.max(start.length, stop.length);
  if (!depth) return table;
  const counts = (parts: readonly unknown[]): boolean =>
    parts.every((part) => Number.isSafeInteger(part) && (part as number) >= 0);
  if (counts(start) && counts(stop) && labelsArePositions(table))
    return rowRange(table, (start[0] as number) ?? 0, stop.length ? (stop[0] as number) + 1 : null);

  const keys = exprsOf(table.index.slice(0, depth));
  const rising = and(withinBound("ge", table.index, start), withinBound("le", table.index, stop));
  // Rows that were sorted by their labels are cut by value; missing labels, which sort last, only by the end.
  if (isOrderedBy(table, keys) && (stop.length || keys.every((key) => !key.nullable))) return keepRows(table, rising);

  // pandas reads dates given as text by value, in whatever order the rows are.
  const holdsTimes = ["datetime", "date"].includes(valueType(keys[0].dtype).kind);
  if (holdsTimes && table.index.length === 1 && [...start, ...stop].every((part) => typeof part === "string"))
    return keepRows(table, rising);

  const falling = and(withinBound("le", table.index, start), withinBound("ge", table.index, stop));
  const [up, down] = [false, true].map((descending) => monotonicity(table, keys, descending));
  const position = rowNumber(table);
  const reach = (parts: readonly unknown[], fn: "min" | "max"): Expr =>
    parts.length ? compare(fn === "min" ? "ge" : "le", position, edgeOf(table, position, parts, fn, or(up, down))) : TRUE;
  const directions = [
    [scalarOf(table.rows, up), rising],
    [scalarOf(table.rows, down), falling],
  ] as const;
  return keepRows(table, cases(directions, and(reach(start, "min"), reach(stop, "max"))));
}

export function sliceLabels(table: Table, { start, stop, step }: Slice): Table {
  const [from, to] = (step < 0 ? [stop, start] : [start, stop]).map((bound) => {
    if (bound === null) return [];
    checkDepth(table, labelParts(bound));
    return labelParts(bound);
  });
  return everyNth(between(table, from, to), step);
}

/** The labels of one level between the ends of a slice, by value. */
export function withinSlice(level: Field, { start, stop, step }: Slice): Expr {
  if (step !== 1) throw invalidArgument("A slice inside a key of several levels takes no step. Select first, then use iloc.");
  return and(withinBound("ge", [level], start === null ? [] : [start]), withinBound("le", [level], stop === null ? [] : [stop]));
}
